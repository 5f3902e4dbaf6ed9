"""A Taguchi study's levels, trials and responses, as tables."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from fdafsp_cli.analysis.setup_tables import spelt
from fdafsp_cli.analysis.table import UNDEFINED, Table, fixed, lowest_marked
from fdafsp_cli.experiment.deviation import is_indexed
from fdafsp_cli.experiment.taguchi import Design, Effect
from fdafsp_cli.formats.runs.row import visible
from fdafsp_cli.model.objective import Objective

_DECIMALS = 4


def response_name(objective: Objective, instances: int) -> str:
    if instances == 1:
        return f"Mean expected {objective.noun}"
    return "Mean relative deviation index" if is_indexed(objective) else "Mean % above the instance's best run"


def levels_table(design: Design, algorithm: str, fixed_values: Mapping[str, object]) -> Table:
    most = max(map(len, design.factors.values()))
    rows = [[visible(name), *_padded(list(map(spelt, levels)), most)] for name, levels in design.factors.items()]
    caption = f"The parameters of {algorithm} that the study varied."
    if fixed_values:
        caption += f" The others were {', '.join(f'{visible(key)} = {spelt(v)}' for key, v in fixed_values.items())}."
    header = ["Parameter", *(f"Level {level + 1}" for level in range(most))]
    return Table("Parameters and their levels", caption, header, rows, stem="levels")


def trials_table(design: Design, algorithm: str, responses: Mapping[str, Fraction], measure: str) -> Table:
    cells = lowest_marked([float(responses[trial]) for trial in design.trials], _DECIMALS)
    trials = zip(design.trials.items(), cells, strict=True)
    rows = [[name, *map(spelt, values.values()), cell] for (name, values), cell in trials]
    caption = f"Each trial's values, and its response: the {measure[0].lower()}{measure[1:]}. The lowest is marked."
    return Table(
        f"Trials of {algorithm}", caption, ["Trial", *map(visible, design.factors), "Response"], rows, stem="trials"
    )


def array_table(design: Design, trials: Table) -> Table:
    """The same trials by the numbers of their levels, as papers print them."""
    rows = [
        [row[0], *(str(level + 1) for level in levels), row[-1]]
        for row, levels in zip(trials.rows, design.rows.values(), strict=True)
    ]
    return Table(
        "The orthogonal array", trials.caption.replace("values", "levels", 1), trials.header, rows, stem="array"
    )


def response_table(effects: Sequence[Effect], measure: str) -> Table:
    most = max(len(effect.levels) for effect in effects)
    columns = [
        [
            *_padded(lowest_marked(each.means, _DECIMALS), most),
            fixed(each.delta, _DECIMALS),
            str(each.rank),
            spelt(each.best),
        ]
        for each in effects
    ]
    labels = [*(str(level + 1) for level in range(most)), "Delta", "Rank", "Best value"]
    caption = f"{measure} at each level; the lowest is marked. Delta is the range, and rank 1 matters most."
    header = ["Level", *(visible(effect.parameter) for effect in effects)]
    rows = [list(row) for row in zip(labels, *columns, strict=True)]
    return Table("Response table", caption, header, rows, stem="response")


def best_levels(effects: Sequence[Effect]) -> str:
    return ", ".join(f"{visible(effect.parameter)} = {spelt(effect.best)}" for effect in effects)


def study_warnings(effects: Sequence[Effect]) -> list[str]:
    if any(effect.delta for effect in effects):
        return []
    return ["all levels did equally well, so the study shows nothing; try a harder instance or less budget."]


def _padded(cells: list[str], count: int) -> list[str]:
    return cells + [UNDEFINED] * (count - len(cells))
