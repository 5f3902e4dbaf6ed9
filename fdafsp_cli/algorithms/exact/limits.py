"""What the exact method can take. Checking it needs no Numba, so a refusal comes at once."""

from fdafsp_cli.errors import InputError
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective

MOST_JOBS = 24  # its tables take 9 bytes for each set of jobs: 151 MB


def check(instance: Instance, rule: MaxRule, objective: Objective) -> None:
    if rule is not MaxRule.RANK:
        raise InputError("found --max-rule componentwise; exact expects rank. Use --algo auto, which takes both rules")
    if instance.jobs > MOST_JOBS:
        cause = f"found {instance.jobs:,} jobs in {instance.name}; exact expects at most {MOST_JOBS}"
        raise InputError(f"{cause}. Use --algo auto, which takes any size")
