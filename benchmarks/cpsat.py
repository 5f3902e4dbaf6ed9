"""`auto` beside CP-SAT through PyJobShop, with equal time. The target is to be never worse.

Needs the extra `benchmark`. CP-SAT gets the expected (Z1) times, which under the rank rule give the expected value
exactly. It gets eight workers on all cores, since with one it has no neighbourhood search; `auto` has one thread.
Its limit is wall time, so run this on an idle machine. Building its model is not counted.
"""

import argparse
import sys

from pyjobshop import Model, SolveStatus

from fdafsp_cli import Budget, Instance, generate, objective_value, read_instance, solve
from fdafsp_cli.model.objective import Objective

INSTANCES = (
    *("2x20x2", "6x20x8", "hard-8x40x4", "2x100x2", "6x100x8"),
    *("due40-2x20x4", "due60-3x50x6", "uneven-3x20x4", "uneven-5x50x4"),
)


def build_model(instance: Instance, objective: Objective) -> Model:
    """Each setup is part of its task, so assembly may start before a component ends by the length of its setup.
    Where that length depends on the factory, a last task for the work alone, on no machine, ends with assembly.

    The machines of a factory need not share one order. That spares CP-SAT many constraints, and leaves the optimum
    as it is: making components in the order of their assembly never delays it.
    """
    setups, times = ((ticks @ [1, 2, 1]).tolist() for ticks in (instance.factory_setup, instance.factory_time))
    model = Model()
    stages = [[model.add_machine() for _ in range(instance.factories)] for _ in range(instance.machines + 1)]
    if objective.is_sum:
        model.set_objective(weight_total_tardiness=1)
    for at, (due, weight) in enumerate(
        zip(instance.due_dates(objective).tolist(), instance.weights.tolist(), strict=True)
    ):
        job = model.add_job(weight, due_date=4 * due) if objective.is_sum else model.add_job()
        able = instance.allowed[:, at].nonzero()[0].tolist()
        tasks = [model.add_task(job) for _ in stages]
        modes = [
            [model.add_mode(task, stages[stage][f], setups[f][at][stage] + times[f][at][stage]) for f in able]
            for stage, task in enumerate(tasks)
        ]
        work, delay = tasks[-1], -setups[0][at][-1]
        if instance.unequal:
            work, delay = model.add_task(job), 0
            model.add_end_before_end(work, tasks[-1])
            for f, assembled in zip(able, modes[-1], strict=True):
                model.add_mode_dependency(assembled, [model.add_mode(work, [], times[f][at][-1])])
        for task, choices in zip(tasks[:-1], modes[:-1], strict=True):
            model.add_end_before_start(task, work, delay=delay)
            for made, assembled in zip(choices, modes[-1], strict=True):
                model.add_mode_dependency(made, [assembled])
                model.add_mode_dependency(assembled, [made])
    return model


def cpsat(instance: Instance, objective: Objective, seconds: float) -> tuple[float | None, bool]:
    """The expected value of CP-SAT's schedule by our decoder, if it found one, and whether it is proven."""
    result = build_model(instance, objective).solve(time_limit=seconds, num_workers=8, display=False)
    if result.status not in (SolveStatus.OPTIMAL, SolveStatus.FEASIBLE):
        return None, False
    assemblies = result.best.tasks[instance.machines :: instance.machines + 1 + bool(instance.unequal)]
    schedule: list[list[int]] = [[] for _ in range(instance.factories)]
    for job, task in sorted(enumerate(assemblies), key=lambda pair: (pair[1].start, pair[1].end)):
        schedule[task.resources[0] % instance.factories].append(job)
    decoded = objective_value(instance, schedule, objective).expected
    claimed = instance.expected(round(result.objective), objective)
    proven = result.status is SolveStatus.OPTIMAL
    if decoded > claimed or (proven and decoded != claimed):
        sys.exit(f"The model is wrong: on {instance.name} it gives {claimed}, and the decoder {decoded}")
    return decoded, proven


def objective_of(instance: Instance) -> Objective:
    return Objective.MAKESPAN if instance.due is None else Objective.TARDINESS


def verify_model() -> None:
    for instance in (
        generate(2, 6, 3, seed=2),
        generate(3, 7, 2, seed=3),
        generate(2, 6, 2, seed=4, uneven=True, due=60),
    ):
        optimum = solve(instance, "exact", Budget(time_limit=10), objective=objective_of(instance)).expected_value
        if (found := cpsat(instance, objective_of(instance), 60)) != (optimum, True):
            sys.exit(f"The model is wrong: on {instance.name} it gives {found}, and exact {optimum}")
        print(f"On {instance.name}, CP-SAT and exact both prove {optimum}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", default=INSTANCES)
    parser.add_argument("--seconds", type=float, default=5, help="for each solver on each instance")
    parser.add_argument("--algo", default="auto")
    options = parser.parse_args()
    verify_model()
    print(f"{options.seconds:g} s each; * is proven optimal")
    print(f"{'Instance':<18}{options.algo:>11} {'CPU s':>8}{'CP-SAT':>11} {'Above ours':>12}")
    worse = 0
    for instance in map(read_instance, options.instances):
        ours = solve(instance, options.algo, Budget(time_limit=options.seconds), objective=objective_of(instance))
        theirs, proven = cpsat(instance, objective_of(instance), options.seconds)
        worse += theirs is not None and theirs < ours.expected_value
        left = f"{ours.expected_value:>11.2f}{'*' if ours.status == 'optimal' else ' '}{ours.cpu_seconds:>8.2f}"
        right = "no schedule"
        if theirs is not None:
            above = f"{theirs / ours.expected_value - 1:.2%}" if ours.expected_value else "-"
            right = f"{theirs:>11.2f}{'*' if proven else ' '}{above:>12}"
        print(f"{instance.name:<18}{left}{right:>12}", flush=True)
    print(f"Worse on {worse} of {len(options.instances)}. Target of none: {'MISSED' if worse else 'met'}")
    return 1 if worse else 0


if __name__ == "__main__":
    sys.exit(main())
