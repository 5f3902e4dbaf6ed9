"""How one solution of a population learns from another."""

from fdafsp_cli.compiler.jit import kernel
from fdafsp_cli.operators.local_search import mutate
from fdafsp_cli.search.crossover import crossover
from fdafsp_cli.search.rng import uniform
from fdafsp_cli.search.state import Search


@kernel
def learn(s: Search, pupil: int, guide: int, child: int, genes: int, adoption: float) -> None:
    """Crosses two solutions by OBX. The child is built on the guide with the chance `adoption`, else on the pupil.

    A child with the makespan of the parent that it is built on is mutated, so that copies don't spread.
    """
    donor, base = (pupil, guide) if uniform(s) < adoption else (guide, pupil)
    crossover(s, donor, base, child, genes)
    mutate(s, child, int(s.cost[child] == s.cost[base]))
