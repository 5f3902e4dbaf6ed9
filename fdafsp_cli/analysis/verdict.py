"""An experiment's outcome in a sentence or two."""

from fdafsp_cli.analysis.overview import mean_deviations
from fdafsp_cli.analysis.results import Results
from fdafsp_cli.analysis.significance import Comparison, is_better
from fdafsp_cli.experiment.deviation import is_indexed
from fdafsp_cli.wording import counted, listed

METRIC = "avg"
_BETTER, _WORSE, _UNCLEAR = "better than", "worse than", "not clearly different from"
FINDINGS = {_BETTER: "better", _WORSE: "worse", _UNCLEAR: "no clear difference"}  # each relation, to stand alone


def verdict(results: Results, tests: list[Comparison]) -> str:
    """Empty where there is nothing to compare."""
    if len(results.algorithms) < 2:
        return ""
    tested = [test for test in tests if test.metric == METRIC and test.instances > 1]
    return " ".join(filter(None, (_standing(results), _significance(tested))))


def _standing(results: Results) -> str:
    if not results.comparable:
        return ""
    means = dict(zip(results.algorithms, mean_deviations(results.comparable, METRIC, results.algorithms), strict=True))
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
    return f"By both paired tests together, {tests[0].reference} is {in_words(relations(tests))}."


def relations(tests: list[Comparison]) -> dict[str, str]:
    """How the reference stands to each other algorithm."""
    return {
        test.other: _BETTER if is_better(test, test.reference) else _WORSE if is_better(test, test.other) else _UNCLEAR
        for test in tests
    }


def in_words(found: dict[str, str]) -> str:
    groups = {each: [name for name in found if found[name] == each] for each in (_BETTER, _WORSE, _UNCLEAR)}
    return "; ".join(f"{relation} {listed(names)}" for relation, names in groups.items() if names)


def _subject(names: list[str]) -> str:
    return f"{listed(names)} {'is' if len(names) == 1 else 'are'}"
