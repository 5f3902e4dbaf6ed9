"""A plan as a workbook: a summary, a row for each job, and each factory's work list."""

import io
from collections.abc import Iterable, Iterator
from statistics import median

from openpyxl import Workbook
from openpyxl.styles import Alignment

from fdafsp_cli.handover import facts
from fdafsp_cli.handover.facts import Fact
from fdafsp_cli.handover.plan import Plan
from fdafsp_cli.handover.sheets import HEADING, add_sheet, add_table, cell, fill, font
from fdafsp_cli.handover.tables import AT_RISK, LATE, Table, job_notes, job_table, status, work_lists
from fdafsp_cli.handover.verdict import verdict
from fdafsp_cli.handover.words import Value, counted, text
from fdafsp_cli.model.decoder import Operation
from fdafsp_cli.model.fuzzy import Fuzzy
from fdafsp_cli.model.risk import Risk

_MOST_ROWS = 1_000_000  # of a sheet; a longer work list goes on in another
_LABEL_WIDTH, _VALUE_WIDTHS, _NOTE_WIDTH = 24, (18, 45), 76
_LINE_POINTS, _LINE_CHARACTERS = 16, 110
_STATUS_STYLES: dict[str | None, dict] = {LATE: {"fill": fill("FADBD8")}, AT_RISK: {"fill": fill("FFF2CC")}}
_PLAIN: dict = {}
_STRIPES = _PLAIN, {"fill": fill("EEF2F7")}
_WORK_HEADER = ["Order", "Job", "Machine", "Setup starts", "Work starts", "Work ends", "End low", "End high"]
_NOTES = (
    "Times count from the start of the plan. Each factory's sheet is its work list, at the likely times.",
    "To try another plan, move rows in the sheet Jobs or change their factory, save the workbook, and run: "
    "fdafsp evaluate INSTANCE WORKBOOK.xlsx. The figures here do not recalculate.",
)


def workbook(plan: Plan, risk: Risk) -> bytes:
    book = Workbook(write_only=True)
    book.properties.creator = "fdafsp"
    _add_summary(book, plan, risk)
    styles = [_STATUS_STYLES.get(status(plan, each), _PLAIN) for each in plan.deliveries]
    add_table(book, "Jobs", job_table(plan, plan.deliveries, ranges=True), styles, filtered=False)
    for factory, work in work_lists(plan):
        numbered = [(order, each) for order, operations in enumerate(work, 1) for each in operations]
        for first in range(0, len(numbered), _MOST_ROWS):
            part = numbered[first : first + _MOST_ROWS]
            table = Table(_WORK_HEADER, [_work_row(plan, *each) for each in part])
            add_table(
                book, plan.factory_title(factory), table, [_STRIPES[1 - order % 2] for order, _ in part], filtered=True
            )
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _work_row(plan: Plan, order: int, each: Operation) -> list[Value]:
    names = plan.instance.job_names[each.job], plan.instance.machine_names[each.machine]
    return [order, *names, each.setup_start.likely, each.start.likely, each.end.likely, each.end.low, each.end.high]


def _add_summary(book: Workbook, plan: Plan, risk: Risk) -> None:
    longest = 3 + max(map(len, (plan.instance.name, *plan.instance.factory_names)))
    sheet = add_sheet(book, "Summary", (_LABEL_WIDTH, median([longest, *_VALUE_WIDTHS]), _NOTE_WIDTH))
    sheet.sheet_view.showGridLines, sheet.freeze_panes = False, "A2"
    for number, row in enumerate(_summary_rows(plan, risk), 1):
        if isinstance(row, Fact):
            value = cell(sheet, row.value, alignment=Alignment(horizontal="right", shrink_to_fit=True))
            note = cell(
                sheet, row.note or None, font=font(color="5A6475"), alignment=Alignment(horizontal="left", indent=2)
            )
            sheet.append([cell(sheet, row.label), value, note])
        else:
            words, style = row
            size = style.get("font", font()).size / 11
            sheet.merged_cells.add(f"A{number}:C{number}")
            sheet.row_dimensions[number].height = _LINE_POINTS * size * (1 + len(words) * size // _LINE_CHARACTERS)
            sheet.append([cell(sheet, words or None, alignment=Alignment(wrap_text=True, vertical="center"), **style)])


def _summary_rows(plan: Plan, risk: Risk) -> Iterator[Fact | tuple[str, dict]]:
    """Facts, and lines of text with their style. `evaluate` reads the objective, max rule and factories back."""
    instance, (headline, *sentences) = plan.instance, verdict(plan, risk)
    yield f"Plan for {instance.name}", {"font": font(bold=True, size=16, color="1F3A5F")}
    yield headline, {"font": font(bold=True, size=13)}
    yield from ((sentence, {}) for sentence in sentences)
    settings = Fact("Objective", plan.objective), Fact("Max rule", plan.rule), Fact("Factories", instance.factories)
    sections: dict[str, Iterable[Fact]] = {
        "Result": [*_split(facts.value_facts(plan)), *facts.proof_facts(plan)],
        facts.risk_heading(risk): facts.risk_facts(plan, risk),
        "Work by factory": _factory_facts(plan),
        "How it was made": [*facts.origin_facts(plan), *settings],
    }
    for heading, shown in sections.items():
        yield from [("", {}), (heading, HEADING)]
        yield from shown
    yield from [("", {}), ("Reading this workbook", HEADING)]
    yield from ((note, {}) for note in (*job_notes(plan), *_NOTES))


def _split(shown: Iterable[Fact]) -> Iterator[Fact]:
    """A row for each of a fuzzy number's values, so that each is a number."""
    for fact in shown:
        if isinstance(fact.value, Fuzzy):
            for part, value in zip(("low", "likely", "high"), fact.value, strict=True):
                yield Fact(f"{fact.label}, {part}", value, fact.note * (part == "likely"))
        else:
            yield fact


def _factory_facts(plan: Plan) -> Iterator[Fact]:
    for name, jobs in zip(plan.instance.factory_names, plan.by_factory, strict=True):
        if jobs:
            yield Fact(
                "Factory", name, f"{counted(len(jobs), 'job')}, expected to end at {text(jobs[-1].completion.expected)}"
            )
        elif plan.instance.named_factories:
            yield Fact("Factory", name, "no jobs")
