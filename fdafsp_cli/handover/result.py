"""A plan as the JSON of `solve` and `evaluate`, which `evaluate` reads back."""

import json
from typing import Any

from fdafsp_cli.handover.plan import Origin, Plan
from fdafsp_cli.model.delivery import Delivery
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
    }
    if plan.origin:
        result |= _search(plan.origin)
    if plan.risk:
        result["simulation"] = _simulation(plan.risk, plan.deadline)
    return json.dumps(result | {"jobs": [_job(plan, delivery) for delivery in plan.deliveries]})


def _search(origin: Origin) -> dict[str, Any]:
    result = origin.result
    keys = ["lower_bound", "gap", "status"] + ["confidence", "quantile", "baseline_quantile"] * bool(result.caution)
    effort = {"evaluations": result.evaluations, "cpu_seconds": round(result.cpu_seconds, 4)}
    return {"algorithm": origin.algorithm, "seed": origin.seed} | effort | {key: getattr(result, key) for key in keys}


def _simulation(risk: Risk, deadline: float | None) -> dict[str, Any]:
    return {
        "draws": risk.draws,
        "seed": risk.seed,
        "mean": risk.value.mean,
        "median": risk.value.percentile(50),
        "p90": risk.value.percentile(90),
        "p95": risk.value.percentile(95),
        "best_case": risk.value.best_case,
        "worst_case": risk.value.worst_case,
        "deadline": None if deadline is None else plain_number(deadline),
        "chance": None if deadline is None else risk.makespan.chance(deadline).share,
    }


def _job(plan: Plan, delivery: Delivery) -> dict[str, Any]:
    chance = plan.on_time(delivery)
    return {
        "job": plan.instance.job_names[delivery.job],
        "factory": plan.instance.factory_names[delivery.factory],
        "completion": list(delivery.completion),
        "due": delivery.due,
        "lateness": delivery.lateness,
        "chance_on_time": chance and chance.share,
    }
