"""The dual simplex method in rational arithmetic, for where floating point leaves a doubt.

A basis is a set of tight rows and as many basic columns. Every other column is at a bound, so the
systems to solve are only as large as the number of tight rows.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count

from bench.solvers.bilevel_certificate.exact_program import Inequality, Number, activity, simplest
from bench.solvers.settings import Deadline, TimeUp

FAR = 10**60
"""The bound that stands in for an infinite one. A point that reaches it shows a ray."""

_GREEDY_PIVOTS = 50
"""After so many, Bland's rule takes over, which cannot cycle."""

Vector = dict[int, Number]
Bounds = Sequence[Number | None]


@dataclass
class Basis:
    """`at_upper` are the nonbasic columns to start at their upper bound."""

    rows: list[int] = field(default_factory=list)
    columns: list[int] = field(default_factory=list)
    at_upper: set[int] = field(default_factory=set)


@dataclass(frozen=True)
class Solved:
    """An optimal `point` and its duals by row or, with no point, a Farkas proof."""

    point: list[Number] | None
    multipliers: Vector


def solve_exactly(
    rows: Mapping[int, Inequality],
    cost: Mapping[int, Number],
    bounds: tuple[Bounds, Bounds],
    deadline: Deadline,
    start: Basis | None = None,
) -> Solved:
    """Minimises within bounds that do not cross. A `start` that is not dual feasible is dropped."""
    simplex = _DualSimplex(rows, cost, bounds, start or Basis())
    for pivots in count():
        if deadline.passed:
            raise TimeUp
        if (solved := simplex.pivot(is_greedy=pivots < _GREEDY_PIVOTS)) is not None:
            return solved
    raise AssertionError


class _DualSimplex:
    def __init__(
        self,
        rows: Mapping[int, Inequality],
        cost: Mapping[int, Number],
        bounds: tuple[Bounds, Bounds],
        start: Basis,
    ) -> None:
        self.rows, self.cost = rows, cost
        self.lower = [-FAR if bound is None else bound for bound in bounds[0]]
        self.upper = [FAR if bound is None else bound for bound in bounds[1]]
        self.tight, self.basic = list(start.rows), list(start.columns)
        self.point: list[Number] = [
            next(
                (
                    bound
                    for bound in sides[:: -1 if j in start.at_upper else 1]
                    if bound is not None
                ),
                0,
            )
            for j, sides in enumerate(zip(*bounds, strict=True))
        ]
        duals = self._multipliers(cost) if len(self.tight) == len(self.basic) else None
        if duals is None or any(dual < 0 for dual in duals.values()):
            self.tight, self.basic = [], []

    def pivot(self, is_greedy: bool) -> Solved | None:
        """Makes one violated row or bound tight, unless the program is solved."""
        duals = self._multipliers(self.cost) or {}
        reduced = self._remainder(self.cost, duals)
        for j, value in reduced.items():
            self.point[j] = self.lower[j] if value > 0 else self.upper[j]
        self._solve_basic_columns()
        if (violated := self._violated(is_greedy)) is None:
            return Solved(self.point, {k: dual for k, dual in duals.items() if dual})
        is_row, k, terms = violated
        ray = self._multipliers(terms) or {}
        ratios = [(duals[i] / Fraction(-a), True, i) for i, a in ray.items() if a < 0]
        for j, a in self._remainder(terms, ray).items():
            if self.point[j] != (self.lower[j] if a > 0 else self.upper[j]):
                ratios.append((abs(reduced.get(j, 0) / Fraction(a)), False, j))
        if not ratios:
            return Solved(None, {i: a for i, a in ray.items() if a} | ({k: 1} if is_row else {}))
        _, row_leaves, leaving = min(ratios)
        if is_row:
            self.tight.append(k)
        else:
            self.basic.remove(k)
            self.point[k] = self.upper[k] if terms[k] > 0 else self.lower[k]
        if row_leaves:
            self.tight.remove(leaving)
        else:
            self.basic.append(leaving)
        return None

    def _multipliers(self, terms: Mapping[int, Number]) -> Vector | None:
        """Those of the tight rows that cancel the terms on the basic columns."""
        equations: dict[int, Vector] = {j: {} for j in self.basic}
        for k in self.tight:
            row = self.rows[k].terms
            for j in row.keys() & equations.keys():
                equations[j][k] = row[j]
        return _solve_system((row, -terms.get(j, 0)) for j, row in equations.items())

    def _remainder(self, terms: Mapping[int, Number], multipliers: Vector) -> Vector:
        """The entries of the terms plus the multiplied rows that are not zero."""
        whole, factor = _over_one_denominator(multipliers)
        total = {j: a * factor for j, a in terms.items()}
        for k, multiplier in whole.items():
            for j, a in self.rows[k].terms.items() if multiplier else ():
                total[j] = total.get(j, 0) + multiplier * a
        return {j: Fraction(a, factor) for j, a in total.items() if a}

    def _solve_basic_columns(self) -> None:
        point, basic = self.point, set(self.basic)
        for j in basic:
            point[j] = 0
        values = _solve_system(
            ({j: terms[j] for j in terms.keys() & basic}, rhs - activity(terms, point))
            for terms, rhs, _ in map(self.rows.__getitem__, self.tight)
        )
        for j, value in (values or {}).items():
            point[j] = value

    def _violated(self, is_greedy: bool) -> tuple[bool, int, Mapping[int, int]] | None:
        """Whether it is a row, its number or column, and its terms."""
        found: list[tuple[Number, bool, int, Mapping[int, int]]] = []
        for j in self.basic:
            if not self.lower[j] <= (value := self.point[j]) <= self.upper[j]:
                excess = max(value - self.upper[j], self.lower[j] - value)
                found.append((excess, False, j, {j: 1 if value > self.upper[j] else -1}))
        whole, factor = _over_one_denominator({j: v for j, v in enumerate(self.point) if v})
        for k, (terms, rhs, _) in self.rows.items():
            used = sum(terms[j] * whole[j] for j in terms.keys() & whole.keys())
            if (excess := used - rhs * factor) > 0:
                size = factor * max(map(abs, terms.values()), default=1)
                found.append((Fraction(excess, size), True, k, terms))
        if not found:
            return None
        return min(found, key=lambda each: (-each[0] * is_greedy, *each[1:3]))[1:]


def _over_one_denominator(vector: Vector) -> tuple[dict[int, int], int]:
    factor = math.lcm(*(value.denominator for value in vector.values()))
    return {j: v.numerator * (factor // v.denominator) for j, v in vector.items()}, factor


def _solve_system(equations: Iterable[tuple[Mapping[int, Number], Number]]) -> Vector | None:
    """Gaussian elimination on a sparse square system, or None if it is singular."""
    pivots: dict[int, tuple[Vector, Number]] = {}
    for given, rhs in sorted(equations, key=lambda equation: len(equation[0])):
        terms = dict(given)
        while known := terms.keys() & pivots.keys():
            for j in [j for j in pivots if j in known] if len(known) > 1 else known:
                if factor := terms.pop(j, 0):
                    others, value = pivots[j]
                    rhs -= factor * value
                    for i, a in others.items():
                        terms[i] = terms.get(i, 0) - factor * a
        if (pivot := next((j for j, a in terms.items() if a), None)) is None:
            return None
        size = terms.pop(pivot)
        pivots[pivot] = {j: Fraction(a, size) for j, a in terms.items() if a}, Fraction(rhs, size)
    solution: Vector = {}
    for j, (others, value) in reversed(pivots.items()):
        solution[j] = simplest(Fraction(value - sum(a * solution[i] for i, a in others.items())))
    return solution
