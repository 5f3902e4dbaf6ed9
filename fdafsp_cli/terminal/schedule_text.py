"""A plan as text on stdout."""

import shutil
import sys
import textwrap
from collections.abc import Iterable, Iterator

from fdafsp_cli.handover import facts
from fdafsp_cli.handover.facts import Fact
from fdafsp_cli.handover.files import Files
from fdafsp_cli.handover.plan import Plan
from fdafsp_cli.handover.result import result_json
from fdafsp_cli.handover.tables import Table, job_table
from fdafsp_cli.handover.verdict import comparison, promise
from fdafsp_cli.handover.words import text
from fdafsp_cli.terminal.console import note, printable, say

_MOST_ROWS, _MOST_WORRIES = 60, 20


def present(plan: Plan, as_json: bool, files: Files) -> None:
    """A closed pipe must not cost the files, nor a full disk the printed result."""
    try:
        if as_json:
            print(result_json(plan))
        else:
            _show_plan(plan)
    finally:
        for path in files.write(plan):
            note(f"Wrote {path}")


def _show_plan(plan: Plan) -> None:
    if plan.origin:
        _show_facts(facts.origin_facts(plan))
    _show_facts([*facts.value_facts(plan), *_sequences(plan), *facts.proof_facts(plan)])
    if plan.instance.due is not None or plan.objective.is_sum:
        _show_jobs(plan)
    if plan.risk:
        say(f"\n{facts.risk_heading(plan.risk)}")
        _show_facts(facts.risk_facts(plan, plan.risk))
    if plan.risk and plan.caution:
        say()
        own = promise(plan, plan.objective, plan.risk.value)
        _show_facts([Fact("Promise", own), Fact("Ignoring risk", comparison(plan, plan.caution))])


def _show_facts(shown: Iterable[Fact]) -> None:
    """Lines that are aligned with each other. On a terminal, a long one wraps between words."""
    for label, value, remark in shown:
        line, indent = printable(f"{label:<17} {text(value)}{'  ' * bool(remark)}{remark}"), " " * 18
        if sys.stdout.isatty():
            width = max(40, shutil.get_terminal_size().columns)
            line = textwrap.fill(line, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)
        say(line)


def _sequences(plan: Plan) -> Iterator[Fact]:
    """Each factory's jobs and end. Numbered factories that are empty at the end share one line."""
    names = [f'"{name}"' if "," in name else name for name in plan.instance.job_names]
    count, numbered = len(plan.schedule), not plan.instance.named_factories
    for factory, jobs in enumerate(plan.by_factory):
        if jobs:
            sequence = ", ".join(names[each.job] for each in jobs)
            yield Fact(plan.factory_title(factory), sequence, f"ends {jobs[-1].completion}")
        elif numbered and factory + 1 < count and not any(plan.schedule[factory:]):
            yield Fact(f"Factory {factory + 1}-{count}", "no jobs")
            break
        else:
            yield Fact(plan.factory_title(factory), "no jobs")


def _show_jobs(plan: Plan) -> None:
    """Every job if they are few, else those that need attention most."""
    shown = plan.deliveries if len(plan.deliveries) <= _MOST_ROWS else plan.worries[:_MOST_WORRIES]
    say()
    if shown:
        _show_table(job_table(plan, shown))
    if len(shown) < len(plan.deliveries):
        these = "These are the jobs that most need attention. " * bool(shown)
        say(f"{these}--output plan.xlsx or --json lists all {len(plan.deliveries):,} jobs.")


def _show_table(table: Table) -> None:
    from rich.cells import cell_len

    columns = []
    for column, title in enumerate(table.header):
        cells = [title, *map(printable, table.texts(column))]
        width, left = max(map(cell_len, cells)), table.is_text(column)
        gaps = [" " * (width - cell_len(cell)) for cell in cells]
        columns.append([cell + gap if left else gap + cell for cell, gap in zip(cells, gaps, strict=True)])
    for row in zip(*columns, strict=True):
        say("  ".join(row).rstrip())
