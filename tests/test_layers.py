import ast
from pathlib import Path

import fdafsp_cli

PACKAGE = Path(fdafsp_cli.__file__).parent
LAYERS = [  # from the top
    *("__main__", "commands", "analysis", "experiment", "plots", "__init__", "solver", "toolkit", "algorithms"),
    *("bounds", "search", "formats", "model", "resources", "errors", "version"),
]


def imported_layers(file):
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for package, *parts in ((prefix + alias.name).split(".") for alias in node.names):
                if package == "fdafsp_cli":
                    yield parts[0] if parts and parts[0] in LAYERS else "__init__"


def test_imports_point_down_the_layers():
    edges = {(file.relative_to(PACKAGE), layer) for file in PACKAGE.rglob("*.py") for layer in imported_layers(file)}
    assert (Path("solver.py"), "search") in edges
    upward = [edge for edge in edges if LAYERS.index(edge[1]) < LAYERS.index(edge[0].parts[0].removesuffix(".py"))]
    assert not upward
