"""Where the shipped instances, configs and results are: inside an installed package, or at the root of a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent

INSTANCES = _ROOT / "instances"
CONFIGS = _ROOT / "configs"
RESULTS = _ROOT / "results"
# Each suite with the objective that it is for.
SUITES = {
    "standard": "makespan",
    "hard": "makespan",
    "due": "tardiness",
    "uneven": "makespan",
    "changeover": "makespan",
}


def find_config(path: Path | None) -> Path | None:
    """Where there is no such file, `quick`, `quick.toml` and `configs/quick.toml` mean the shipped config."""
    if path is None or path.is_file() or path.parent not in (Path(), Path("configs")):
        return path
    shipped = CONFIGS / f"{path.name.removesuffix('.toml')}.toml"
    return shipped if shipped.is_file() else path
