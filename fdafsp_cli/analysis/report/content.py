"""What the report says, in order, whatever the format."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from fdafsp_cli.analysis import study_tables
from fdafsp_cli.analysis.all_pairs import Anova
from fdafsp_cli.analysis.anova_tables import anova_table, response, tukey_table
from fdafsp_cli.analysis.gaps import Gaps, arpd_table, budget_table, gap_table
from fdafsp_cli.analysis.half_budget import half_budget
from fdafsp_cli.analysis.instance_tables import expected_table, fuzzy_table
from fdafsp_cli.analysis.overview import deviation_table, overview_table
from fdafsp_cli.analysis.report import charts
from fdafsp_cli.analysis.report.charts import Chart
from fdafsp_cli.analysis.results import BORROWED_MARK, METRICS, Results
from fdafsp_cli.analysis.selection import Unsuitable
from fdafsp_cli.analysis.setup_tables import hardware_table, parameter_table
from fdafsp_cli.analysis.significance import compare
from fdafsp_cli.analysis.significance_tables import paired_tables, rank_table, t_test_table
from fdafsp_cli.analysis.success import success_table, successes
from fdafsp_cli.analysis.table import Table
from fdafsp_cli.analysis.verdict import verdict
from fdafsp_cli.errors import InputError
from fdafsp_cli.experiment.taguchi import BEST_FILE, Design
from fdafsp_cli.formats.config import read_config
from fdafsp_cli.formats.runs.best_known import read_best_known
from fdafsp_cli.formats.runs.row import visible

Part = Table | Chart
Sections = dict[str, Sequence[Part | None]]


@dataclass(frozen=True)
class Report:
    title: str
    outline: str
    verdict: str
    remarks: list[str]  # on borrowed runs
    notes: list[str]  # warnings
    sections: dict[str, list[Part]]
    appendix: list[str]  # the last sections, which few readers need

    @property
    def tables(self) -> list[Table]:
        return [part for parts in self.sections.values() for part in parts if isinstance(part, Table)]

    @property
    def charts(self) -> list[Chart]:
        return [part for parts in self.sections.values() for part in parts if isinstance(part, Chart)]


def build_report(results: Results, reference: str) -> Report:
    """Leaves out each part for which the experiment has no data."""
    relative, several = bool(results.comparable), len(results.algorithms) > 1
    known, tests = read_best_known(), compare(results, reference)
    gaps, solved, half = Gaps(results, known), successes(results, known), half_budget(results, reference)
    main: Sections = {
        "Summary": [overview_table(results), gap_table(gaps)] if relative else [],
        "Tests": [*paired_tables(tests), half.table() if half else None] if several else [],
        "ARPD": [arpd_table(gaps), budget_table(gaps)] if relative else [],
        "Analysis of variance": _variance(gaps, reference) if relative else [],
        "Ranks": [charts.rank_chart(results), rank_table(results)] if several and results.complete else [],
    }
    appendix: Sections = {
        "Convergence": [charts.convergence_chart(results)] if relative else [],
        "Success": [success_table(solved), charts.success_chart(solved)] if solved else [],
        "By size": [charts.size_chart(results), *(deviation_table(results, m) for m in METRICS)] if relative else [],
        "Box plots": [charts.box_chart(results, metric) for metric in METRICS] if relative else [],
        **{metric.title(): [fuzzy_table(results, metric), expected_table(results, metric)] for metric in METRICS},
        "The t-tests in one table": [t_test_table(tests)] if several else [],
        "Parameters and hardware": [parameter_table(results), hardware_table(results)],
    }
    outcome = " ".join(filter(None, (verdict(results, tests), half.sentence if half else "")))
    sections = _kept(results, main | appendix)
    return Report(results.name, results.outline, outcome, results.remarks, results.notes, sections, list(appendix))


def build_study_report(results: Results) -> Report:
    """From the instances that every trial has run, with the same number of runs of each."""
    entries, instances = results.description.algorithms, results.complete
    design = Design.recorded({trial: entry.parameters for trial, entry in entries.items()}) if entries else None
    if not (design and design.factors):
        raise Unsuitable("it is a Taguchi study whose experiment.json has no trials that differ")
    if not instances or not set(entries) <= set(results.algorithms):
        raise Unsuitable("it is a Taguchi study in which some trials have not run; `fdafsp tune` resumes it")
    first = next(iter(entries.values()))
    algorithm, others = visible(first.algorithm), {k: v for k, v in first.parameters.items() if k not in design.factors}
    responses = design.responses(
        (run for each in instances for own in each.runs.values() for run in own), results.objective
    )
    effects = design.effects(responses, _chosen_by_tune(results))
    measure = study_tables.response_name(results.objective, len(instances))
    trials = study_tables.trials_table(design, algorithm, responses, measure)
    sections: Sections = {
        "Effects": [charts.effects_chart(effects, measure), study_tables.response_table(effects, measure)],
        "Design": [study_tables.levels_table(design, algorithm, others), study_tables.array_table(design, trials)],
        "Trials by their values": [trials],
        "Hardware": [hardware_table(results)],
    }
    strongest = min(effects, key=lambda effect: effect.rank)
    outcome = f"The best levels for {algorithm} are {study_tables.best_levels(effects)}."
    if strongest.delta and len(effects) > 1:
        outcome += f" The parameter that matters most is {visible(strongest.parameter)}."
    notes = results.notes + [text.capitalize() for text in study_tables.study_warnings(effects)]
    return Report(results.name, results.outline, outcome, [], notes, _kept(results, sections), list(sections)[2:])


def _chosen_by_tune(results: Results) -> Mapping[str, Any]:
    """So that levels that tie are decided as in the winning config."""
    with suppress(InputError):
        return next(iter(read_config(results.folder / BEST_FILE).parameters.values()), {})
    return {}


def _variance(gaps: Gaps, reference: str) -> list[Part]:
    measure, values = response(gaps)
    if not Anova.is_defined(values):
        return []
    anova, algorithms = Anova(values), gaps.results.algorithms
    return [
        charts.means_chart(anova, measure, algorithms),
        tukey_table(anova, measure, algorithms, reference),
        anova_table(anova, measure),
    ]


def _kept(results: Results, sections: Sections) -> dict[str, list[Part]]:
    """A table or figure may be pasted alone, so each that names a borrowed algorithm explains its mark."""
    mark = f" {BORROWED_MARK} Borrowed from {results.borrowing.source}." if results.borrowing else ""

    def marked(part: Part) -> Part:
        shown = isinstance(part, Chart) or any(
            BORROWED_MARK in cell for row in (part.header, *part.rows) for cell in row
        )
        return replace(part, caption=part.caption + mark) if shown and results.borrowed else part

    return {heading: [marked(part) for part in parts if part] for heading, parts in sections.items() if any(parts)}
