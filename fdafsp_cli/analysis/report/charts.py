"""The report's figures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure

from fdafsp_cli.analysis.all_pairs import Anova, alike_groups, critical_difference
from fdafsp_cli.analysis.overview import deviation_unit, mean_deviations, mean_trace, size_groups
from fdafsp_cli.analysis.results import Results
from fdafsp_cli.analysis.setup_tables import spelt
from fdafsp_cli.analysis.significance import ALPHA, friedman
from fdafsp_cli.analysis.success import Successes
from fdafsp_cli.experiment.deviation import is_indexed
from fdafsp_cli.experiment.taguchi import Effect
from fdafsp_cli.plots.comparison import (
    add_legend,
    draw_boxes,
    draw_convergence,
    draw_curves,
    draw_intervals,
    draw_shares,
)
from fdafsp_cli.plots.effects import draw_effect
from fdafsp_cli.plots.figure import new_figure
from fdafsp_cli.plots.ranks import draw_ranks
from fdafsp_cli.wording import counted

WIDTH = 9
PANELS_PER_ROW = 3
STEMS = (  # of every figure that a report may have
    *("box-min", "box-avg", "box-max", "deviation", "convergence", "solved"),
    *("means", "critical-difference", "effects"),
)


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


def means_chart(anova: Anova, measure: str, algorithms: Sequence[str]) -> Chart:
    figure = new_figure(WIDTH, 1 + 0.28 * len(algorithms))
    means = dict(zip(algorithms, anova.means.tolist(), strict=True))
    draw_intervals(figure.subplots(), means, anova.hsd / 2, f"Mean {measure}" + " (%)" * (measure == "ARPD"))
    caption = (
        f"Means over {counted(anova.blocks, 'instance')}, with Tukey's HSD intervals at {1 - ALPHA:.0%}. Two "
        "algorithms differ significantly if their intervals do not overlap. The band is the best one's interval."
    )
    return Chart("means", "Means plot", caption, figure)


def rank_chart(results: Results) -> Chart | None:
    """None unless Friedman's test is defined."""
    ranking, instances = friedman(results, "avg"), len(results.complete)
    if ranking.p is None:
        return None
    ranks = dict(sorted(ranking.mean_ranks.items(), key=lambda pair: pair[1]))
    difference = critical_difference(len(ranks), instances)
    groups = [group for group in alike_groups(list(ranks.values()), difference) if len(group) > 1]
    figure = new_figure(WIDTH, 1.1 + 0.11 * len(groups) + 0.24 * math.ceil(len(ranks) / 2))
    draw_ranks(figure.subplots(), ranks, groups, difference)
    caption = (
        f"Mean ranks on Avg over {counted(instances, 'instance')}; the best is on the left. A bar joins algorithms "
        f"that are within the critical difference (CD) of {difference:.2f}, which Nemenyi's test at {ALPHA} cannot "
        "tell apart."
    )
    if ranking.p >= ALPHA:
        caption += " Friedman's test finds no difference among them at all."
    return Chart("critical-difference", "Critical-difference diagram", caption, figure)


def effects_chart(effects: Sequence[Effect], measure: str) -> Chart:
    figure = new_figure(1.2 + 2.1 * len(effects), 3.2)
    axes = figure.subplots(1, len(effects), sharey=True, squeeze=False)[0]
    for ax, effect in zip(axes, effects, strict=True):
        draw_effect(
            ax, effect.parameter, list(map(spelt, effect.levels)), effect.means, effect.levels.index(effect.best)
        )
    axes[0].set_ylabel(measure)
    caption = "The mean response at each level. The ring marks the best level, and the dashed line the levels' mean."
    return Chart("effects", "Main effects", caption, figure)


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
