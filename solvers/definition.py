"""The keys that define a user's solver, and how one definition extends another with `like`."""

import os
import re
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import msgspec

from bench.common.errors import InputError
from bench.common.files import convert, expand_home
from bench.mps_export.model_files import Dialect
from bench.solvers.external.answer_patterns import AnswerPatterns
from bench.solvers.external.external import PLACEHOLDERS
from bench.solvers.external.installation import PLACEHOLDER

Table = dict[str, Any]

_Digits = Annotated[int, msgspec.Meta(ge=1, le=17)]
_LONGEST_NAME = 60
_REFERENCE = re.compile(r"\w+(\.\w+)*:\w+(\.\w+)*")
_OF_FUNCTIONS = ("python", "path", "options")
_OF_PROGRAMS = (
    *("binary", "image", "program", "arguments", "extra_arguments"),
    *("answer", "dialect", "interdiction"),
)
_OF_A_BUILD = ("binary", "image", "version")


class Entry(msgspec.Struct, forbid_unknown_fields=True):
    """One solver's keys, as docs/your-solver.md explains them."""

    like: str | None = None
    binary: str = ""
    image: str = ""
    program: str = ""
    arguments: list[str | int | float] | None = None
    extra_arguments: list[str | int | float] = []
    dialect: Dialect | list[Dialect] = []
    interdiction: bool | None = None
    answer: AnswerPatterns | None = None
    python: str = ""
    path: str = ""
    options: dict[str, Any] = {}
    sources: list[str] = []
    digits: _Digits | None = None
    decimals: _Digits | None = None
    tolerance: Annotated[float, msgspec.Meta(ge=0, le=1)] | None = None
    gap: Annotated[float, msgspec.Meta(ge=0, lt=1)] | None = None
    absolute_gap: Annotated[float, msgspec.Meta(ge=0, le=1e20)] = 0.0
    version: str = ""
    search: str = ""


def check_name(name: object, where: str) -> None:
    is_text = isinstance(name, str) and name == name.strip() and name.isprintable()
    if not (is_text and 0 < len(str(name)) <= _LONGEST_NAME):
        raise InputError(f"{where}: a name is 1 to {_LONGEST_NAME} printable characters")
    if "," in str(name):
        raise InputError(f"{where}: a name cannot hold a comma, which parts --solvers")


def anchored(table: Mapping[str, Any], here: Path, where: str) -> Table:
    """The table with no path that depends on `here`, the folder of its file."""
    entry, table = convert(table, Entry, where), dict(table)
    words = [*(entry.arguments or ()), *entry.extra_arguments, *entry.sources]
    if "\0" in "".join(map(str, [*words, entry.binary, entry.image, entry.program, entry.path])):
        raise InputError(f"{where}: a command cannot hold a NUL character")
    for key in table.keys() & {"arguments", "extra_arguments"}:
        table[key] = [str(word).replace("{here}", str(here)) for word in getattr(entry, key) or ()]
    if entry.binary:
        path = here / expand_home(entry.binary)
        is_command = "/" not in entry.binary and not os.path.lexists(path)
        table["binary"] = entry.binary if is_command and shutil.which(entry.binary) else str(path)

    def full(text: str) -> str:
        return str(here / expand_home(text.replace("{here}", str(here))))

    if entry.sources:
        table["sources"] = [full(pattern) for pattern in entry.sources]
    if entry.path or entry.python:
        table["path"] = full(entry.path)
    file, _, function = entry.python.rpartition(":")
    if file.endswith(".py"):
        script = Path(table["path"]) / expand_home(file)
        table |= {"python": f"{script.stem}:{function}", "path": str(script.parent)}
    return table


def extended(parent: Table, child: Table) -> Table:
    """The table of a solver that is `like` the user's solver `parent`."""
    dropped: set[str] = set()
    if child.keys() & {"binary", "image", "python", "path"}:
        dropped |= {*_OF_A_BUILD}
    if "binary" in child:
        dropped |= {"program"}
    if "arguments" in child:
        dropped |= {"extra_arguments"}
    kept = {key: value for key, value in parent.items() if key not in dropped}
    table = kept | {key: value for key, value in child.items() if key != "like"}
    for key in kept.keys() & child.keys():
        if key in ("extra_arguments", "sources"):
            table[key] = [*kept[key], *child[key]]
        elif key in ("options", "answer"):
            table[key] = {**kept[key], **child[key]}
    return table


def complete_entry(table: Table, where: str, has_function: bool = False) -> Entry:
    """The entry of a table whose `like` is none of the user's solvers. It is checked as a whole."""
    entry = convert(table, Entry, where)
    if entry.python or has_function:
        cause = _function_error(entry, table, has_function)
    else:
        cause = _program_error(entry, table)
    if cause:
        raise InputError(f"{where}: {cause}")
    return entry


def _function_error(entry: Entry, table: Table, has_function: bool) -> str:
    for key in (*_OF_PROGRAMS, "like"):
        if key in table:
            return f"`{key}` is for a program, and this solver is a Python function"
    if not has_function and not _REFERENCE.fullmatch(entry.python):
        return f'`python` must read like "module:function", not {entry.python!r:.80}'
    return ""


def _program_error(entry: Entry, table: Table) -> str:
    if entry.binary and (entry.image or entry.program):
        return "give `binary`, or `image` (with `program`), and not both"
    if entry.like is None and not (entry.binary or entry.image):
        return "it needs `binary`, `image`, `python` or `like`"
    for key in _OF_FUNCTIONS:
        if key in table:
            return f"`{key}` is for a Python function, and this solver is a program"
    if entry.like is None and entry.arguments is None:
        return 'it needs `arguments`, such as ["{mps}", "{aux}"]'
    words = [str(word) for word in (*(entry.arguments or ()), *entry.extra_arguments)]
    known = (*PLACEHOLDERS, "here")
    for name in PLACEHOLDER.findall(" ".join(words)):
        if name not in known:
            return f"unknown placeholder {{{name}}}; choose from {', '.join(known)}"
    return ""
