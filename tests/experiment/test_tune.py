"""The Taguchi study, against responses that are known by construction."""

import itertools
import tomllib
from collections import Counter
from fractions import Fraction

import pytest
from benching import invoke, rows, write_instances
from experiments import random_rows, write_runs

from fdafsp_cli.catalogue.built_in import GROUPS
from fdafsp_cli.catalogue.lookup import check_config, find_algorithm
from fdafsp_cli.errors import InputError
from fdafsp_cli.experiment.plan import Settings, enter
from fdafsp_cli.experiment.taguchi import L16, Design, Study, orthogonal_array
from fdafsp_cli.formats.config import Config, read_config
from fdafsp_cli.formats.runs.row import SCALE, Run
from fdafsp_cli.model.fuzzy import MaxRule
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.search.budget import Budget

# With `share` = 1 it uses both factories, which is far better than one. `idle` does nothing.
SETTINGS = Settings(1, 1, Budget(), MaxRule.RANK)
DEALER = """
def dealer(run, share=0.0, idle="a"):
    jobs = list(range(run.instance.jobs))
    cut = int(share * len(jobs) / 2)
    run._counters[3] = 2**62  # forgets the random start
    run.submit([jobs[:cut], jobs[cut:]])
"""


def test_each_pair_of_levels_meets_once():
    for a, b in itertools.combinations(range(5), 2):
        assert Counter((row[a], row[b]) for row in L16) == Counter(itertools.product(range(4), repeat=2))


@pytest.mark.parametrize("parameters", range(1, 6))
def test_with_any_numbers_of_levels_no_effect_leaks_into_another(parameters):
    for counts in itertools.product((2, 3, 4), repeat=parameters):
        array = orthogonal_array(counts)
        assert len(array) <= 16
        factors = {f"p{column}": [f"v{level}" for level in range(count)] for column, count in enumerate(counts)}
        design = Design(factors, dict(enumerate(array)))
        responses = {
            at: Fraction(sum(10**column * level**2 for column, level in enumerate(row))) for at, row in enumerate(array)
        }
        for column, effect in enumerate(design.effects(responses)):
            steps = [mean - effect.means[0] for mean in effect.means]
            assert steps == pytest.approx([10**column * level**2 for level in range(counts[column])])
        recorded = Design.recorded({trial: values | {"fixed": 1} for trial, values in design.trials.items()})
        assert (recorded.factors, recorded.rows) == (factors, design.rows)


def test_the_arrays_are_the_usual_ones():
    assert orthogonal_array([4] * 4) == [row[:4] for row in L16]
    assert [len(set(orthogonal_array(counts))) for counts in ([2], [3, 2], [2, 2, 2], [3] * 4)] == [2, 6, 8, 9]


def test_additive_effects_are_recovered():
    levels = {"population": [40, 60, 80, 100], "limit": [4, 6, 8, 10]}
    study = Study(find_algorithm("eabc"), Config(levels={"eabc": levels}))
    runs = [
        Run(
            "i",
            trial,
            1,
            ((abs(values["population"] - 60) + 10 - values["limit"]) * SCALE,) * 3,
            Objective.MAKESPAN,
            "",
            0,
            {},
            [],
        )
        for trial, values in study.trials.items()
    ]
    population, limit = effects = study.effects(study.responses(runs, Objective.MAKESPAN))
    assert (population.means, population.rank, population.best) == ([23, 3, 23, 43], 1, 60)
    assert (limit.means, limit.rank, limit.best) == ([26, 24, 22, 20], 2, 10)
    assert tomllib.loads(study.winning_config(effects))["eabc"] == {"population": 60, "limit": 10}


def test_under_tardiness_the_response_is_the_index():
    study = Study(find_algorithm("eabc"), Config(levels={"eabc": {"limit": [4, 6, 8, 10]}}))
    runs = [
        Run(instance, trial, 1, (value,) * 3, Objective.TARDINESS, "", 0, {}, [])
        for instance, values in {"loose": [0, 0, 0, 0], "tight": [0, 10, 20, 40]}.items()
        for trial, value in zip(study.trials, values, strict=True)
    ]
    assert list(study.responses(runs, Objective.TARDINESS).values()) == [0, 0.125, 0.25, 0.5]


@pytest.mark.parametrize("name", GROUPS["paper"])
def test_the_built_in_levels_make_sixteen_valid_trials(name):
    study = Study(algorithm := find_algorithm(name), Config())
    entrants = [enter(algorithm, study.config(values), [], SETTINGS) for values in study.trials.values()]
    assert len({str(entrant) for entrant in entrants}) == 16


@pytest.mark.parametrize(
    ("levels", "message"),
    [
        ({"limit": [1]}, "2 to 4 different levels"),
        ({"limit": [1, 2, 3, 4, 5]}, "2 to 4 different levels"),
        ({"limit": [1, 2, 3, 3]}, "4 different levels"),
        ({"limit": [1, 2, 3, -4]}, "the level -4"),
        ({"nope": [1, 2, 3, 4]}, "'nope'"),
        ({}, "levels for 0 parameters"),
    ],
)
def test_bad_levels_are_refused(levels, message):
    with pytest.raises(InputError, match=message):
        Study(find_algorithm("eabc"), Config(levels={"eabc": levels}))


def test_it_tunes_a_users_algorithm_on_several_instances(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_instances(tmp_path / "instances")
    (tmp_path / "own.py").write_text(DEALER)
    (tmp_path / "levels.toml").write_text('[levels.dealer]\nidle = ["$x$", "a"]\nshare = [0, 1, 0.6]\n')
    common = ["instances", "--runs", 1, "--max-evaluations", 9, "--workers", 1]
    result = invoke("tune", *common, "--algo", "own.py:dealer", "--config", "levels.toml")
    assert "Best levels: idle = a, share = 1" in result.stdout
    (folder,) = (tmp_path / "results").iterdir()
    assert len(rows(folder)) == 12
    assert tomllib.loads((folder / "best.toml").read_text())["dealer"] == {"idle": "a", "share": 1}
    assert "Rank,2,1" in (folder / "response.csv").read_text()
    assert (folder / "effects.png").read_bytes().startswith(b"\x89PNG")
    assert invoke("bench", *common, "--algos", "own.py:dealer", "--config", folder / "best.toml", "--dry-run").stdout

    assert "share = 1, idle = a. The parameter that matters most is share." in invoke("report", folder).stdout
    levels = (folder / "report" / "table-levels.tex").read_text(encoding="utf-8")
    assert "idle & \\$x\\$ & a & - \\\\" in levels
    assert {"table-array.tex", "table-response.tex", "effects.pdf"} < {
        path.name for path in (folder / "report").iterdir()
    }

    write_runs(tmp_path / "results" / "other", random_rows())
    tested = invoke("ttest", "results")
    assert (tested.exit_code, "Taguchi study" in tested.stderr, "vns" in tested.stdout) == (0, True, True)


def test_the_winning_config_of_a_variant_defines_it(tmp_path):
    (tmp_path / "v.toml").write_text('["vns.2"]\nalgorithm = "vns"\nlabel = "V"\npatience = 7\n', encoding="utf-8")
    config = read_config(tmp_path / "v.toml")
    algorithm = find_algorithm("vns.2", config)
    study = Study(algorithm, check_config(config, [algorithm]), "vns")
    effects = study.effects(dict.fromkeys(study.trials, Fraction(1)), study.present)
    table = tomllib.loads(study.winning_config(effects))["vns.2"]
    assert (table["algorithm"], table["label"], table["depth"]) == ("vns", "V", study.present["depth"])


def test_it_says_that_a_configs_instances_are_not_used():
    assert "tune uses 6x20x8" in invoke("tune", "--config", "quick", "--dry-run").stderr
    assert not invoke("tune", "2x20x2", "--config", "quick", "--dry-run").stderr
