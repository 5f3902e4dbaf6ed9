from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats
from support import all_schedules, constrained_instance, wide_instance

from fdafsp_cli import Budget, InputError, Instance, generate, objective_value, solve
from fdafsp_cli.algorithms.auto.sequences import new_rows
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.risk import simulate
from fdafsp_cli.planning.risk.sample import draw_sample, measure, time_unit

SHORT = Budget(max_evaluations=5000)


def name(instance):
    return instance.name


def mixed(factories, jobs, machines):
    """Every third job may take twice as long."""
    instance = generate(factories, jobs, machines, seed=5)
    time = instance.time.copy()
    time[::3, :, 2] = 2 * time[::3, :, 1]
    return replace(instance, time=time)


def test_the_best_expected_makespan_and_the_best_percentile_need_different_schedules():
    # Only assembly takes time: X for job 0, whose expected value is 12, and 6 and 14 for the sure jobs.
    # Job 0 with the short job is expected to end at 18. Alone it leaves 20 to the other factory, but has room to slip.
    time = np.array([[(0, 0, 0), triple] for triple in [(0, 6, 36), (6, 6, 6), (14, 14, 14)]])
    instance, slip = Instance.from_times("doubt", 2, 0 * time, time), stats.triang(6 / 36, 0, 36).ppf(0.9)
    plain, cautious = solve(instance, "auto", SHORT), solve(instance, budget=SHORT, confidence=0.9)
    assert (sorted(map(sorted, plain.schedule)), plain.expected, plain.status) == ([[0, 1], [2]], 18, "optimal")
    assert (sorted(map(sorted, cautious.schedule)), cautious.expected) == ([[0], [1, 2]], 20)
    assert (cautious.quantile, cautious.baseline_quantile) == pytest.approx((slip, slip + 6), abs=0.5)
    assert cautious.status == "feasible"


@pytest.mark.parametrize("objective", Objective)
@pytest.mark.parametrize(
    "instance", [*map(wide_instance, [1, 2, 7, 8, 13, 19, 20]), *map(constrained_instance, range(42))], ids=name
)
def test_the_compiled_samples_have_the_distribution_of_the_plain_simulation(instance, objective):
    *_, schedule = all_schedules(instance)
    sample = draw_sample(instance, objective, 200, np.random.default_rng(1))
    sizes = SimpleNamespace(jobs=instance.jobs, factories=instance.factories)
    measure(sample, *new_rows(sizes, schedule), 200)
    unit = time_unit(instance) * (max(1, instance.weights.max()) if objective.is_sum else 1)
    found = sample.values.ravel() * (unit / instance.value_scale(objective))
    truth = simulate(instance, schedule, 6400, 2, objective).value.values
    levels = [0.1, 0.5, 0.9]
    assert np.quantile(found, levels) == pytest.approx(np.quantile(truth, levels), rel=1e-5, abs=0.12 * truth.std())


@pytest.mark.parametrize("objective", Objective)
@pytest.mark.parametrize(
    "instance",
    [wide_instance(seed, most_jobs=4, most_factories=3) for seed in (1, 7, 19, 31)]
    + [constrained_instance(seed, most_jobs=4) for seed in range(14)],
    ids=name,
)
@pytest.mark.filterwarnings("ignore:.*too large")
def test_it_finds_the_lowest_quantile_of_all_feasible_schedules(instance, objective):
    result = solve(instance, budget=SHORT, objective=objective, confidence=0.8)
    spreads = {each: simulate(instance, each, 3000, 9, objective).value for each in all_schedules(instance)}
    least, own = min(spread.percentile(80) for spread in spreads.values()), spreads[result.schedule]
    assert own.percentile(80) <= least + 0.15 * own.values.std()
    assert result.value == objective_value(instance, result.schedule, objective)


def test_a_seed_repeats_and_the_gain_holds_on_other_samples():
    instance, budget = mixed(4, 24, 4), Budget(max_evaluations=60_000)
    first, again = (solve(instance, budget=budget, seed=-3, confidence=0.9) for _ in range(2))
    assert (first.schedule, first.quantile, first.evaluations) == (again.schedule, again.quantile, 60_000)
    plain = solve(instance, "auto", budget)
    own, other = (simulate(instance, each.schedule, 20_000, 77).value.percentile(90) for each in (first, plain))
    assert first.quantile == pytest.approx(own, rel=0.005)
    assert own < 0.995 * other
    assert first.status == "feasible"


@pytest.mark.parametrize("evaluations", [1, 2, 7, 100])
def test_the_smallest_budgets_are_kept_and_never_lose(evaluations):
    result = solve(mixed(3, 12, 2), budget=Budget(max_evaluations=evaluations), confidence=0.9)
    assert result.evaluations <= evaluations
    assert result.quantile <= result.baseline_quantile


@pytest.mark.parametrize("limits", [["_MANY_OPERATIONS"], ["_MANY_OPERATIONS", "_HUGE_BLOCK"]])
def test_the_shorter_ways_for_large_plans_keep_the_budget_and_still_gain(monkeypatch, limits):
    for limit in limits:
        monkeypatch.setattr(f"fdafsp_cli.planning.risk.starts.{limit}", 0)
    result = solve(mixed(6, 40, 6), budget=Budget(max_evaluations=60_000), confidence=0.9, workers=2)
    assert result.evaluations == 120_000 and result.quantile < result.baseline_quantile


def test_an_uncertain_changeover_alone_is_planned_for():
    # From job 0 to job 1 the change is expected to take 8.5, but takes over 20 in one case of 10. Back, it takes 12.
    time, change = np.ones((2, 2, 3)), np.zeros((2, 2, 2, 3))
    change[0, 1, -1], change[1, 0, -1] = (0, 2, 30), 12
    instance = Instance.from_times("change", 1, 0 * time, time, changeover=change)
    assert solve(instance, "auto", SHORT).schedule == ((0, 1),)
    result = solve(instance, budget=SHORT, confidence=0.9)
    assert (result.schedule, result.quantile) == (((1, 0),), 15)
    assert result.baseline_quantile == pytest.approx(3 + stats.triang(2 / 30, 0, 30).ppf(0.9), abs=0.5)


def test_with_crisp_times_the_proof_holds_for_the_quantile():
    instance = generate(2, 6, 2)
    crisp = replace(instance, setup=instance.setup[..., [1, 1, 1]], time=instance.time[..., [1, 1, 1]])
    result = solve(crisp, budget=Budget(time_limit=20), confidence=0.9)
    assert (result.status, result.quantile, result.baseline_quantile) == ("optimal", *[result.lower_bound] * 2)


@pytest.mark.parametrize("when", [0, 0.25, 0.6])
def test_progress_rises_and_can_stop_every_stage(when):
    seen = []

    def watch(progress):
        seen.append(progress.fraction)
        return progress.fraction >= when

    result = solve(mixed(5, 60, 6), budget=Budget(time_limit=1), confidence=0.9, on_progress=watch)
    assert seen == sorted(seen) and sum(fraction >= when for fraction in seen) == 1
    assert result.quantile <= result.baseline_quantile


@pytest.mark.parametrize(
    ("arguments", "message"),
    [({"confidence": bad}, "such as 0.9") for bad in (90, 1, 0, float("nan"), "0.9")]
    + [({"confidence": 0.9, "algorithm": "eabc"}, "only auto")],
)
def test_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        solve(generate(2, 4, 2), **arguments)
