"""Solvers that a Python program gives as functions, or as tables like those of a solver file."""

import json
import sys
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from bench.common.errors import InputError
from bench.solvers.definition import Table, anchored
from bench.solvers.function.contents import is_importable
from bench.solvers.function.targets import Function, innermost, pickled
from bench.solvers.users import Draft

_LONGEST_DEFAULT_NAME = 60


def default_name(function: Function) -> str:
    """The function's name, and after it the simple values that a `partial` has bound."""
    inner = innermost(function)
    name = str(getattr(inner, "__name__", type(inner).__name__)).strip("<>")
    bound = function.keywords if isinstance(function, partial) else {}
    words = [f"{k}={v}" for k, v in bound.items() if isinstance(v, str | int | float | None)]
    return "-".join([name, *words]).replace(",", ";")[:_LONGEST_DEFAULT_NAME].strip()


def draft_of(name: str, given: object) -> Draft:
    """`given` is a function, or a solver's keys, of which `python` may be a function."""
    where = f"the solver {name!r}"
    if not (callable(given) or isinstance(given, Mapping)):
        raise InputError(f"{where} is {given!r:.60}, not a function or a mapping of its keys")
    table: dict[str, Any] = dict(given) if isinstance(given, Mapping) else {"python": given}
    function = table.pop("python") if callable(table.get("python")) else None
    table = anchored({key: _plain(value) for key, value in table.items()}, Path.cwd(), where)
    if function is not None and (named := _by_name(function, table)):
        table, function = named, None
    return Draft(name, table, where, "from Python", function and pickled(function))


def _plain(value: object) -> object:
    if isinstance(value, list | tuple):
        return [_plain(part) for part in value]
    return str(value) if isinstance(value, Path) else value


def _by_name(function: Function, table: Table) -> Table | None:
    """The keys that a solver file would have for the function, if there are such."""
    inner, options = function, table.get("options", {})
    if isinstance(function, partial) and not function.args:
        inner, options = function.func, function.keywords | options
    module = sys.modules.get(getattr(inner, "__module__", ""))
    file = Path(getattr(module, "__file__", None) or "")
    if module is None or not is_importable(inner) or not _is_json(options):
        return None
    parts = module.__name__.split(".")
    place = (
        file.parent if file.stem == "__init__" else file.with_name(file.name.split(".")[0] or "_")
    )
    if list(place.parts[-len(parts) :]) != parts:
        return None
    folder = place.absolute().parents[len(parts) - 1]
    named = {"python": f"{module.__name__}:{inner.__qualname__}", "path": str(folder)}
    return table | named | ({"options": options} if options else {})


def _is_json(value: object) -> bool:
    """Whether JSON gives it back as it is: not a tuple as a list, or an enum as a number."""
    with suppress(TypeError, ValueError):
        return repr(json.loads(json.dumps(value))) == repr(value)
    return False
