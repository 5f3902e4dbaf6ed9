"""The analysis of variance and Tukey's intervals, as tables."""

from collections.abc import Sequence
from string import ascii_letters

import numpy as np
from numpy.typing import NDArray

from fdafsp_cli.analysis.all_pairs import Anova, Source, alike_groups
from fdafsp_cli.analysis.gaps import Gaps
from fdafsp_cli.analysis.significance import ALPHA
from fdafsp_cli.analysis.table import Table, fixed, lowest_marked, p_value
from fdafsp_cli.experiment.deviation import is_indexed

_LEAST_P = 0.0001  # SciPy's integral of the studentized range is not reliable far below


def response(gaps: Gaps) -> tuple[str, NDArray[np.float64]]:
    """What is analysed, and its values by instance and algorithm. Percentages of a tardiness near 0 have no limit."""
    if not is_indexed(gaps.results.objective):
        return "ARPD", gaps.means()
    return "RDI", np.array([[each.deviation("avg", name) for name in each.runs] for each in gaps.instances])


def anova_table(anova: Anova, measure: str) -> Table:
    def row(name: str, source: Source) -> list[str]:
        ratio, p = anova.f_test(source)
        test = ["", ""] if source is anova.error else [fixed(ratio, 2), p_value(p)]
        return [name, f"{source.squares:.5g}", f"{source.freedom:,}", f"{source.mean_square:.5g}", *test]

    rows = [row("Algorithm", anova.algorithms), row("Instance (block)", anova.instances), row("Residual", anova.error)]
    caption = (
        f"Of each algorithm's {measure} on each instance, with instances as blocks. A p below {ALPHA} for Algorithm "
        f"says that they are not all alike. {_assumptions(anova)}"
    )
    header = ["Source", "Sum of squares", "df", "Mean square", "F", "p"]
    return Table("Analysis of variance", caption, header, rows, stem="anova")


def tukey_table(anova: Anova, measure: str, algorithms: Sequence[str], reference: str) -> Table:
    order = np.argsort(anova.means, kind="stable").tolist()
    means, half = anova.means[order].tolist(), anova.hsd / 2
    groups = alike_groups(means, anova.hsd)
    marks = ascii_letters if len(groups) <= len(ascii_letters) else [f"{number + 1} " for number in range(len(groups))]
    rows = []
    for place, (column, mean, cell) in enumerate(zip(order, means, lowest_marked(means, 3), strict=True)):
        p = None if algorithms[column] == reference else anova.tukey_p(column, algorithms.index(reference))
        letters = "".join(mark for mark, group in zip(marks, groups, strict=False) if place in group).strip()
        interval = [fixed(mean - half, 3), fixed(mean + half, 3)]
        rows.append([algorithms[column], cell, *interval, p_value(p, _LEAST_P), letters])
    caption = (
        f"Two means differ significantly, at {ALPHA} over all pairs, if they are more than the honestly significant "
        f"difference apart, which is {anova.hsd:.3g}. Then their intervals do not overlap, and they share no group."
    )
    header = ["Algorithm", f"Mean {measure}", "From", "To", f"p against {reference}", "Groups"]
    return Table("Tukey's HSD intervals", caption, header, rows, ends_in_words=True, stem="tukey")


def _assumptions(anova: Anova) -> str:
    text = "The test assumes independent instances, and residuals that are normal and of equal variance"
    if not (found := anova.assumptions()):
        return f"{text}. There are too few instances to check that."
    text += f" (Shapiro-Wilk p: {p_value(found[0])}; Levene p: {p_value(found[1])})."
    if not (doubts := [name for name, p in zip(("normality", "equal variance"), found, strict=True) if p < ALPHA]):
        return f"{text} Neither check speaks against that."
    return (
        f"{text} The data speak against {' and '.join(doubts)}, so p and Tukey's intervals are approximate: confirm "
        "a close result by the ranks, which assume neither."
    )
