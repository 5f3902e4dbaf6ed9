import itertools
import random
import re

import pandas as pd
import pytest
from planning import book, noted, saved

from fdafsp_cli import InputError, read_instance

FAMILIES, MACHINES, FACTORIES = ("Red", "Green", "Blue"), ("Saw", "assembly"), ("North", "South")
PLAN = "job,machine,time (min),family\n" + "".join(
    f"J{job},{machine},10,{FAMILIES[job % 3]}\n" for job in range(4) for machine in MACHINES
)


def read(folder, content, plan=PLAN):
    given = content if isinstance(content, pd.DataFrame) else saved(folder, content, "changeovers")
    return noted(read_instance, saved(folder, plan), FACTORIES, tables=[given])


def change(instance, before, after, machine="Saw", factory="North"):
    if instance.changeovers is None:
        return 0, 0, 0
    names = (*instance.changeovers.names, "start")
    matrix = instance.changeovers.of_factory(FACTORIES.index(factory), instance.machines)
    return tuple(instance.fuzzy(matrix[names.index(before), names.index(after), MACHINES.index(machine)]))


@pytest.mark.parametrize("is_matrix", [False, True])
def test_the_first_row_that_matches_holds(tmp_path, is_matrix):
    rng, axes = random.Random(is_matrix), ((*FAMILIES, "start"), FAMILIES, MACHINES, FACTORIES)
    for _ in range(40):
        rows = [[*(rng.choice((*names, "", "")) for names in axes), rng.randrange(9)] for _ in range(rng.randint(1, 8))]
        header, lines = "from,to,machine,factory,time (min)", rows
        if is_matrix:
            header = f"from,machine,factory,{','.join(FAMILIES)}"
            lines = [[row[0], *row[2:4], *(rng.choice(["", 0, 3, 7]) for _ in FAMILIES)] for row in rows]
            lines.append(["Red", "", "", 1, 2, 4])
            pairs = ((line, *pair) for line in lines for pair in zip(FAMILIES, line[3:], strict=True))
            rows = [[line[0], after, *line[1:3], time] for line, after, time in pairs if time != ""]
        instance, _ = read(tmp_path, "\n".join([header, *(",".join(map(str, line)) for line in lines)]))
        for case in itertools.product(*axes):
            matches = [row for row in rows if all(cell in ("", name) for cell, name in zip(row, case, strict=False))]
            matches = [row for row in matches if case[0] != case[1] or row[0] == row[1] != ""]
            assert change(instance, *case) == (matches[0][4] if matches else 0,) * 3


@pytest.mark.parametrize(
    "content",
    [
        "from,to,time (min)\nRed,Green,30\nGreen,Blue,90\nBlue,Red,15",
        "From;To;Changeover (h)\nred;GREEN;0,5\nGreen;Blue;1,5\nBlue;Red;0,25",
        "from,Red,Green,Blue\nRed,-,30,\nGreen,0,-,90\nBlue,15,0,-",
        book([["From/To", "Blue", "Green", "Red"], ["Red", None, 30], ["Green", 90], ["Blue", 0, 0, 15]]),
        pd.DataFrame([[0, 30, 0], [0, 0, 90], [15, 0, 0]], FAMILIES, FAMILIES),
    ],
    ids=lambda _: "",
)
def test_lists_and_matrices(tmp_path, content):
    instance, _ = read(tmp_path, content)
    assert instance.changeovers.time.shape == (1, 4, 3, 1, 3)
    assert [change(instance, *pair)[1] for pair in itertools.permutations(FAMILIES, 2)] == [30, 0, 0, 90, 15, 0]


def test_three_points_and_other_names_of_assembly(tmp_path):
    instance, _ = read(tmp_path, "from,to,machine,time_low,time_likely,time_high\nRed,Blue,Final assembly,1,2.5,4")
    assert (change(instance, "Red", "Blue", "assembly"), change(instance, "Red", "Blue")) == ((1, 2.5, 4), (0, 0, 0))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("from,to,time (min)\nRed,Green,5\nRed,Bleu,5", "cell B3 (to): no order has the family 'Bleu'"),
        ("from,Red,Pink\nRed,0,5", "cell C1 (Pink): no order has the family 'Pink'"),
        ("from,to,machine,time (min)\nRed,Green,Sax,5", "cell C2 (machine): no job uses the machine 'Sax'"),
        ("from,to,time (min)\nRed,,5\nRed,Blue,9", "cell A3 (from): the times in row 3 never apply"),
    ],
)
def test_what_is_left_out_gets_a_warning_with_its_cell(tmp_path, content, message):
    assert any(message in text for text in read(tmp_path, content)[0].context.warnings)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("from,to,time (min)\nRed,Green,-5", "cell C2 (time (min)): found the negative time"),
        ("from,Red,Green\nBlue,5,5\nRed,0,-5", "cell C3 (Green): found the negative time"),
        ("from,to,time (min)\nRed,Green,5\nRed,Blue,", "cell C3 (time (min)): found nothing"),
        ("from,to,factory,time (min)\nRed,Green,East,5", "cell C2 (factory): found the factory 'East'"),
    ],
)
def test_wrong_changeovers_are_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(tmp_path, content)


def test_a_matrix_past_the_limit_is_refused(tmp_path):
    plan = "job,Saw,assembly\n" + "".join(f"J{job},1,1\n" for job in range(2300))
    with pytest.raises(InputError, match="at most 5,000,000"):
        read(tmp_path, "from,to,time\nJ1,J2,5", plan)
