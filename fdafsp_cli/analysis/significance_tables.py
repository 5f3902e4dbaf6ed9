"""The paired tests and the mean ranks, as tables."""

from fdafsp_cli.analysis.results import METRICS, Results
from fdafsp_cli.analysis.significance import ALPHA, Comparison, friedman
from fdafsp_cli.analysis.table import Table, fixed, lowest_marked, p_value
from fdafsp_cli.experiment.deviation import is_indexed
from fdafsp_cli.wording import counted


def paired_tables(comparisons: list[Comparison]) -> list[Table]:
    """A table per metric. They share one caption."""
    reference, objective = comparisons[0].reference, comparisons[0].objective
    deviations = "relative deviation indices" if is_indexed(objective) else "relative deviations"
    caption = (
        f"Pairs are instances, and values are the expected {objective.noun}. "
        f"W/T/L: the wins, ties and losses of {reference}. "
        f"A negative t or d (Cohen's effect size) favours {reference}. p is two-sided. Wilcoxon: the signed-rank "
        f"test's p on {deviations}, Holm-corrected. Verdicts use the corrected values, at {ALPHA}."
    )
    header = ["Against", "W/T/L", "t", "p", "Holm p", "d", "Wilcoxon", "Verdict"]
    return [
        Table(
            f"Paired tests of {reference} on {metric.title()}",
            caption,
            header,
            [_row(test) for test in comparisons if test.metric == metric],
            ends_in_words=True,
            stem=f"tests-{metric}",
        )
        for metric in METRICS
    ]


def t_test_table(comparisons: list[Comparison]) -> Table:
    """The paper's form: only the p of each t-test."""
    rows: dict[str, list[str]] = {}
    for test in comparisons:
        rows.setdefault(test.other, [f"t-test({test.reference}, {test.other})"]).append(p_value(test.p))
    caption = (
        f"The two-sided p, uncorrected, over the instances' expected {comparisons[0].objective.noun}. Below {ALPHA}, "
        "the two differ; p does not say which is better."
    )
    header = ["Pair", *(metric.title() for metric in METRICS)]
    return Table("Paired-sample t-tests", caption, header, list(rows.values()), stem="t-test")


def rank_table(results: Results) -> Table:
    rankings = [friedman(results, metric) for metric in METRICS]
    columns = [lowest_marked(list(ranking.mean_ranks.values()), 2) for ranking in rankings]
    rows = [list(row) for row in zip(results.algorithms, *columns, strict=True)]
    rows.append(["Friedman's chi-square", *(fixed(ranking.chi_square, 2) for ranking in rankings)])
    rows.append(["Friedman's p", *(p_value(ranking.p) for ranking in rankings)])
    caption = (
        f"Ranks by expected {results.objective.noun}, over {counted(len(results.complete), 'instance')}: 1 is best, "
        f"and ties share their mean rank. A p below {ALPHA} says that the algorithms are not all alike."
    )
    if any(ranking.p is None for ranking in rankings):
        caption += " The test needs two or more instances, and some difference between the algorithms."
    return Table("Mean ranks", caption, ["Algorithm", *(metric.title() for metric in METRICS)], rows, stem="ranks")


def _row(test: Comparison) -> list[str]:
    return [
        test.other,
        f"{test.wins}/{test.ties}/{test.losses}",
        fixed(test.t, 2),
        p_value(test.p),
        p_value(test.p_holm),
        fixed(test.effect_size, 2),
        p_value(test.wilcoxon_p_holm),
        test.verdict,
    ]
