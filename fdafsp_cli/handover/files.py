"""The files that `solve` and `evaluate` write."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from os.path import realpath
from pathlib import Path

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.output import check_output, save
from fdafsp_cli.formats.schedules.timetable import write_timetable
from fdafsp_cli.handover.plan import Plan
from fdafsp_cli.handover.result import result_json
from fdafsp_cli.plots.figure import FIGURE_SUFFIXES
from fdafsp_cli.plots.gantt import save_gantt
from fdafsp_cli.plots.histogram import save_histogram

_WITH_RISK = (".xlsx", ".html")
_SUFFIXES = (".json", ".csv", *_WITH_RISK)


@dataclass(frozen=True)
class Files:
    outputs: Sequence[Path]
    gantt: Path | None = None
    histogram: Path | None = None

    def check(self, inputs: Sequence[Path]) -> None:
        if self.gantt and self.histogram and realpath(self.gantt) == realpath(self.histogram):
            raise InputError("found one file for --gantt and --histogram; expected two", self.gantt)
        for path in self.outputs:
            check_output(path, _SUFFIXES, inputs)
        for path in filter(None, (self.gantt, self.histogram)):
            check_output(path, FIGURE_SUFFIXES, inputs)

    @property
    def need_risk(self) -> bool:
        return bool(self.histogram) or any(path.suffix.lower() in _WITH_RISK for path in self.outputs)

    def write(self, plan: Plan) -> Iterator[Path]:
        """Yields each file once it is written. The quickest come first, so that the schedule is soon safe."""
        for path in sorted(dict.fromkeys(self.outputs), key=lambda path: _SUFFIXES.index(path.suffix.lower())):
            yield _write(path, plan)
        if self.gantt:
            yield save_gantt(self.gantt, plan.instance, plan.schedule, plan.rule, plan.objective)
        if self.histogram and plan.risk:
            yield save_histogram(self.histogram, plan.instance.name, plan.risk.value, plan.objective, plan.deadline)


def _write(path: Path, plan: Plan) -> Path:
    match path.suffix.lower():
        case ".csv":
            return write_timetable(path, plan.instance, plan.schedule, plan.rule)
        case ".xlsx" if plan.risk:
            from fdafsp_cli.handover.workbook import workbook

            return save(path, workbook(plan, plan.risk))
        case ".html" if plan.risk:
            from fdafsp_cli.handover.page import page

            return save(path, page(plan, plan.risk))
    return save(path, result_json(plan) + "\n")
