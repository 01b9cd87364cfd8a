"""The two ways to give a function: by its module and name, or as the object itself.

Neither is imported or unpickled in the harness's process, so that a user's code cannot upset the
harness, or add to the memory of other solvers' runs.
"""

import os
import pickle
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from importlib.machinery import PathFinder
from pathlib import Path
from pkgutil import resolve_name
from types import FunctionType, ModuleType
from typing import Any

from bench.common.errors import InputError
from bench.solvers.sources import Imports, is_library

Function = Callable[..., Any]


@dataclass(frozen=True)
class Named:
    """`reference` is "module:function". The module is looked for in `folder` first."""

    reference: str
    folder: str

    def __str__(self) -> str:
        return self.reference

    @property
    def module(self) -> str:
        return self.reference.partition(":")[0]

    @property
    def digest(self) -> str:
        return self.reference

    @property
    def words(self) -> frozenset[str]:
        return frozenset()

    def files(self) -> list[Path]:
        return Imports(sys.executable, (self.folder, *_import_path())).own_files([self.module])

    def load(self) -> Function:
        top = self.module.partition(".")[0]
        sys.path.insert(0, self.folder)
        beside = PathFinder.find_spec(top, [self.folder])
        found = getattr(import_module(top), "__file__", None)
        if beside and beside.origin and not (found and Path(beside.origin).samefile(found)):
            raise ImportError(f"{beside.origin} has the name of another module; rename it")
        function: Function = resolve_name(self.reference)
        return function


@dataclass(frozen=True)
class Pickled:
    """A function from the caller's memory. `module` is the one whose search it runs."""

    label: str
    module: str
    digest: str
    data: bytes = field(repr=False)
    modules: frozenset[str]
    words: frozenset[str] = field(repr=False)
    paths: tuple[str, ...]

    def __str__(self) -> str:
        return self.label

    def files(self) -> list[Path]:
        entry = self.module.partition(".")[0]
        return Imports(sys.executable, self.paths).reached_from(self.modules, [entry])

    def load(self) -> Function:
        sys.path[:0] = self.paths
        function: Function = pickle.loads(self.data)
        return function


def pickled(function: Function) -> Pickled:
    """The function as it is now, with the variables that it uses."""
    import cloudpickle  # type: ignore[import-untyped]

    from bench.solvers.function.contents import Contents

    inner = innermost(function)
    label = f"{inner.__module__}:{getattr(inner, '__qualname__', type(inner).__qualname__)}"
    try:
        data, contents = cloudpickle.dumps(function), Contents(function)
    except Exception as error:
        cause = f"{label} cannot be sent to another process ({error})"
        raise InputError(f"{cause}; make that object inside the function") from None
    modules = frozenset(contents.modules - {"__main__"})
    words = frozenset(word for word in contents.words if len(word) < 100)
    return Pickled(label, _home(inner), contents.digest, data, modules, words, _import_path())


def innermost(function: Function) -> Function:
    """The function inside any `functools.partial`."""
    return innermost(function.func) if isinstance(function, partial) else function


def _home(function: Any, depth: int = 0) -> str:
    """The module of a function. A lambda only calls, so it goes by the own code that it calls."""
    from bench.solvers.function.contents import referents

    if isinstance(function, FunctionType) and function.__name__ == "<lambda>" and depth < 10:
        for used in referents(function).values():
            if isinstance(used, ModuleType) and _is_own(used.__name__):
                return used.__name__
            if callable(used) and _is_own(getattr(innermost(used), "__module__", "")):
                return _home(innermost(used), depth + 1)
    script = getattr(sys.modules["__main__"], "__file__", None)
    module = str(function.__module__)
    return Path(script).stem if module == "__main__" and script else module


def _is_own(module: str) -> bool:
    file = getattr(sys.modules.get(module), "__file__", None)
    is_foreign = module.partition(".")[0] in (*sys.stdlib_module_names, "bench")
    return module == "__main__" or not (is_foreign or not file or is_library(Path(file)))


def _import_path() -> tuple[str, ...]:
    return tuple(os.path.abspath(path) for path in sys.path)  # noqa: PTH100
