"""New instances in the literature's usual style, and the suites. The paper's own instances are not public."""

import random
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.errors import InputError
from fdafsp_cli.model.changeovers import Changeovers, check_matrix_size
from fdafsp_cli.model.instance import Instance, Unequal, check_size
from fdafsp_cli.model.ticks import Ticks

Uniform = Callable[[int], NDArray[np.float64]]  # so many columns of numbers from 0 up to 1, with a row for each job

_STANDARD_SHOPS = ((2, 2), (2, 6), (3, 4), (3, 8), (4, 2), (4, 6), (5, 4), (5, 8), (6, 4), (6, 8))
_HARD_LOADS = ((8, 40), (5, 60), (10, 80), (10, 120), (20, 200))
_DUE_SIZES = "2x20x4 3x50x6 6x50x4 4x100x8 6x200x4"
_UNEVEN_SIZES = "2x20x2 3x20x4 3x50x6 5x50x4 2x100x8 4x100x4 6x100x6 10x100x2 5x200x4 10x200x8"
SUITE_NAMES = {
    "standard": [f"{f}x{n}x{m}" for n in (20, 50, 100, 200, 500) for f, m in _STANDARD_SHOPS],
    "hard": [f"hard-{f}x{n}x{m}" for f, n in _HARD_LOADS for m in (4, 6, 8, 12)],
    "due": [f"due{tightness}-{size}" for size in _DUE_SIZES.split() for tightness in (20, 40, 60, 80)],
    "uneven": [f"uneven-{size}" for size in _UNEVEN_SIZES.split()],
    "changeover": [
        f"changeover{length}-{release}{size}"
        for size in _DUE_SIZES.split()
        for length in (50, 125)
        for release in ("", "release-")
    ],
}
SUITE_SEED = 1
USUAL_TIGHTNESS = 40

_USUAL = {"due": USUAL_TIGHTNESS, "changeover": 50}  # where a prefix has no number
_PREFIX = r"hard|uneven|release|started|(?:due|changeover)\d{0,100}|families\d{1,100}"
_NAME = re.compile(rf"((?:(?:{_PREFIX})-)*)(\d{{1,100}})x(\d{{1,100}})x(\d{{1,100}})", re.IGNORECASE)
_LONGEST_CHANGEOVER = 1_000
_JOBS_IN_A_FAMILY, _LEAST_FAMILIES, _MOST_FAMILIES = 4, 8, 50  # unless their number is given
_RELEASE_RANGE = 0.6  # of the estimated makespan
_DUE_RANGE = 0.6  # of the estimated makespan
_MOST_WEIGHT = 10
_FACTORY_SPREAD = _JOB_SPREAD = 0.25  # how far a factory's pace is from the mean, and its pace on one job from that
_INELIGIBLE_SHARE = 0.2


def generate(
    factories: int,
    jobs: int,
    machines: int,
    seed: int = SUITE_SEED,
    *,
    hard: bool = False,
    uneven: bool = False,
    due: int | None = None,
    changeover: int | None = None,
    families: int | None = None,
    release: bool = False,
    started: bool = False,
) -> Instance:
    """Likely times are uniform in 1..100, and setups in 1..20. If `hard`, every stage has the same total load.

    If `uneven`, factories differ and cannot make some jobs. `due` adds weights, and due dates that are on average
    so many percent before the estimated makespan. `changeover` adds changeovers between `families`, uniform from 1 to
    that number. `release` adds release dates, and `started` gives each factory a first job.
    """
    check_size(jobs, machines, factories, unequal=uneven)
    if due is not None and due not in range(101):
        raise InputError(f"found due dates of tightness {due!r}; expected a whole percentage from 0 to 100")
    if changeover is not None and changeover not in range(1, _LONGEST_CHANGEOVER + 1):
        raise InputError(f"found changeovers of up to {changeover!r}; expected 1 to {_LONGEST_CHANGEOVER}")
    if families is not None and changeover is None:
        raise InputError(f"found {families!r} families without changeovers; expected changeovers between them")
    if families is not None and families not in range(2, jobs + 1):
        raise InputError(f"found {families!r} families; expected 2 to {jobs}, the number of jobs")
    numbered = {"changeover": changeover, "families": families}
    kinds = [f"{kind}{number}" for kind, number in numbered.items() if number]
    flags = {"release": release, "started": started, "uneven": uneven, f"due{due}": due is not None, "hard": hard}
    kinds += [kind for kind, given in flags.items() if given]
    name = "-".join([*kinds, f"{factories}x{jobs}x{machines}"])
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
        return _around(likely, uniform(stages), uniform(stages))

    instance = Instance(name if seed == SUITE_SEED else f"{name}-s{seed}", factories, triples(20), triples(100))
    instance = _with_unequal_factories(instance, uniform) if uneven else instance
    instance = _with_changeovers(instance, source, changeover, families) if changeover else instance
    instance = instance if due is None else _with_due_dates(instance, uniform, due / 100)
    instance = _with_releases(instance, uniform) if release else instance
    return _with_started_jobs(instance) if started else instance


def _around(likely: NDArray[np.float64], below: NDArray[np.float64], above: NDArray[np.float64]) -> Ticks:
    """Triples from likely values, and two uniform numbers for each."""
    low, high = np.maximum(1, np.rint((0.85 + 0.09 * below) * likely)), np.rint((1.10 + 0.09 * above) * likely)
    return np.stack([low, likely, high], axis=-1).astype(np.int64)


def _with_changeovers(instance: Instance, source: random.Random, most: int, families: int | None) -> Instance:
    """Families are of one size, and each machine has a matrix of its own. Staying in a family is free."""
    usual = min(max(instance.jobs // _JOBS_IN_A_FAMILY, _LEAST_FAMILIES), _MOST_FAMILIES, instance.jobs)
    count, stages = families or usual, instance.machines + 1
    check_matrix_size(count, machines=stages)
    numbers = np.array([source.random() for _ in range(3 * (count + 1) * count * stages)])
    likely, below, above = numbers.reshape(3, 1, count + 1, count, stages)
    time = _around(1 + np.floor(most * likely), below, above)
    time[0, range(count), range(count)] = 0
    return replace(instance, changeovers=Changeovers(np.arange(instance.jobs) % count, time))


def _with_releases(instance: Instance, uniform: Uniform) -> Instance:
    """Uniform over the first part of the plan. A due date that would come before its release moves to it."""
    release = np.rint(_RELEASE_RANGE * _estimated_makespan(instance) * uniform(1)[:, 0]).astype(np.int64)
    return replace(instance, release=release, due=None if instance.due is None else np.maximum(instance.due, release))


def _with_started_jobs(instance: Instance) -> Instance:
    """Each factory in turn takes the free job that is released first, of those that it can make."""
    free, started = instance.releases.argsort(kind="stable").tolist(), []
    for allowed in instance.allowed:
        started.append(tuple(islice((job for job in free if allowed[job]), 1)))
        free = [job for job in free if job not in started[-1]]
    return replace(instance, started=tuple(started))


def _estimated_makespan(instance: Instance) -> float:
    work = (instance.setup + instance.time)[:, :, 1]
    return int(work.sum(axis=0).max()) / min(instance.factories, instance.jobs) + int(work.sum()) / work.size


def _with_unequal_factories(instance: Instance, uniform: Uniform) -> Instance:
    """Each factory has a pace, which varies by job and machine. Each job is sure of one factory."""
    factories, stages = instance.factories, instance.machines + 1
    paces = 1 + _FACTORY_SPREAD * (2 * uniform(factories)[0] - 1)
    factors = np.array([pace * (1 + _JOB_SPREAD * (2 * uniform(stages) - 1)) for pace in paces])[..., None]
    setup, time = (
        np.maximum(1, np.rint(factors * ticks)).astype(np.int64) for ticks in (instance.setup, instance.time)
    )
    allowed = uniform(factories).T >= _INELIGIBLE_SHARE
    allowed[(factories * uniform(1)[:, 0]).astype(int), np.arange(instance.jobs)] = True
    names = tuple(f"F{factory + 1}" for factory in range(factories))
    return replace(instance, factory_names=names, unequal=Unequal(setup, time, allowed))


def _with_due_dates(instance: Instance, uniform: Uniform, tightness: float) -> Instance:
    """As is usual for one machine: uniform in a range about (1 - tightness) x makespan."""
    makespan = _estimated_makespan(instance)
    due = np.maximum(0, np.rint(makespan * (1 - tightness + _DUE_RANGE * (uniform(1)[:, 0] - 0.5))))
    return replace(instance, due=due.astype(np.int64), weight=1 + (_MOST_WEIGHT * uniform(1)[:, 0]).astype(np.int64))


def parse_name(name: str) -> dict[str, Any] | None:
    """The arguments of `generate` that a name such as 6x100x8, hard-8x40x4 or uneven-due40-3x50x6 stands for."""
    if not (found := _NAME.fullmatch(name)):
        return None
    arguments: dict[str, Any] = dict(zip(("factories", "jobs", "machines"), map(int, found.groups()[1:]), strict=True))
    for kind, number in re.findall(r"([a-z]+)(\d*)-", found[1].lower()):
        if kind in arguments:
            return None
        arguments[kind] = int(number) if number else _USUAL.get(kind, True)
    return arguments


def generate_suite(suite: str, seed: int = SUITE_SEED, **more: Any) -> Iterator[Instance]:
    """The shipped suite, or with another seed one of the same sizes to develop and tune on."""
    if suite not in SUITE_NAMES:
        raise InputError(f"found the suite {suite!r}; expected one of {', '.join(SUITE_NAMES)}")
    return (generate(**more | (parse_name(name) or {}), seed=seed) for name in SUITE_NAMES[suite])
