import ast
import graphlib
from pathlib import Path

import fdafsp_cli

PACKAGE = Path(fdafsp_cli.__file__).parent
LAYERS = [  # from the top
    *("__main__", "app", "commands", "terminal", "handover", "analysis", "experiment", "plots", "__init__"),
    *("planning", "solver", "catalogue", "toolkit", "algorithms", "operators", "bounds", "search", "compiler"),
    *("formats", "model", "resources", "errors", "wording", "version"),
]


def imported_files(file):
    """Every module of the package that a file imports, inside functions too."""
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for package, *parts in ((prefix + alias.name).split(".") for alias in node.names):
                if package == "fdafsp_cli":
                    modules = (PACKAGE.joinpath(*parts[:end]).with_suffix(".py") for end in range(len(parts), 0, -1))
                    yield next(filter(Path.is_file, modules), PACKAGE / "__init__.py").relative_to(PACKAGE)


IMPORTS = {file.relative_to(PACKAGE): set(imported_files(file)) for file in PACKAGE.rglob("*.py")}


def depth(file):
    return LAYERS.index(file.parts[0].removesuffix(".py"))


def test_imports_point_down_the_layers():
    assert Path("search/run.py") in IMPORTS[Path("solver.py")]
    assert not [(file, other) for file, others in IMPORTS.items() for other in others if depth(other) < depth(file)]


def test_no_modules_import_each_other_in_a_circle():
    assert set(graphlib.TopologicalSorter(IMPORTS).static_order()) == set(IMPORTS)
