"""What the exact method can take. Checking it needs no Numba, so a refusal comes at once."""

from fdafsp_cli.errors import InputError
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective

MOST_JOBS = 24  # its tables take 9 bytes for each set of jobs: 151 MB
MOST_GENERAL_JOBS = 16  # the order of so many fits in 64 bits


def is_plain(instance: Instance, rule: MaxRule, objective: Objective) -> bool:
    """Whether this is the paper's problem, where each set of jobs needs only one number."""
    return rule is MaxRule.RANK and not objective.is_sum and instance.unequal is None


def most_jobs(instance: Instance, rule: MaxRule, objective: Objective) -> int:
    return MOST_JOBS if is_plain(instance, rule, objective) else MOST_GENERAL_JOBS


def check(instance: Instance, rule: MaxRule, objective: Objective) -> None:
    if instance.jobs > (most := most_jobs(instance, rule, objective)):
        cause = f"found {instance.jobs:,} jobs in {instance.name}; exact expects at most {most}"
        if most < MOST_JOBS:
            cause += f", or {MOST_JOBS} for the makespan of equal factories under the rank rule"
        raise InputError(f"{cause}. Use --algo auto, which takes any size")
