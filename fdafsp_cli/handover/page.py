"""A plan as one printable HTML page that needs no other file, no script and no network."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from fdafsp_cli.handover import facts
from fdafsp_cli.handover.charts import gantt_charts, histogram, safe
from fdafsp_cli.handover.facts import Fact
from fdafsp_cli.handover.plan import Plan
from fdafsp_cli.handover.tables import STATUS, Table, job_notes, job_table, status, work_lists
from fdafsp_cli.handover.verdict import verdict
from fdafsp_cli.handover.words import Span, Value, counted, text
from fdafsp_cli.model.decoder import Operation
from fdafsp_cli.model.delivery import Delivery
from fdafsp_cli.model.risk import Risk

_PRINTED_CHARACTERS = 125  # what fits across a page; a wider work list is split between machines
_LONGEST_NAME = 30  # past this, a name wraps


def page(plan: Plan, risk: Risk) -> str:
    instance, work = plan.instance, dict(work_lists(plan))
    title = safe(f"Plan for {instance.name}")
    outline = f"{counted(instance.jobs, 'job')} in {len(work):,} {'factory' if len(work) == 1 else 'factories'}"
    sections = {
        "Gantt chart": _gantt(plan, work.values()),
        **({} if instance.due is None else {"Late and at-risk jobs": _worries(plan)}),
        "Risk": _risk(plan, risk),
        "Work lists": _work_lists(plan, work),
        "Figures": [_facts([*facts.origin_facts(plan), *facts.value_facts(plan), *facts.proof_facts(plan)])],
    }
    anchors = {heading: heading.lower().replace(" ", "-") for heading in sections}
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title>\n<style>\n{Path(__file__).with_suffix('.css').read_text('utf-8')}</style>",
        f"</head>\n<body>\n<h1>{title}</h1>",
        _quiet(f"{outline}, judged by {plan.objective.noun}. Times count from the start of the plan."),
        '<div class="verdict">',
        *(f"<p>{safe(sentence)}</p>" for sentence in verdict(plan, risk)),
        "</div>",
        "<nav>",
        *(f'<a href="#{anchor}">{heading}</a>' for heading, anchor in anchors.items()),
        "</nav>",
    ]
    for heading, parts in sections.items():
        lines += [f'<h2 id="{anchors[heading]}">{heading}</h2>', *parts]
    return "\n".join([*lines, "</body>\n</html>\n"])


def _gantt(plan: Plan, work: Iterable[list[list[Operation]]]) -> Iterator[str]:
    yield '<p class="quiet on-screen">Hover over a bar to see its job and times.</p>'
    yield from gantt_charts(plan, [[each for job in jobs for each in job] for jobs in work])


def _worries(plan: Plan) -> Iterator[str]:
    yield _quiet(" ".join(job_notes(plan)))
    yield _table(job_table(plan, plan.worries)) if plan.worries else "<p>None.</p>"


def _risk(plan: Plan, risk: Risk) -> Iterator[str]:
    if risk.value.best_case == risk.value.worst_case:
        yield f"<p>Within the given times, the {plan.objective.noun} is always {text(risk.value.best_case)}.</p>"
        return
    caveat = "Times are drawn independently: if one cause can delay many jobs, the real risk is larger."
    yield _quiet(f"{facts.risk_heading(risk)}. {caveat}")
    yield f'<div class="beside">{histogram(plan, risk)}{_facts(facts.risk_facts(plan, risk))}</div>'


def _work_lists(plan: Plan, work: dict[int, list[list[Operation]]]) -> Iterator[str]:
    yield _quiet("The likely start and end of the work on each machine. A setup starts as soon as its machine is free.")
    for factory, jobs in enumerate(plan.by_factory):
        ends = f", expected to end at {text(jobs[-1].completion.expected)}" if jobs else ""
        title = f"<h3>{safe(plan.factory_title(factory))} <span>{counted(len(jobs), 'job')}{ends}</span></h3>"
        if jobs:
            yield '<section class="work">'
            yield from (_table(table, title) for table in _work_tables(plan, jobs, work[factory]))
            yield "</section>"
        elif plan.instance.named_factories:
            yield title


def _work_tables(plan: Plan, jobs: list[Delivery], work: list[list[Operation]]) -> Iterator[Table]:
    """A row for each job, and a column for each machine: as many as fit across a page, and then the next."""
    instance = plan.instance
    order: list[Value] = ["Order", *range(1, len(jobs) + 1)]
    names: list[Value] = ["Job", *(instance.job_names[each.job] for each in jobs)]
    columns: list[list[Value]] = [
        [name, *(Span(job[machine].start.likely, job[machine].end.likely) for job in work)]
        for machine, name in enumerate(instance.machine_names)
    ]
    if instance.due is not None:
        columns += [["Due", *(each.due for each in jobs)], ["Chance on time", *map(plan.on_time, jobs)]]
        columns.append([STATUS, *(status(plan, each) for each in jobs)])
    room = _PRINTED_CHARACTERS - _width(order) - _width(names)
    pieces = -(-sum(map(_width, columns)) // room)
    size = -(-len(columns) // pieces)
    for first in range(0, len(columns), size):
        header, *rows = map(list, zip(order, names, *columns[first : first + size], strict=True))
        yield Table([str(title) for title in header], rows)


def _width(column: Sequence[Value]) -> int:
    """In characters. A heading can wrap between words."""
    return 2 + min(_LONGEST_NAME, max(map(len, [*text(column[0]).split(), *map(text, column[1:])])))


def _table(table: Table, title: str = "") -> str:
    """The title is part of the header, which every printed page repeats."""
    columns = range(len(table.header))
    kinds = ["text" if table.is_text(column) else "" for column in columns]

    def cell(tag: str, column: int, words: str) -> str:
        is_status = tag == "td" and column == len(columns) - 1 and table.header[column] == STATUS
        kind = f"{kinds[column]} {words.replace(' ', '-') if is_status else ''}".strip()
        return f'<{tag} class="{kind}">{safe(words)}</{tag}>' if kind else f"<{tag}>{safe(words)}</{tag}>"

    def row(tag: str, cells: Sequence[str]) -> str:
        return f"<tr>{''.join(cell(tag, *each) for each in enumerate(cells))}</tr>\n"

    above = f'<tr><td class="title" colspan="{len(columns)}">{title}</td></tr>' if title else ""
    body = "".join(row("td", cells) for cells in zip(*map(table.texts, columns), strict=True))
    return f'<div class="scroll"><table>\n<thead>{above}{row("th", table.header)}</thead>\n{body}</table></div>'


def _facts(shown: Iterable[Fact]) -> str:
    rows = "".join(
        f'<tr><th>{safe(label)}</th><td>{safe(text(value))}</td><td class="text quiet">{safe(note)}</td></tr>\n'
        for label, value, note in shown
    )
    return f'<table class="whole"><tbody>\n{rows}</tbody></table>'


def _quiet(words: str) -> str:
    return f'<p class="quiet">{safe(words)}</p>'
