"""`auto`: searching and proving by turns, until the two meet or the budget ends."""

from fdafsp_cli.algorithms.auto.proof import prove
from fdafsp_cli.algorithms.auto.search import search
from fdafsp_cli.search.run import Run


def auto(run: Run) -> None:
    searching, proving = search(run), prove(run)
    turn = 0
    while run.running() and run.bound < run.best_score:
        turn += 1
        if turn % 4 or next(proving, True):
            next(searching)
