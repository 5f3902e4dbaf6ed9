"""One check of every bound and proof against brute force. The tests run it on a few instances, a benchmark on many."""

import dataclasses
from collections import Counter
from unittest.mock import patch

import numpy as np
from support import brute_force_value, constrained_instance, wide_instance

from fdafsp_cli import Budget, solve
from fdafsp_cli.algorithms.auto import proof
from fdafsp_cli.algorithms.exact.general import settle
from fdafsp_cli.bounds import remainder
from fdafsp_cli.bounds.quick import main as quick
from fdafsp_cli.bounds.quick import stages
from fdafsp_cli.bounds.time_indexed import ascent
from fdafsp_cli.errors import InputError
from fdafsp_cli.model.decoder import value_ticks
from fdafsp_cli.model.fuzzy import MaxRule, rank_key
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.ticks import NO_DUE
from fdafsp_cli.search.run import Run

AMPLE = Budget(max_evaluations=10**10)


def case(seed, most_jobs=5):
    """Every mix of features, and now and then none; half of the time with tight due dates."""
    rng = np.random.default_rng([seed, 3])
    instance = (constrained_instance if rng.random() < 0.85 else wide_instance)(seed, most_jobs, 3, 3)
    if rng.random() < 0.5:
        instance = dataclasses.replace(instance, due=np.where(instance.due == NO_DUE, NO_DUE, instance.due // 3))
    return instance, list(MaxRule)[rng.integers(2)], list(Objective)[rng.integers(3)]


def check(instance, rule, objective, seed):
    """Asserts that nothing false is claimed, and counts what was met, so that a caller can tell it wasn't trivial."""
    value = brute_force_value(instance, rule, objective)
    best, where = rank_key(value), f"{instance.name} {rule} {objective}"
    bound = quick.quick_bound(instance, objective)
    with patch.object(stages, "_MOST_PAIRS", 0), patch.object(remainder, "_MOST_CELLS", seed % 2 * 1000):
        assert 0 <= quick.simple_bound(instance, objective) <= best[0], where
    assert bound <= best[0], where
    try:
        bounding, settling = (Run(instance, rule, AMPLE, seed, objective=objective) for _ in range(2))
    except InputError:  # the sum is too large for the search
        return Counter(refused=1)

    list(settle(settling))
    kept, found = 3 - len(settling.packing.dropped), value_ticks(instance, settling.best_schedule(), rule, objective)
    assert (settling.bound, rank_key(found)[:kept]) == (best[0], best[:kept]), where

    bounding.bound, efforts = 0, [((3, 10, 40, 400)[seed % 4], 15)]
    with patch.multiple(proof, MOST_GENERAL_JOBS=-1, _EFFORT=1), patch.object(ascent, "EFFORTS", efforts):
        list(proof.prove(bounding))
    assert bounding.bound <= best[0], where

    result = solve(
        instance,
        ("auto", "exact")[seed % 2],
        AMPLE if best[0] else Budget(max_evaluations=10**5),
        seed,
        objective=objective,
        max_rule=rule,
    )
    assert (result.status, result.expected_value) == ("optimal", instance.expected(best[0], objective)), where
    return Counter(proven=1, quick_met=int(0 < bound == best[0]), raised=int(bound < bounding.bound))
