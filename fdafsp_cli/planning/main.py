"""`solve`: the search for the best expected value, and on top of it the plan for risk."""

from collections.abc import Callable, Mapping
from numbers import Integral
from typing import Any

from fdafsp_cli.catalogue.entry import Algorithm
from fdafsp_cli.catalogue.lookup import find_algorithm
from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.config import Config
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.planning.choices import algorithm_for
from fdafsp_cli.planning.expected import best_expected
from fdafsp_cli.planning.progress import Progress, Reporter
from fdafsp_cli.planning.request import Request
from fdafsp_cli.search.budget import Budget
from fdafsp_cli.solver import Result


def solve(
    instance: Instance,
    algorithm: str | None = None,
    budget: Budget | None = None,
    seed: int = 1,
    *,
    objective: str = "makespan",
    max_rule: str = "rank",
    confidence: float | None = None,
    workers: int = 1,
    parameters: Mapping[str, Any] | None = None,
    on_progress: Callable[[Progress], bool | None] | None = None,
) -> Result:
    """The best schedule that an algorithm finds within a budget; by default the paper's 0.2 CPU seconds per job.

    The algorithm is eabc by default. With a `confidence` such as 0.9 it is auto, and that quantile is minimised.
    With several `workers` it is auto too, and each has the whole budget.
    `on_progress` is called about 20 times a second. If it returns True, the search stops with its best so far.
    """
    for name, value, kind, expected in (
        ("instance", instance, Instance, "an Instance, such as read_instance gives"),
        ("algorithm", algorithm, str | None, "a name such as 'auto'"),
        ("budget", budget, Budget | None, "a Budget, such as Budget(time_limit=5)"),
    ):
        if not isinstance(value, kind):
            raise InputError(f"found the {name} {value!r}; expected {expected}")
    chosen = find_algorithm(algorithm_for(algorithm, confidence, workers))
    rule, goal = MaxRule.parse(max_rule), Objective.parse(objective)
    values = chosen.configure(Config(parameters={chosen.name: dict(parameters or {})}))
    instance.check_objective(goal)
    chosen.check(instance, rule, goal)
    budget, seed = budget or Budget(), int(seed) if isinstance(seed, Integral) else seed
    return solve_checked(instance, chosen, values, budget, seed, rule, goal, confidence, on_progress, int(workers))


def solve_checked(
    instance: Instance,
    algorithm: Algorithm,
    parameters: Mapping[str, Any],
    budget: Budget,
    seed: int,
    rule: MaxRule,
    objective: Objective,
    confidence: float | None,
    on_progress: Callable[[Progress], bool | None] | None,
    workers: int = 1,
) -> Result:
    """`solve`, once its arguments are checked."""
    request, reporter = Request(instance, budget, seed, rule, objective, workers), Reporter(on_progress)
    if confidence is None:
        return best_expected(request, algorithm, parameters, reporter)
    from fdafsp_cli.planning.risk.main import plan_for_risk  # its kernels take time to import

    return plan_for_risk(request, algorithm, parameters, float(confidence), reporter)
