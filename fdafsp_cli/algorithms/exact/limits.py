"""What the exact method can take. Checking it needs no Numba, so a refusal comes at once."""

import math

import numpy as np

from fdafsp_cli.bounds.shop import equal_rows
from fdafsp_cli.errors import InputError
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective

MOST_JOBS = 24  # that all differ. Its tables take 9 bytes for each set of jobs: 151 MB
MOST_GENERAL_JOBS = 16  # the order of so many fits in 64 bits


def is_plain(instance: Instance, rule: MaxRule, objective: Objective) -> bool:
    """Whether this is the paper's problem, where each set of jobs needs only one number."""
    return rule is MaxRule.RANK and not objective.is_sum and instance.unequal is None and not instance.constrained


def free_jobs(instance: Instance) -> int:
    """How many have not started."""
    return instance.jobs - sum(map(len, instance.started))


def count_sets(instance: Instance) -> int:
    """The sets of jobs, where equal jobs are not told apart; or some number above 2 ** MOST_JOBS."""
    groups = equal_rows(np.concatenate([instance.setup, instance.time], axis=1))
    return math.prod(len(jobs) + 1 for jobs in groups[: MOST_JOBS + 1])


def check(instance: Instance, rule: MaxRule, objective: Objective) -> None:
    found = f"{free_jobs(instance):,} jobs" + " that have not started" * bool(instance.started)
    if instance.constrained:
        fits = free_jobs(instance) <= MOST_GENERAL_JOBS
        most = f"{MOST_GENERAL_JOBS} where there are changeovers, release dates or started jobs"
    elif not is_plain(instance, rule, objective):
        fits = instance.jobs <= MOST_GENERAL_JOBS
        most = f"{MOST_GENERAL_JOBS}, or {MOST_JOBS} for the makespan of equal factories under the rank rule"
    else:
        fits, most = count_sets(instance) <= 2**MOST_JOBS, f"{MOST_JOBS}, or more where many are equal"
    if not fits:
        cause = f"found {found} in {instance.name}; exact expects at most {most}"
        raise InputError(f"{cause}. Use --algo auto, which takes any size")
