"""The `template` command."""

import os
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from fdafsp_cli.errors import InputError


def template(file: Annotated[Path, typer.Argument(metavar="FILE.xlsx", help="The new workbook.")]) -> None:
    """Write a small example week to fill in: orders, routings, a calendar and changeovers."""
    from fdafsp_cli.formats.output import check_output, write_atomic
    from fdafsp_cli.formats.plans.template import template_workbook
    from fdafsp_cli.terminal.console import note

    if os.path.lexists(file) and not file.is_dir():
        raise InputError("this file exists, and a template never replaces one; choose another name", file)
    check_output(file, [".xlsx"])
    write_atomic(file, template_workbook(date.today()))
    typed = f'"{file}"' if " " in str(file) else file
    note(f"Wrote {file}. Put your own rows in its sheets, or try it as it is: fdafsp plan {typed}")
