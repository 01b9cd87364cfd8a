"""A user's own solvers: from solver files, from Python, or from a definition that was stored."""

import json
import shlex
import shutil
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from bench.common.errors import InputError
from bench.common.files import convert
from bench.mps_export.model_files import Dialect
from bench.mps_export.precision import AS_PRINTED, Precision
from bench.mps_export.tolerances import MIP_TOLERANCE
from bench.solvers.definition import Entry, Table, anchored, check_name, complete_entry, extended
from bench.solvers.external.answer_patterns import AnswerPatterns
from bench.solvers.external.command_search import search_of_command
from bench.solvers.external.external import External
from bench.solvers.external.supported import SUPPORTED
from bench.solvers.function.function import PythonFunction
from bench.solvers.function.targets import Named, Pickled
from bench.solvers.logs import mibs
from bench.solvers.searches import search_of_name, search_of_program
from bench.solvers.stated_accuracy import Gap

UsersSolver = External | PythonFunction


@dataclass(frozen=True)
class Draft:
    """A solver as its user wrote it, `where` errors say. `function` is one given in memory."""

    name: str
    table: Table
    where: str
    summary: str
    function: Pickled | None = None


def make_solvers(drafts: Iterable[Draft]) -> dict[str, UsersSolver]:
    """The solvers, which may refer to one another in any order. Nothing is run or imported."""
    by_name: dict[str, Draft] = {}
    for draft in drafts:
        check_name(draft.name, draft.where)
        if search_of_name(draft.name.lower()) or {draft.name, draft.name.lower()} & by_name.keys():
            raise InputError(f"{draft.where}: the name is taken by another solver")
        by_name[draft.name] = draft
    whole = {name: _with_ancestors(draft, by_name) for name, draft in by_name.items()}
    return {
        name: _solver(draft, _stated_search(name, by_name, whole)) for name, draft in whole.items()
    }


def _with_ancestors(draft: Draft, drafts: Mapping[str, Draft]) -> Draft:
    line = [draft]
    while (like := line[-1].table.get("like")) is not None and like not in SUPPORTED:
        if like not in drafts:
            choices = ", ".join([*SUPPORTED, *(n for n in drafts if n != line[-1].name)])
            raise InputError(f"{line[-1].where}: `like` names {like!r}; choose from {choices}")
        if any(like == earlier.name for earlier in line):
            raise InputError(f"{draft.where}: `like` leads in a circle, through {like!r}")
        line.append(drafts[like])
    table, function = line[-1].table, line[-1].function
    for child in reversed(line[:-1]):
        table = extended(table, child.table)
        function = None if "python" in child.table else child.function or function
    return replace(draft, table=table, function=function)


def _stated_search(name: str, drafts: Mapping[str, Draft], whole: Mapping[str, Draft]) -> str:
    """The search that `search` or `like` gives a solver, or "" if it is left to its command."""
    line = [name]
    while twin := drafts[line[-1]].table.get("search") or drafts[line[-1]].table.get("like"):
        if twin in line:
            return search_of_program(min(line[line.index(twin) :]))
        if twin not in drafts:
            return search_of_name(twin) or search_of_program(twin.removeprefix("program:"))
        line.append(twin)
    if not line[1:]:
        return ""
    # Another setting may choose another built-in solver.
    own = "" if whole[name].table.get("search") else _solver(whole[name], "").search
    return search_of_name(own) or _solver(whole[line[-1]], "").search


def _solver(draft: Draft, search: str) -> UsersSolver:
    entry = complete_entry(draft.table, draft.where, draft.function is not None)
    solver: UsersSolver
    if entry.python or draft.function:
        target = draft.function or Named(entry.python, entry.path)
        solver = PythonFunction(draft.name, "", target, entry.options, stated_search=search)
    else:
        solver = _program(draft.name, entry, search)
    if entry.digits or entry.decimals:
        solver = replace(solver, precision=Precision(entry.digits, entry.decimals))
    return replace(
        solver,
        summary=draft.summary,
        sources=tuple(entry.sources),
        version=entry.version,
        tolerance=solver.tolerance if entry.tolerance is None else entry.tolerance,
        gap=Gap(solver.gap.relative if entry.gap is None else entry.gap, entry.absolute_gap),
        definition=_definition(draft, search),
    )


def _program(name: str, entry: Entry, search: str) -> External:
    answer = entry.answer or AnswerPatterns()
    plain = External(name, "", (), Dialect.NAME, answer.read_log, AS_PRINTED, MIP_TOLERANCE)
    solver = SUPPORTED[entry.like] if entry.like else plain
    given = solver.arguments if entry.arguments is None else entry.arguments
    arguments = tuple(str(word) for word in (*given, *entry.extra_arguments))
    dialects = [entry.dialect] if isinstance(entry.dialect, Dialect) else entry.dialect
    dialects = dialects or list(solver.dialects)
    solver = replace(
        solver,
        name=name,
        arguments=arguments,
        dialect=dialects[0],
        also_reads=tuple(dialects),
        read_log=answer.read_log if entry.answer else solver.read_log,
        read_progress=answer.read_progress if answer.progress else solver.read_progress,
        program=entry.program,
        options=f"({entry.like!r}, {entry.answer and entry.answer.as_option()})",
        gap=Gap(mibs.relative_gap(arguments) if entry.like == "mibs" else 0.0),
    )
    if entry.interdiction is not None:
        solver = replace(solver, reads_interdiction=entry.interdiction)
    if entry.binary or entry.image:
        on_path = None if "/" in entry.binary else shutil.which(entry.binary)
        binary = Path(on_path or entry.binary) if entry.binary else None
        solver = replace(solver, variable="", on_path="", how_to_get="")
        solver = replace(solver, binary=binary, image=entry.image)
    program = str(solver.binary or solver.program)
    search = search or solver.search or search_of_command(program, arguments, solver.image)
    return replace(solver, search=search)


def _definition(draft: Draft, search: str) -> str:
    table = draft.table | ({"search": search} if search else {})
    if draft.function is not None:
        table = {"in_memory": str(draft.function)}
    try:
        return json.dumps(table)
    except (TypeError, ValueError):
        cause = "`options` take texts, numbers, true and false, and lists and tables of those"
        raise InputError(f"{draft.where}: {cause}") from None


def solver_from_definition(name: str, definition: str, where: object) -> UsersSolver:
    """The solver whose `definition` was stored in `where`. Nothing is run or imported.

    A stored folder may be anyone's, so the user must agree to `command_of` the solver before any
    of its methods is called.
    """
    where = f"{where}, solver {name!r}"
    try:
        table = convert(json.loads(definition), Table, where)
    except (ValueError, RecursionError):
        raise InputError(f"{where}: no definition is stored; name its solver file") from None
    if "in_memory" in table:
        cause = f"it was the function {table['in_memory']!r:.80} in a Python program's memory"
        raise InputError(f"{where}: {cause}; give that function again")
    draft = Draft(name, anchored(table, Path("/"), where), where, "as stored")
    return make_solvers([draft])[name]


def command_of(solver: UsersSolver) -> str:
    """All that the solver would run, on one line, with no character that a terminal acts on."""
    if isinstance(solver, PythonFunction):
        options = "".join(f", {key}={value!r}" for key, value in solver.options.items())
        folder = f", from {solver.target.folder}" if isinstance(solver.target, Named) else ""
        text = f"the Python function {solver.target}(program, time_limit{options}){folder}"
    elif solver.binary is not None:
        text = shlex.join([str(solver.binary), *solver.arguments])
    else:
        text = shlex.join([*filter(None, [solver.program]), *solver.arguments])
        place = f"the installed {solver.layout.program}" if solver.variable else "the image"
        text = f"{place} ({solver.image}) with: {text}"
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
