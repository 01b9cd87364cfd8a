"""A library's model, split between the leader and the follower, as the arrays of a program."""

import math
from collections.abc import Iterator, Set
from contextlib import contextmanager
from typing import Any

import numpy as np
from scipy import sparse

from bench.common.errors import InputError
from bench.common.notices import notify
from bench.mps_export.libraries.interface import ONLY_LINEAR, Column, Expression, LibraryModel, Row
from bench.mps_export.libraries.names import fit_names, listed
from bench.mps_export.libraries.selecting import Selector, objective_of
from bench.mps_export.words import INFINITY


def split(
    model: LibraryModel, columns: Any, rows: Any, objective: Any, maximizes: bool | None
) -> dict[str, Any]:
    """The arguments of `from_arrays`, given the follower's parts as the library's objects."""
    with _argument("follower_columns"):
        own = set(Selector(model, "variable").positions(columns))
    if not own:
        raise InputError("follower_columns is empty")
    # Before the rows are looked up, so that a nonlinear one among them is refused as such.
    _check_linear(model, model.objective, "the leader's objective", own)
    for row in model.rows:
        _check_linear(model, row.body, f"the constraint {row.name!r}", own)
    with _argument("follower_rows"):
        own_rows = set(Selector(model, "constraint").positions(rows))
    with _argument("follower_objective"):
        goal, own_sense = objective_of(model, objective)
    _check_linear(model, goal, "the follower's objective", own)
    model.review(sorted(own))
    costs = _dense(goal, len(model.columns))
    slacks = {j: i for j, i in model.range_slacks.items() if not costs[j]}
    _tell_of_dropped_terms(model, goal, [j for j in np.flatnonzero(costs).tolist() if j not in own])
    kept = [j for j in range(len(model.columns)) if j not in slacks]
    ranges = _with_ranges(model, slacks)
    kept_columns = [model.columns[j] for j in kept]
    _check_bounds(kept_columns, ranges)
    return {
        "name": model.name or "model",
        "matrix": _matrix(model)[:, kept],
        "column_names": fit_names([column.name for column in kept_columns], "z", "variable"),
        "column_lower": [column.lower for column in kept_columns],
        "column_upper": [column.upper for column in kept_columns],
        "integer": [column.integer for column in kept_columns],
        "row_names": fit_names([row.name for row in ranges], "r", "constraint"),
        "row_lower": [row.lower - row.body.constant for row in ranges],
        "row_upper": [row.upper - row.body.constant for row in ranges],
        "objective": _dense(model.objective, len(model.columns))[kept],
        "offset": model.objective.constant,
        "maximize": model.maximize,
        "follower_columns": [k for k, j in enumerate(kept) if j in own],
        "follower_rows": own_rows,
        "follower_objective": [costs[j] for j in kept if j in own],
        "follower_maximizes": bool(own_sense if maximizes is None else maximizes),
    }


@contextmanager
def _argument(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _check_linear(model: LibraryModel, expression: Expression, where: str, own: Set[int]) -> None:
    for pair in expression.products:
        leaders, followers = sorted(pair, key=own.__contains__)
        if leaders not in own and followers in own:
            raise InputError(
                f"{where} has a product of the leader's variable {model.columns[leaders].name!r} "
                f"and the follower's variable {model.columns[followers].name!r}: {ONLY_LINEAR}. "
                "If one of the two is binary and the other is bounded, linearise the product"
            )
    for pair in expression.products[:1]:
        product = " * ".join(repr(model.columns[j].name) for j in pair)
        raise InputError(f"{where} has the quadratic term {product}: {ONLY_LINEAR}")
    if expression.nonlinear:
        raise InputError(f"{where} is nonlinear: {ONLY_LINEAR}")
    for j, entry in expression.terms:
        if not abs(entry) < INFINITY:
            raise InputError(f"{where} has {entry} as the coefficient of {model.columns[j].name!r}")
    if math.isnan(expression.constant):
        raise InputError(f"{where} has nan as its constant")


def _check_bounds(columns: list[Column], rows: list[Row]) -> None:
    parts: list[Column | Row] = [*columns, *rows]
    for part in parts:
        if not (part.lower < INFINITY and part.upper > -INFINITY):
            raise InputError(f"{part.name!r} cannot lie between {part.lower} and {part.upper}")


def _tell_of_dropped_terms(model: LibraryModel, goal: Expression, leaders: list[int]) -> None:
    dropped = [f"its constant {goal.constant:g}"] if goal.constant else []
    if leaders:
        dropped += [f"its terms in the leader's {listed([model.columns[j].name for j in leaders])}"]
    if dropped:
        notify(
            f"The follower's objective is taken without {' and '.join(dropped)}, "
            "which cannot change the follower's reply."
        )


def _dense(expression: Expression, count: int) -> Any:
    sums = np.zeros(count)
    for j, entry in expression.terms:
        sums[j] += entry
    return sums


def _matrix(model: LibraryModel) -> sparse.csr_array:
    starts = np.cumsum([0, *(len(row.body.terms) for row in model.rows)])
    columns = np.array([j for row in model.rows for j, _ in row.body.terms], dtype=np.int64)
    entries = np.array([entry for row in model.rows for _, entry in row.body.terms], dtype=float)
    return sparse.csr_array((entries, columns, starts), (len(model.rows), len(model.columns)))


def _with_ranges(model: LibraryModel, slacks: dict[int, int]) -> list[Row]:
    """The rows, with each equation a·z ± s = b, 0 ≤ s ≤ width, as the range that it stands for.

    Left as a column, the slack of a follower's row would be the leader's to choose.
    """
    rows = list(model.rows)
    for j, i in slacks.items():
        row = rows[i]
        other = _other_side(row.upper, dict(row.body.terms)[j] * model.columns[j].upper)
        rows[i] = Row(row.name, min(row.upper, other), row.body, max(row.upper, other))
    return rows


def _other_side(side: float, width: float) -> float:
    """The shortest decimal at `width` below `side`: 0.1, where subtraction gives 0.09999…98."""
    rounded = (float(f"{side - width:.{digits}g}") for digits in range(1, 17))
    return next((other for other in rounded if side - other == width), side - width)
