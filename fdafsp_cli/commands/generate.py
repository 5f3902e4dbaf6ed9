"""The `generate` command."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from fdafsp_cli.errors import InputError
from fdafsp_cli.model.objective import Objective
from fdafsp_cli.resources import SUITES
from fdafsp_cli.terminal.console import note


def generate(
    target: Annotated[
        str,
        typer.Argument(
            metavar="SIZE|SUITE",
            help="Factories x jobs x machines, such as 6x100x8. Put hard- before it for equal loads on all stages, "
            "uneven- for unequal factories, due20- (loose) to due80- (tight) for due dates and weights, "
            "changeover50- for changeovers of up to 50 (with families10- for their number), release- for release "
            "dates, or started- for a first job in each factory. "
            f"Or a suite: {', '.join(SUITES)}.",
        ),
    ],
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="Seed 1 gives the shipped instances.")] = 1,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "--out", metavar="FILE.txt|FOLDER", help="Where to write. Without it, one goes to stdout."
        ),
    ] = None,
    objective: Annotated[
        Objective,
        typer.Option(case_sensitive=False, help="With completion or tardiness, jobs get due dates and weights."),
    ] = Objective.MAKESPAN,
) -> None:
    """Make a random instance, or a whole suite. No different file is ever overwritten."""
    from fdafsp_cli.formats.plans.text import instance_text
    from fdafsp_cli.model import generator

    dated: dict[str, Any] = {"due": generator.USUAL_TIGHTNESS} if objective.is_sum else {}
    if target in SUITES:
        if output is None:
            raise InputError(f"a suite is many files; give a folder for them, such as --output {target}-s{seed}")
        suite = generator.generate_suite(target, seed, **dated)
        texts = {output / f"{instance.name}.txt": instance_text(instance) for instance in suite}
        try:
            output.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot make this folder: {error.strerror}", output) from None
        _write(texts)
        note(f"Wrote {len(texts)} instances to {output}")
        return
    if not (size := generator.parse_name(target)):
        suites = ", ".join(SUITES)
        raise InputError(f"found {target!r}; expected factories x jobs x machines, such as 6x100x8, or one of {suites}")
    instance = generator.generate(**dated | size, seed=seed)
    if output is None:
        sys.stdout.write(instance_text(instance))
        return
    path = output / f"{instance.name}.txt" if output.is_dir() else output
    _write({path: instance_text(instance)})
    note(f"Wrote {path}")


def _write(texts: dict[Path, str]) -> None:
    """Writes all of the files, or none."""
    from fdafsp_cli.formats.output import check_output, write_atomic
    from fdafsp_cli.formats.sheets.decoding import read_bytes

    for path, text in texts.items():
        check_output(path, [".txt"])
        if path.exists() and read_bytes(path) != text.encode():
            raise InputError("a different file has this name; remove it, or choose another --output", path)
    for path, text in texts.items():
        write_atomic(path, text)
