"""`auto`: searching and proving by turns, until the two meet or the budget ends."""

from collections.abc import Iterator

from fdafsp_cli.algorithms.auto.blocks import search as blocks
from fdafsp_cli.algorithms.auto.blocks.shorten import shorten
from fdafsp_cli.algorithms.auto.exchanges import search as exchanges
from fdafsp_cli.algorithms.auto.proof import prove, share_of
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.search.run import Run

_EARLY_STEPS = 150  # of the search: in a budget this short, a good schedule matters more than its proof
_EARLY_SHARE = 0.1  # the work of proving until then, for each part spent on searching
_SEARCH_STEP = 12_000  # evaluations that proving is charged in the time of one step of the search


def search(run: Run) -> Iterator[None]:
    """The searching half. Each step takes up to about a millisecond, and it never ends."""
    return (blocks if run.objective.is_sum or run.instance.constrained else exchanges).search(run)


def auto(run: Run, proving: bool = True) -> None:
    """Shares are counted in work, since some CPU clocks tick only once in dozens of steps."""
    searching, proof = search(run), prove(run)
    share, steps, credit, provable = share_of(run), 0, 0.0, proving
    while run.running() and run.bound < run.best_score:
        before = run.evaluations
        if provable and credit > 0:
            provable = next(proof, True) is None
            credit -= run.evaluations - before
        else:
            next(searching)
            steps += 1
            spent = _SEARCH_STEP if run.budget.max_evaluations is None else run.evaluations - before
            credit += spent * (share if steps > _EARLY_STEPS else _EARLY_SHARE)
    if run.objective is Objective.TARDINESS and run.best_score == 0:
        shortening = shorten(run)
        while run.running() and next(shortening, True) is None:
            pass
