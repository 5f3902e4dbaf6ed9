"""The plain decoder. It computes every value that a user sees, and the compiled core is tested against it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from fdafsp_cli.model.fuzzy import Fuzzy, MaxRule, fuzzy_max
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.model.schedule import checked_schedule

Triple = Sequence[int]
ZERO = (0, 0, 0)


@dataclass(frozen=True, slots=True)
class Operation:
    """One job on one machine; `machine == instance.machines` is assembly.

    The setup starts as soon as the machine is free. Only at assembly can work start later than its setup ends.
    """

    factory: int
    machine: int
    job: int
    setup_start: Fuzzy
    setup_end: Fuzzy
    start: Fuzzy
    end: Fuzzy


def _add(a: Triple, b: Triple) -> Triple:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


def _completions(instance: Instance, sequence: Sequence[int], rule: MaxRule, factory: int) -> Iterator[list[Triple]]:
    """For each job of one factory in turn, when it ends on each machine, assembly last."""
    jobs = list(sequence)
    setup, time = instance.factory_setup[factory][jobs], instance.factory_time[factory][jobs]
    components = (setup + time)[:, :-1].cumsum(axis=0)
    assembled: Triple = ZERO
    for made, set_up, assemble in zip(components.tolist(), setup[:, -1].tolist(), time[:, -1].tolist(), strict=True):
        assembled = _add(fuzzy_max([*made, _add(assembled, set_up)], rule), assemble)
        yield [*made, assembled]


def factory_ticks(instance: Instance, sequence: Sequence[int], rule: MaxRule, factory: int = 0) -> Triple:
    """When one factory ends its last assembly."""
    end: Triple = ZERO
    for ends in _completions(instance, sequence, rule, factory):
        end = ends[-1]
    return end


def makespan_ticks(instance: Instance, schedule: Iterable[Iterable[int]], rule: MaxRule) -> Triple:
    return tuple(fuzzy_max(job_ends(instance, schedule, rule), rule))


def job_ends(instance: Instance, schedule: Iterable[Iterable[int]], rule: MaxRule) -> list[Triple]:
    """For each job, when its assembly ends."""
    ends: list[Triple] = [ZERO] * instance.jobs
    for factory, sequence in enumerate(checked_schedule(instance, schedule)):
        for job, stages in zip(sequence, _completions(instance, sequence, rule, factory), strict=True):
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
        for job, ends in zip(sequence, _completions(instance, sequence, rule, factory), strict=True):
            for machine, end in enumerate(ends):
                setup_end = free[machine] + instance.factory_setup[factory, job, machine]
                start = end - instance.factory_time[factory, job, machine]
                times = map(instance.fuzzy, (free[machine], setup_end, start, end))
                operations.append(Operation(factory, machine, job, *times))
            free = ends
    return operations
