"""What the steps of one call of `solve` share."""

from dataclasses import dataclass

from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.search.budget import Budget


@dataclass(frozen=True)
class Request:
    instance: Instance
    budget: Budget  # of each worker
    seed: int
    rule: MaxRule
    objective: Objective
    workers: int
