"""The `fdafsp` command: its subcommands, and errors as messages."""

import os
import sys
import warnings
from typing import Annotated

import typer

from fdafsp_cli.commands import algos, bench, check, evaluate, generate, plan, report, solve, template, ttest, tune
from fdafsp_cli.errors import AlgorithmError, InputError, InputNote
from fdafsp_cli.formats.streams import forgiving_streams
from fdafsp_cli.terminal.console import tell
from fdafsp_cli.version import __version__

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
app.command("plan", help=plan.HELP, context_settings={"allow_extra_args": True})(solve.solve)
for command in (
    template.template,
    solve.solve,
    evaluate.evaluate,
    generate.generate,
    algos.algos,
    bench.bench,
    ttest.ttest,
    report.report,
    check.check,
    tune.tune,
):
    app.command()(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"fdafsp {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version and exit.", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    """Solve and benchmark the fuzzy distributed assembly flow shop problem.

    Planners start with `fdafsp template week.xlsx` and `fdafsp plan week.xlsx`. To try it without a file of your own,
    name a shipped example: `fdafsp solve example`, `fdafsp solve example-plan` or `fdafsp plan example-orders`.
    """


def _show_warning(message: Warning | str, category: type[Warning], *_: object, **__: object) -> None:
    tell(f"{'Note' if category is InputNote else 'Warning'}: {message}")


def main() -> None:
    os.environ.pop("MPLBACKEND", None)  # charts need none, and a notebook's stops Matplotlib from loading here
    warnings.showwarning = _show_warning
    try:
        with forgiving_streams():
            app(prog_name="fdafsp", windows_expand_args=False)
    except (InputError, AlgorithmError, OSError) as error:
        tell(f"Error: {error}")
        sys.exit(2 if isinstance(error, InputError) else 1)
