from pathlib import Path

import pytest

from fdafsp_cli.catalogue.built_in import ALGORITHMS
from fdafsp_cli.catalogue.lookup import check_config
from fdafsp_cli.errors import InputError
from fdafsp_cli.formats.config import read_config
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
