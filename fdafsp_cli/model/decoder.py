"""The plain decoder. It computes every value that a user sees, and the compiled core is tested against it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fdafsp_cli.model.changeovers import START
from fdafsp_cli.model.fuzzy import Fuzzy, MaxRule, fuzzy_max
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.schedule import checked_schedule
from fdafsp_cli.model.ticks import Ticks

Triple = Sequence[int]
ZERO = (0, 0, 0)


@dataclass(frozen=True, slots=True)
class Operation:
    """One job on one machine; `machine == instance.machines` is assembly.

    The changeover, and then the setup, start as soon as the machine is free. Work may then wait for the job's
    release, and at assembly for its components. `changeover_end` is where the one ends and the other starts.
    """

    factory: int
    machine: int
    job: int
    setup_start: Fuzzy
    setup_end: Fuzzy
    start: Fuzzy
    end: Fuzzy
    changeover_end: Fuzzy


def _add(a: Triple, b: Triple) -> Triple:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


def changeovers_along(instance: Instance, sequence: Sequence[int], factory: int) -> Ticks:
    """[position, machine, component]: the changeover before each job of one factory."""
    changes = np.zeros((len(sequence), instance.machines + 1, 3), np.int64)
    if instance.changeovers is not None and len(sequence):
        jobs, matrix = list(sequence), instance.changeovers.of_factory(factory, instance.machines)
        uses, families = instance.uses(factory, jobs), instance.changeovers.family[jobs]
        for machine in range(instance.machines + 1):
            users = families[uses[:, machine]]
            changes[uses[:, machine], machine] = matrix[np.append(START, users)[:-1], users, machine]
    return changes


def completions(instance: Instance, sequence: Sequence[int], rule: MaxRule, factory: int) -> Iterator[list[Triple]]:
    """For each job of one factory in turn, when each machine is free after it, assembly last."""
    jobs = list(sequence)
    setups, times = instance.factory_setup[factory][jobs], instance.factory_time[factory][jobs]
    if instance.changeovers is not None:
        setups = setups + changeovers_along(instance, jobs, factory)
    free: list[Triple] = [ZERO] * (instance.machines + 1)
    for setup, time, uses, release in zip(
        setups.tolist(), times.tolist(), instance.uses(factory, jobs).tolist(), instance.releases[jobs].tolist(),
        strict=True,
    ):  # fmt: skip
        free, released = list(free), (release,) * 3
        waits = [released, _add(free[-1], setup[-1])]
        for machine in range(instance.machines):
            if uses[machine]:
                ready = _add(free[machine], setup[machine])
                free[machine] = _add(fuzzy_max([ready, released], rule) if release else ready, time[machine])
                waits.append(free[machine])
        free[-1] = _add(fuzzy_max(waits, rule), time[-1])
        yield free


def factory_ticks(instance: Instance, sequence: Sequence[int], rule: MaxRule, factory: int = 0) -> Triple:
    """When one factory ends its last assembly."""
    end: Triple = ZERO
    for ends in completions(instance, sequence, rule, factory):
        end = ends[-1]
    return end


def makespan_ticks(instance: Instance, schedule: Iterable[Iterable[int]], rule: MaxRule) -> Triple:
    return tuple(fuzzy_max(job_ends(instance, schedule, rule), rule))


def job_ends(instance: Instance, schedule: Iterable[Iterable[int]], rule: MaxRule) -> list[Triple]:
    """For each job, when its assembly ends."""
    ends: list[Triple] = [ZERO] * instance.jobs
    for factory, sequence in enumerate(checked_schedule(instance, schedule)):
        for job, stages in zip(sequence, completions(instance, sequence, rule, factory), strict=True):
            ends[job] = stages[-1]
    return ends


def tardiness_ticks(end: Triple, due: int, rule: MaxRule) -> Triple:
    """max(end - due, 0). Under the rank rule its low and likely values can be negative."""
    return fuzzy_max([ZERO, _add(end, (-due,) * 3)], rule)


def value_ticks(instance: Instance, schedule: Iterable[Iterable[int]], rule: MaxRule, objective: Objective) -> Triple:
    """A schedule's objective, `instance.value_scale(objective)` ticks to the unit."""
    instance.check_objective(objective)
    if not objective.is_sum:
        return makespan_ticks(instance, schedule, rule)
    total: Triple = ZERO
    terms = job_ends(instance, schedule, rule), instance.due_dates(objective).tolist(), instance.weights.tolist()
    for end, due, weight in zip(*terms, strict=True):
        total = _add(total, [weight * tick for tick in tardiness_ticks(end, due, rule)])
    return total


def objective_value(
    instance: Instance, schedule: Iterable[Iterable[int]], objective: str, max_rule: str = "rank"
) -> Fuzzy:
    """The fuzzy makespan, weighted completion time or weighted tardiness of a schedule."""
    chosen = Objective.parse(objective)
    return instance.fuzzy(value_ticks(instance, schedule, MaxRule.parse(max_rule), chosen), chosen)


def makespan(instance: Instance, schedule: Iterable[Iterable[int]], max_rule: str = "rank") -> Fuzzy:
    """The fuzzy makespan of a schedule, given as job indices from 0 for each factory."""
    return instance.fuzzy(makespan_ticks(instance, schedule, MaxRule.parse(max_rule)))


def timetable(instance: Instance, schedule: Iterable[Iterable[int]], max_rule: str = "rank") -> list[Operation]:
    """Every operation of a schedule, by factory, then job, then machine."""
    rule = MaxRule.parse(max_rule)
    operations = []
    for factory, sequence in enumerate(checked_schedule(instance, schedule)):
        free: list[Triple] = [ZERO] * (instance.machines + 1)
        steps = completions(instance, sequence, rule, factory), changeovers_along(instance, sequence, factory)
        for job, ends, changes in zip(sequence, *steps, strict=True):
            for machine, end in enumerate(ends):
                changed = free[machine] + changes[machine]
                setup_end = changed + instance.factory_setup[factory, job, machine]
                start = end - instance.factory_time[factory, job, machine]
                times = map(instance.fuzzy, (free[machine], setup_end, start, end, changed))
                operations.append(Operation(factory, machine, job, *times))
            free = ends
    return operations
