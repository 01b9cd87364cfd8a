"""The BOUNDS section of an MPS file."""

import math
from collections.abc import Container, Iterator
from typing import NamedTuple

from bench.mps_export.draft import ModelDraft
from bench.mps_export.mps_sections import Line
from bench.mps_export.remarks import Revision
from bench.mps_export.words import LineError, number_at, parse, quote

_WITH_VALUE = ("LO", "UP", "FX", "LI", "UI")
_WITHOUT_VALUE = ("FR", "MI", "PL", "BV")


class _Bound(NamedTuple):
    line: int
    kind: str
    column: str
    value: float


def read_bounds(model: ModelDraft, lines: list[Line], is_from_or_tools: bool) -> None:
    """Of two bounds on one side the later holds, but `BV` only narrows."""
    bounds, marked = list(_bounds(lines, model.columns)), set(model.integers)
    if not is_from_or_tools:
        _check_declared(model, bounds)
    for _, kind, name, value in bounds:
        j = model.column(name)
        if kind == "BV":
            model.make_binary(j)
            if (model.lower[j], model.upper[j]) != (0, 1):
                model.remarks.revisions.add(Revision.FIXED_BINARY)
        if kind in ("LO", "LI", "FX", "FR", "MI"):
            model.lower[j] = value if kind in _WITH_VALUE else -math.inf
        if kind in ("UP", "UI", "FX", "FR", "PL"):
            model.upper[j] = value if kind in _WITH_VALUE else math.inf
        if kind in ("LI", "UI"):
            model.integers.add(j)
    # The conventions of CPLEX: a marked column with no bound at all is binary, and a negative
    # upper bound alone frees the lower one.
    model.upper |= dict.fromkeys(marked - model.lower.keys() - model.upper.keys(), 1.0)
    model.lower = {j: -math.inf for j, upper in model.upper.items() if upper < 0} | model.lower


def _check_declared(model: ModelDraft, bounds: list[_Bound]) -> None:
    """OR-Tools bounds every column, and lists an unused one only there. Else it is a typo."""
    first = next((bound for bound in bounds if bound.column not in model.columns), None)
    if first is None:
        return
    cause = f"the column {quote(first.column)} is not declared under COLUMNS"
    if model.columns.keys() - {bound.column for bound in bounds}:
        raise LineError(first.line, cause)
    model.notify(f"in line {first.line}, {cause}, so it is read as a column that no row uses.")


def _bounds(lines: list[Line], columns: Container[str]) -> Iterator[_Bound]:
    label = ""
    for number, text in lines:
        kind, *words = text.split()
        kind, value = kind.upper(), math.nan
        if kind in ("SC", "SI"):
            cause = "semi-continuous columns are not supported: use a binary column"
            raise LineError(number, cause)
        if kind not in _WITH_VALUE and kind not in _WITHOUT_VALUE:
            raise LineError(number, f"{quote(kind)} is not a type of bound")
        if words and (kind in _WITH_VALUE or _has_idle_value(words, label, columns)):
            value = number_at(words.pop(), number)
        if len(words) not in (1, 2):
            raise LineError(number, "expected a type of bound, a label, a column and a number")
        if len(words) == 2:
            if label and words[0] != label:
                raise LineError(number, f"a second set of BOUNDS, {quote(words[0])}: keep only one")
            label = words[0]
        yield _Bound(number, kind, words[-1], value)


def _has_idle_value(words: list[str], label: str, columns: Container[str]) -> bool:
    """Some writers put a value, which means nothing, after BV, FR, MI and PL too."""
    if len(words) != 2:
        return len(words) == 3
    first, second = words
    return (
        first != label and first in columns and second not in columns and parse(second) is not None
    )
