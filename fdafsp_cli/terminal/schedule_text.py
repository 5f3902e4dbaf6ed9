"""A plan as text on stdout."""

import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from fdafsp_cli.handover import facts
from fdafsp_cli.handover.facts import Fact
from fdafsp_cli.handover.files import Files
from fdafsp_cli.handover.plan import Plan, Status
from fdafsp_cli.handover.result import result_json
from fdafsp_cli.handover.tables import CHANCE, NOTE, STATUS, details, is_text, job_table, texts
from fdafsp_cli.handover.verdict import comparison, outline, promise, verdict
from fdafsp_cli.handover.words import text
from fdafsp_cli.model.delivery import Delivery
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.terminal.console import note, printable, say, width, wrapped
from fdafsp_cli.wording import counted

_MOST_ROWS, _MOST_WORRIES, _LEAST_WORRIES = 60, 20, 5
_OTHER_LINES = 9  # of the brief form: the defaults, the table's head and foot, the paths and the prompt
_PIPED_WIDTH = 120  # of the brief table
_LONGEST_CELL = 40


def present(plan: Plan, as_json: bool, files: Files, *, brief: bool = False, simulated: bool = False) -> None:
    """The files come first, since a pager may hold up the text; and a full disk does not cost the text."""
    plan.scale.check_end(max(plan.makespan.likely, plan.makespan.expected))
    written: list[Path] = []
    try:
        for path in files.write(plan):
            written += [path]
    finally:
        if as_json:
            print(result_json(plan))
        else:
            (_show_brief if brief else _show_plan)(plan)
        sys.stdout.flush()
        for path in written:
            (say if brief and not as_json else note)(f"Wrote {path}")
    if simulated and not plan.uncertain:
        note("No time is uncertain, so every sample of --simulate is the same.")


def hints(plan: Plan, *, objective_given: bool) -> Iterator[str]:
    """What else `solve` could have been asked."""
    if plan.origin and plan.origin.result.status != "optimal" and plan.origin.algorithm != "auto":
        yield "Try --algo auto: it usually finds a better schedule or a stronger bound."
    if not objective_given and plan.objective is Objective.MAKESPAN and plan.instance.due is not None:
        yield "The search did not look at the due dates. For that, give --objective tardiness."
    at_risk = any(plan.status(each) is not Status.LATE for each in plan.worries)
    if plan.objective is Objective.TARDINESS and not plan.caution and at_risk:
        yield "Some jobs are at risk. Try --confidence 0.9, which plans with the uncertainty in mind."


def _show_brief(plan: Plan) -> None:
    """One screen: the verdict, and as many of the jobs that need attention as fit."""
    headline, _, sentences = verdict(plan)
    above = [f"Plan for {plan.instance.name}: {outline(plan)}."]
    if count := len(plan.instance.context.warnings):
        above.append(f"Check the {counted(count, 'warning')} above: the plan may rest on a wrong reading.")
    top, bottom = ("\n".join(map(wrapped, lines)) for lines in ([*above, "", headline], [*sentences, ""]))
    room = shutil.get_terminal_size().lines - f"{top}{bottom}".count("\n") - _OTHER_LINES
    say(top)
    if shown := plan.worries[: min(max(room, _LEAST_WORRIES), _MOST_WORRIES)]:
        _show_jobs(plan, shown, min(width(), _PIPED_WIDTH))
        say(f"The page lists {more:,} more." if (more := len(plan.worries) - len(shown)) else "")
    say(bottom)


def _show_plan(plan: Plan) -> None:
    """Where times have a unit, the reader is a planner: the verdict leads, and the figures go to the foot."""
    figures = [*facts.origin_facts(plan)] if plan.origin else []
    figures += [*facts.value_facts(plan), *_sequences(plan), *facts.proof_facts(plan)]
    if plan.scale.unit:
        for sentence in (f"Plan for {plan.instance.name}: {outline(plan)}.", *verdict(plan).sentences):
            say(wrapped(sentence))
    else:
        _show_facts(plan, figures)
    if plan.instance.due is not None or plan.objective.is_sum or plan.scale.clock:
        say()
        shown = plan.deliveries if len(plan.deliveries) <= _MOST_ROWS else plan.worries[:_MOST_WORRIES]
        if shown:
            _show_jobs(plan, shown, width())
        if len(shown) < len(plan.deliveries):
            these = "These are the jobs that most need attention. " * bool(shown)
            say(f"{these}--output plan.xlsx or --json lists all {len(plan.deliveries):,} jobs.")
    _show_risk(plan)
    if plan.scale.unit:
        say()
        _show_facts(plan, figures)


def _show_risk(plan: Plan) -> None:
    if not plan.risk or (plan.scale.unit and not plan.uncertain):
        return
    say(f"\n{facts.risk_heading(plan, plan.risk)}")
    _show_facts(plan, facts.risk_facts(plan, plan.risk))
    if plan.caution:
        say()
        own = promise(plan, plan.objective, plan.risk.value)
        _show_facts(plan, [Fact("Promise", own), Fact("Ignoring risk", comparison(plan, plan.caution))])


def _show_facts(plan: Plan, shown: Iterable[Fact]) -> None:
    for label, value, remark in shown:
        say(wrapped(f"{label:<17} {text(value, plan.scale)}{'  ' * bool(remark)}{remark}", indent=18))


def _sequences(plan: Plan) -> Iterator[Fact]:
    """Each factory's jobs and end. Numbered factories that are empty at the end share one line."""
    names = [f'"{name}"' if "," in name else name for name in plan.instance.job_names]
    count, numbered, scale = len(plan.schedule), not plan.instance.named_factories, plan.scale
    for factory, jobs in enumerate(plan.by_factory):
        if jobs:
            sequence, end = ", ".join(names[each.job] for each in jobs), jobs[-1].completion
            ends = f"ends {scale.when(end.expected) if scale.clock else end} {'' if scale.clock else scale.symbol}"
            yield Fact(plan.factory_title(factory), sequence, ends.strip())
        elif numbered and factory + 1 < count and not any(plan.schedule[factory:]):
            yield Fact(f"Factory {factory + 1}-{count}", "no jobs")
            break
        else:
            yield Fact(plan.factory_title(factory), "no jobs")


def _show_jobs(plan: Plan, jobs: Sequence[Delivery], room: int) -> None:
    """As many columns as fit, chosen by their use to a planner."""
    from rich.cells import cell_len

    columns: dict[str, list[str]] = {}
    for title, values in job_table(plan, jobs).columns.items():
        cells = [printable(cell).replace("\n", " ") for cell in (title, *texts(values, plan.scale))]
        size, left = max(map(cell_len, cells)), is_text(values)
        gaps = [" " * (size - cell_len(cell)) for cell in cells]
        columns[title] = [cell + gap if left else gap + cell for cell, gap in zip(cells, gaps, strict=True)]
    if plan.instance.factories == 1 and plan.scale.unit:
        del columns["Factory"]
    if not plan.uncertain:
        columns.pop("Promise", None)  # it is the finish
    own = list(details(plan))
    first = ["Job", STATUS, "Finish", plan.scale.titled("Completion"), "Due", plan.scale.titled("Due"), CHANCE]
    last = [*own[1:3], "Weight", NOTE]
    ranked = dict.fromkeys([*first, *own[:1], "Factory", *(each for each in columns if each not in (*own, *last))])
    kept, used = set(), -2
    for title in (title for title in [*ranked, *last] if title in columns):
        size = 2 + cell_len(columns[title][0])
        if title == "Job" or (used + size <= room and (title not in own or size <= _LONGEST_CELL)):
            kept.add(title)
            used += size
    for row in zip(*(column for title, column in columns.items() if title in kept), strict=True):
        say("  ".join(row).rstrip())
