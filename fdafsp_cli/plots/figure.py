"""Figures without pyplot, in which users' text is never parsed as math, saved with the same bytes each time."""

import io
import warnings
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from fdafsp_cli.errors import InputWarning
from fdafsp_cli.formats.output import save

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_UNDATED: dict[str, dict[str, None]] = {".png": {}, ".svg": {"Date": None}, ".pdf": {"CreationDate": None}}
MANY_SHAPES = 1_000  # with more of a kind, a vector file holds them as an image
FIGURE_SUFFIXES = tuple(_UNDATED)


def new_figure(width: float, height: float) -> "Figure":
    """A figure of that size in inches, with constrained layout."""
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")


def label(name: str, most: int) -> str:
    """A user's name, cut in the middle to `most` characters, and without the control characters that SVG forbids."""
    name = "".join(character if character.isprintable() else "?" for character in name)
    return name if len(name) <= most else f"{name[: most // 2]}\u2026{name[-((most - 1) // 2) :]}"


def figure_bytes(figure: "Figure", suffix: str) -> bytes:
    import matplotlib
    from matplotlib.text import Text
    from matplotlib.ticker import LogFormatter, ScalarFormatter

    numbers = {  # an axis may spell its own as math
        text
        for ax in figure.axes
        for axis in (ax.xaxis, ax.yaxis)
        if isinstance(axis.get_major_formatter(), ScalarFormatter | LogFormatter)
        for text in axis.findobj(Text)
        if text is not axis.label
    }
    for text in figure.findobj(Text):
        text.set_parse_math(text in numbers)
        text.set_usetex(False)
    content = io.BytesIO()
    with (
        matplotlib.rc_context({"svg.hashsalt": "fdafsp", "pdf.fonttype": 42}),
        warnings.catch_warnings(record=True) as caught,
    ):
        warnings.simplefilter("always")
        warnings.simplefilter("ignore", DeprecationWarning)  # an older Matplotlib's use of its own libraries
        figure.savefig(content, format=suffix[1:], dpi=150, metadata=_UNDATED[suffix])
    messages = {str(warning.message) for warning in caught}
    if glyphs := {message for message in messages if "missing from" in message}:
        cause = "the chart's font lacks some letters of the names; choose another as font.family in your matplotlibrc"
        warnings.warn(cause, InputWarning, stacklevel=2)
    for message in sorted(messages - glyphs):
        warnings.warn(message, stacklevel=2)
    return content.getvalue()


def save_figure(figure: "Figure", path: str | PathLike[str]) -> Path:
    return save(path, figure_bytes(figure, Path(path).suffix.lower()))
