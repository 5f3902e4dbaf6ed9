import re

import pytest
from tutorials import DOCS, follow


def plain(text):
    return " ".join(text.split())


def without_figures(text):
    return re.sub(r"\d[\d.,]*", "#", plain(text))


@pytest.mark.parametrize("page", ["tutorial-planner.md", "tutorial-researcher.md"])
def test_a_tutorial_runs_as_written(page, tmp_path):
    """A search's results vary with the machine, so of those only the first words are compared, without figures."""
    steps = list(follow(page, tmp_path))
    assert len(steps) >= 7
    for command, shown, done in steps:
        output = done.stderr + done.stdout
        assert done.returncode == (2 if shown[0].startswith("Error") else 0), f"{command}\n{output}"
        assert ("Warning:" in output) <= any(line.startswith("Warning:") for line in shown) or "mine" in command, output
        parts = [part for part in "\n".join(shown).split("...") if part.strip()]
        if "--dry-run" in command:
            assert [part for part in parts if plain(part) not in plain(output)] == [], output
        else:
            words = parts[0].strip().splitlines()[0].split()[:5]
            assert without_figures(" ".join(words)) in without_figures(output), command
    text = (DOCS / page).read_text(encoding="utf-8")
    opened = re.findall(r"Open `([^`]+)`", text) + re.findall(r"\\includegraphics.*\{(.*)\}", text)
    opened += [f"{name}.tex" for name in re.findall(r"\\input\{(.*)\}", text)]
    assert opened
    assert [name for name in opened if not (tmp_path / name).exists()] == []
