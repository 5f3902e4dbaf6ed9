"""Running this checkout or another, such as the last release, for a comparison side by side."""

import argparse
import os
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parents[1]


def checkout(text: str) -> Path:
    """An argument's type. Without the check, a wrong folder would silently run the installed package."""
    if not Path(text, "fdafsp_cli").is_dir():
        raise argparse.ArgumentTypeError(f"{text} has no folder fdafsp_cli")
    return Path(text).resolve()


def inside(folder: Path, **settings: str) -> dict[str, Any]:
    """The options that make a subprocess import the package from a checkout."""
    return {"cwd": folder, "env": os.environ | {"PYTHONPATH": str(folder)} | settings, "text": True}
