"""The report's figures."""

import math
from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure

from fdafsp_cli.analysis.deviations import deviation_unit, mean_deviations, mean_trace, size_groups
from fdafsp_cli.analysis.results import Results, counted
from fdafsp_cli.analysis.success import Successes
from fdafsp_cli.experiment.deviation import is_indexed
from fdafsp_cli.plots.comparison import add_legend, draw_boxes, draw_convergence, draw_curves, draw_shares
from fdafsp_cli.plots.figure import new_figure

WIDTH = 9
PANELS_PER_ROW = 3


@dataclass(frozen=True)
class Chart:
    stem: str  # of its files
    title: str
    caption: str
    figure: Figure


def _deviation_label(results: Results) -> str:
    return f"Deviation from the best run ({deviation_unit(results.objective)})"


def box_chart(results: Results, metric: str) -> Chart:
    instances, algorithms = results.comparable, results.algorithms
    figure = new_figure(WIDTH, 1 + 0.28 * len(algorithms))
    left, right = figure.subplots(1, 2, sharey=True)
    expected = {name: [instance.expected(metric, name) for instance in instances] for name in algorithms}
    deviations = {name: [instance.deviation(metric, name) for instance in instances] for name in algorithms}
    draw_boxes(left, expected, f"Expected {results.objective.noun} of {metric.title()}")
    draw_boxes(right, deviations, _deviation_label(results))
    caption = (
        f"One value per instance ({len(instances):,} in all). Raw values, on the left, mostly show the sizes of "
        "the instances. Boxes span the quartiles, and whiskers reach at most 1.5 box lengths further."
    )
    return Chart(f"box-{metric}", f"Box plots of {metric.title()}", caption, figure)


def size_chart(results: Results) -> Chart | None:
    """None unless the instances differ in their number of jobs."""
    groups = size_groups(results.comparable, "jobs")
    if len(groups) < 2:
        return None
    figure = new_figure(WIDTH, max(3.6, 0.25 * len(results.algorithms)))
    ax = figure.subplots()
    means = np.array([mean_deviations(members, "avg", results.algorithms) for members in groups.values()])
    draw_curves(ax, list(groups), list(means.T))
    ax.set(xlabel="Jobs", ylabel=_deviation_label(results))
    add_legend(figure, results.algorithms)
    return Chart("deviation", "Relative deviation by size", "The mean deviation of Avg, by number of jobs.", figure)


def success_chart(solved: Successes) -> Chart | None:
    """None unless the runs say when they found their best."""
    if not solved.unit:
        return None
    figure = new_figure(WIDTH, max(3.6, 0.25 * len(solved.efforts)))
    ax = figure.subplots()
    draw_shares(ax, list(solved.efforts.values()), solved.runs)
    ax.set(xlabel=solved.unit, ylabel="Runs solved (%)")
    add_legend(figure, list(solved.efforts))
    caption = "The share of each algorithm's runs that had reached the target by then. Higher is better."
    return Chart("solved", "Runs solved along the way", caption, figure)


def convergence_chart(results: Results) -> Chart | None:
    """None unless runs have traces."""
    percents = [100 * fraction for fraction in results.description.trace_fractions]
    indexed = is_indexed(results.objective)  # an index has no scale for early values where all runs end alike
    instances = [each for each in results.comparable if each.worst_score > each.best_score or not indexed]
    if not percents or not instances:
        return None
    sizes = size_groups(instances, "jobs")
    groups = {f"All ({counted(len(instances), 'instance')})": instances}
    if len(sizes) > 1:
        groups |= {f"{label} jobs": members for label, members in sizes.items()}
    panels = {
        title: [mean_trace(members, algorithm, len(percents)) for algorithm in results.algorithms]
        for title, members in groups.items()
    }
    if np.isnan(list(panels.values())).all():
        return None
    columns = 2 if len(panels) == 4 else min(len(panels), PANELS_PER_ROW)
    rows = math.ceil(len(panels) / columns)
    figure = new_figure(WIDTH, max(1.2 + 2.4 * rows, 0.25 * len(results.algorithms)))
    for place, (title, curves) in enumerate(panels.items(), 1):
        ax = figure.add_subplot(rows, columns, place)
        draw_convergence(ax, percents, curves)
        ax.set_title(title, fontsize="medium")
    figure.supxlabel("Budget used (%)", fontsize="medium")
    figure.supylabel(_deviation_label(results), fontsize="medium")
    add_legend(figure, results.algorithms)
    caption = (
        "The mean deviation of each run's best schedule so far. A curve starts where all of its runs have one. "
        "The vertical axis is linear below 0.1 and logarithmic above."
    )
    if indexed:
        caption += " Early values exceed 1, the worst end of any run. Instances where all runs end alike are left out."
    return Chart("convergence", "Deviation along the budget", caption, figure)
