"""check_imports.py TREE: checks the layers in pyproject.toml, and that imports form no circle.

TREE is made by link_packages.py. Imports inside functions and under TYPE_CHECKING count.
"""

import sys
from graphlib import CycleError, TopologicalSorter
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path

import grimp
from importlinter.cli import lint_imports


def find_circle() -> list[str]:
    """Modules of which each imports the next, or none if there is no circle."""
    graph = grimp.build_graph("bench", cache_dir=None)
    importers = {name: graph.find_modules_that_directly_import(name) for name in graph.modules}
    try:
        TopologicalSorter(importers).prepare()
    except CycleError as error:
        return list(error.args[1])
    return []


def main(tree: str) -> int:
    for stub in Path(tree).rglob("*.pyi"):
        stub.with_suffix(".py").touch()  # So that a contract can name a compiled module.
    spec = PathFinder.find_spec("bench", [tree])
    assert spec is not None, f"{tree} holds no bench"
    sys.modules["bench"] = module_from_spec(spec)  # Or the tools would read the installed one.
    layers_broken = lint_imports(no_cache=True, no_logo=True)
    circle = find_circle()
    print(f"Import circle: {' -> '.join(circle)}" if circle else "No import circle.")
    return 1 if layers_broken or circle else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
