"""link_packages.py TREE: links the source files into TREE, laid out as in the wheel.

mypy, import-linter and editors take a module's name from its path, so they read such a tree.
"""

import sys
import tomllib
from itertools import chain
from pathlib import Path


def link_packages(tree: Path) -> None:
    settings = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))
    for package, folder in settings["tool"]["scikit-build"]["wheel"]["packages"].items():
        for source in chain(*map(Path(folder).rglob, ("*.py", "*.pyi", "py.typed"))):
            link = tree / package / source.relative_to(folder)
            link.parent.mkdir(parents=True, exist_ok=True)
            link.symlink_to(source.resolve())


if __name__ == "__main__":
    link_packages(Path(sys.argv[1]))
