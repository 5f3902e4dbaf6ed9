"""The files that `solve`, `plan` and `evaluate` write."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from os.path import realpath
from pathlib import Path

from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.output import check_output, save
from fdafsp_cli.formats.schedules.timetable import write_timetable
from fdafsp_cli.handover.charts import gantt_of, gantt_title, histogram_of
from fdafsp_cli.handover.page import page
from fdafsp_cli.handover.plan import Plan
from fdafsp_cli.handover.result import result_json
from fdafsp_cli.handover.seal import free_name, sealed
from fdafsp_cli.model.instance import Instance
from fdafsp_cli.plots.figure import FIGURE_SUFFIXES
from fdafsp_cli.plots.gantt import save_gantt
from fdafsp_cli.plots.histogram import save_histogram

FOR_PEOPLE = (".xlsx", ".html")
_SUFFIXES = (".json", ".csv", *FOR_PEOPLE)


@dataclass(frozen=True)
class Files:
    outputs: Sequence[Path]
    gantt: Path | None = None
    histogram: Path | None = None
    keep_edits: bool = False  # never write over a page or a workbook that someone has edited

    def check(self, inputs: Sequence[Path]) -> None:
        if self.gantt and self.histogram and realpath(self.gantt) == realpath(self.histogram):
            raise InputError("found one file for --gantt and --histogram; expected two", self.gantt)
        for path in self.outputs:
            check_output(path, _SUFFIXES, inputs, replace=not (self.keep_edits and path.suffix.lower() in FOR_PEOPLE))
        for path in filter(None, (self.gantt, self.histogram)):
            check_output(path, FIGURE_SUFFIXES, inputs)

    def need_risk(self, instance: Instance, as_json: bool) -> bool:
        """Whether what is shown has the risk. A planner who reads dates on the terminal is told those to promise."""
        on_terminal = instance.context.clock and not (as_json or self.outputs)
        return bool(on_terminal or self.histogram) or any(path.suffix.lower() in FOR_PEOPLE for path in self.outputs)

    def write(self, plan: Plan) -> Iterator[Path]:
        """Yields each file once it is written. If one cannot be, the others still are, and then its error is raised."""
        failures = []
        for write in self._writers(plan):
            try:
                yield write()
            except OSError as error:
                failures.append(error)
        if failures:
            raise OSError("; ".join(map(str, failures)))

    def _writers(self, plan: Plan) -> Iterator[Callable[[], Path]]:
        """The quickest come first, so that the schedule is soon safe."""
        for path in sorted(dict.fromkeys(self.outputs), key=lambda path: _SUFFIXES.index(path.suffix.lower())):
            yield partial(self._write, path, plan)
        if self.gantt:
            yield partial(save_gantt, self.gantt, gantt_of(plan), gantt_title(plan))
        if self.histogram and plan.risk:
            yield partial(save_histogram, self.histogram, plan.instance.name, histogram_of(plan, plan.risk))

    def _write(self, path: Path, plan: Plan) -> Path:
        suffix = path.suffix.lower()
        if suffix == ".csv":
            return write_timetable(path, plan.instance, plan.schedule, plan.rule)
        if suffix == ".json" or not plan.risk:
            return save(path, result_json(plan) + "\n")
        path = free_name(path) if self.keep_edits else path
        if suffix == ".html":
            return save(path, sealed(page(plan, plan.risk)))
        from fdafsp_cli.handover.workbook import workbook

        return save(path, sealed(workbook(plan, plan.risk, path.name)))
