"""A schedule and its risk, as text on stdout or as JSON."""

import shutil
import sys
import textwrap
from typing import TYPE_CHECKING, Any

from fdafsp_cli.model.fuzzy import MaxRule, format_number
from fdafsp_cli.terminal.console import printable, say

if TYPE_CHECKING:
    from fdafsp_cli.model.instance import Instance
    from fdafsp_cli.model.risk import Risk
    from fdafsp_cli.model.schedule import Schedule


def show_field(title: str, value: str) -> None:
    """One line of a result, aligned with the others. On a terminal, a long one wraps between words."""
    line, indent = printable(f"{title:<17} {value}"), " " * 18
    if sys.stdout.isatty():
        width = max(40, shutil.get_terminal_size().columns)
        line = textwrap.fill(line, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)
    say(line)


def show_schedule(instance: "Instance", schedule: "Schedule", rule: MaxRule) -> None:
    """The fuzzy and expected makespan, then each factory's end and sequence."""
    from fdafsp_cli.model.decoder import factory_ticks, makespan

    end = makespan(instance, schedule, rule)
    show_field("Makespan", f"{end}  low, likely, high; max rule {rule}")
    show_field("Expected", format_number(end.expected))
    names = [f'"{name}"' if "," in name else name for name in instance.job_names]
    for factory, sequence in enumerate(schedule, 1):
        if sequence:
            jobs = ", ".join(names[job] for job in sequence)
            show_field(f"Factory {factory}", f"{jobs}  ends {instance.fuzzy(factory_ticks(instance, sequence, rule))}")
        elif not any(schedule[factory:]) and factory < len(schedule):
            show_field(f"Factory {factory}-{len(schedule)}", "no jobs")
            break
        else:
            show_field(f"Factory {factory}", "no jobs")


def schedule_json(instance: "Instance", schedule: "Schedule", rule: MaxRule) -> dict[str, Any]:
    """What the JSON of `solve` and `evaluate` share. `evaluate` reads it back."""
    from fdafsp_cli.model.decoder import makespan
    from fdafsp_cli.model.schedule import named_schedule

    end = makespan(instance, schedule, rule)
    return {
        "format": 1,
        "instance": instance.name,
        "factories": instance.factories,
        "max_rule": rule,
        "makespan": list(end),
        "expected": end.expected,
        "schedule": named_schedule(instance, schedule),
    }


def show_risk(risk: "Risk", seed: int, deadline: float | None) -> None:
    say(f"\nMakespan in {len(risk.makespans):,} random draws of every time (seed {seed})")
    show_field("Best case", f"{format_number(risk.best_case)}  every time at its low value")
    show_field("Mean", risk.text(risk.mean))
    for title, percent in (("Median", 50), ("90th percentile", 90), ("95th percentile", 95)):
        show_field(title, risk.text(risk.percentile(percent)))
    show_field("Worst case", f"{format_number(risk.worst_case)}  every time at its high value")
    if deadline is not None:
        show_field("Deadline", f"{format_number(deadline)}  chance of meeting it: {risk.chance_text(deadline)}")
