"""The own modules of a command that runs Python."""

import os
import re
import shutil
import sys
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

from bench.solvers.sources import Imports

_PYTHON = re.compile(r"(python|pypy)[0-9.]*")


def imported_files(program: Path, arguments: Sequence[str]) -> list[Path]:
    """The user's files that a script, or a module after -m, imports. Nothing for other commands."""
    words = [str(program), *arguments]
    interpreters = [word for word in (*words, *_shebang(program)) if _is_python(word)]
    scripts = [Path(word) for word in words if word.startswith("/") and word.endswith(".py")]
    if any(map(_is_python, _shebang(program))):
        scripts.append(program)
    scripts = [script for script in scripts if os.path.isfile(script)]  # noqa: PTH113
    named = [after for word, after in pairwise(words) if word == "-m" and interpreters]
    modules = [f"{name}.__main__" for name in named if re.fullmatch(r"\w[\w.]*", name)]
    interpreter = next(filter(None, map(shutil.which, interpreters)), sys.executable)
    folders = tuple(str(script.resolve().parent) for script in scripts)
    return Imports(interpreter, folders).own_files(modules, scripts)


def _is_python(word: str) -> bool:
    return _PYTHON.fullmatch(word.rpartition("/")[2]) is not None


def _shebang(program: Path) -> list[str]:
    with suppress(OSError), program.open("rb") as file:
        if (line := file.readline(500)).startswith(b"#!"):
            return os.fsdecode(line[2:]).split()
    return []
