"""`auto` beside CP-SAT with equal time. The target is to be never worse.

The model is PyJobShop's, or with changeovers or release dates one of routes.

Needs the extra `benchmark`. CP-SAT gets the expected (Z1) times, which under the rank rule give the expected value
exactly. It gets eight workers on all cores, since with one it has no neighbourhood search; `auto` has one thread.
Its limit is wall time, so run this on an idle machine. Building its model is not counted.
"""

import argparse
import sys
from itertools import permutations
from typing import Any

import numpy as np
from ortools.sat.python import cp_model
from pyjobshop import Model, SolveStatus

from fdafsp_cli import Budget, Instance, generate, objective_value, read_instance, solve
from fdafsp_cli.bounds.shop import SCORE
from fdafsp_cli.model.changeovers import START, Changeovers
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.search.eligibility import interchangeable

Answer = tuple[list[list[int]], int, bool]  # a schedule, its score by the model, and whether that is proven

INSTANCES = (
    *("2x20x2", "6x20x8", "hard-8x40x4", "2x100x2", "6x100x8"),
    *("due40-2x20x4", "due60-3x50x6", "uneven-3x20x4", "uneven-5x50x4"),
    *("changeover50-2x20x4", "changeover125-release-2x20x4", "changeover50-release-6x50x4", "changeover125-3x50x6"),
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


def solve_tasks(instance: Instance, objective: Objective, seconds: float) -> Answer | None:
    result = build_model(instance, objective).solve(time_limit=seconds, num_workers=8, display=False)
    if result.status not in (SolveStatus.OPTIMAL, SolveStatus.FEASIBLE):
        return None
    assemblies = result.best.tasks[instance.machines :: instance.machines + 1 + bool(instance.unequal)]
    schedule: list[list[int]] = [[] for _ in range(instance.factories)]
    for job, task in sorted(enumerate(assemblies), key=lambda pair: (pair[1].start, pair[1].end)):
        schedule[task.resources[0] % instance.factories].append(job)
    return schedule, round(result.objective), result.status is SolveStatus.OPTIMAL


def build_routes(instance: Instance, objective: Objective) -> tuple[cp_model.CpModel, dict[tuple[int, int], Any]]:
    """Each factory's sequence is a route from a depot, since with changeovers its machines must share one order.

    Returns the model, and for each arc whether it is used. The depot is the node 0, and job j the node j + 1.
    """
    jobs, stages = list(range(instance.jobs)), range(instance.machines + 1)
    changeovers = instance.changeovers or Changeovers(np.zeros(len(jobs), int), np.zeros((1, 2, 1, 1, 3), int))
    if not (interchangeable(instance) and instance.uses(0, jobs).all()):
        sys.exit(f"{instance.name}: this model has no unequal factories, started jobs or skipped machines")
    family, change = np.append(changeovers.family, START), changeovers.of_factory(0, instance.machines) @ SCORE
    work, time, release = (instance.setup + instance.time) @ SCORE, instance.time @ SCORE, 4 * instance.releases
    horizon = int(release.max() + (work + instance.longest_changeovers @ SCORE).sum())
    model = cp_model.CpModel()
    ends = [[model.new_int_var(int(release[job] + time[job, at]), horizon, "") for at in stages] for job in jobs]
    arcs = {pair: model.new_bool_var("") for pair in permutations(range(len(jobs) + 1), 2)}
    model.add_multiple_circuit([(*pair, used) for pair, used in arcs.items()])
    model.add(sum(arcs[0, job + 1] for job in jobs) <= instance.factories)
    span = model.new_int_var(0, horizon, "")
    for stage in stages:
        load = []
        for (before, after), used in arcs.items():
            if after:
                step = int(work[after - 1, stage] + change[family[before - 1], family[after - 1], stage])
                free = ends[before - 1][stage] if before else 0
                model.add(ends[after - 1][stage] >= free + step).only_enforce_if(used)
                load.append(step * used)
        model.add(instance.factories * span >= sum(load))  # redundant, but it gives the relaxation its strength
    costs = []
    for job, due in zip(jobs, instance.due_dates(objective).tolist(), strict=True):
        for made in ends[job][:-1]:
            model.add(ends[job][-1] >= made + int(time[job, -1]))
        model.add(span >= ends[job][-1])
        costs.append(model.new_int_var(0, horizon - 4 * min(due, 0), ""))
        model.add(costs[-1] >= ends[job][-1] - min(4 * due, horizon))
    model.minimize(cp_model.LinearExpr.weighted_sum(costs, instance.weights.tolist()) if objective.is_sum else span)
    return model, arcs


def solve_routes(instance: Instance, objective: Objective, seconds: float) -> Answer | None:
    (model, arcs), solver = build_routes(instance, objective), cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 8
    if (status := solver.solve(model)) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    used = [pair for pair, arc in arcs.items() if solver.value(arc)]
    schedule, following = [[after - 1] for before, after in used if not before], dict(used)
    for sequence in schedule:
        while after := following[sequence[-1] + 1]:
            sequence.append(after - 1)
    return schedule, round(solver.objective_value), status == cp_model.OPTIMAL


def cpsat(instance: Instance, objective: Objective, seconds: float) -> tuple[float | None, bool]:
    """The expected value of CP-SAT's schedule by our decoder, if it found one, and whether it is proven."""
    if (answer := (solve_routes if instance.constrained else solve_tasks)(instance, objective, seconds)) is None:
        return None, False
    schedule, score, proven = answer
    decoded, claimed = objective_value(instance, schedule, objective).expected, instance.expected(score, objective)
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
        generate(2, 6, 2, seed=5, changeover=50, release=True),
        generate(2, 6, 2, seed=6, changeover=125, due=60),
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
    print(f"{'Instance':<30}{options.algo:>11} {'CPU s':>8}{'CP-SAT':>11} {'Above ours':>12}")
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
        print(f"{instance.name:<30}{left}{right:>12}", flush=True)
    print(f"Worse on {worse} of {len(options.instances)}. Target of none: {'MISSED' if worse else 'met'}")
    return 1 if worse else 0


if __name__ == "__main__":
    sys.exit(main())
