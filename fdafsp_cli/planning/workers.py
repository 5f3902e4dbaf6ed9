"""Several runs at once, each on a thread with its own seed and the whole budget.

Kernels release the GIL and a run's clock is its thread's, so threads do what processes would. They also share the
compiled code and the instance, need no main guard, and end with the process.

Workers compare their bounds and best values at fixed counts of their evaluations. Under a budget of evaluations they
wait for each other there, so that a seed gives one result even if one worker's proof stops the others.
"""

import math
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import NamedTuple, TypeVar

from fdafsp_cli.planning.progress import Progress, Reporter
from fdafsp_cli.planning.request import Request
from fdafsp_cli.search.run import Run
from fdafsp_cli.solver import no_full_collection, start_numba

Outcome = TypeVar("Outcome")

_MEETING_GAP, _MEETING_GROWTH = 20_000, 1.05  # evaluations to the next meeting, and its growth with those before
_SEED_GAP = 2**64  # so that no worker repeats the run of a neighbouring seed
_POLL_SECONDS = 0.05
_SWITCH_SECONDS = 1e-4  # Python's 5 ms would keep a worker waiting for the GIL ten times as long as its kernel runs


class _Standing(NamedTuple):
    bound: int
    best: float


class Worker(Run):
    """A run that stops once another worker's schedule is proven to be optimal."""

    def __init__(self, team: "Team", number: int, bound: int) -> None:
        request = team.request
        self.number, self.seed = number, request.seed + number * _SEED_GAP
        self.aim: float | None = None  # the best value so far, if the search minimises another than the score
        self._team, self._next_meeting = team, _MEETING_GAP if request.workers > 1 else math.inf
        super().__init__(
            request.instance, request.rule, request.budget, self.seed, bound, team.watch, request.objective
        )

    @property
    def standing(self) -> _Standing:
        return _Standing(self.bound, self.best_score if self.aim is None else self.aim)

    @property
    def proves(self) -> bool:
        """For a sum, a further worker would only repeat the first one's bound. Makespan proofs also find schedules."""
        return self.number == 0 or not self.objective.is_sum

    def running(self) -> bool:
        while self.evaluations >= self._next_meeting and not self.stopped:
            self._next_meeting = _MEETING_GROWTH * self._next_meeting + _MEETING_GAP
            self.bound, best = self._team.meet(self)
            self.stopped = best <= self.bound < self.standing.best  # whoever holds the optimum may still break ties
        return super().running()


class Team:
    """The first worker runs on the calling thread, which alone reports progress."""

    def __init__(self, request: Request, reporter: Reporter) -> None:
        self.request, self._reporter = request, reporter
        self._latest = [Progress(0, math.inf, 0, 0, 0)] * request.workers
        self._standings: list[list[_Standing]] = [[] for _ in range(request.workers)]  # at each meeting, and at the end
        self._ended, self._failed = [False] * request.workers, False
        self._news = threading.Condition()

    @property
    def evaluations(self) -> int:
        return sum(each.evaluations for each in self._latest)

    @property
    def cpu_seconds(self) -> float:
        return sum(each.cpu_seconds for each in self._latest)

    def run(self, task: Callable[[Worker], Outcome], bound: int = 0) -> list[Outcome]:
        """Each worker's outcome. If one of them raises, all stop."""
        start_numba(self.request.instance, self.request.objective)
        with no_full_collection():
            if self.request.workers == 1:
                return [self._work(task, 0, bound)]
            with _quick_switching(), ThreadPoolExecutor(self.request.workers - 1, "fdafsp") as pool:
                try:
                    others = [pool.submit(self._work, task, number, bound) for number in range(1, self.request.workers)]
                    first = self._work(task, 0, bound)
                    while wait(others, _POLL_SECONDS).not_done:
                        self._reporter.report(self._latest[:])
                except BaseException:
                    self._fail()
                    raise
            return [first, *(other.result() for other in others)]

    def _work(self, task: Callable[[Worker], Outcome], number: int, bound: int) -> Outcome:
        try:
            worker = Worker(self, number, bound)
            outcome = task(worker)
        except BaseException:
            self._fail()
            raise
        self._note(worker)
        with self._news:
            self._standings[number].append(worker.standing)
            self._ended[number] = True
            self._news.notify_all()
        return outcome

    def _fail(self) -> None:
        with self._news:
            self._failed = True
            self._news.notify_all()

    def _note(self, worker: Worker) -> None:
        best, bound = worker.expected(worker.best_score), worker.expected(worker.bound)
        self._latest[worker.number] = Progress(worker.progress, best, bound, worker.evaluations, worker.seconds)

    def watch(self, worker: Run) -> bool:
        assert isinstance(worker, Worker)
        self._note(worker)
        if worker.number == 0:
            self._reporter.report(self._latest[:])
        return self._reporter.stopped or self._failed

    def meet(self, worker: Worker) -> _Standing:
        """The highest bound and the best value of all: as they are, or as they were after as many evaluations."""
        with self._news:
            own = self._standings[worker.number]
            own.append(worker.standing)
            self._news.notify_all()
            if self.request.budget.max_evaluations is None:
                known = [standings[-1] for standings in self._standings if standings]
            else:
                self._news.wait_for(lambda: self._failed or self._have_reached(len(own)))
                known = [standings[min(len(own), len(standings)) - 1] for standings in self._standings if standings]
        return _Standing(max(each.bound for each in known), min(each.best for each in known))

    def _have_reached(self, meetings: int) -> bool:
        return all(ended or len(own) >= meetings for ended, own in zip(self._ended, self._standings, strict=True))


@contextmanager
def _quick_switching() -> Iterator[None]:
    before = sys.getswitchinterval()
    sys.setswitchinterval(min(before, _SWITCH_SECONDS))
    try:
        yield
    finally:
        if before > _SWITCH_SECONDS:  # else a run on another thread may have set it, and restores it
            sys.setswitchinterval(before)
