"""Variable neighbourhood descent from the jobs in focus, for VNS and DIWO."""

from fdafsp_cli.compiler.jit import inline, kernel
from fdafsp_cli.operators.local_search import reinsert
from fdafsp_cli.operators.pacing import batch_size
from fdafsp_cli.search.focus import focus_job, focus_size
from fdafsp_cli.search.moves import change
from fdafsp_cli.search.rng import below
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import Search, copy, exhausted, factory_at, factory_start

_DONE = -1


def descend(run: Run, s: Search, slot: int, spare: int, partners: int) -> None:
    """Improves a solution in place, until no job in focus gains by a reinsertion or by a swap.

    Swaps are tried once no reinsertion helps, each job with up to `partners` others.
    """
    partners = min(partners, s.jobs)
    steps = batch_size(s, partners)
    failures, turn = _descend(s, slot, spare, partners, steps, 0, 0)
    while failures != _DONE and run.running():
        failures, turn = _descend(s, slot, spare, partners, steps, failures, turn)


@kernel
def _descend(s: Search, slot: int, spare: int, partners: int, steps: int, failures: int, turn: int) -> tuple[int, int]:
    """Tries up to `steps` jobs. Returns the failures in a row and whose turn it is, to go on from."""
    for _ in range(steps):
        size, before = focus_size(s, slot), s.cost[slot]
        if failures >= 2 * size:
            return _DONE, turn
        if exhausted(s):
            break
        if failures < size:
            reinsert(s, slot, spare, turn % size)
        else:
            _swap(s, slot, spare, turn % size, partners)
        failures = 0 if s.cost[slot] < before else failures + 1
        turn += 1
    return failures, turn


@inline
def _swap(s: Search, slot: int, spare: int, index: int, partners: int) -> None:
    """Makes the first swap that helps, of a job in focus with the jobs from a random position on."""
    (own, index), length = focus_job(s, slot, index), s.jobs + s.factories - 1
    position, itself = below(s, length), factory_start(s, slot, own) + index
    for _ in range(min(partners, s.jobs - 1)):
        while position in (length, itself) or s.order[slot, position] >= s.jobs:
            position = 0 if position == length else position + 1
        other = factory_at(s, slot, position)
        change(s, slot, spare, True, own, index, other, position - factory_start(s, slot, other))
        if s.cost[spare] < s.cost[slot]:
            copy(s, spare, slot)
            return
        position += 1
