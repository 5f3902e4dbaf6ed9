"""The paper's order-based crossover, OBX."""

import numpy as np

from fdafsp_cli.compiler.jit import inline
from fdafsp_cli.search.evaluator import conclude, find_starts, update_factory
from fdafsp_cli.search.rng import below
from fdafsp_cli.search.state import Search, copy, exhausted, factory_start, same

_PICKED, _ELEMENT, _PLACE, _CHANGED = range(4)  # rows of Search.marks; _PICKED and _CHANGED are zero between calls


@inline
def crossover(s: Search, x: int, y: int, target: int, genes: int) -> None:
    """Picks `genes` elements of x, and in a copy of y refills their places in x's order. `target` must not be x.

    Only the changed factories are re-evaluated. A child that equals y needs no evaluation, and counts as none.
    """
    copy(s, y, target)
    if exhausted(s) or same(s, x, y):
        return
    donor, row, marks, length = np.uint64(x), np.uint64(target), s.marks, s.jobs + s.factories - 1
    genes = min(genes, length)
    for last in range(length - genes, length):  # Floyd's sampling without replacement
        element = np.uint64(below(s, last + 1))
        marks[_PICKED, np.uint64(last) if marks[_PICKED, element] else element] = 1
    elements = places = np.uint64(0)
    for at in range(np.uint64(length)):  # without branches: an entry stays only if its element is picked
        new, old = np.uint32(s.order[donor, at]), np.uint32(s.order[row, at])
        marks[_ELEMENT, elements], marks[_PLACE, places] = new, at
        elements += np.uint64(marks[_PICKED, new])
        places += np.uint64(marks[_PICKED, old])

    changed = separators = False
    factory = 0
    for gene in range(np.uint64(genes)):
        place, new = np.uint32(marks[_PLACE, gene]), np.uint32(marks[_ELEMENT, gene])
        marks[_PICKED, new] = 0
        if s.order[row, place] != new:
            s.order[row, place] = new
            while factory_start(s, y, factory + 1) <= place:
                factory += 1
            marks[_CHANGED, np.uint64(factory)] = changed = True
            separators |= new >= s.jobs
    if not changed:
        return
    if separators:
        find_starts(s, target)
    for factory in range(s.factories):
        if separators or marks[_CHANGED, np.uint64(factory)]:
            marks[_CHANGED, np.uint64(factory)] = 0
            update_factory(s, target, factory)
    conclude(s, target)
