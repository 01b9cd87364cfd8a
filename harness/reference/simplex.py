"""The dual simplex method with bounded variables, in integer arithmetic.

The variables are the columns, and after them the left-hand side of each row. A row of the tableau
is a list of integers [t_1, ..., t_n, constant, denominator], and says that

    denominator · basic variable = constant + Σ t_j · (nonbasic variable j − its present value).

An infinite bound is replaced by ±`BOX`, so that the first basis is dual feasible. A result whose
proof uses such a bound is not given: the method raises TooLarge.
"""

import math
from collections.abc import Collection, Sequence
from copy import copy
from fractions import Fraction
from operator import mul
from typing import NamedTuple

from bench.harness.reference.effort import Effort, TooLarge
from bench.harness.reference.inequalities import Rational

BOX = 10**30

_CALL_OVERHEAD = 60
"""What a step costs beside its arithmetic, in the units of `Effort`."""
_BITS_OF_AN_OPERATION = 50


class Cut(NamedTuple):
    """The function (`constant` + Σ `slopes`[j] · column j) / `denominator` of the fixed columns.

    With a positive denominator it is at most the objective, whatever values those columns are
    fixed at. With a denominator of 0, the program is infeasible where the numerator is positive.
    """

    constant: int
    slopes: dict[int, int]
    denominator: int


class Simplex:
    """Minimise `costs` · v subject to `rows` · v ≤ `sides` and `lower` ≤ v ≤ `upper`."""

    def __init__(
        self,
        rows: Sequence[Sequence[int]],
        sides: Sequence[int],
        costs: Sequence[int],
        bounds: tuple[Sequence[int], Sequence[int]],
        effort: Effort,
    ) -> None:
        self._n, self._effort = len(costs), effort
        self._lower, self._upper = list(bounds[0]), [*bounds[1], *sides]
        self._nonbasic = list(range(self._n))
        self._basic = list(range(self._n, self._n + len(rows)))
        self._values = [
            low if cost > 0 or (cost == 0 and abs(low) <= abs(high)) else high
            for cost, low, high in zip(costs, *bounds, strict=True)
        ]
        # The objective is the last row. Rows are replaced and never changed, so copies share them.
        self._tableau = [[*row, sum(map(mul, row, self._values)), 1] for row in (*rows, costs)]
        self._infeasible_row: tuple[int, int, int] | None = None
        effort.spend(len(self._tableau) * self._n + _CALL_OVERHEAD)

    def with_bounds(self, j: int, low: int | None, high: int | None) -> "Simplex":
        """A copy in which a basic column has a tighter bound."""
        child = copy(self)
        for name in ("_lower", "_upper", "_nonbasic", "_basic", "_values", "_tableau"):
            setattr(child, name, getattr(self, name).copy())
        child._lower[j] = self._lower[j] if low is None else low
        child._upper[j] = self._upper[j] if high is None else high
        self._effort.spend(2 * _CALL_OVERHEAD)
        return child

    def fix(self, j: int, value: int) -> None:
        """Gives another value to a column that was fixed from the start, and so is nonbasic."""
        if step := value - self._values[j]:
            self._lower[j] = self._upper[j] = self._values[j] = value
            self._effort.spend(4 * len(self._tableau))
            for i, row in enumerate(self._tableau):
                if row[j]:
                    self._tableau[i] = [*row[:-2], row[-2] + row[j] * step, row[-1]]

    def solve(self) -> bool:
        """Whether the program is feasible. Late pivots follow Bland's rule, which cannot cycle."""
        self._infeasible_row, pivots = None, 0
        while leaving := self._leaving(by_index=pivots > 2 * len(self._upper)):
            i, direction, bound = leaving
            if (q := self._entering(self._tableau[i], direction)) is None:
                self._infeasible_row = leaving
                break
            self._pivot(i, q, bound)
            pivots += 1
        self._refuse_proof_by_box()
        return self._infeasible_row is None

    @property
    def objective(self) -> Fraction:
        return Fraction(*self._tableau[-1][-2:])

    def point(self) -> list[Rational]:
        point: list[Rational] = [0] * self._n
        for j, value in zip(self._nonbasic, self._values, strict=True):
            if j < self._n:
                point[j] = value
        for j, row in zip(self._basic, self._tableau, strict=False):
            if j < self._n:
                point[j] = Fraction(*row[-2:]) if row[-2] % row[-1] else row[-2] // row[-1]
        return point

    def most_fractional(self, integer: Collection[int]) -> tuple[int, int, bool] | None:
        """An `integer` column, the floor of its value, and whether the ceiling is nearer."""
        found, largest = None, -1.0
        for j, row in zip(self._basic, self._tableau, strict=False):
            if j in integer and row[-2] % row[-1]:
                floor, remainder = divmod(row[-2], row[-1])
                fraction = remainder / row[-1]
                if min(fraction, 1 - fraction) > largest:
                    found, largest = (j, floor, fraction > 0.5), min(fraction, 1 - fraction)
        return found

    def cut(self, fixed: Collection[int]) -> Cut:
        """The Benders cut of the last solve, in columns that were `fixed` from the start."""
        row, sign, bound, denominator = self._tableau[-1], 1, 0, self._tableau[-1][-1]
        if self._infeasible_row is not None:
            i, direction, bound = self._infeasible_row
            row, sign, denominator = self._tableau[i], -direction, 0
        slopes = {j: sign * row[j] for j in fixed if row[j]}
        here = sign * (row[-2] - bound * row[-1])
        return Cut(here - sum(a * self._values[j] for j, a in slopes.items()), slopes, denominator)

    def _leaving(self, by_index: bool) -> tuple[int, int, int] | None:
        """The most violated row, the direction in which it must move, and the bound to reach."""
        found, largest = None, -math.inf
        self._effort.spend(2 * len(self._basic) + _CALL_OVERHEAD)
        for i, j in enumerate(self._basic):
            row = self._tableau[i]
            if (excess := row[-2] - self._upper[j] * row[-1]) > 0:
                violated = i, -1, self._upper[j]
            elif j < self._n and (excess := self._lower[j] * row[-1] - row[-2]) > 0:
                violated = i, 1, self._lower[j]
            else:
                continue
            size = -j if by_index else excess.bit_length() - max(map(abs, row[:-2])).bit_length()
            if size > largest:
                found, largest = violated, size
        return found

    def _entering(self, row: Sequence[int], direction: int) -> int | None:
        """The ratio test. Of equal ratios, that of the first variable is taken."""
        found, costs, least = None, self._tableau[-1], (1, 0)
        for q, j in enumerate(self._nonbasic):
            if not (entry := direction * row[q]):
                continue
            value = self._values[q]
            if value < self._upper[j] if entry > 0 else j >= self._n or value > self._lower[j]:
                gain = least[0] * abs(entry) - abs(costs[q]) * least[1]
                if found is None or gain > 0 or (gain == 0 and j < self._nonbasic[found]):
                    found, least = q, (abs(costs[q]), abs(entry))
        return found

    def _pivot(self, i: int, q: int, bound: int) -> None:
        old, tableau = self._tableau[i], self._tableau
        sign = 1 if old[q] > 0 else -1
        pivot, step = sign * old[q], [-sign * a for a in old]
        step[q], step[-2], step[-1] = sign * old[-1], sign * (old[-1] * bound - old[-2]), 0
        changed = [k for k, row in enumerate(tableau) if row[q] and k != i]
        words = 1 + max(pivot, old[-1]).bit_length() // _BITS_OF_AN_OPERATION
        self._effort.spend((len(changed) + 2) * (len(old) + 10) * words)
        for k in changed:
            factor = tableau[k][q]
            row = [pivot * a + factor * b for a, b in zip(tableau[k], step, strict=True)]
            row[q] = factor * step[q]
            divisor = math.gcd(*row)
            tableau[k] = [a // divisor for a in row] if divisor > 1 else row
        tableau[i] = [*step[:-2], step[-2] + pivot * self._values[q], pivot]
        self._basic[i], self._nonbasic[q] = self._nonbasic[q], self._basic[i]
        self._values[q] = bound

    def _refuse_proof_by_box(self) -> None:
        row = self._tableau[-1]
        if self._infeasible_row is not None:
            i, _, bound = self._infeasible_row
            row = self._tableau[i]
            if abs(bound) == BOX:
                raise TooLarge
        if any(a and abs(value) == BOX for a, value in zip(row, self._values, strict=False)):
            raise TooLarge
