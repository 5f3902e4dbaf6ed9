"""A plan as the JSON of `solve` and `evaluate`, which `evaluate` reads back."""

import json
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from fdafsp_cli.handover.plan import Deadline, Origin, Plan
from fdafsp_cli.model.fuzzy import plain_number
from fdafsp_cli.model.risk import Risk
from fdafsp_cli.model.schedule import named_schedule


def result_json(plan: Plan) -> str:
    instance = plan.instance
    result: dict[str, Any] = {
        "format": 1,
        "instance": instance.name,
        "factories": instance.factories,
        "max_rule": plan.rule,
        "makespan": list(plan.makespan),
        "expected": plan.makespan.expected,
        "objective": plan.objective,
        "value": list(plan.value),
        "expected_value": plan.value.expected,
        "schedule": named_schedule(instance, plan.schedule),
        "factory_names": instance.factory_names,
        "unit": plan.scale.unit,
        "warnings": instance.context.warnings,
        **plan.options,
    }
    if clock := plan.scale.clock:
        result["start"] = clock.start.isoformat(timespec="seconds" if clock.start.second else "minutes")
    if plan.origin:
        result |= _search(plan.origin)
    if plan.risk:
        result["simulation"] = _simulation(plan.risk, plan.deadline)
    return json.dumps(result | {"jobs": list(_jobs(plan))})


def _search(origin: Origin) -> dict[str, Any]:
    result = origin.result
    keys = ["lower_bound", "gap", "status"] + ["confidence", "quantile", "baseline_quantile"] * bool(result.caution)
    effort = {"evaluations": result.evaluations, "cpu_seconds": round(result.cpu_seconds, 4)}
    return {"algorithm": origin.algorithm, "seed": origin.seed} | effort | {key: getattr(result, key) for key in keys}


def _simulation(risk: Risk, deadline: Deadline | None) -> dict[str, Any]:
    return {
        "draws": risk.draws,
        "seed": risk.seed,
        "mean": risk.value.mean,
        "median": risk.value.percentile(50),
        "p90": risk.value.percentile(90),
        "p95": risk.value.percentile(95),
        "best_case": risk.value.best_case,
        "worst_case": risk.value.worst_case,
        "deadline": None if deadline is None else plain_number(deadline.time),
        "chance": None if deadline is None else risk.makespan.chance(deadline.time).share,
    }


def _jobs(plan: Plan) -> Iterator[dict[str, Any]]:
    jobs, scale = plan.deliveries, plan.scale
    ends, due_dates = scale.dates([each.completion.expected for each in jobs]), plan.due_dates(jobs)
    promised = scale.dates(plan.risk.promises) if plan.risk else []
    for each, end, due in zip(jobs, ends, due_dates, strict=True):
        chance = plan.on_time(each)
        job = {
            "job": plan.instance.job_names[each.job],
            "factory": plan.instance.factory_names[each.factory],
            "completion": list(each.completion),
            "due": each.due,
            "lateness": each.lateness,
            "chance_on_time": chance and chance.share,
        }
        if plan.risk:
            job["promise"] = plain_number(plan.risk.promises[each.job])
        if scale.clock:
            job |= {"completion_at": _iso(end), "due_at": _iso(due)}
            job |= {"promise_at": _iso(promised[each.job])} if plan.risk else {}
        yield job


def _iso(moment: datetime | None) -> str | None:
    return moment.isoformat(timespec="minutes") if moment else None
