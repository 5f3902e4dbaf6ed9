"""`auto` beside CP-SAT through PyJobShop, with equal time. The target is to be never worse.

Needs the extra `benchmark`. CP-SAT gets the expected (Z1) times, which under the rank rule give the expected makespan
exactly. It gets eight workers on all cores, since with one it has no neighbourhood search; `auto` has one thread.
Its limit is wall time, so run this on an idle machine. Building its model is not counted.
"""

import argparse
import sys

from pyjobshop import Model, SolveStatus

from fdafsp_cli import Budget, Instance, generate, makespan, read_instance, solve

INSTANCES = ("2x20x2", "6x20x8", "hard-8x40x4", "2x50x2", "5x50x4", "2x100x2", "6x100x8", "2x200x2", "4x200x6")


def build_model(instance: Instance) -> Model:
    """Each setup is part of its task, so assembly may start before a component ends by the length of its setup.

    The machines of a factory need not share one order. That spares CP-SAT many constraints, and leaves the optimum
    as it is: making components in the order of their assembly never delays it.
    """
    setups, times = ((ticks @ [1, 2, 1]).tolist() for ticks in (instance.setup, instance.time))
    model = Model()
    stages = [[model.add_machine() for _ in range(instance.factories)] for _ in range(instance.machines + 1)]
    for setup, time in zip(setups, times, strict=True):
        job = model.add_job()
        tasks = [model.add_task(job) for _ in stages]
        modes = [
            [model.add_mode(task, machine, setup[stage] + time[stage]) for machine in stages[stage]]
            for stage, task in enumerate(tasks)
        ]
        for task, choices in zip(tasks[:-1], modes[:-1], strict=True):
            model.add_end_before_start(task, tasks[-1], delay=-setup[-1])
            for made, assembled in zip(choices, modes[-1], strict=True):
                model.add_mode_dependency(made, [assembled])
                model.add_mode_dependency(assembled, [made])
    return model


def cpsat(instance: Instance, seconds: float) -> tuple[float | None, bool]:
    """The expected makespan of CP-SAT's schedule by our decoder, if it found one, and whether it is proven."""
    result = build_model(instance).solve(time_limit=seconds, num_workers=8, display=False)
    if result.status not in (SolveStatus.OPTIMAL, SolveStatus.FEASIBLE):
        return None, False
    assemblies = result.best.tasks[instance.machines :: instance.machines + 1]
    schedule: list[list[int]] = [[] for _ in range(instance.factories)]
    for job, task in sorted(enumerate(assemblies), key=lambda pair: (pair[1].start, pair[1].end)):
        schedule[task.resources[0] % instance.factories].append(job)
    decoded, claimed = makespan(instance, schedule).expected, instance.expected(round(result.objective))
    proven = result.status is SolveStatus.OPTIMAL
    if decoded > claimed or (proven and decoded != claimed):
        sys.exit(f"The model is wrong: on {instance.name} it gives {claimed}, and the decoder {decoded}")
    return decoded, proven


def verify_model() -> None:
    for instance in (generate(2, 6, 3, seed=2), generate(3, 7, 2, seed=3)):
        optimum = solve(instance, "exact", Budget(time_limit=10)).expected
        if (found := cpsat(instance, 60)) != (optimum, True):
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
    print(f"{'Instance':<14}{options.algo:>11} {'CPU s':>8}{'CP-SAT':>11} {'Above ours':>12}")
    worse = 0
    for instance in map(read_instance, options.instances):
        ours = solve(instance, options.algo, Budget(time_limit=options.seconds))
        theirs, proven = cpsat(instance, options.seconds)
        worse += theirs is not None and theirs < ours.expected
        left = f"{ours.expected:>11.2f}{'*' if ours.status == 'optimal' else ' '}{ours.cpu_seconds:>8.2f}"
        right = "no schedule"
        if theirs is not None:
            right = f"{theirs:>11.2f}{'*' if proven else ' '}{theirs / ours.expected - 1:>12.2%}"
        print(f"{instance.name:<14}{left}{right:>12}", flush=True)
    print(f"Worse on {worse} of {len(options.instances)}. Target of none: {'MISSED' if worse else 'met'}")
    return 1 if worse else 0


if __name__ == "__main__":
    sys.exit(main())
