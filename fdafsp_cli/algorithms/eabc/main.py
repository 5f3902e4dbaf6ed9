"""EABC's main loop: Algorithm 5 of the paper."""

from collections.abc import Callable

from fdafsp_cli.algorithms.eabc.colony import Colony, found_colony
from fdafsp_cli.algorithms.eabc.division import divide
from fdafsp_cli.algorithms.eabc.history import exchange
from fdafsp_cli.algorithms.eabc.phases import employed_phase, onlooker_phase, scout_phase
from fdafsp_cli.search.focus import focus_moves
from fdafsp_cli.search.run import Run
from fdafsp_cli.search.state import Search


def eabc(
    run: Run,
    population: int,
    subpopulations: int,
    limit: int,
    repeats: int,
    history: int,
    elite: int,
    search_probability: float,
    genes: int,
    critical_probability: float,
    newer_wins: bool,
    division: Callable[[Search, Colony], None] = divide,
) -> None:
    """Algorithm 5 of Zuo et al. (2023), whose N, s, Limit and R are the first four parameters."""
    s, colony = found_colony(run, population, subpopulations, history, newer_wins)
    focus_moves(s, critical_probability)
    while run.running():
        division(s, colony)
        employed_phase(s, colony, repeats, genes)
        onlooker_phase(s, colony, repeats, genes, elite, search_probability)
        scout_phase(s, colony, repeats, genes, limit)
        exchange(s, colony)
