"""Each algorithm's gap to the best known values and to the lower bounds."""

from statistics import fmean

from fdafsp_cli.analysis.results import METRICS, Results, counted
from fdafsp_cli.analysis.table import Best, Table, lowest_marked
from fdafsp_cli.formats.best_known import BestKnown
from fdafsp_cli.model.fuzzy import MaxRule


def gap_table(results: Results, known: dict[tuple[str, MaxRule], BestKnown]) -> Table | None:
    """None if no instance has a best known value under the experiment's max rule."""
    hashes, rule = results.description.hashes, results.description.max_rule
    if rule is None:
        return None
    pairs = [
        (instance, best)
        for instance in results.complete
        if (best := known.get((hashes.get(instance.name, ""), rule))) and best.lower_bound > 0
    ]
    if not pairs:
        return None

    def gaps(metric: str, target: str) -> list[str]:
        means = [
            fmean(100 * (instance.expected(metric, algorithm) / getattr(best, target) - 1) for instance, best in pairs)
            for algorithm in results.algorithms
        ]
        return lowest_marked(means, 3)

    reached = [
        sum(instance.expected("min", algorithm) <= best.expected for instance, best in pairs)
        for algorithm in results.algorithms
    ]
    columns = [gaps(metric, "expected") for metric in METRICS]
    columns.append([Best(count) if count == max(reached) > 0 else str(count) for count in reached])
    columns.append(gaps("avg", "lower_bound"))
    caption = (
        "Percent by which the expected makespan exceeds the best known value, as a mean over the "
        f"{len(pairs):,} of {counted(len(results.instances), 'instance')} that have one and that every algorithm has "
        f"run (proven optimal: {sum(best.proven for _, best in pairs):,}). Reached: the instances on which some run "
        "was at least as good. The last column is the gap of Avg to the lower bound, so Avg is at most that far from "
        "optimal."
    )
    header = ["Algorithm", *(f"{metric.title()} %" for metric in METRICS), "Reached", "Avg to bound %"]
    rows = [list(row) for row in zip(results.algorithms, *columns, strict=True)]
    return Table("Gap to the best known values", caption, header, rows)
