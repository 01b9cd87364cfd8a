"""The arguments that several functions share, in the forms that Python and a shell give them."""

import math
import os
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral
from pathlib import Path
from typing import Any

from bench.common.errors import InputError
from bench.common.units import parse_bytes, parse_seconds
from bench.solvers.catalog import find_solvers
from bench.solvers.interface import Solver
from bench.solvers.settings import DEFAULT_MEMORY_LIMIT, Settings

PathLike = str | os.PathLike[str]
Paths = PathLike | Iterable[PathLike] | None
Names = str | Iterable[str] | None
Seconds = float | str | None
Bytes = int | str | None
Function = Callable[..., Mapping[str, Any]]
NamedSolvers = Mapping[str, str | Function | Mapping[str, Any]]
OneSolver = str | Function | NamedSolvers
Solvers = OneSolver | Iterable[OneSolver] | None

_BACKENDS = ("auto", "gurobi", "scip")


def settings_from(
    time_limit: Seconds, memory_limit: Bytes, backend: str = "auto", default_s: float = math.inf
) -> Settings:
    if backend not in _BACKENDS:
        raise InputError(f"unknown back end {backend!r}; choose from {', '.join(_BACKENDS)}")
    seconds = seconds_from("the time limit", time_limit, default_s)
    memory = DEFAULT_MEMORY_LIMIT if memory_limit is None else memory_limit
    return Settings(
        seconds, parse_bytes(memory if isinstance(memory, str) else f"{memory / 2**20}M"), backend
    )


def seconds_from(what: str, given: Seconds, default_s: float = math.inf) -> float:
    seconds = default_s if given is None else given
    seconds = parse_seconds(seconds) if isinstance(seconds, str) else float(seconds)
    if not seconds > 0:
        raise InputError(f"{what} must be positive, not {given}")
    return seconds


def count_from(what: str, value: int, least: int = 1) -> int:
    if not isinstance(value, Integral) or value < least:
        raise InputError(f"{what} must be at least {least}, and a whole number, not {value!r}")
    return int(value)


def paths_from(paths: Paths) -> list[Path]:
    if isinstance(paths, str | os.PathLike):
        return [Path(paths)]
    return [Path(path) for path in paths or ()]


def names_from(given: Names, what: str = "solvers") -> list[str]:
    """From a list, or from one text with commas."""
    words = given.split(",") if isinstance(given, str) else given or ()
    names = [name.strip() for name in words if name.strip()]
    if given is not None and not names:
        raise InputError(f"the list of {what} is empty")
    return names


def solvers_from(given: Solvers, solver_files: Paths = None) -> list[Solver]:
    """From names, functions, and mappings of a name to a function or to a solver's keys."""
    is_one = isinstance(given, str | Mapping) or callable(given) or not isinstance(given, Iterable)
    items: list[object] = [] if given is None else [given] if is_one else list(given)  # type: ignore[arg-type]
    pairs = [pair for item in items for pair in _named(item)]
    if given is not None and not pairs:
        raise InputError("the list of solvers is empty")
    names = [name for name, _ in pairs]
    own = [(name, what) for name, what in pairs if not (isinstance(what, str) and what == name)]
    drafts = []
    for name, what in own:
        from bench.solvers.function.given import draft_of

        if names.count(name) > 1:
            advice = 'name them, as in solvers={"first": f, "second": g}'
            raise InputError(f"two solvers are called {name!r}; {advice}")
        drafts.append(draft_of(name, {"like": what} if isinstance(what, str) else what))
    return find_solvers(names, paths_from(solver_files), drafts)


def solver_from(given: OneSolver, solver_files: Paths = None) -> Solver:
    if len(found := solvers_from(given, solver_files)) != 1:
        raise InputError(f"give one solver, not {len(found)}")
    return found[0]


def _named(item: object) -> list[tuple[str, object]]:
    if isinstance(item, str):
        return [(name, name) for name in map(str.strip, item.split(",")) if name]
    if isinstance(item, Mapping):
        return list(item.items())
    if not callable(item):
        raise InputError(f"a solver is a name or a function, not {item!r:.60}")
    from bench.solvers.function.given import default_name

    return [(default_name(item), item)]
