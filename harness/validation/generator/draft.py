"""A program while it is being drawn."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import product
from typing import TypeVar

import numpy as np
from numpy.random import RandomState
from scipy.sparse import csr_array

from bench.mps_export.program import BilevelProgram, Floats

T = TypeVar("T")

_DENSITIES = (1.0, 1.0, 0.75, 0.75, 0.5, 0.25, 0.0)
_ON_FOCUS = 0.8
_DIGITS = 12
"""Of a number that is not whole. Any beyond are the rounding error of a sum or a product."""


@dataclass(eq=False)
class Column:
    """A variable. `anchor` is its value at the one point that all rows are made to admit."""

    is_follower: bool
    lower: float = 0
    upper: float = 1
    anchor: float = 0
    integer: bool = True
    cost: float = 0
    follower_cost: float = 0
    stays_binary: bool = False


@dataclass(eq=False)
class Row:
    """A constraint. Without `sides`, they lie `below` and `above` its value at the anchor."""

    is_follower: bool
    terms: dict[Column, float]
    below: float = math.inf
    above: float = math.inf
    sides: tuple[float, float] | None = None

    def limits(self) -> tuple[float, float]:
        if self.sides is not None:
            return _tidy(self.sides[0]), _tidy(self.sides[1])
        activity = sum(_exact(a) * _exact(column.anchor) for column, a in self.terms.items())
        return float(activity - _exact(self.below)), float(activity + _exact(self.above))

    def scale(self, factor: float) -> None:
        self.terms = {column: factor * a for column, a in self.terms.items()}
        self.below, self.above = factor * self.below, factor * self.above
        self.sides = self.sides and (factor * self.sides[0], factor * self.sides[1])


@dataclass
class Draft:
    """Begins as a plain program: bounded integers from 0, small whole numbers, and ≤ rows.

    Most traits land on the row and the column in `focus`, so that they meet there. `densities`
    has one entry for each block of the matrix, by whether its rows and columns are the follower's.
    """

    random: RandomState
    columns: list[Column] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    offset: float = 0
    maximize: bool = False
    follower_maximizes: bool = False
    long_names: bool = False
    unsorted_aux: bool = False
    focus: list[Column | Row] = field(default_factory=list)
    densities: dict[tuple[bool, bool], float] = field(default_factory=dict)
    largest_entry: int = 6

    @classmethod
    def plain(cls, random: RandomState, leaders: int, followers: int, rows: int) -> "Draft":
        """With so many columns of each level, and so many rows of the follower."""
        draft = cls(random)
        draft.densities = {b: draft.pick(_DENSITIES) for b in product((False, True), (False, True))}
        draft.largest_entry = draft.pick((2, 6, 6, 6, 12, 50))
        for is_follower in [False] * leaders + [True] * followers:
            draft.add_column(is_follower)
        for _ in range(rows):
            draft.add_row(True, [draft.pick(draft.followers)], draft.columns)
        column, row = draft.pick(draft.columns), draft.pick(draft.rows)
        row.terms.setdefault(column, draft.coefficient())
        draft.focus = [column, row]
        return draft

    @property
    def leaders(self) -> list[Column]:
        return [column for column in self.columns if not column.is_follower]

    @property
    def followers(self) -> list[Column]:
        return [column for column in self.columns if column.is_follower]

    @property
    def follower_rows(self) -> list[Row]:
        return [row for row in self.rows if row.is_follower]

    def between(self, low: float, high: float) -> int:
        return int(low) + int(self.random.random_sample() * (int(high) - int(low) + 1))

    def chance(self, probability: float = 0.5) -> bool:
        return self.random.random_sample() < probability

    def pick(self, options: Sequence[T]) -> T:
        return options[self.between(0, len(options) - 1)]

    def some(self, options: Sequence[T]) -> list[T]:
        """Each with even odds, and at least one if there are any."""
        chosen = [option for option in options if self.chance()]
        return chosen or ([self.pick(options)] if options else [])

    def target(self, options: Sequence[T]) -> T:
        """Mostly the one in focus, if it is among them."""
        focused = [option for option in options if option in self.focus]
        return self.pick(focused if focused and self.chance(_ON_FOCUS) else options)

    def targets(self, options: Sequence[T]) -> list[T]:
        """The `target`, with none, some or all of the others."""
        if not options:
            return []
        first, share = self.target(options), self.pick((0, 0, 0.5, 0.5, 1))
        return [first, *(o for o in options if o is not first and self.chance(share))]

    def offer_focus(self, new: Column | Row) -> None:
        """A row or column that a trait has added mostly becomes the one in focus."""
        if self.chance(0.7):
            self.focus = [new, *(old for old in self.focus if type(old) is not type(new))]

    def shuffled(self, options: Sequence[T]) -> list[T]:
        return [options[k] for k in self.random.permutation(len(options))]

    def coefficient(self, largest: int | None = None) -> int:
        return self.pick((-1, 1)) * self.between(1, largest or self.largest_entry)

    def add_column(self, is_follower: bool) -> Column:
        column = Column(is_follower, upper=self.between(1, 5), cost=self.coefficient(9))
        column.anchor = self.between(0, column.upper)
        column.follower_cost = self.coefficient(5) if is_follower else 0
        self.columns.append(column)
        return column

    def add_row(self, is_follower: bool, sure: Sequence[Column], likely: Sequence[Column]) -> Row:
        odds = (self.densities.get((is_follower, column.is_follower), 0.75) for column in likely)
        columns = [*sure, *(c for c, p in zip(likely, odds, strict=True) if self.chance(p))]
        row = Row(is_follower, {column: self.coefficient() for column in columns})
        row.above = self.between(0, self.largest_entry)
        self.rows.append(row)
        return row

    def shift(self, column: Column, step: int) -> None:
        """Replaces the column by itself plus `step`."""
        column.lower, column.upper = column.lower + step, column.upper + step
        column.anchor += step
        for row in self.rows:
            if row.sides is not None and column in row.terms:
                moved = _exact(row.terms[column]) * step
                row.sides = float(_exact(row.sides[0]) + moved), float(_exact(row.sides[1]) + moved)

    def cover_every_column(self) -> None:
        """Puts each column that is in no row into one, and links the two levels."""
        for column in self.columns:
            if not any(column in row.terms for row in self.rows):
                self.pick(self.rows).terms[column] = self.coefficient()
        if all(column.is_follower for row in self.follower_rows for column in row.terms):
            self.target(self.follower_rows).terms[self.target(self.leaders)] = self.coefficient()

    def program(self) -> BilevelProgram:
        columns, rows = self.columns, self.rows
        followers = [j for j, column in enumerate(columns) if column.is_follower]
        follower_rows = [i for i, row in enumerate(rows) if row.is_follower]
        if self.unsorted_aux:
            followers, follower_rows = followers[::-1], self.shuffled(follower_rows)
        matrix = [[row.terms.get(column, 0) for column in columns] for row in rows]
        limits = (np.array([row.limits() for row in rows]) + 0.0).reshape(len(rows), 2)
        column_names, row_names = self._names()
        return BilevelProgram(
            name="case",
            column_names=column_names,
            row_names=row_names,
            matrix=csr_array(_decimals(matrix).reshape(len(rows), len(columns))),
            row_lower=limits[:, 0],
            row_upper=limits[:, 1],
            column_lower=_decimals([column.lower for column in columns]),
            column_upper=_decimals([column.upper for column in columns]),
            integer=np.array([column.integer for column in columns]),
            objective=_decimals([-c.cost if self.maximize else c.cost for c in columns]),
            offset=float(self.offset),
            maximize=self.maximize,
            follower_columns=np.array(followers, dtype=np.int64),
            follower_rows=np.array(follower_rows, dtype=np.int64),
            follower_objective=_decimals(
                [(-1) ** self.follower_maximizes * columns[j].follower_cost for j in followers]
            ),
            follower_maximizes=self.follower_maximizes,
        )

    def _names(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        x, y, leader_row, follower_row = _LONG_STEMS if self.long_names else ("x", "y", "u", "f")
        names: dict[object, str] = {}
        for stem, group in (
            (x, self.leaders),
            (y, self.followers),
            (leader_row, [row for row in self.rows if not row.is_follower]),
            (follower_row, self.follower_rows),
        ):
            names |= {member: f"{stem}{k}" for k, member in enumerate(group)}
        return tuple(names[c] for c in self.columns), tuple(names[row] for row in self.rows)


_LONG_STEMS = ("leader_column_", "follower_column_", "leader_row_", "follower_row_")


def _tidy(number: float) -> float:
    return number + 0.0 if math.isinf(number) or number % 1 == 0 else float(f"{number:.{_DIGITS}g}")


def _exact(number: float) -> Decimal:
    return Decimal(repr(_tidy(number)))


def _decimals(numbers: Sequence[object]) -> Floats:
    """Without the rounding errors that sums and products of decimals have in floating point."""
    array = np.array(numbers, dtype=float)
    return np.array([_tidy(v) for v in array.ravel().tolist()]).reshape(array.shape)
