"""The columns, rows and objective that a user means by a library's objects, or by their names."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from bench.common.errors import InputError
from bench.mps_export.libraries.interface import Expression, Kind, LibraryModel


class Selector:
    """Finds variables, or constraints, in any nesting of collections."""

    def __init__(self, model: LibraryModel, kind: Kind) -> None:
        self._model, self._kind = model, kind

    def positions(self, item: Any) -> Iterator[int]:
        model, kind = self._model, self._kind
        if isinstance(item, str):
            yield from self._named(item)
        elif (found := model.kind_of(item)) is None:
            for member in self._members(item):
                yield from self.positions(member)
        elif found != kind:
            raise InputError(f"a {found} stands where a {kind} is needed")
        else:
            yield from [model.column_of(item)] if kind == "variable" else model.rows_of(item)

    def _members(self, item: Any) -> Iterable[Any]:
        members = self._model.members_of(item, self._kind)
        if members is not None:
            return members
        if hasattr(item, "to_numpy") or isinstance(item, np.ndarray):  # Of pandas, or of NumPy.
            return np.asarray(item).ravel().tolist()  # type: ignore[no-any-return]
        # An expression can be a mapping, or iterable, too.
        if isinstance(item, Iterable) and self._model.expression_of(item) is None:
            return item.values() if isinstance(item, Mapping) else item
        raise InputError(f"{described(item)} is no {self._kind}, name or collection of them")

    def _named(self, name: str) -> Iterable[int]:
        exact, indexed = self._by_name
        if len(exact.get(name, ())) > 1:
            raise InputError(f"{len(exact[name])} {self._kind}s are named {name!r}")
        if name in exact:
            return exact[name]
        if (found := self._model.find(name, self._kind)) is not None:
            return self.positions(found)
        if name not in indexed:
            raise InputError(f"the model has no {self._kind} {name!r}")
        return indexed[name]

    @cached_property
    def _by_name(self) -> tuple[dict[str, list[int]], dict[str, list[int]]]:
        """Positions by whole name, and by what stands before an index in brackets."""
        exact, indexed = defaultdict(list), defaultdict(list)
        parts: Iterable[Any] = self._model.columns if self._kind == "variable" else self._model.rows
        for k, name in enumerate(part.name for part in parts):
            exact[name].append(k)
            if name.endswith("]"):
                indexed[name.partition("[")[0]].append(k)
        return exact, indexed


def objective_of(model: LibraryModel, item: Any) -> tuple[Expression, bool | None]:
    """The expression, and whether it says itself that it is to be maximised."""
    if isinstance(item, str):
        if (found := model.find(item, "variable")) is not None:
            return objective_of(model, found)
        columns = list(Selector(model, "variable").positions(item))
        if len(columns) != 1:
            raise InputError(f"{item!r} names {len(columns)} variables, and not one")
        return Expression([(columns[0], 1.0)]), None
    if isinstance(item, np.ndarray) and item.size == 1:
        item = np.asarray(item).item()
    if isinstance(item, Real):
        return Expression(constant=float(item)), None
    expression = model.expression_of(item)
    if expression is None:
        raise InputError(f"{described(item)} is not one linear expression of the model's library")
    return expression, model.sense_of(item)


def described(item: Any) -> str:
    return repr(item) if item is None or isinstance(item, Real) else f"this {type(item).__name__}"
