"""A plan as a workbook: a summary, a row for each job, the machines' loads, and each factory's work list."""

import io
import math
from collections.abc import Iterable, Iterator
from statistics import median

from fdafsp_cli.handover import facts
from fdafsp_cli.handover.facts import Fact
from fdafsp_cli.handover.plan import Plan
from fdafsp_cli.handover.sheets import HEADING, Book
from fdafsp_cli.handover.tables import job_figures, job_legend, job_table, load_legend, load_table, minor_details
from fdafsp_cli.handover.verdict import comparison, outline, verdict
from fdafsp_cli.handover.work_lists import DAY, MACHINE, condensed, work_lists
from fdafsp_cli.model.fuzzy import Fuzzy
from fdafsp_cli.model.risk import Risk

_LABEL_WIDTH, _VALUE_WIDTHS, _NOTE_WIDTH = 24, (26, 45), 70
_LINE_POINTS, _LINE_CHARACTERS = 15.5, 115
_FEW_OPERATIONS, _MOST_OPEN_FILES = 20_000, 200
_QUIET = {"font_color": "#5A6475"}
_WARNING = {"bg_color": "#FFF2CC", "font_color": "#7A4B00", "bold": True}
Line = tuple[str, dict]  # a text across the sheet, and its style


def workbook(plan: Plan, risk: Risk, name: str = "WORKBOOK.xlsx") -> bytes:
    """`name` is that of its own file, for the command that reads it back."""
    content = io.BytesIO()
    book = Book(content, streamed=plan.work.used.size > _FEW_OPERATIONS and len(plan.used_factories) < _MOST_OPEN_FILES)
    _add_summary(book, plan, [*_verdict_lines(plan), *_sections(plan, risk, name)])
    jobs = job_table(plan, plan.deliveries)
    aside = {title: jobs.columns.pop(title) for title in minor_details(plan)} | dict(job_figures(plan, plan.deliveries))
    book.add_table("Jobs", jobs._replace(columns=jobs.columns | aside), unprinted=len(aside))
    book.add_table("Machines", load_table(plan))
    for factory, table in work_lists(plan):
        if _is_condensed(plan):
            book.add_table(plan.factory_title(factory), condensed(table), grouped_by=(DAY,))
        else:
            groups = (DAY, MACHINE) if plan.scale.clock else ("Order",)
            book.add_table(plan.factory_title(factory), table, grouped_by=groups)
    book.close()
    return content.getvalue()


def _is_condensed(plan: Plan) -> bool:
    """A row for each operation would make hundreds of printed pages, and a file that is slow to write and to open."""
    return bool(plan.scale.clock) and plan.work.used.sum() > _FEW_OPERATIONS


def _add_summary(book: Book, plan: Plan, rows: Iterable[Fact | Line]) -> None:
    longest = 3 + max(map(len, (plan.instance.name, *plan.instance.factory_names)))
    sheet = book.add_sheet("Summary", [_LABEL_WIDTH, median([longest, *_VALUE_WIDTHS]), _NOTE_WIDTH])
    sheet.hide_gridlines(2)
    for number, row in enumerate(rows):
        if isinstance(row, Fact):
            book.put(sheet, number, 0, row.label)
            book.put(sheet, number, 1, row.value, align="right", shrink=True)
            book.put(sheet, number, 2, row.note or None, align="left", indent=2, **_QUIET)
        elif row[0]:
            words, style = row
            size = style.get("font_size", 11) / 11
            lines = math.ceil(len(words) * size * (1.1 if style.get("bold") else 1) / _LINE_CHARACTERS)
            sheet.set_row(number, _LINE_POINTS * size * lines)
            sheet.merge_range(number, 0, number, 2, None, book.style(**style))
            book.put(sheet, number, 0, words, text_wrap=True, valign="vcenter", **style)


def _verdict_lines(plan: Plan) -> Iterator[Line]:
    headline, worries, details = verdict(plan)
    yield f"Plan for {plan.instance.name}", {"bold": True, "font_size": 16, "font_color": "#1F3A5F"}
    yield f"{outline(plan)}.", _QUIET
    yield from ((f"Warning: {warning}", _WARNING) for warning in plan.instance.context.warnings)
    yield headline, {"bold": True, "font_size": 13}
    yield from ((sentence, {}) for sentence in (*worries, *details))


def _sections(plan: Plan, risk: Risk, name: str) -> Iterator[Fact | Line]:
    sections: dict[str, Iterable[Fact | Line]] = {"Work by factory": _factory_facts(plan)}
    if plan.uncertain:
        sections[facts.risk_heading(plan, risk)] = _risk_lines(plan, risk)
    sections["Reading this workbook"] = ((note, {}) for note in _notes(plan, name))
    sections["Figures"] = [*_split(facts.value_facts(plan)), *facts.proof_facts(plan)]
    defaults = plan.origin.defaults if plan.origin else ()
    sections["How it was made"] = [*facts.origin_facts(plan), *_settings(plan), *((each, _QUIET) for each in defaults)]
    for heading, shown in sections.items():
        yield from [("", {}), (heading, HEADING)]
        yield from shown


def _risk_lines(plan: Plan, risk: Risk) -> Iterator[Fact | Line]:
    yield from facts.risk_facts(plan, risk)
    if plan.caution:
        yield f"For comparison, ignoring risk: {comparison(plan, plan.caution)}.", _QUIET


def _notes(plan: Plan, name: str) -> Iterator[str]:
    files = " ".join(f'"{file}"' if set(file) & set(" &()[];'") else file for file in (plan.file, name))
    yield "To try another plan, move rows in the sheet Jobs or change their factory, save the workbook, and run:"
    yield f"fdafsp evaluate {files}"
    yield "The figures here do not recalculate. Each factory's sheet is its work list, at the likely times."
    if _is_condensed(plan):
        yield (
            f"With over {_FEW_OPERATIONS:,} operations, a work list has several jobs in a row. "
            "The page and the timetable (--output FILE.csv) have the times of each."
        )
    yield f"Numbers of time count {'working time ' * bool(plan.scale.clock)}from the start of the plan."
    yield from job_legend(plan)
    yield load_legend(plan)


def _settings(plan: Plan) -> Iterator[Fact]:
    """`evaluate` reads these back by their labels, and the factories' names too."""
    yield Fact("Objective", plan.objective)
    yield Fact("Max rule", plan.rule)
    yield Fact("Confidence", plan.confidence)
    yield Fact("Factories", plan.instance.factories)
    if plan.scale.clock:
        yield Fact("Start", plan.scale.clock.start)
    yield from (Fact(option.capitalize(), value) for option, values in plan.options.items() for value in values)


def _split(shown: Iterable[Fact]) -> Iterator[Fact]:
    """A row for each of a fuzzy number's values, so that each is a number."""
    for fact in shown:
        if isinstance(fact.value, Fuzzy):
            for part, value in zip(("low", "likely", "high"), fact.value, strict=True):
                yield Fact(f"{fact.label}, {part}", value, fact.note * (part == "likely"))
        else:
            yield fact


def _factory_facts(plan: Plan) -> Iterator[Fact]:
    for factory, (name, jobs) in enumerate(zip(plan.instance.factory_names, plan.by_factory, strict=True)):
        if jobs or plan.instance.named_factories:
            yield Fact("Factory", name, facts.factory_note(plan, factory))
