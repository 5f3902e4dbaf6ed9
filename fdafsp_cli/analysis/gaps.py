"""Each algorithm's gap to the best known values and to the lower bounds."""

from statistics import fmean

from fdafsp_cli.analysis.deviations import deviation_unit
from fdafsp_cli.analysis.results import METRICS, InstanceResults, Results, counted
from fdafsp_cli.analysis.table import Best, Table, lowest_marked
from fdafsp_cli.experiment.deviation import deviation, is_indexed
from fdafsp_cli.formats.runs.best_known import BestKnown
from fdafsp_cli.model.fuzzy import MaxRule

Known = dict[tuple[str, MaxRule], BestKnown]


def best_known(results: Results, known: Known, instance: InstanceResults) -> BestKnown | None:
    """By the instance's content, the objective and the max rule."""
    digest, rule = results.description.hashes.get(instance.name), results.description.max_rule
    return known.get((digest, rule)) if digest and rule else None


def gap_table(results: Results, known: Known) -> Table | None:
    """None if no instance has a best known value under the experiment's objective and max rule."""
    objective, indexed = results.objective, is_indexed(results.objective)
    pairs = [
        (instance, best)
        for instance in results.complete
        if (best := best_known(results, known, instance)) and (indexed or best.lower_bound > 0)
    ]
    if not pairs:
        return None

    def gap(instance: InstanceResults, value: float, target: float) -> float:
        if not indexed:
            return deviation(objective, value, target, value)
        least, most = instance.value(instance.best_score), instance.value(instance.worst_score)
        return deviation(objective, value, min(least, target), most)

    def gaps(metric: str, target: str) -> list[str]:
        means = [
            fmean(gap(each, each.expected(metric, algorithm), getattr(best, target)) for each, best in pairs)
            for algorithm in results.algorithms
        ]
        return lowest_marked(means, 3)

    reached = [
        sum(instance.expected("min", algorithm) <= best.expected for instance, best in pairs)
        for algorithm in results.algorithms
    ]
    columns = {f"{metric.title()} {deviation_unit(objective)}": gaps(metric, "expected") for metric in METRICS}
    columns["Reached"] = [Best(count) if count == max(reached) > 0 else str(count) for count in reached]
    measure = (
        "The relative deviation index, from 0 at the best known value to 1 at the worst run"
        if indexed
        else f"Percent by which the expected {objective.noun} exceeds the best known value"
    )
    caption = (
        f"{measure}, as a mean over the {len(pairs):,} of {counted(len(results.instances), 'instance')} that have one "
        f"and that every algorithm has run (proven optimal: {sum(best.proven for _, best in pairs):,}). Reached: the "
        "instances on which some run was at least as good."
    )
    if not indexed:
        columns["Avg to bound %"] = gaps("avg", "lower_bound")
        caption += " The last column is the gap of Avg to the lower bound, so Avg is at most that far from optimal."
    rows = [list(row) for row in zip(results.algorithms, *columns.values(), strict=True)]
    return Table("Gap to the best known values", caption, ["Algorithm", *columns], rows)
