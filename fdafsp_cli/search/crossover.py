"""The paper's order-based crossover, OBX."""

import numpy as np

from fdafsp_cli.search.evaluator import conclude, find_starts, update_factory
from fdafsp_cli.search.jit import inline
from fdafsp_cli.search.rng import below
from fdafsp_cli.search.state import Search, copy, exhausted, factory_at

_PICKED, _DRAWN, _PLACE, _CHANGED = range(
    4
)  # columns of the scratch table; _PICKED and _CHANGED are zero between calls


@inline
def crossover(s: Search, x: int, y: int, target: int, genes: int) -> None:
    """Picks `genes` elements of x, and in a copy of y refills their places in x's order. `target` must not be x.

    Only the changed factories are re-evaluated. A child that equals y needs no evaluation, and counts as none.
    """
    copy(s, y, target)
    if x == y or exhausted(s):
        return
    row, table, length = np.uint64(target), s.marks, s.jobs + s.factories - 1
    genes = min(genes, length)
    for gene in range(genes):  # Floyd's sampling without replacement
        last = length - genes + gene
        position = below(s, last + 1)
        position = last if table[_PICKED, np.uint32(s.order[np.uint64(x), np.uint64(position)])] else position
        table[_PICKED, np.uint32(s.order[np.uint64(x), np.uint64(position)])] = 1
        table[_DRAWN, np.uint64(gene)] = position
    found = np.uint64(0)
    for at in range(np.uint64(length)):
        table[_PLACE, found] = at
        found += np.uint64(table[_PICKED, np.uint32(s.order[row, at])])

    changed = separators = False
    for gene in range(genes):
        position, earlier = table[_DRAWN, np.uint64(gene)], 0
        for other in range(np.uint64(genes)):
            earlier += table[_DRAWN, other] < position
        place = table[_PLACE, np.uint64(earlier)]
        old, new = s.order[row, np.uint32(place)], s.order[np.uint64(x), np.uint32(position)]
        s.order[row, np.uint32(place)] = new
        table[_PICKED, np.uint32(new)] = 0
        table[_CHANGED, np.uint64(factory_at(s, y, place))] |= old != new
        changed |= old != new
        separators |= (old != new) & (new >= s.jobs)
    if not changed:
        return
    if separators:
        find_starts(s, target)
    for factory in range(s.factories):
        if separators or table[_CHANGED, np.uint64(factory)]:
            table[_CHANGED, np.uint64(factory)] = 0
            update_factory(s, target, factory)
    conclude(s, target)
