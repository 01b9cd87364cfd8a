"""What a function in memory consists of: its code, and everything that the code refers to.

A pickle will not do as a digest. It holds line numbers, the names of a notebook's cells, random
identifiers of classes and the order of sets, which all differ between two runs of the same code.
"""

import dis
import hashlib
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import reduce
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle  # type: ignore[import-untyped]

_PLAIN = (type(None), bool, int, float, complex, str, type(...))
_NOT_BEHAVIOUR = {"__dict__", "__weakref__", "__doc__", "__firstlineno__", "__slotnames__"}
_NOT_BEHAVIOUR |= {"_abc_impl"}


class Contents:
    """The `digest` of an object, the importable `modules` that it refers to, and its `words`.

    Those are its texts, the names that its code uses, and "module.name" for what it imported.
    """

    def __init__(self, root: object) -> None:
        self.modules: set[str] = set()
        self.words: set[str] = set()
        self._seen: dict[int, tuple[object, str]] = {}  # The object keeps its id from reuse.
        self.digest = self._digest(root)

    def _digest(self, thing: object) -> str:
        if type(thing) is str:
            self.words.add(thing)
        if type(thing) in _PLAIN:
            return hex(thing) if type(thing) is int else repr(thing)
        if type(thing) in (bytes, bytearray):
            return hashlib.sha256(thing).hexdigest()  # type: ignore[arg-type]
        if id(thing) not in self._seen:
            self._seen[id(thing)] = thing, "circular"
            parts = [self._digest(part) for part in self._parts(thing)]
            ordered = sorted(parts) if isinstance(thing, set | frozenset) else parts
            text = ascii([type(thing).__name__, ordered])
            self._seen[id(thing)] = thing, hashlib.sha256(text.encode()).hexdigest()
        return self._seen[id(thing)][1]

    def _parts(self, thing: Any) -> list[object]:
        if type(thing) in (list, tuple, set, frozenset):
            return list(thing)
        if type(thing) is dict:
            return [part for pair in thing.items() for part in pair]
        if isinstance(thing, ModuleType) and sys.modules.get(thing.__name__) is thing:
            self.modules.add(thing.__name__)
            return [thing.__name__]
        if isinstance(thing, ModuleType):
            return [{name: x for name, x in vars(thing).items() if not name.startswith("__")}]
        if is_importable(thing):
            self.modules.add(thing.__module__)
            return [f"{thing.__module__}.{thing.__qualname__}"]
        if isinstance(thing, FunctionType):
            self.modules |= {*imported_by(thing.__code__)}
            return [thing.__code__, thing.__defaults__, thing.__kwdefaults__, referents(thing)]
        if isinstance(thing, CodeType):
            counts = thing.co_argcount, thing.co_kwonlyargcount, thing.co_flags
            return [thing.co_code, thing.co_consts, thing.co_names, thing.co_varnames, counts]
        if isinstance(thing, type):
            members = sorted(vars(thing).keys() - _NOT_BEHAVIOUR)
            return [thing.__name__, thing.__bases__, {name: vars(thing)[name] for name in members}]
        return _reduced(thing)


def _reduced(thing: Any) -> list[object]:
    """The parts from which `pickle` would make the object again."""
    reducer = cloudpickle.Pickler.dispatch_table.get(type(thing))
    try:
        reduced = reducer(thing) if reducer else thing.__reduce_ex__(4)
    except TypeError:
        return []
    if isinstance(reduced, str):
        return [reduced, getattr(thing, "__wrapped__", None)]
    return [list(part) if isinstance(part, Iterator) else part for part in reduced]


def is_importable(thing: Any) -> bool:
    """Whether another process can get this function or class by importing its module."""
    with suppress(AttributeError, KeyError, TypeError):
        module = sys.modules[thing.__module__]
        found = reduce(getattr, thing.__qualname__.split("."), module)
        return found is thing and thing.__module__ != "__main__"
    return False


def referents(function: FunctionType) -> dict[str, object]:
    """The global and enclosed variables that a function uses."""
    names = [name for code in _nested(function.__code__) for name in _globals(code)]
    found = {name: function.__globals__[name] for name in names if name in function.__globals__}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # The variable has no value yet.
            found[name] = cell.cell_contents
    return found


def imported_by(code: CodeType) -> Iterator[str]:
    """The dotted names in the absolute import statements of some code. Some may not be modules."""
    for inner in _nested(code):
        steps = [step for step in dis.get_instructions(inner) if step.opname != "EXTENDED_ARG"]
        for level, members, step in zip(steps, steps[1:], steps[2:], strict=False):
            if step.opname == "IMPORT_NAME" and not level.argval:
                yield step.argval
                yield from (f"{step.argval}.{member}" for member in members.argval or ())


def _globals(code: CodeType) -> list[str]:
    loads = ("LOAD_GLOBAL", "LOAD_NAME")
    return [step.argval for step in dis.get_instructions(code) if step.opname in loads]


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)
