"""Where the shipped instances and configs are: inside an installed package, or at the root of a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent

INSTANCES = _ROOT / "instances"
CONFIGS = _ROOT / "configs"
SUITES = ("standard", "hard")
