"""Variable neighbourhood search: a reconstruction of Xiong and Xing (2014), doi:10.1080/00207543.2014.884290."""

from fdafsp_cli.compiler.jit import kernel
from fdafsp_cli.operators.construction import construct, longest_first
from fdafsp_cli.operators.descent import descend
from fdafsp_cli.search.focus import focus_factory, focus_moves
from fdafsp_cli.search.moves import N1, NEIGHBOURHOODS, change, neighbour
from fdafsp_cli.search.rng import below, below_except
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import Search, copy, factory_size

INSERT_WITHIN = NEIGHBOURHOODS  # the fourth kind of shake, after N1 to N3
KINDS = NEIGHBOURHOODS + 1


def vns(run: Run, *, strength: int, depth: int, partners: int, patience: int, critical_probability: float) -> None:
    """Neighbourhood k is `strength` moves of one of the four kinds, then twice as many, up to `depth` times as many."""
    s = run.pool(3)
    focus_moves(s, critical_probability)
    current, trial, spare = range(3)
    construct(run, s, current, longest_first(run.instance))
    descend(run, s, current, spare, partners)
    cost, failures = s.cost.item, 0
    while run.running():
        cycles, k = divmod(failures, KINDS * depth)
        shake(s, current, trial, k % KINDS, strength * (1 + k // KINDS))
        descend(run, s, trial, spare, partners)
        moves_on = cost(trial) < cost(current) or cycles >= patience
        failures = 0 if moves_on else failures + 1
        if moves_on or cost(trial) == cost(current):
            current, trial = trial, current


@kernel
def shake(s: Search, source: int, target: int, kind: int, moves: int) -> None:
    """Makes random moves of one kind in a copy of `source`."""
    copy(s, source, target)
    for _ in range(moves):
        own = focus_factory(s, target)
        size = factory_size(s, target, own)
        if kind == INSERT_WITHIN and size > 1:
            index = below(s, size)
            place = below_except(s, size, index)
            change(s, target, target, False, own, index, own, place + (place > index))
        else:
            neighbour(s, target, target, N1 if kind == INSERT_WITHIN else kind)
