from datetime import date, datetime, timedelta

import openpyxl
import pytest
from benching import invoke
from planning import noted

from fdafsp_cli import InputError, read_instance
from fdafsp_cli.formats.plans.instances import read_plan
from fdafsp_cli.formats.plans.options import ReadOptions
from fdafsp_cli.formats.plans.template import template_workbook


@pytest.mark.parametrize("today", [date(2027, 12, 24) + timedelta(count) for count in range(7)] + [date(2028, 2, 28)])
def test_it_reads_without_a_word_on_any_day(tmp_path, today):
    (path := tmp_path / "week.xlsx").write_bytes(template_workbook(today))
    for hour in (0, 23):
        start = datetime(today.year, today.month, today.day, hour)
        instance, said = noted(read_instance, path, objective="tardiness", start=start)
        assert (said, instance.context.warnings, instance.factory_names) == ("", (), ("North", "South"))
        assert instance.changeovers and instance.started and instance.releases.any() and (instance.due > 0).all()


def test_it_needs_no_options_and_has_help_for_each_column(tmp_path):
    path = tmp_path / "week.xlsx"
    assert invoke("template", path).exit_code == 0
    assert noted(read_plan, path, ReadOptions(planner=True), None)[1] == ""
    sheets = openpyxl.load_workbook(path)
    assert sheets.sheetnames == ["Orders", "Routing", "Calendar", "Changeovers"]
    assert all(title.comment.text for sheet in sheets for title in sheet[1])


def test_it_never_replaces_a_file(tmp_path):
    (path := tmp_path / "week.xlsx").write_bytes(b"mine")
    with pytest.raises(InputError, match="never replaces"):
        invoke("template", path)
    assert path.read_bytes() == b"mine"
    with pytest.raises(InputError, match=r"expected \.xlsx"):
        invoke("template", tmp_path / "week.csv")
