"""What every algorithm of the registry must keep to."""

import itertools

import numpy as np
import pytest
from support import awkward_instance, brute_force, brute_force_value, wide_instance

from fdafsp_cli.catalogue.built_in import ALGORITHMS, DEFAULTS, GROUPS
from fdafsp_cli.formats.config import Config
from fdafsp_cli.model.decoder import makespan_ticks, value_ticks
from fdafsp_cli.model.fuzzy import MaxRule, rank_key
from fdafsp_cli.model.generator import generate
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.planning.main import solve
from fdafsp_cli.search.budget import Budget

pytestmark = pytest.mark.filterwarnings("ignore::fdafsp_cli.errors.InputWarning")

PROVERS = ("auto", "exact")  # they stop at a proof
SEARCHES = [name for name in ALGORITHMS if name != "exact"]
PUBLISHED = [name for name in ALGORITHMS if name not in PROVERS]
CASES = [(name, rule) for name in ALGORITHMS for rule in MaxRule]
SMALL = generate(3, 12, 4, seed=2)


def uniform_instance(factories, jobs, value):
    times = np.full((jobs, 3, 3), value)
    return Instance(f"all-{value}", factories, times, times)


DEGENERATE = [
    generate(1, 1, 1, seed=2),
    generate(5, 1, 2, seed=2),
    generate(1, 2, 1, seed=2),
    generate(1, 7, 9, seed=2),
    generate(9, 4, 2, seed=2),
    uniform_instance(3, 6, 0),
    uniform_instance(1, 3, 0),
    uniform_instance(3, 7, 5),
]


def checked(instance, name, evaluations, rule=MaxRule.RANK, **options):
    """A result, once its schedule, makespan, bound and use of the budget have been checked."""
    result = solve(instance, name, Budget(max_evaluations=evaluations), max_rule=rule.value, **options)
    assert len(result.schedule) == instance.factories
    assert sorted(itertools.chain(*result.schedule)) == list(range(instance.jobs))
    assert result.makespan == instance.fuzzy(makespan_ticks(instance, result.schedule, rule))
    assert result.lower_bound <= result.expected
    assert list(result.trace) == sorted(result.trace, reverse=True)
    assert result.evaluations <= evaluations if name in PROVERS else result.evaluations == evaluations
    return result


@pytest.mark.parametrize("evaluations", [1, 2, 50, 333, 5000])
@pytest.mark.parametrize(("name", "rule"), CASES)
def test_any_budget_gives_a_true_answer(name, rule, evaluations):
    checked(SMALL, name, evaluations, rule)


@pytest.mark.parametrize("name", SEARCHES)
def test_a_large_instance_keeps_the_budget(name):
    for evaluations in (50, 20_000):
        checked(generate(6, 1500, 12, seed=2), name, evaluations)


@pytest.mark.parametrize(("name", "rule"), CASES)
def test_degenerate_instances(name, rule):
    for instance in DEGENERATE:
        checked(instance, name, 1500, rule)


@pytest.mark.parametrize(("name", "rule"), CASES)
def test_tiny_instances_are_solved(name, rule):
    for seed in range(12):
        instance = awkward_instance(seed, most_jobs=4)
        optimum = instance.expected(rank_key(brute_force(instance, rule))[0])
        result = checked(instance, name, 10_000, rule)
        assert result.expected == optimum


@pytest.mark.parametrize("name", PUBLISHED)
def test_tardiness_is_minimised_in_unequal_factories_with_bars(name):
    instance, rule, objective = wide_instance(45, unequal=True), MaxRule.RANK, Objective.TARDINESS
    optimum = rank_key(brute_force_value(instance, rule, objective))[0]
    assert optimum > 0 and instance.jobs == 5 and instance.jobs < instance.allowed.sum() < instance.allowed.size
    result = solve(instance, name, Budget(max_evaluations=10_000), objective="tardiness")
    assert all(instance.allowed[factory, job] for factory, jobs in enumerate(result.schedule) for job in jobs)
    ticks = value_ticks(instance, result.schedule, rule, objective)
    assert (rank_key(ticks)[0], result.value) == (optimum, instance.fuzzy(ticks, objective))


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_starting_factory_changes_the_search(name):
    instance = generate(4, 40, 4, seed=2, hard=True)
    results = [checked(instance, name, 60_000, parameters={"critical_probability": chance}) for chance in (0, 1)]
    assert results[0].schedule != results[1].schedule


@pytest.mark.parametrize(("name", "rule"), CASES)
def test_a_seed_repeats(name, rule):
    first, again = (checked(SMALL, name, 8000, rule, seed=7) for _ in range(2))
    assert (first.schedule, first.evaluations, first.trace) == (again.schedule, again.evaluations, again.trace)


@pytest.mark.parametrize("name", SEARCHES)
def test_seeds_differ_and_the_search_beats_random_schedules(name):
    instance = generate(4, 40, 4, seed=2, hard=True)
    results = [checked(instance, name, 60_000, seed=seed) for seed in range(3)]
    rng = np.random.default_rng(0)
    shuffled = ([part.tolist() for part in np.split(rng.permutation(40), 4)] for _ in range(200))
    chance = min(instance.fuzzy(makespan_ticks(instance, schedule, MaxRule.RANK)).expected for schedule in shuffled)
    assert max(result.expected for result in results) < chance
    assert len({result.schedule for result in results}) > 1


@pytest.mark.parametrize("name", SEARCHES)
def test_a_time_limit_and_a_request_to_stop_end_the_run(name):
    instance = generate(5, 60, 8, seed=2, hard=True)
    for seconds in (1e-9, 0.02):
        result = solve(instance, name, Budget(time_limit=seconds))
        assert result.cpu_seconds >= seconds or name in PROVERS
    assert solve(instance, name, Budget(max_evaluations=10**12), on_progress=lambda _: True).evaluations < 10**12


def extremes(algorithm):
    """Every parameter at its least, then at its most, and each one alone at either end."""
    ranged = {name: p for name, p in algorithm.parameters.items() if np.isfinite([p.least, p.most]).all()}
    ends = [{name: getattr(p, end) for name, p in ranged.items()} for end in ("least", "most")]
    defaults = {name: p.default for name, p in ranged.items()}
    for values in (*ends, *(defaults | {name: end[name]} for end in ends for name in ranged)):
        yield {name: min(value, values.get(ranged[name].at_most, value)) for name, value in values.items()}


@pytest.mark.parametrize("name", [name for name, algorithm in ALGORITHMS.items() if algorithm.parameters])
def test_extreme_parameters(name):
    for parameters in extremes(ALGORITHMS[name]):
        for instance in (SMALL, DEGENERATE[0], DEGENERATE[-1]):
            checked(instance, name, 2500, parameters=parameters)


@pytest.mark.parametrize("name", GROUPS["paper"])
def test_each_has_four_factors_of_four_legal_levels(name):
    levels = DEFAULTS.levels[name]
    assert [len(set(values)) for values in levels.values()] == [4] * 4
    for values in itertools.product(*levels.values()):
        chosen = dict(zip(levels, values, strict=True))
        assert chosen.items() <= ALGORITHMS[name].configure(Config(parameters={name: chosen})).items()
