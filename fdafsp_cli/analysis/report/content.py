"""What the report says, in order, whatever the format."""

from dataclasses import dataclass

from fdafsp_cli.analysis.deviations import deviation_table, overview_table
from fdafsp_cli.analysis.gaps import gap_table
from fdafsp_cli.analysis.report.charts import Chart, box_chart, convergence_chart, size_chart, success_chart
from fdafsp_cli.analysis.results import METRICS, Results
from fdafsp_cli.analysis.significance import compare
from fdafsp_cli.analysis.significance_tables import paired_tables, rank_table
from fdafsp_cli.analysis.success import success_table, successes
from fdafsp_cli.analysis.table import Table
from fdafsp_cli.analysis.tables import expected_table, fuzzy_table
from fdafsp_cli.analysis.verdict import verdict
from fdafsp_cli.formats.runs.best_known import read_best_known


@dataclass(frozen=True)
class Report:
    title: str
    outline: str
    verdict: str
    notes: list[str]
    sections: dict[str, list[Table | Chart]]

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
    solved = successes(results, known)
    sections: dict[str, list[Table | Chart | None]] = {
        "Summary": [
            overview_table(results) if relative else None,
            gap_table(results, known),
            rank_table(results) if several and results.complete else None,
        ],
        "Tests": [*paired_tables(tests)] if several else [],
        "Success": [success_table(solved), success_chart(solved)] if solved else [],
        "By size": [size_chart(results), *(deviation_table(results, m) for m in METRICS)] if relative else [],
        "Box plots": [box_chart(results, metric) for metric in METRICS] if relative else [],
        "Convergence": [convergence_chart(results)] if relative else [],
    }
    sections |= {metric.title(): [fuzzy_table(results, metric), expected_table(results, metric)] for metric in METRICS}
    kept = {heading: [part for part in parts if part] for heading, parts in sections.items() if any(parts)}
    return Report(results.name, results.outline, verdict(results, tests), results.notes, kept)
