"""A user's own solvers, from a TOML file."""

import os
import shutil
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

import msgspec

from bench.common.errors import InputError
from bench.common.files import convert, expand_home, read_toml
from bench.mps_export.model_files import Dialect
from bench.mps_export.precision import AS_PRINTED, Precision
from bench.mps_export.tolerances import MIP_TOLERANCE
from bench.solvers.external.answer_patterns import AnswerPatterns
from bench.solvers.external.command_search import search_of_command
from bench.solvers.external.external import PLACEHOLDERS, External, Gap
from bench.solvers.external.installation import PLACEHOLDER
from bench.solvers.external.supported import SUPPORTED
from bench.solvers.logs import mibs
from bench.solvers.searches import search_of_name, search_of_program

_Digits = Annotated[int, msgspec.Meta(ge=1, le=17)]
_LONGEST_NAME = 60


class _Entry(msgspec.Struct, forbid_unknown_fields=True):
    like: Literal["mibs", "hcpp"] | None = None
    binary: str = ""
    image: str = ""
    program: str = ""
    arguments: list[str | int | float] | None = None
    extra_arguments: list[str | int | float] = []
    dialect: Dialect | list[Dialect] = []
    interdiction: bool | None = None
    answer: AnswerPatterns | None = None
    digits: _Digits | None = None
    decimals: _Digits | None = None
    tolerance: Annotated[float, msgspec.Meta(ge=0, le=1)] | None = None
    gap: Annotated[float, msgspec.Meta(ge=0, lt=1)] | None = None
    absolute_gap: Annotated[float, msgspec.Meta(ge=0, le=1e20)] = 0.0
    version: str = ""
    search: str = ""


class _File(msgspec.Struct, forbid_unknown_fields=True):
    solvers: dict[str, dict[str, Any]]


def read_solvers(path: Path) -> list[External]:
    solvers, stated = [], {}
    for name, table in convert(read_toml(path), _File, path).solvers.items():
        where = f"{path}, solver {name!r}"
        if not (0 < len(name) <= _LONGEST_NAME and name == name.strip() and name.isprintable()):
            raise InputError(f"{where}: a name is 1 to {_LONGEST_NAME} printable characters")
        if "," in name:
            raise InputError(f"{where}: a name cannot hold a comma, which parts --solvers")
        entry = convert(table, _Entry, where)
        if cause := _entry_error(entry):
            raise InputError(f"{where}: {cause}")
        solvers.append(_solver(name, entry, path))
        stated[name] = entry.search
    searches = {solver.name: solver.search for solver in solvers}
    return [replace(s, search=searches.get(stated[s.name], s.search)) for s in solvers]


def _entry_error(entry: _Entry) -> str:
    if entry.binary and (entry.image or entry.program):
        return "give `binary`, or `image` (with `program`), and not both"
    if entry.like is None and not (entry.binary or entry.image):
        return "it needs `binary`, `image` or `like`"
    if entry.like is None and entry.arguments is None:
        return 'it needs `arguments`, such as ["{mps}", "{aux}"]'
    words = [str(word) for word in (*(entry.arguments or ()), *entry.extra_arguments)]
    if "\0" in "".join([*words, entry.binary, entry.image, entry.program]):
        return "a command cannot hold a NUL character"
    known = (*PLACEHOLDERS, "here")
    for name in PLACEHOLDER.findall(" ".join(words)):
        if name not in known:
            return f"unknown placeholder {{{name}}}; choose from {', '.join(known)}"
    return ""


def _solver(name: str, entry: _Entry, path: Path) -> External:
    here = path.absolute().parent
    answer = entry.answer or AnswerPatterns()
    plain = External(name, "", (), Dialect.NAME, answer.read_log, AS_PRINTED, MIP_TOLERANCE)
    solver = SUPPORTED[entry.like] if entry.like else plain
    arguments = solver.arguments if entry.arguments is None else entry.arguments
    words = [*arguments, *entry.extra_arguments]
    dialects = [entry.dialect] if isinstance(entry.dialect, Dialect) else entry.dialect
    dialects = dialects or list(solver.dialects)
    solver = replace(
        solver,
        name=name,
        summary=f"from {path.name}",
        arguments=tuple(str(word).replace("{here}", str(here)) for word in words),
        dialect=dialects[0],
        also_reads=tuple(dialects),
        read_log=answer.read_log if entry.answer else solver.read_log,
        tolerance=solver.tolerance if entry.tolerance is None else entry.tolerance,
        program=entry.program,
        version=entry.version,
        options=repr((entry.like, entry.answer)),
    )
    usual_gap = mibs.relative_gap(solver.arguments) if entry.like == "mibs" else 0.0
    relative_gap = usual_gap if entry.gap is None else entry.gap
    solver = replace(solver, gap=Gap(relative_gap, entry.absolute_gap))
    if entry.interdiction is not None:
        solver = replace(solver, reads_interdiction=entry.interdiction)
    if entry.digits or entry.decimals:
        solver = replace(solver, precision=Precision(entry.digits, entry.decimals))
    if entry.binary or entry.image:
        binary = _binary(entry.binary, here) if entry.binary else None
        solver = replace(solver, variable="", on_path="", how_to_get="")
        solver = replace(solver, binary=binary, image=entry.image)
    return replace(solver, search=_search(entry.search, solver))


def _search(stated: str, solver: External) -> str:
    if stated:
        return search_of_name(stated) or search_of_program(stated)
    program = str(solver.binary or solver.program)
    return solver.search or search_of_command(program, solver.arguments, solver.image)


def _binary(text: str, here: Path) -> Path:
    """The path of `binary`: relative to the solver file, or else a command on PATH."""
    path = here / expand_home(text)
    on_path = None if "/" in text or os.path.lexists(path) else shutil.which(text)
    return Path(on_path) if on_path else path
