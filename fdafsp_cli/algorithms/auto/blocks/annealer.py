"""The annealer of blocks as Python sees it: its arrays, set up from a run."""

from collections.abc import Sequence

import numpy as np

from fdafsp_cli.algorithms.auto.blocks.anneal import Annealing, annealing_kernel, update_all
from fdafsp_cli.algorithms.auto.blocks.moves import CHOICES, Sequences
from fdafsp_cli.algorithms.auto.blocks.settings import SHARE, move_table
from fdafsp_cli.algorithms.auto.blocks.timetable import COST, END, LAST, LASTS, STRIDE, Timetable
from fdafsp_cli.algorithms.auto.rounds import target_steps
from fdafsp_cli.algorithms.auto.sequences import fill_rows, hand_over, new_rows
from fdafsp_cli.bounds.shop import SCORE
from fdafsp_cli.compiler.vector import WIDTH, aligned_zeros
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.search.recurrence import general_times
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import Ints, Longs, Search

_RANKS = (np.arange(CHOICES) + 0.5) / CHOICES
_FASTER, _NEIGHBOURS = 6, 12  # how many factories, and families, suit a job
_BIAS = 1.7  # towards the best of those


class Annealer:
    """It begins at the run's best schedule. `refresh` must follow any change to `timetable.terms`."""

    def __init__(self, run: Run) -> None:
        self.run, self.s = run, run.pool(1)
        s, instance = self.s, run.instance
        self.sequences, self.timetable = new_sequences(instance, s, run.best_schedule()), _new_timetable(run, s)
        self.refresh()
        moves, lanes = move_table(instance, s.factories, run.objective.is_sum), len(s.weights)
        self._annealing = Annealing(
            moves,
            s.counters,
            0.0,
            np.arange(len(self.sequences.sizes)),
            s.order[0],
            np.zeros(lanes, np.int64),
            np.zeros(lanes, np.int64) if run.objective.is_sum else target_steps(run),
            SHARE,
            np.zeros((2, lanes)),
            np.zeros(len(moves)),
        )
        self._annealing.targets[:] = self.timetable.ends.max(axis=0) - self._annealing.steps
        self.measure_pace()

    @property
    def ends(self) -> Longs:
        """[lane, job]"""
        return self._figures(END)

    @property
    def costs(self) -> Longs:
        """[lane, job]"""
        return self._figures(COST)

    def _figures(self, column: int) -> Longs:
        return self.timetable.states[:-1, column].reshape(-1, self.timetable.rows)[:, :-1]

    @property
    def schedule(self) -> list[list[int]]:
        q = self.sequences
        return [q.jobs[factory, : q.sizes[factory]].tolist() for factory in range(self.s.factories)]

    def restart(self, schedule: Sequence[Sequence[int]]) -> None:
        fill_rows(self.sequences.jobs, self.sequences.sizes, schedule)
        self.refresh()

    def refresh(self) -> None:
        b = self.timetable
        update_all(b, self.sequences)
        self.cost = int(b.ends.max(axis=0) @ b.weights if b.terms is None else self.costs.sum())

    def measure_pace(self) -> None:
        pace = self.s.jobs / max(1.0, self.timetable.ends[:, 0].sum(dtype=float))
        self._annealing = self._annealing._replace(pace=pace)

    def advance(self, temperature: float, work: int, goal: int) -> tuple[int, int]:
        """Anneals. If it gets under the goal, its best schedule goes to the run, and stays in slot 0 of `s`.

        Returns the lower of the goal and that cost, and the work left.
        """
        arrays = self.timetable, self.sequences, self._annealing
        self.cost, best, work = annealing_kernel(self.timetable)(*arrays, temperature, self.cost, goal, work)
        if best < goal:
            hand_over(self.s)
        return best, work

    @property
    def rises(self) -> np.ndarray:
        return self._annealing.seen


def _new_timetable(run: Run, s: Search) -> Timetable:
    times = s.constraints or general_times(run.instance, run.rule, run.packing, s.factories)
    blocks, lanes = times.blocks, len(s.weights)
    states = aligned_zeros((lanes * (s.jobs + 1) + 1, WIDTH + STRIDE * blocks))  # a vector may be read past a row
    states[:, LAST] = times.start
    for block in range(blocks):
        states[:, LASTS + STRIDE * block :][:, :WIDTH] = times.start
    terms, ends = None if s.terms is None else s.terms.copy(), np.zeros((s.factories, lanes), np.int64)
    return Timetable(
        times, terms, s.weights, states, lanes, s.jobs + 1, ends, not blocks and run.instance.release is None
    )


def new_sequences(instance: Instance, s: Search, schedule: Sequence[Sequence[int]]) -> Sequences:
    """Its `homes` are left to be filled."""
    started = instance.started or ((),) * s.factories
    movable = np.delete(np.arange(s.jobs, dtype=np.int32), [job for jobs in started for job in jobs])
    family = np.zeros(s.jobs, np.int32) if instance.changeovers is None else instance.changeovers.family
    return Sequences(
        *new_rows(s, schedule),
        np.zeros((s.jobs, 2), np.int32),
        np.array(list(map(len, started))),
        movable,
        np.zeros((0, 0), bool) if instance.unequal is None or instance.allowed.all() else instance.allowed.copy(),
        _faster_factories(instance, s.factories),
        family.astype(np.int32),
        np.argsort(family, kind="stable").astype(np.int32),
        np.append(0, np.bincount(family).cumsum()).astype(np.int32),
        _neighbours(instance),
    )


def _favourites(costs: np.ndarray, most: int) -> Ints:
    """[row, choice]: columns of finite cost, among the `most` cheapest, and the cheaper the more often."""
    counts = np.clip(np.isfinite(costs).sum(axis=1, keepdims=True), 1, most)
    ranked = np.argsort(costs, axis=1, kind="stable")
    return np.take_along_axis(ranked, (counts * _RANKS**_BIAS).astype(int), axis=1).astype(np.int32)


def _faster_factories(instance: Instance, factories: int) -> Ints:
    if instance.unequal is None:
        return ((np.arange(instance.jobs)[:, None] + np.arange(CHOICES)) % factories).astype(np.int32)
    return _favourites(_work(instance).T, _FASTER)


def _neighbours(instance: Instance) -> Ints:
    """Where factories have their own changeovers, a family that is slow in one also suits it less."""
    if instance.changeovers is None:
        return np.zeros((1, 2, 1, CHOICES), np.int32)
    family, time, _ = instance.changeovers
    sizes, tables = np.bincount(family), []
    work = _work(instance) if instance.unequal and len(time) > 1 else np.zeros((len(time), instance.jobs))
    losses, lone = work - work.min(axis=0), np.flatnonzero(sizes == 1)
    for factory, matrix in enumerate(time):
        costs = matrix[:-1].mean(axis=2) @ np.array(SCORE)
        costs[lone, lone] = np.inf
        slower = np.bincount(family, losses[factory]) / sizes
        tables.append([_favourites(each + slower, _NEIGHBOURS) for each in (costs.T, costs)])
    return np.array(tables)


def _work(instance: Instance) -> np.ndarray:
    """[factory, job]: its longest time on a stage, as a score; infinite where it is not eligible."""
    return np.where(instance.allowed, (np.add(*instance.distinct_times) @ np.array(SCORE)).max(axis=2), np.inf)
