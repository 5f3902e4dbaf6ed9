import numpy as np
import pytest
from scipy import stats
from support import worked_example

from fdafsp_cli.model.decoder import makespan
from fdafsp_cli.model.generator import generate
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.risk import quick_samples, simulate


def only_assembly(*times):
    time = np.array([[(0, 0, 0), triple] for triple in times])
    return Instance.from_times("closed", len(times), 0 * time, time)


@pytest.mark.parametrize("triple", [(2, 3.5, 10), (0, 0, 1), (10**9, 10**9 + 4, 10**9 + 4)])
def test_one_time_has_its_triangular_distribution(triple):
    low, likely, high = triple
    truth = stats.triang((likely - low) / (high - low), low, high - low)
    risk = simulate(only_assembly(triple), ((0,),), 50_000, 1).value
    assert stats.kstest(risk.values, truth.cdf).pvalue > 0.001


def test_the_later_of_two_factories_has_its_closed_form():
    # Each ends by t with probability t^2, so both do with t^4.
    risk = simulate(only_assembly((0, 1, 1), (0, 1, 1)), ((0,), (1,)), 100_000, 1).value
    found = risk.mean, risk.percentile(50), risk.percentile(95), risk.chance(0.9).share
    assert found == pytest.approx((0.8, 0.5**0.25, 0.95**0.25, 0.9**4), abs=0.005)


def test_the_worked_example_matches_the_formulas_on_numpy_samples():
    instance, rng = worked_example(), np.random.default_rng(2)
    setup, time = (
        rng.triangular(ticks[..., 0], ticks[..., 1], ticks[..., 2] + 1e-9, (20_000, 3, 3))
        for ticks in (instance.setup, instance.time)
    )
    made, end = 0, 0
    for job in (1, 2, 0):
        made = made + (setup + time)[:, job, :2]
        end = np.maximum(made.max(axis=1), end + setup[:, job, 2]) + time[:, job, 2]
    risk = simulate(instance, ((1, 2, 0), ()), 20_000, 1).value
    assert stats.ks_2samp(risk.values, end).pvalue > 0.001
    assert (risk.best_case, risk.worst_case) == (23, 52)


def test_crisp_decimal_times_meet_their_own_makespan():
    times = np.random.default_rng(3).integers(0, 999, (2, 9, 4, 1)).repeat(3, axis=3) / 10
    instance, schedule = Instance.from_times("crisp", 2, *times), ((0, 1, 2, 3), (4, 5, 6, 7, 8))
    end = makespan(instance, schedule).likely
    risk = simulate(instance, schedule, 100, 1).value
    assert (risk.mean, risk.chance(end).share, risk.chance(end - 0.01).share) == (end, 1, 0)


def test_only_certainty_is_shown_as_certain():
    risk = simulate(only_assembly((0, 50, 100)), ((0,),), 1000, 1).value
    assert [str(risk.chance(time)) for time in (0, 0.01, 99.99, 100)] == ["0%", "under 0.3%", "over 99.7%", "100%"]


def test_sums_and_chances_of_being_on_time_in_unequal_factories_have_their_closed_forms():
    # Job 0 ends by t with probability t^2 in the first factory. Job 1 takes a sure 2 in the second.
    time = np.array(
        [[[(0, 0, 0), triple] for triple in own] for own in ([(0, 1, 1), (9, 9, 9)], [(5, 5, 5), (2, 2, 2)])]
    )
    instance = Instance.from_times("closed", 2, 0 * time, time, due=[0.5, 2], weight=[1.5, 3])
    completion, tardiness = (simulate(instance, ((0,), (1,)), 100_000, 1, goal) for goal in list(Objective)[1:])
    assert completion.value.mean == pytest.approx(1.5 * 2 / 3 + 3 * 2, abs=0.005)
    assert tardiness.value.percentile(81) == pytest.approx(1.5 * (0.9 - 0.5), abs=0.005)
    assert (tardiness.value.best_case, tardiness.value.worst_case, tardiness.makespan.mean) == (0, 0.75, 2)
    assert tardiness.on_time[0].share == pytest.approx(0.25, abs=0.005)
    assert str(tardiness.on_time[1]) == "100%"


def test_a_promise_is_rounded_up_but_never_past_the_worst_case():
    spread = simulate(only_assembly((0, 50, 100.5)), ((0,),), 1000, 1).value
    assert spread.promise(0.9) == np.ceil(spread.percentile(90))
    assert simulate(only_assembly((0, 50.5, 50.5)), ((0,),), 1000, 1).value.promise(0.999) == 50.5


@pytest.mark.parametrize(
    ("jobs", "confidence", "samples"), [(500, 0.9, 10_000), (2000, 0.9, 2000), (9000, 0.9, 1000), (9000, 0.998, 5000)]
)
def test_a_large_plan_gets_fewer_samples_but_enough_for_its_quantile(jobs, confidence, samples):
    time = np.ones((jobs, 20, 3))
    assert quick_samples(Instance.from_times("large", 2, time, time), confidence) == samples


@pytest.mark.parametrize("confidence", [0.01, 0.3, 0.5, 0.9, 0.999])
@pytest.mark.parametrize("samples", [1, 7, 1000, 21_000])
def test_the_last_jobs_promise_is_the_quantile_of_the_makespan(confidence, samples):
    instance = generate(1, 4, 2, seed=3)
    outcome = simulate(instance, ((2, 0, 3, 1),), samples, 5, confidence=confidence)
    quantile = np.quantile(outcome.makespan.values, confidence, method="inverted_cdf")
    assert 0 <= outcome.promises[1] - quantile <= 0.01
    assert sorted(range(4), key=outcome.promises.__getitem__) == [2, 0, 3, 1]


def test_a_promise_as_the_due_date_is_met_with_its_confidence_even_if_few_samples_can_be_held(monkeypatch):
    monkeypatch.setattr("fdafsp_cli.model.risk._MOST_KEPT", 6 * 2000)
    instance, schedule = generate(2, 6, 3, seed=1), ((4, 0, 2), (1, 5, 3))
    promises = simulate(instance, schedule, 30_000, 1, confidence=0.8).promises
    dated = Instance.from_times("", 2, instance.setup, instance.time, due=promises)
    chances = [chance.share for chance in simulate(dated, schedule, 30_000, 2).on_time.values()]
    assert chances == pytest.approx([0.8] * 6, abs=0.015)
