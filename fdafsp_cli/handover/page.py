"""A plan as one printable HTML page that needs no other file, no script and no network."""

from collections.abc import Iterator
from datetime import date, datetime
from itertools import groupby
from pathlib import Path

from fdafsp_cli.handover import facts
from fdafsp_cli.handover.charts import gantt_charts, histogram
from fdafsp_cli.handover.markup import cells, fact_table, header, kind_of, quiet, safe, tables
from fdafsp_cli.handover.plan import Plan
from fdafsp_cli.handover.tables import (
    NOTE,
    Table,
    job_legend,
    job_table,
    load_legend,
    load_table,
    minor_details,
    texts,
)
from fdafsp_cli.handover.verdict import comparison, outline, verdict
from fdafsp_cli.handover.words import Value
from fdafsp_cli.handover.work_lists import DAY, MACHINE, work_grid, work_lists
from fdafsp_cli.model.risk import Risk

_WEEKDAYS = "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"
_HOURS = [[f"{hour:02}:{minute:02}" for minute in range(60)] for hour in range(24)]
_WIDEST_COLUMN = 24  # of a work list, in characters


def page(plan: Plan, risk: Risk) -> str:
    instance, title = plan.instance, safe(f"Plan for {plan.instance.name}")
    has_orders = instance.due is not None or plan.scale.unit or instance.context.details
    sections = {
        "Late and at-risk jobs": _worries(plan) if plan.worries else None,
        "Machines": _loads(plan),
        "Gantt chart": _gantt(plan),
        "All jobs": _jobs(plan) if has_orders else None,
        "Risk": _risk(plan, risk) if plan.uncertain else None,
        "Work lists": _daily_lists(plan) if plan.scale.clock else _grids(plan),
        "Figures": _figures(plan),
    }
    anchors = {heading: heading.lower().replace(" ", "-") for heading, parts in sections.items() if parts}
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title>\n<style>\n{Path(__file__).with_suffix('.css').read_text('utf-8')}</style>",
        f"</head>\n<body>\n<header>\n<h1>{title}</h1>",
        quiet(f"{outline(plan)}.{' Times count from the start of the plan.' * (not plan.scale.clock)}"),
        *(f'<p class="warning"><strong>Warning:</strong> {safe(each)}</p>' for each in instance.context.warnings),
        '<div class="verdict">',
        *(f"<p>{safe(sentence)}</p>" for sentence in verdict(plan).sentences),
        "</div>",
        "<nav>",
        *(f'<a href="#{anchor}">{heading}</a>' for heading, anchor in anchors.items()),
        "</nav>\n</header>",
    ]
    for heading, anchor in anchors.items():
        lines += [f'<section id="{anchor}">\n<h2>{heading}</h2>', *(sections[heading] or ()), "</section>"]
    return "\n".join([*lines, "</body>\n</html>\n"])


def _worries(plan: Plan) -> Iterator[str]:
    table, left_out = job_table(plan, plan.worries), minor_details(plan)
    yield from tables(table.only(title for title in table.columns if title not in left_out), plan.scale)


def _jobs(plan: Plan) -> Iterator[str]:
    yield quiet(" ".join(["Each factory's jobs, in the order of work.", *job_legend(plan)]))
    table, last = job_table(plan, plan.deliveries), minor_details(plan)
    columns = dict(sorted(table.columns.items(), key=lambda column: column[0] in last))
    yield from tables(table._replace(columns=columns), plan.scale)


def _loads(plan: Plan) -> Iterator[str]:
    yield quiet(load_legend(plan))
    table = load_table(plan)
    _, machines, *figures = (texts(column, plan.scale) for column in table.columns.values())
    kinds = {title: "text" * (title in (MACHINE, "Full")) for title in list(table.columns)[1:]}
    bars = [f'<td class="full" style="--full: {share}">{share}' for share in figures[0]]
    rows = zip(plan.loads, cells(machines, "text"), bars, *map(cells, figures[1:]), strict=True)
    yield '<div class="cards">'
    for factory, group in groupby(rows, lambda row: row[0].factory):
        body = "".join(f"<tr>{''.join(row[1:])}\n" for row in group)
        yield f"<table>{header(kinds, f'<h3>{safe(plan.factory_title(factory))}</h3>')}{body}</table>"
    yield "</div>"


def _gantt(plan: Plan) -> Iterator[str]:
    yield '<p class="quiet on-screen">Hover over a bar to see its job and times.</p>'
    yield from gantt_charts(plan)


def _risk(plan: Plan, risk: Risk) -> Iterator[str]:
    if risk.value.best_case == risk.value.worst_case:
        always = safe(plan.scale.length(risk.value.best_case))
        yield f"<p>Within the given times, the {plan.noun} is always {always}.</p>"
        return
    caveat = "Times are sampled independently: if one cause can delay many jobs, the real risk is larger."
    yield quiet(f"{facts.risk_heading(plan, risk)}. {caveat}")
    figures = fact_table(facts.risk_facts(plan, risk), plan.scale)
    is_one_bar = risk.value.percentile(99) == risk.value.best_case
    yield figures if is_one_bar else f'<div class="beside">{histogram(plan, risk)}{figures}</div>'
    if plan.caution:
        yield quiet(f"For comparison, ignoring risk: {comparison(plan, plan.caution)}.")


def _figures(plan: Plan) -> Iterator[str]:
    yield fact_table([*facts.origin_facts(plan), *facts.value_facts(plan), *facts.proof_facts(plan)], plan.scale)
    if plan.origin and plan.origin.defaults:
        yield quiet(" ".join(plan.origin.defaults))


def _factory_heading(plan: Plan, factory: int) -> str:
    return f"<h3>{safe(plan.factory_title(factory))} <span>{safe(facts.factory_note(plan, factory))}</span></h3>"


def _idle_factories(plan: Plan) -> Iterator[str]:
    if plan.instance.named_factories:
        yield from (_factory_heading(plan, factory) for factory, jobs in enumerate(plan.schedule) if not jobs)


def _grids(plan: Plan) -> Iterator[str]:
    unit = f", in {plan.scale.unit}" if plan.scale.unit else ""
    changeovers = " The changeover before it is in brackets." * (plan.instance.changeovers is not None)
    setups = "A setup starts as soon as its machine is free."
    yield quiet(f"The likely start and end of the work on each machine{unit}.{changeovers} {setups}")
    for factory in plan.used_factories:
        shown = tables(work_grid(plan, factory), plan.scale, _factory_heading(plan, factory))
        yield from ['<div class="work grid">', *shown, "</div>"]
    yield from _idle_factories(plan)


def _daily_lists(plan: Plan) -> Iterator[str]:
    """Each factory starts a printed page of its own."""
    changeovers = ", and begins with the changeover" * (plan.instance.changeovers is not None)
    yield quiet(f"At the likely times. A setup starts as soon as its machine is free{changeovers}.")
    for factory, table in work_lists(plan):
        yield from ['<div class="work daily">', _factory_heading(plan, factory), *_days(plan, factory, table), "</div>"]
    yield from _idle_factories(plan)


def _days(plan: Plan, factory: int, table: Table) -> Iterator[str]:
    """A table for each day, all with the same columns."""
    scale, columns = plan.scale, dict(table.columns)
    days, machines = columns.pop(DAY), columns[MACHINE]
    words = {}
    for title, column in columns.items():
        if any(isinstance(value, datetime) for value in column):
            column = [_on(day, value) for value, day in zip(column, days, strict=True)]
        words[title] = texts(column, scale)
    kinds = {title: "text" if title == NOTE else kind_of(columns[title], column) for title, column in words.items()}
    widths = [2 + min(_WIDEST_COLUMN, max(map(len, {*title.split(), *column}))) for title, column in words.items()]
    layout = "".join(f'<col style="width: {100 * width / sum(widths):.1f}%">' for width in widths)
    rows = zip(days, machines, *(cells(column, kinds[title]) for title, column in words.items()), strict=True)
    for day, of_day in groupby(rows, lambda row: row[0]):
        title = f"<h4>{scale.date_text(day, year=True)} <span>{safe(plan.factory_title(factory))}</span></h4>"
        body = "".join(
            "<tbody>" + "".join(f"<tr>{''.join(row[2:])}\n" for row in group)
            for _, group in groupby(of_day, lambda row: row[1])
        )
        yield f'<div class="scroll"><table>{layout}{header(kinds, title)}{body}</table></div>'


def _on(day: Value, value: Value) -> Value:
    """A time of that day needs no date, and one within a few days only its weekday."""
    if not (isinstance(value, datetime) and isinstance(day, date)):
        return value
    days, hour = abs(value.toordinal() - day.toordinal()), _HOURS[value.hour][value.minute]
    return hour if not days else f"{_WEEKDAYS[value.weekday()]} {hour}" if days < 6 else value
