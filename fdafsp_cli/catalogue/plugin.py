"""A user's own algorithm: the function NAME(run, parameter=default, ...) of FILE.py."""

import hashlib
import inspect
import linecache
import sys
import tokenize
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from fdafsp_cli.catalogue.built_in import RESERVED
from fdafsp_cli.catalogue.entry import Algorithm, Parameter, SearchFunction
from fdafsp_cli.errors import InputError

_PACKAGE = Path(__file__).resolve().parents[1]
_SPELLABLE = (bool, int, float, str)


@dataclass(frozen=True)
class PluginSource:
    path: str
    name: str
    text: str

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.text.encode()).hexdigest()[:16]


@dataclass(frozen=True, kw_only=True)
class Plugin(Algorithm):
    code: PluginSource


def load_plugin(spec: str) -> Plugin:
    """Reads and imports FILE.py:NAME."""
    file, _, name = spec.rpartition(":")
    if name.lower() in RESERVED:
        raise InputError(f"found the name {name!r}, which fdafsp uses itself; rename the function", file)
    try:
        with tokenize.open(Path(file).expanduser()) as stream:
            text = stream.read()
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}", file) from None
    except (SyntaxError, UnicodeError) as error:
        raise InputError(f"cannot read the file as Python: {error}; save it as UTF-8", file) from None
    return build_plugin(PluginSource(str(Path(file).expanduser().absolute()), name, text))


def build_plugin(code: PluginSource) -> Plugin:
    """Imports a plug-in from its text, whether or not this machine has the file."""
    from fdafsp_cli.catalogue.guard import guarded

    module = _import(code)
    function = getattr(module, code.name, None)
    if not callable(function):
        own = [name for name, value in vars(module).items() if getattr(value, "__module__", "") == module.__name__]
        raise InputError(f"found no function {code.name!r}; the file has {', '.join(own) or 'none'}", code.path)
    if hasattr(function, "py_func"):
        cause = f"found {code.name} compiled by Numba; expected a plain function of `run` that calls compiled ones"
        raise InputError(cause, code.path)
    title = (inspect.getdoc(function) or "your own algorithm").split("\n")[0]
    search = _own_cache(code)(guarded(function, code.name, code.path))  # it may define more of them as it runs
    return Plugin(code.name, title, Path(code.path).name, lambda: search, _parameters(function, code), code=code)


def _import(code: PluginSource) -> ModuleType:
    from fdafsp_cli.catalogue.guard import describe_exception

    module = ModuleType(f"fdafsp_plugin_{code.digest}")
    module.__file__ = code.path
    sys.modules[module.__name__] = module
    if (folder := str(Path(code.path).parent)) not in sys.path:
        sys.path.append(folder)
    linecache.cache[code.path] = (len(code.text), None, code.text.splitlines(keepends=True), code.path)
    try:
        with redirect_stdout(sys.stderr), _own_cache(code):
            exec(compile(code.text, code.path, "exec"), vars(module))
    except SyntaxError as error:
        raise InputError(f"not valid Python: {error.msg}", error.filename or code.path, error.lineno) from None
    except (Exception, SystemExit) as error:
        raise InputError(f"importing it raised {describe_exception(error, code.path)}", code.path) from None
    return module


def _own_cache(code: PluginSource) -> Any:
    """Where its `cache=True` functions are kept: they hold the toolkit's code as well as their own."""
    from fdafsp_cli.compiler.cache import cache_scope
    from fdafsp_cli.compiler.sources import source_hash

    return cache_scope(f"{source_hash(_PACKAGE / 'toolkit.py')}-{code.digest}")


def _parameters(function: SearchFunction, code: PluginSource) -> dict[str, Parameter]:
    """The keyword defaults that a config can spell."""
    signature = inspect.signature(function)
    try:
        signature.bind(None)
    except TypeError:
        cause = f"found {code.name}{signature}; expected {code.name}(run), and a default for any other parameter"
        raise InputError(cause, code.path) from None
    return {
        each.name: Parameter(each.default)
        for each in list(signature.parameters.values())[1:]
        if each.kind is not each.POSITIONAL_ONLY and (each.default is None or type(each.default) in _SPELLABLE)
    }
