"""The files that make up a user's solver, so that an edit to any of them is a new build."""

import ast
import glob
import hashlib
import json
import os
import subprocess
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from bench.common.errors import InputError, SolverError
from bench.common.files import file_digest

MOST_FILES = 20_000
_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}
_RESULT_MARKS = (".lock", "runs.csv", "summary.json")

# Where top-level modules are, without importing them. It runs in the solver's own interpreter.
_LOCATE = """
import importlib.util, json, sys
names, paths = json.loads(sys.argv[1])
sys.path[:] = paths + [path for path in sys.path if path]
found = {}
for name in names:
    spec = importlib.util.find_spec(name)
    if spec is not None:
        found[name] = list(spec.submodule_search_locations or [spec.origin])
print(json.dumps(found))
"""


@dataclass(frozen=True)
class Imports:
    """The import statements of Python code, followed without running it.

    `interpreter` looks in `paths` first. A module is the user's own unless it is in the standard
    library, in bench, or installed as a library.
    """

    interpreter: str
    paths: tuple[str, ...]

    def own_files(self, modules: Iterable[str] = (), scripts: Sequence[Path] = ()) -> list[Path]:
        """The files of `modules`, even if installed, and of every own module that is reached."""
        wanted = {*modules}
        entries = {name.partition(".")[0] for name in wanted}
        wanted |= {name for script in scripts for name in _imported_by(script, "")}
        return self.reached_from(wanted, entries)

    def reached_from(self, modules: Iterable[str], entries: Iterable[str] = ()) -> list[Path]:
        """The own files among and below `modules`. The packages `entries` are own in any case."""
        wanted, entries = {*modules}, {*entries}
        places: dict[str, list[Path]] = {name: [] for name in (*sys.stdlib_module_names, "bench")}
        files: dict[Path, str] = {}
        while wanted:
            tops = {name.partition(".")[0] for name in wanted} - places.keys()
            for top, paths in self._locate(sorted(tops)).items():
                places[top] = [p for p in paths if top in entries or not is_library(p)]
            reached = {
                path: module
                for name in sorted(wanted)
                for module, path in _files_of(name, places[name.partition(".")[0]])
                if path not in files
            }
            files |= reached
            wanted = {
                name for path, module in reached.items() for name in _imported_by(path, module)
            }
        return sorted(files, key=lambda path: (files[path], path.name))

    def _locate(self, names: Sequence[str]) -> dict[str, list[Path]]:
        """Where the solver's interpreter does not answer, as Python 2 will not, ours stands in."""
        if not names:
            return {}
        for interpreter in dict.fromkeys((self.interpreter, sys.executable)):
            command = [interpreter, "-c", _LOCATE, json.dumps([names, self.paths])]
            with suppress(OSError, subprocess.SubprocessError, ValueError, IndexError):
                answer = subprocess.run(
                    command, stdin=subprocess.DEVNULL, capture_output=True, cwd="/", timeout=120
                )
                found = json.loads(answer.stdout.splitlines()[-1])
                return {name: [Path(p) for p in found.get(name, ()) if p] for name in names}
        raise SolverError(f"{self.interpreter} did not say where the solver's modules are")


def is_library(path: Path) -> bool:
    return not _LIBRARY_FOLDERS.isdisjoint(path.parts)


def _files_of(name: str, places: Sequence[Path]) -> Iterator[tuple[str, Path]]:
    """What importing a dotted name runs, as module and file. `places` are those of its top."""
    parts = name.split(".")
    for depth in range(1, len(parts) + 1):
        if depth > 1:
            part = glob.escape(parts[depth - 1])
            forms = (part, f"{part}.py", f"{part}.so", f"{part}.*.so")
            places = [path for folder in places for form in forms for path in folder.glob(form)]
        for place in places:
            file = place / "__init__.py" if place.is_dir() else place
            if file.suffix and file.is_file():
                yield ".".join(parts[:depth]), file
        places = [place for place in places if place.is_dir()]


def _imported_by(file: Path, module: str) -> set[str]:
    """The dotted names in a file's import statements, at any depth. Some may not be modules."""
    package = module.split(".") if file.name == "__init__.py" else module.split(".")[:-1]
    names: set[str] = set()
    for node in _nodes(file):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and node.level <= len(package):
            above = package[: len(package) - node.level + 1] if node.level else []
            base = ".".join([*above, *filter(None, [node.module])])
            names |= {f"{base}.{alias.name}" for alias in node.names}
    return {name for name in names if name.partition(".")[0] != "__main__"}


def _nodes(file: Path) -> Iterable[ast.AST]:
    """Nothing for a compiled module, or for code that this version of Python cannot parse."""
    unreadable = suppress(OSError, SyntaxError, ValueError, RecursionError)
    if file.suffix != ".so":
        with warnings.catch_warnings(action="ignore"), unreadable:
            return ast.walk(ast.parse(file.read_bytes()))
    return ()


def listed_files(patterns: Iterable[str]) -> list[Path]:
    """The files that the key `sources` names: each pattern is a file, a folder or a glob."""
    files: dict[Path, None] = {}
    for pattern in patterns:
        is_plain = os.path.lexists(pattern)
        matches = [pattern] if is_plain else sorted(glob.glob(pattern, recursive=True))  # noqa: PTH207
        if not matches:
            raise SolverError(f"its source {pattern} does not exist")
        for match in matches:
            if is_plain or "__pycache__" not in Path(match).parts:
                for file in _files_in(Path(match)):
                    files[file] = None
                    if len(files) > MOST_FILES:
                        raise SolverError(f"its sources are more than {MOST_FILES:,} files")
    return list(files)


def _files_in(path: Path) -> Iterator[Path]:
    """Hidden files, Python's caches and bench's own output change without an edit."""
    if path.is_file():
        yield path
    for folder, folders, names in os.walk(path):
        if Path(folder) != path and any(mark in names for mark in _RESULT_MARKS):
            folders.clear()
            continue
        folders[:] = sorted(n for n in folders if not n.startswith(".") and n != "__pycache__")
        files = (Path(folder, name) for name in sorted(names) if not name.startswith("."))
        yield from filter(Path.is_file, files)


def digest_of_files(paths: Sequence[Path]) -> str:
    try:
        return hashlib.sha256(b"".join(map(file_digest, paths))).hexdigest()
    except InputError as error:  # It makes the solver unavailable, and stops nothing else.
        raise SolverError(str(error)) from None
