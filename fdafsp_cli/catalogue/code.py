"""A hash of the code that a built-in algorithm runs, which an experiment records."""

import hashlib
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_SHARED = ("search", "operators")
_EXACT = ("algorithms/exact", "bounds")
_OWN = {
    "eabc1": ("algorithms/eabc",),
    "eabc2": ("algorithms/eabc",),
    "auto": ("algorithms/auto", *_EXACT),
    "exact": _EXACT,
}


@cache
def code_hash(algorithm: str) -> str:
    """An equal hash means equal behaviour. Another may be due to no more than a comment."""
    digest = hashlib.sha256()
    for part in (*_SHARED, *_OWN.get(algorithm, [f"algorithms/{algorithm.replace('-', '_')}"])):
        for file in sorted(_PACKAGE.glob(f"{part}/**/*.py"), key=Path.as_posix) or [_PACKAGE / f"{part}.py"]:
            digest.update(file.read_text(encoding="utf-8").encode())
    return digest.hexdigest()[:16]
