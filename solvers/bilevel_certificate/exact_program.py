"""A bilevel program as inequalities in exact numbers."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from bench.mps_export.program import BilevelProgram

Number = int | Fraction
Terms = dict[int, int]
"""Whole coefficients by column."""


class Inequality(NamedTuple):
    """`terms` · z ≤ `rhs`, or < if it is `strict`."""

    terms: Terms
    rhs: Number
    strict: bool = False


@lru_cache(maxsize=2**16)
def decimal(value: float) -> Number:
    """The number that a file spells: the shortest decimal that reads back as this float."""
    return simplest(Fraction(repr(value)))


def simplest(value: Fraction) -> Number:
    """A whole number as an `int`, with which arithmetic is far faster."""
    return value.numerator if value.denominator == 1 else value


def activity(terms: Mapping[int, Number], point: Sequence[Number]) -> Number:
    return sum(a * point[j] for j, a in terms.items() if point[j])


def scaled(terms: Mapping[int, Number]) -> tuple[Terms, Fraction]:
    """The terms as coprime whole numbers, and the positive factor that makes them so."""
    multiple = math.lcm(*(a.denominator for a in terms.values()))
    whole = {j: a.numerator * (multiple // a.denominator) for j, a in terms.items() if a}
    if (divisor := math.gcd(*whole.values()) or 1) > 1:
        whole = {j: a // divisor for j, a in whole.items()}
    return whole, Fraction(multiple, divisor)


def negated(terms: Mapping[int, int]) -> Terms:
    return {j: -a for j, a in terms.items()}


class ExactProgram:
    """Both levels minimise. `inequalities` are numbered as certificates cite them.

    Row i gives the numbers 2i (its upper side) and 2i + 1 (its lower side), and the columns' bounds
    follow in the same way. An infinite side is None.
    """

    def __init__(self, program: BilevelProgram) -> None:
        self.shape: tuple[int, int] = program.matrix.shape
        self.integer: list[bool] = program.integer.tolist()
        self.followers: set[int] = set(program.follower_columns.tolist())
        self.sign, self.offset = -1 if program.maximize else 1, decimal(float(program.offset))
        self.cost = {j: self.sign * decimal(c) for j, c in enumerate(program.objective.tolist())}
        costs = map(decimal, program.follower_costs.tolist())
        self.follower_cost = dict(zip(program.follower_columns.tolist(), costs, strict=True))

        matrix = program.matrix.tocoo()
        rows: list[dict[int, Number]] = [{} for _ in program.row_names]
        for i, j, a in zip(*(x.tolist() for x in (*matrix.coords, matrix.data)), strict=True):
            rows[i][j] = rows[i].get(j, 0) + decimal(a)
        rows += [{j: 1} for j in range(len(self.integer))]
        lowers = [*program.row_lower.tolist(), *program.column_lower.tolist()]
        uppers = [*program.row_upper.tolist(), *program.column_upper.tolist()]
        self.inequalities = [
            self.at_most(terms, decimal(rhs)) if rhs != math.inf else None
            for row, lower, upper in zip(rows, lowers, uppers, strict=True)
            for terms, rhs in ((row, upper), ({j: -a for j, a in row.items()}, -lower))
        ]
        own = [*program.follower_rows.tolist(), *(self.shape[0] + j for j in self.followers)]
        sides = ((k, self.inequalities[k]) for i in sorted(own) for k in (2 * i, 2 * i + 1))
        self.follower_inequalities = {k: side for k, side in sides if side is not None}

    def is_whole(self, terms: Mapping[int, object]) -> bool:
        """Whether whole coefficients on these columns give a whole number at every solution."""
        return all(map(self.integer.__getitem__, terms))

    def at_most(self, terms: Mapping[int, Number], rhs: Number, strict: bool = False) -> Inequality:
        """The inequality in its normal form: coprime, and rounded if its terms are whole."""
        whole, factor = scaled(terms)
        if self.is_whole(whole):
            return Inequality(whole, math.ceil(rhs * factor) - 1 if strict else rhs * factor // 1)
        return Inequality(whole, simplest(rhs * factor), strict)

    def opposite(self, inequality: Inequality) -> Inequality:
        """One that holds wherever the given one fails."""
        terms, rhs, _ = inequality
        return Inequality(negated(terms), -rhs - 1 if self.is_whole(terms) else -rhs)
