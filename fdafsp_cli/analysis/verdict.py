"""An experiment's outcome in a sentence or two."""

from fdafsp_cli.analysis.deviations import mean_deviations
from fdafsp_cli.analysis.results import Results, counted
from fdafsp_cli.analysis.significance import Comparison, is_better
from fdafsp_cli.experiment.deviation import is_indexed

_METRIC = "avg"


def verdict(results: Results, tests: list[Comparison]) -> str:
    """Empty where there is nothing to compare."""
    if len(results.algorithms) < 2:
        return ""
    tested = [test for test in tests if test.metric == _METRIC and test.instances > 1]
    return " ".join(filter(None, (_standing(results), _significance(tested))))


def _standing(results: Results) -> str:
    if not results.comparable:
        return ""
    means = dict(zip(results.algorithms, mean_deviations(results.comparable, _METRIC, results.algorithms), strict=True))
    start, ends = (
        f"On Avg over {counted(len(results.comparable), 'instance')}",
        (min(means.values()), max(means.values())),
    )
    if ends[0] == ends[1]:
        return f"{start}, the algorithms are level."
    first, last = ([name for name, mean in means.items() if mean == end] for end in ends)
    if is_indexed(results.objective):
        least, most = f"a relative deviation index of {ends[0]:.3f}", f"{ends[1]:.3f}"
    else:
        least, most = f"{ends[0]:.3f}% above the best run", f"{ends[1]:.3f}%"
    return f"{start}, {_subject(first)} first, at {least}, and {_subject(last)} last, at {most}."


def _significance(tests: list[Comparison]) -> str:
    if not tests:
        return ""
    reference = tests[0].reference
    behind = [test.other for test in tests if is_better(test, reference)]
    ahead = [test.other for test in tests if is_better(test, test.other)]
    unclear = [test.other for test in tests if test.other not in behind + ahead]
    groups = {"better than": behind, "worse than": ahead, "not clearly different from": unclear}
    findings = [f"{relation} {_joined(names)}" for relation, names in groups.items() if names]
    return f"By both paired tests together, {reference} is {'; '.join(findings)}."


def _subject(names: list[str]) -> str:
    return f"{_joined(names)} {'is' if len(names) == 1 else 'are'}"


def _joined(names: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
