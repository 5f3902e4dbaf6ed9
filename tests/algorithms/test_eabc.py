"""The mechanisms of EABC and its variants. GS and NS are reached through the phases, to save compiling."""

from collections import Counter

import numpy as np
import pytest

from fdafsp_cli.algorithms.eabc.colony import found_colony
from fdafsp_cli.algorithms.eabc.division import divide, employ_better_half
from fdafsp_cli.algorithms.eabc.history import exchange, remember
from fdafsp_cli.algorithms.eabc.phases import employed_phase, onlooker_phase, scout_phase
from fdafsp_cli.algorithms.eabc.variants import plain_foraging, plain_scouting
from fdafsp_cli.catalogue.built_in import DEFAULTS
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.generator import generate
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.search.budget import Budget
from fdafsp_cli.search.moves import N1, N2, N3
from fdafsp_cli.search.run import Run

INSTANCE = generate(3, 30, 4, seed=2)
LENGTH = 32  # of a string. With as many genes, OBX(x, y) is x.


def new_colony(population, subpopulations, history=3, seed=1, newer_wins=False):
    run = Run(INSTANCE, MaxRule.RANK, Budget(max_evaluations=10**9), seed)
    return run, *found_colony(run, population, subpopulations, history, newer_wins)


def with_scores(scores, subpopulations):
    _, s, colony = new_colony(len(scores), subpopulations)
    s.cost[: len(scores)] = np.array(scores) * colony.score_unit
    return s, colony


def groups(colony):
    return [part.tolist() for part in np.split(colony.bees, colony.first[1:-1])]


def remembered(colony, group):
    return colony.history[group, : colony.remembered[group]]


def string(s, slot):
    return s.order[slot, :LENGTH].tolist()


def test_the_defaults_are_the_papers():
    paper = {"population": 80, "subpopulations": 5, "limit": 6, "repeats": 8}
    paper |= {"history": 15, "elite": 10, "search_probability": 0.3, "genes": 8}
    assert DEFAULTS.parameters["eabc"] == paper | {"critical_probability": 0, "newer_wins": True}


def test_division_splits_round_robin_and_employs_those_above_the_mean():
    s, colony = with_scores([70, 10, 50, 30, 20, 60, 40], 3)
    divide(s, colony)
    assert groups(colony) == [[1, 6, 0], [4, 2], [3, 5]]
    assert colony.employed.tolist() == [3, 2, 0]  # qualities of 9/6, 7/6 and 5/6


def test_improvements_count_towards_quality_for_one_generation():
    s, colony = with_scores([10, 20, 30, 40, 50, 60], 3)
    colony.improvements[5] = 2
    divide(s, colony)
    assert colony.employed.tolist() == [0, 0, 2]
    divide(s, colony)
    assert colony.employed.tolist() == [2, 2, 0]


def test_equal_subpopulations_still_leave_onlookers():
    s, colony = with_scores([10] * 6, 3)
    divide(s, colony)
    assert sorted(colony.employed) == [0, 2, 2]


@pytest.mark.parametrize("employed", [[4, 4, 0], [4, 0, 0]])
def test_the_employed_phase_makes_one_gs_and_one_ns_for_each_employed_bee(employed):
    _, s, colony = new_colony(12, 3, history=100)
    colony.employed[:], before, busy = employed, s.cost[:12].copy(), sum(employed)
    employed_phase(s, colony, 8, 8)
    assert colony.remembered.tolist() == [9 * count for count in employed]  # each candidate leaves one loser
    assert (s.cost[:12] <= before).all() and s.cost[:busy].sum() < before[:busy].sum()
    assert ((colony.improvements > 0) == (s.cost[:12] < before)).all()
    assert not colony.improvements[busy:].any()


def test_the_winner_from_another_subpopulation_guides_the_loser():
    _, s, colony = new_colony(2, 2)
    colony.employed[:] = 1
    best = string(s, s.cost[:2].argmin())
    employed_phase(s, colony, 0, LENGTH)
    assert string(s, 0) == string(s, 1) == best


@pytest.mark.parametrize("seed", range(10))
def test_gs_keeps_the_better_of_bee_and_child_and_remembers_the_other(seed):
    _, s, colony = new_colony(2, 2, seed=seed)
    colony.employed[:] = [1, 0]
    guide, onlooker = string(s, 0), string(s, 1)
    onlooker_phase(s, colony, 8, 8, 1, 0.0)
    (loser,) = remembered(colony, 1)
    assert s.cost[1] <= s.cost[loser]
    child, kept = (string(s, 1), string(s, loser)) if colony.improvements[1] else (string(s, loser), string(s, 1))
    assert kept == onlooker
    moved = [new for new, old in zip(child, guide, strict=True) if new != old]
    assert 0 < len(moved) <= 8 and moved == sorted(moved, key=onlooker.index)


def kind_of_move(old, new):
    if list(map(len, old)) != list(map(len, new)):
        return N1
    return N3 if list(map(set, old)) == list(map(set, new)) else N2


def test_ns_goes_on_to_the_next_neighbourhood_only_after_a_failure():
    """With one seed, a search of R moves is the search of R - 1 moves and one more."""
    bee, expected, outcomes = tuple(tuple(range(first, 30, 3)) for first in range(3)), N1, set()
    start = bee
    for repeats in range(1, 30):
        run, s, colony = new_colony(2, 2, history=30)
        colony.employed[:] = [1, 0]
        for slot in (0, 1):  # so that GS changes nothing
            run.submit(start, s, slot)
        onlooker_phase(s, colony, repeats, 8, 1, 1.0)
        now, loser = run.schedule(s, 1), run.schedule(s, remembered(colony, 1)[repeats])
        gained = now != bee
        assert (loser == bee) == gained
        assert kind_of_move(bee, now if gained else loser) == expected
        bee, expected = now, expected if gained else (expected + 1) % 3
        outcomes.add(gained)
    assert outcomes == {True, False}


def test_onlookers_follow_only_the_elite_and_search_by_chance():
    _, s, colony = new_colony(1000, 2, history=5000)
    colony.employed[:], s.cost[500:1000] = [500, 0], s.cost.max() * 2
    elite = np.array([string(s, bee) for bee in s.cost[:500].argsort()[:3]])
    onlooker_phase(s, colony, 8, 2, 3, 0.0)
    distances = (s.order[500:1000, None, :LENGTH] != elite).sum(axis=2)
    assert distances.min(axis=1).max() == 2 and set(distances.argmin(axis=1)) == {0, 1, 2}
    onlooker_phase(s, colony, 8, 2, 3, 0.3)
    assert (colony.remembered[1] - 1000) / 8 / 500 == pytest.approx(0.3, abs=0.06)


def test_a_full_history_holds_the_best_that_it_was_offered():
    kept = []
    for size in (1000, 5):
        _, s, colony = new_colony(20, 2, history=size)
        colony.employed[:] = [10, 0]
        employed_phase(s, colony, 8, 8)
        kept.append(sorted(s.cost[remembered(colony, 0)]))
    assert len(kept[0]) == 90 and kept[1] == kept[0][:5]


def test_a_bee_past_the_limit_scouts_from_an_employed_subpopulations_best():
    _, s, colony = new_colony(6, 2, history=100)
    colony.employed[:] = [3, 0]
    employed_phase(s, colony, 50, 8)
    colony.improvements[:], colony.trials[:] = [0, 0, 0, 0, 0, 1], [0, 0, 0, 5, 6, 6]
    expected = [string(s, bee) for bee in (0, 1, 2, 3, s.cost[:3].argmin(), 5)]
    scout_phase(s, colony, 0, LENGTH, 6)
    assert colony.trials.tolist() == [1, 1, 1, 6, 0, 0]
    assert [string(s, bee) for bee in range(6)] == expected


def test_exchange_keeps_the_best_of_bees_and_history_without_copies():
    run, s, colony = new_colony(8, 2, history=4)
    schedules = sorted((run.schedule(s, bee) for bee in range(8)), key=run.submit)
    for slot, rank in zip([0, 1, 2, 3, *colony.history[0]], [1, 3, 5, 7, 1, 0, 6, 2], strict=True):
        run.submit(schedules[rank], s, slot)
    colony.remembered[0], others = 4, s.order[4:8].copy()
    exchange(s, colony)
    assert Counter(run.schedule(s, bee) for bee in range(4)) == Counter(schedules[:4])
    assert (s.order[4:8] == others).all()


@pytest.mark.parametrize("newer_wins", [False, True])
def test_ties_renew_all_the_worst_of_a_history_or_none(newer_wins):
    _, s, colony = new_colony(60, 2, history=4, newer_wins=newer_wins)
    s.cost[:60] = [1, *[2] * 58, 3]
    for bee in range(60):
        remember(s, colony, bee, 0)
    strings = [string(s, bee) for bee in range(60)]
    kept = sorted(strings.index(string(s, slot)) for slot in remembered(colony, 0))
    assert kept[0] == 0 and 4 <= kept[1] < kept[3] < 59 if newer_wins else kept == [0, 1, 2, 3]


@pytest.mark.parametrize("newer_wins", [False, True])
def test_a_tie_in_the_exchange_displaces_any_of_the_worst_or_none(newer_wins):
    displaced = set()
    for seed in range(20):
        _, s, colony = new_colony(8, 2, seed=seed, newer_wins=newer_wins)
        s.cost[:8] = [2, 1, 2, 2, 2, 3, 3, 3]
        for bee in (4, 5):
            remember(s, colony, bee, 0)
        exchange(s, colony)
        assert s.cost[:4].tolist() == [2, 1, 2, 2]
        displaced |= {bee for bee in range(4) if string(s, bee) == string(s, 4)}
    assert displaced == ({0, 2, 3} if newer_wins else set())


def test_no_phase_gives_a_bees_place_to_a_solution_that_only_ties():
    times = np.full((30, 3, 3), 5)
    run = Run(Instance("alike", 1, times, times), MaxRule.RANK, Budget(max_evaluations=10**9), 1)
    s, colony = found_colony(run, 8, 2, 3, newer_wins=True)
    colony.employed[:], before = [4, 0], s.order[:8].copy()
    employed_phase(s, colony, 8, 8)
    onlooker_phase(s, colony, 8, 8, 2, 1.0)
    scout_phase(s, colony, 8, 8, 0)
    assert run.evaluations > 100 and (s.order[:8] == before).all()


def test_eabc1_employs_the_better_half():
    s, colony = with_scores([40, 10, 30, 20, 50], 1)
    employ_better_half(s, colony)
    assert colony.bees[: colony.employed[0]].tolist() == [1, 3]


def test_eabc2_makes_one_greedy_move_a_bee_on_the_employed_solutions():
    run, s, colony = new_colony(40, 2, history=0)
    colony.employed[:], before, evaluations = [20, 0], s.cost[:40].copy(), run.evaluations
    plain_foraging(s, colony)
    assert run.evaluations - evaluations == 40
    assert (s.cost[:20] <= before[:20]).all() and s.cost[:20].sum() < before[:20].sum()
    assert (s.cost[20:40] == before[20:]).all()


def test_eabc2_scouts_start_again_at_random():
    _, s, colony = new_colony(4, 2, history=0)
    colony.employed[:], colony.trials[:], before = [2, 0], [5, 6, 6, 6], s.order[:4].copy()
    plain_scouting(s, colony, 6)
    changed = (s.order[:4] != before).sum(axis=1)
    assert changed[1] > 20 and not changed[[0, 2, 3]].any()
