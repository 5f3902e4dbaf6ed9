"""No bound is above the optimum, and the exact method finds it."""

import functools
import itertools

import numpy as np
import pytest
from scipy.optimize import linprog
from support import awkward_instance, brute_force

from fdafsp_cli.algorithms.auto import proof
from fdafsp_cli.algorithms.auto.mend import mend
from fdafsp_cli.algorithms.auto.proof import prove, refute_by_columns, refute_by_ends
from fdafsp_cli.algorithms.exact import solver
from fdafsp_cli.bounds.ends import search as ends
from fdafsp_cli.bounds.ends.columns import ColumnSearch
from fdafsp_cli.bounds.orders import NO_ORDER, new_orders, shortest
from fdafsp_cli.bounds.partition import search as partition
from fdafsp_cli.bounds.quick.main import quick_bound
from fdafsp_cli.bounds.quick.simple import simple_bound
from fdafsp_cli.bounds.shop import Shop, busiest, closing, opening
from fdafsp_cli.errors import InputError
from fdafsp_cli.model.decoder import factory_ticks, makespan_ticks
from fdafsp_cli.model.fuzzy import MaxRule, rank_key
from fdafsp_cli.model.generator import generate
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.planning.main import solve
from fdafsp_cli.search.budget import Budget
from fdafsp_cli.search.packing import choose_packing
from fdafsp_cli.search.run import Run

AMPLE = Budget(max_evaluations=10**10)

pytestmark = pytest.mark.filterwarnings("ignore:.*too large for the search")


@functools.cache
def best_key(seed, rule):
    return rank_key(brute_force(awkward_instance(seed), rule))


def exact_score(instance):
    result = solve(instance, "exact", AMPLE)
    assert result.status == "optimal"
    return rank_key(makespan_ticks(instance, result.schedule, MaxRule.RANK))[0]


def test_exact_matches_brute_force_with_its_tie_breaks():
    for seed in range(120):
        instance = awkward_instance(seed)
        result = solve(instance, "exact", AMPLE)
        kept = 3 - len(choose_packing(instance).dropped)
        found = rank_key(makespan_ticks(instance, result.schedule, MaxRule.RANK))
        assert found[:kept] == best_key(seed, MaxRule.RANK)[:kept], seed
        assert result.status == "optimal"


@pytest.mark.parametrize("factories", [2, 3, 4])
def test_exact_matches_every_assignment_of_parallel_machines(factories):
    assignments = np.array(list(itertools.product(range(factories), repeat=9)))
    for seed in range(10):
        lengths = np.random.default_rng(seed).integers(1, 200, 9)
        time = np.zeros((9, 2, 3), np.int64)
        time[:, 1] = lengths[:, None]
        best = np.max([(assignments == factory) @ lengths for factory in range(factories)], axis=0).min()
        assert exact_score(Instance("parallel", factories, 0 * time, time)) == 4 * best


def repeated(kinds, counts, factories):
    """Copies of an instance's jobs, in mixed order."""
    jobs = np.random.default_rng(0).permutation(np.repeat(np.arange(kinds.jobs), counts))
    return Instance("repeated", factories, kinds.setup[jobs], kinds.time[jobs])


def test_equal_jobs_are_solved_and_bounded_as_if_they_differed(monkeypatch):
    for seed in range(60):
        kinds = awkward_instance(seed, most_jobs=4)
        instance = repeated(kinds, np.random.default_rng(seed).integers(1, 5, kinds.jobs), 1 + seed % 5)
        found, bound = exact_score(instance), bound_by(refute_by_ends, instance, MaxRule.RANK)
        with monkeypatch.context() as patch:
            for module in (solver, ends):
                patch.setattr(module, "equal_rows", lambda rows: [[at] for at in range(len(rows))])
            assert bound <= found == exact_score(instance), seed
            assert instance.jobs > 8 or bound == bound_by(refute_by_ends, instance, MaxRule.RANK), seed


@pytest.mark.parametrize(("counts", "factories"), [((15, 15, 15, 15), 7), ((31, 2, 27), 20), ((300, 7), 140)])
def test_many_copies_of_a_few_jobs_are_proven(counts, factories):
    instance = repeated(generate(1, len(counts), 4, seed=2), counts, factories)
    result = solve(instance, "auto", Budget(max_evaluations=10**8))
    assert (result.status, 4 * result.expected) == ("optimal", exact_score(instance))


def test_the_best_order_of_one_factory_matches_the_exact_method():
    for seed in range(120):
        instance = awkward_instance(seed, 17 if seed % 9 == 0 else 9, 14 if seed % 5 == 0 else 3, most_factories=1)
        orders, jobs, best = new_orders(Shop.of(instance)), instance.jobs, exact_score(instance)
        orders.members[:jobs] = range(jobs)
        assert shortest(orders, jobs, best - 1, 1, 2**60) == NO_ORDER, seed
        assert shortest(orders, jobs, 2 * best, 1, 2**60) == best, seed
        assert rank_key(makespan_ticks(instance, [orders.best[:jobs].tolist()], MaxRule.RANK))[0] == best, seed


def test_exact_refuses_what_it_cannot_do():
    with pytest.raises(InputError, match="auto"):
        solve(generate(2, 25, 2, seed=2), "exact")
    with pytest.raises(InputError, match="auto"):
        solve(generate(2, 17, 2, seed=2), "exact", max_rule="componentwise")


def test_exact_out_of_budget_is_feasible_and_better_than_its_random_start():
    instance = generate(4, 22, 6, seed=2)
    start, result = (solve(instance, "exact", Budget(max_evaluations=count)) for count in (1, 1000))
    assert (result.status, result.evaluations) == ("feasible", 1000)
    assert result.expected < start.expected


def bound_by(method, instance, rule):
    """What one method proves by itself, from nothing."""
    run = Run(instance, rule, AMPLE, 1)
    list(itertools.islice(method(run, Shop.of(instance)), 3000))
    return run.bound


@pytest.mark.parametrize("rule", MaxRule)
def test_no_bound_is_above_brute_force(rule):
    raised = {refute_by_ends: 0, refute_by_columns: 0}
    for seed in range(120):
        instance, optimum = awkward_instance(seed), best_key(seed, rule)[0]
        assert simple_bound(instance) <= quick_bound(instance) <= optimum, seed
        whole = Run(instance, rule, AMPLE, seed)
        list(prove(whole))
        assert whole.bound <= optimum, seed
        assert whole.bound == whole.best_score == optimum, seed
        for method in raised:
            bound = bound_by(method, instance, rule)
            assert bound <= optimum, (seed, method)
            raised[method] += bound > quick_bound(instance)
    assert min(raised.values()) > 10


@pytest.mark.parametrize("most_exact_jobs", [0, proof.MOST_JOBS])
@pytest.mark.parametrize("rule", MaxRule)
def test_auto_claims_optimal_only_when_it_is(rule, most_exact_jobs, monkeypatch):
    monkeypatch.setattr(proof, "MOST_JOBS", most_exact_jobs)
    monkeypatch.setattr(proof, "MOST_GENERAL_JOBS", 0)
    claims = 0
    for seed in range(90):
        instance, optimum = awkward_instance(seed), best_key(seed, rule)[0]
        result = solve(
            instance,
            "auto",
            Budget(max_evaluations=(30, 3000, 300_000, 300_000, 300_000)[seed % 5]),
            max_rule=rule.value,
        )
        assert result.lower_bound <= instance.expected(optimum), seed
        if result.status == "optimal":
            assert rank_key(makespan_ticks(instance, result.schedule, rule))[0] == optimum, seed
            claims += 1
    assert claims > 15


@pytest.mark.parametrize("method", [refute_by_ends, refute_by_columns])
def test_no_bound_is_above_the_exact_optimum_of_longer_factories(method):
    met = 0
    for seed in range(120):
        instance = awkward_instance(seed, most_jobs=13, most_machines=14 if seed % 5 == 0 else 3)
        bound, optimum = bound_by(method, instance, MaxRule.RANK), exact_score(instance)
        assert max(quick_bound(instance), bound) <= optimum, seed
        met += quick_bound(instance) < bound == optimum
    assert met > 8


def refuted(search, *question):
    steps = search.refutes(*question)
    while True:
        try:
            next(steps)
        except StopIteration as verdict:
            return verdict.value


@pytest.mark.parametrize(("end", "machines"), [(opening, 3), (closing, 1)])
def test_column_generation_agrees_with_the_whole_set_partitioning_lp(end, machines):
    for seed in range(2, 8):
        instance = generate(3, 7, machines, seed, hard=True)
        sets = [jobs for size in range(1, 6) for jobs in itertools.combinations(range(7), size)]
        orders = [itertools.permutations(jobs) for jobs in sets]
        spans = np.array([min(rank_key(factory_ticks(instance, o, MaxRule.RANK))[0] for o in each) for each in orders])
        covers = np.array([[job in jobs for jobs in sets] for job in range(7)], float)
        for least in np.unique(spans).tolist():
            usable = covers[:, spans <= least]
            if usable.any(axis=1).all() and linprog(np.ones(usable.shape[1]), -usable, -np.ones(7)).fun <= 3 + 1e-9:
                break
        shop = Shop.of(instance)
        search = ColumnSearch(end(shop, busiest(shop, machines)), 3)
        assert [refuted(search, target, 7) for target in (least - 1, least)] == [True, False], seed


def test_partition_refutes_what_brute_force_and_the_exact_method_cannot_reach_and_reaches_the_rest():
    cases = [(awkward_instance(seed), best_key(seed, MaxRule.RANK)[0]) for seed in range(120)]
    larger = [awkward_instance(seed, 16, 14 if seed % 5 == 0 else 3, 7) for seed in range(60)]
    larger += [generate(3 + seed % 3, 18, 2 + seed, seed, hard=seed % 2) for seed in range(2, 12)]
    for instance, best in cases + [(each, exact_score(each)) for each in larger]:
        search = partition.Partition(Shop.of(instance))
        assert refuted(search, best - 1), instance.name
        assert not refuted(search, best), instance.name
        schedule = search.schedule + [[]] * (instance.factories - len(search.schedule))
        assert rank_key(makespan_ticks(instance, schedule, MaxRule.RANK))[0] == best, instance.name


def test_partition_refutes_nothing_once_its_list_is_full(monkeypatch):
    instance = generate(4, 20, 4, seed=2, hard=True)
    search = partition.Partition(Shop.of(instance))
    monkeypatch.setattr(partition, "MOST_SETS", 3)
    assert not refuted(search, exact_score(instance) - 1)
    assert not search.schedule


def test_forty_jobs_in_eight_factories_are_proven():
    result = solve(generate(8, 40, 12, seed=2, hard=True), "auto", Budget(max_evaluations=50_000_000))
    assert result.status == "optimal"


def test_mending_finds_a_planted_perfect_balance():
    cuts = np.sort(np.random.default_rng(2).integers(1, 2000, (20, 3)))
    time = np.zeros((80, 2, 3), np.int64)
    time[:, 1] = np.diff(cuts, prepend=0, append=2000).reshape(-1, 1)
    instance = Instance("planted", 20, 0 * time, time)
    run, rows = Run(instance, MaxRule.RANK, AMPLE, 1, 4 * 2000), np.arange(80).reshape(20, 4)
    rows[:6, 0] = np.roll(rows[:6, 0], 1)
    assert run.submit(rows.tolist()) > 2000
    list(itertools.islice(mend(run, Shop.of(instance)), 20_000))
    assert run.best_score == 4 * 2000


def test_parallel_machines_too_many_for_the_exact_method_are_bounded_as_bin_packing():
    lengths = np.array([61] * 15 + [45] * 11)  # in under 106, a 61 shares with nothing, and three 45s don't fit
    time = np.zeros((26, 2, 3), np.int64)
    time[:, 1] = lengths[:, None]
    instance = Instance("packing", 20, 0 * time, time)
    result = solve(instance, "auto", Budget(max_evaluations=10**8))
    assert (result.status, result.expected) == ("optimal", 106)
    assert quick_bound(instance) < 4 * 106


def test_proving_is_repeatable_and_keeps_within_its_evaluations():
    def outcome():
        run = Run(generate(10, 80, 4, seed=2, hard=True), MaxRule.RANK, Budget(max_evaluations=2_000_000), 1)
        steps, bounds = prove(run), []
        while run.running():
            next(steps)
            bounds.append(run.bound)
        return bounds, run.evaluations

    first = outcome()
    assert first == outcome()
    assert first[1] == 2_000_000
