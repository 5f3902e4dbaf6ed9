import json
from datetime import datetime
from pathlib import Path

import pytest
from benching import invoke

from fdafsp_cli.catalogue.built_in import ALGORITHMS
from fdafsp_cli.catalogue.lookup import check_config
from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.config import read_config
from fdafsp_cli.formats.plans.options import ReadOptions
from fdafsp_cli.resources import CONFIGS, find_config

TEXT = '[bench]\nalgos = "eabc, vns"\ntime_limit = 2.5\n\n[eabc]\npopulation = 40\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_any_encoding_and_line_end_reads_alike(tmp_path, encoding, line_end):
    (tmp_path / "c.toml").write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    config = read_config(tmp_path / "c.toml")
    assert config.text == TEXT
    assert config.settings == {"algos": ["eabc", "vns"], "time_limit": 2.5}
    assert ALGORITHMS["eabc"].configure(config).items() >= {"population": 40, "limit": 6}.items()


@pytest.mark.parametrize(
    "text",
    [
        'format = "1"\n[bench]\nmax_evaluations = 2000\nmax_rule = "Componentwise"\n[eabc]\npopulation = 40\n',
        'Format = 1.0\n[BENCH]\nMax-Evaluations = 2e3\n"Max Rule" = " Component-wise"\n[EABC]\nPopulation = 40.0\n',
        '[Bench]\nmax_evaluations = "2E+03"\nMAX_RULE = "COMPONENTWISE"\n[Eabc]\npopulation = " 40 "\n',
    ],
)
def test_case_and_number_spellings_read_alike(tmp_path, text):
    (tmp_path / "c.toml").write_text(text + '[Levels.CMA]\nAdoption = ["0.5", ".25", 1, 0.0]\nrepeats = [1.0, "2"]\n')
    config = check_config(read_config(tmp_path / "c.toml"), [])
    assert repr(config.settings) == repr({"max_evaluations": 2000, "max_rule": "componentwise"})
    assert repr(config.parameters) == repr({"eabc": {"population": 40}})
    assert repr(config.levels) == repr({"cma": {"adoption": [0.5, 0.25, 1, 0.0], "repeats": [1, 2]}})


def test_options_for_reading_come_from_the_config_unless_they_are_given(tmp_path):
    (tmp_path / "orders.csv").touch()
    text = 'factories = "North, South"\nwith = ["orders.csv", "elsewhere.csv"]\nstart = 2027-01-08T08:00:00\n'
    text += 'hours = "Mon,Tue 08:00-16:00"\nrename = { Auftrag = "job", Preis = "" }\n'
    (tmp_path / "c.toml").write_text(f"[bench]\n{text}", encoding="utf-8")
    config = read_config(tmp_path / "c.toml")
    renames, tables = (("Auftrag", "job"), ("Preis", "")), (str(tmp_path / "orders.csv"), "elsewhere.csv")
    start, hours = datetime(2027, 1, 8, 8), ("Mon,Tue 08:00-16:00",)
    assert config.read_options() == ReadOptions(("North", "South"), renames, tables, start, hours)
    given = config.read_options(3, ["preis=weight"], ["a.csv"], "2028-01-01", ["Sat 08:00-12:00"])
    assert given == ReadOptions(3, (renames[0], ("preis", "weight")), ("a.csv",), "2028-01-01", ("Sat 08:00-12:00",))


@pytest.mark.parametrize(
    "line",
    [
        "factories = 0",
        "factories = 1.5",
        'factories = "1.5"',
        'factories = ["a", "A"]',
        "factories = true",
        "start = 8",
        'rename = "Auftrag"',
        "rename = { a = 1 }",
        "with = 3",
        "hours = []",
        "against = 2",
    ],
)
def test_a_bad_option_for_reading_is_refused_with_its_line(tmp_path, line):
    (tmp_path / "c.toml").write_text(f"[bench]\n{line}\n", encoding="utf-8")
    with pytest.raises(InputError, match=f"line 2: found {line.split()[0]} = "):
        read_config(tmp_path / "c.toml")


def test_solve_follows_a_table_in_capitals(tmp_path):
    def schedule(text):
        (tmp_path / "c.toml").write_text(text)
        shown = invoke("solve", "2x20x2", "--max-evaluations", 2000, "--config", tmp_path / "c.toml", "--json")
        return json.loads(shown.stdout)["schedule"]

    assert schedule("[EABC]\nPopulation = 20\n") == schedule("[eabc]\npopulation = 20\n") != schedule("")


def test_a_budget_option_replaces_the_configs(tmp_path):
    (tmp_path / "c.toml").write_text(TEXT)
    config = read_config(tmp_path / "c.toml")
    assert config.budget(max_evaluations=None) == {"time_limit": 2.5}
    assert config.budget(max_evaluations=9) == {"max_evaluations": 9}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[bench\n", "not valid TOML.*line 1"),
        ("format = 2\n", "line 1: found format 2"),
        ("\nseed = 3\n", "line 2: found 'seed' outside a table"),
        ("[bench]\nseeds = 3\n", "line 2: found the setting 'seeds'"),
        ("[bench]\nruns = true\n", "line 2: found runs = True"),
        ("[bench]\ntime_limit = nan\n", "line 2: found time_limit = nan"),
        ("[bench]\ntime_factor = 1\ntime_limit = 1\n", "line 3: .*expected one budget"),
        ("\n[eabcc]\n", r"line 2: found the table \[eabcc\]"),
        ("[cma]\npopulation = 9\n[eabc]\npopulation = 2.5\n", "line 4: .*expected a whole number"),
        ("[eabc]\nsearch_probability = 1.5\n", "line 2: .*from 0 to 1"),
        ("[bench]\nRuns = 2\nruns = 3\n", "line 2: found both 'Runs' and 'runs'"),
        ("[eabc]\n[EABC]\n", "found both 'eabc' and 'EABC'"),
        ('[bench]\nmax_evaluations = "2,000"\n', "line 2: found max_evaluations = '2,000'"),
        ("[bench]\nseed = 1.5\n", "line 2: found seed = 1.5"),
        ('[bench]\nobjective = "lateness"\n', "line 2: .*expected makespan, completion or tardiness"),
        ("[CMA]\nPopulation = 1\n", "line 2: .*from 2 to"),
        ("[levels.eabc]\nlimit = 3\n", "line 2: .*expected a list"),
    ],
)
def test_faults_are_named_with_their_line(tmp_path, text, message):
    (tmp_path / "c.toml").write_text(text)
    with pytest.raises(InputError, match=rf"c\.toml.*{message}"):
        check_config(read_config(tmp_path / "c.toml"), [])


def test_a_local_file_comes_before_a_shipped_config(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert find_config(Path("quick")) == find_config(Path("quick.toml")) == CONFIGS / "quick.toml"
    Path("quick.toml").write_text("")
    assert find_config(Path("quick.toml")) == Path("quick.toml")
