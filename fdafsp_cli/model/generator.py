"""New instances in the literature's usual style, and the two suites. The paper's own instances are not public."""

import random
from collections.abc import Iterator

import numpy as np

from fdafsp_cli.errors import InputError
from fdafsp_cli.model.instance import Instance, Ticks, check_size

_STANDARD_SHOPS = ((2, 2), (2, 6), (3, 4), (3, 8), (4, 2), (4, 6), (5, 4), (5, 8), (6, 4), (6, 8))
_HARD_LOADS = ((8, 40), (5, 60), (10, 80), (10, 120), (20, 200))
SUITE_SIZES = {  # (factories, jobs, machines)
    "standard": [(f, n, m) for n in (20, 50, 100, 200, 500) for f, m in _STANDARD_SHOPS],
    "hard": [(f, n, m) for f, n in _HARD_LOADS for m in (4, 6, 8, 12)],
}
SUITE_SEED = 1


def generate(factories: int, jobs: int, machines: int, seed: int = SUITE_SEED, *, hard: bool = False) -> Instance:
    """Likely times are uniform in 1..100, and setups in 1..20. If `hard`, every stage has the same total load."""
    check_size(jobs, machines, factories)
    name = f"{'hard-' if hard else ''}{factories}x{jobs}x{machines}"
    # Python promises that random() gives the same stream for a seed in every version; NumPy does not.
    source = random.Random(f"{name} {seed}")

    def uniform(columns: int) -> np.ndarray:
        return np.array([source.random() for _ in range(jobs * columns)]).reshape(jobs, columns)

    def triples(most: int) -> Ticks:
        stages = machines + 1
        if hard:
            likely = (1 + np.floor(most * uniform(1)[:, 0]))[uniform(stages).argsort(axis=0, kind="stable")]
        else:
            likely = 1 + np.floor(most * uniform(stages))
        low = np.maximum(1, np.rint((0.85 + 0.09 * uniform(stages)) * likely))
        high = np.rint((1.10 + 0.09 * uniform(stages)) * likely)
        return np.stack([low, likely, high], axis=2).astype(np.int64)

    return Instance(name if seed == SUITE_SEED else f"{name}-s{seed}", factories, setup=triples(20), time=triples(100))


def generate_suite(suite: str, seed: int = SUITE_SEED) -> Iterator[Instance]:
    """The shipped suite, or with another seed one of the same sizes to develop and tune on."""
    if suite not in SUITE_SIZES:
        raise InputError(f"found the suite {suite!r}; expected {' or '.join(SUITE_SIZES)}")
    return (generate(*size, seed, hard=suite == "hard") for size in SUITE_SIZES[suite])
