"""What a kernel's machine code is made from. Numba looks only at its own file, and misses what that imports."""

import hashlib
import re
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_IMPORT = re.compile(r"^(?:from|import) fdafsp_cli\b([\w.]*)(?: import (\([^)]*\)|.*))?", re.MULTILINE)


@cache
def _source(path: Path) -> tuple[str, list[Path]]:
    """A file's text, and the package's files that it imports."""
    text = path.read_text(encoding="utf-8")
    modules = []
    for dotted, names in _IMPORT.findall(text):
        module = _PACKAGE.joinpath(*dotted.split("."))
        modules += [module, *(module / name for name in re.findall(r"\w+", names))]
    files = [file for module in modules for file in (module.with_suffix(".py"), module / "__init__.py")]
    return text, [file for file in files if file.is_file()]


@cache
def source_hash(path: Path) -> str:
    """A hash of a module of this package and all that it imports from the package."""
    seen, waiting = set(), [path]
    while waiting:
        if (file := waiting.pop()) not in seen:
            seen.add(file)
            waiting += _source(file)[1]
    return hashlib.sha256("\0".join(_source(file)[0] for file in sorted(seen)).encode()).hexdigest()[:20]
