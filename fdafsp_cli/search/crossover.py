"""The paper's order-based crossover, OBX."""

import numpy as np

from fdafsp_cli.compiler.jit import inline
from fdafsp_cli.search.eligibility import repair
from fdafsp_cli.search.evaluator import conclude, find_starts, update_factory
from fdafsp_cli.search.rng import below
from fdafsp_cli.search.state import CHANGED, ELEMENT, PICKED, PLACE, Search, copy, exhausted, factory_start, same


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
        marks[PICKED, np.uint64(last) if marks[PICKED, element] else element] = 1
    elements = places = np.uint64(0)
    for at in range(np.uint64(length)):  # without branches: an entry stays only if its element is picked
        new, old = np.uint32(s.order[donor, at]), np.uint32(s.order[row, at])
        marks[ELEMENT, elements], marks[PLACE, places] = new, at
        elements += np.uint64(marks[PICKED, new])
        places += np.uint64(marks[PICKED, old])

    changed = separators = False
    factory = 0
    for gene in range(np.uint64(genes)):
        place, new = np.uint32(marks[PLACE, gene]), np.uint32(marks[ELEMENT, gene])
        marks[PICKED, new] = 0
        if s.order[row, place] != new:
            s.order[row, place] = new
            while factory_start(s, y, factory + 1) <= place:
                factory += 1
            if not marks[CHANGED, np.uint64(factory)]:  # one more than the index of its first change
                marks[CHANGED, np.uint64(factory)] = place - factory_start(s, y, factory) + 1
            changed, separators = True, separators | (new >= s.jobs)
    if not changed:
        return
    if separators:
        find_starts(s, target)
    shifted = repair(s, target) or separators
    for factory in range(s.factories):
        if shifted or marks[CHANGED, np.uint64(factory)]:
            update_factory(s, target, factory, 0 if shifted else marks[CHANGED, np.uint64(factory)] - 1)
            marks[CHANGED, np.uint64(factory)] = 0
    conclude(s, target)
