"""A mixed-integer linear program with parameters, by branch and bound on exact LP relaxations."""

import math
from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction

from bench.harness.reference.effort import Effort, TooLarge
from bench.harness.reference.inequalities import Inequality, Rational
from bench.harness.reference.projected_milp import EMPTY, Found, Infimum
from bench.harness.reference.simplex import BOX, Simplex

SparseRow = tuple[dict[int, int], int]
"""The terms by column, and the upper limit of their sum."""


class BranchAndBound:
    """Minimise `costs` · v over the `unknowns`. The other variables are parameters.

    It takes larger systems than `ProjectedMilp`, but no strict inequality, and raises TooLarge
    where the relaxation is unbounded.
    """

    def __init__(
        self,
        system: Iterable[Inequality],
        costs: Sequence[int],
        unknowns: Collection[int],
        integer: Collection[int],
        effort: Effort,
    ) -> None:
        self._rows = sparse_rows(system)
        self._costs, self._unknowns, self._integer, self._effort = costs, unknowns, integer, effort
        self._has_whole_values = all(j in integer for j in unknowns if costs[j])

    def minimise(self, parameters: Sequence[Rational], cutoff: Infimum = EMPTY) -> Found | None:
        """The optimum and an optimal point, or None if nothing is below `cutoff`."""
        point = list(parameters)
        if (presolved := self._presolved(point)) is None:
            return None
        root, free = presolved
        integer = {k for k, j in enumerate(free) if j in self._integer}
        constant = sum(cost * point[j] for j, cost in enumerate(self._costs) if j not in free)
        upper_bound, incumbent, nodes = cutoff.value - constant, None, [root]
        while nodes:
            node = nodes.pop()
            if not node.solve():
                continue
            bound = math.ceil(node.objective) if self._has_whole_values else node.objective
            if bound >= upper_bound:
                continue
            if (fractional := node.most_fractional(integer)) is None:
                upper_bound, incumbent = bound, node.point()
                continue
            k, floor, is_up_first = fractional
            children = [node.with_bounds(k, floor + 1, None), node.with_bounds(k, None, floor)]
            nodes += children[::-1] if is_up_first else children
        if incumbent is None:
            return None
        if any(abs(value) == BOX for value in incumbent):
            raise TooLarge  # It is optimal, but no float would hold it well enough to check.
        for j, value in zip(free, incumbent, strict=True):
            point[j] = value
        return Infimum(upper_bound + constant), point

    def _presolved(self, point: list[Rational]) -> tuple[Simplex, list[int]] | None:
        """The relaxation in the unknowns that are not fixed. The others are written to `point`."""
        rows, free = self._rows, list(self._unknowns)
        lower, upper = dict.fromkeys(free, -BOX), dict.fromkeys(free, BOX)
        while True:
            self._effort.spend(sum(20 + 2 * len(terms) for terms, _ in rows))
            rows = [_substituted(row, point, lower) for row in rows]
            rows = take_bounds(rows, lower, upper, self._integer)
            if any(lower[j] > upper[j] for j in free) or any(not t and b < 0 for t, b in rows):
                return None
            rows = [row for row in rows if row[0]]
            if not (fixed := [j for j in free if lower[j] == upper[j]]):
                break
            for j in fixed:
                point[j] = lower.pop(j)
            free = list(lower)
        matrix = [[terms.get(j, 0) for j in free] for terms, _ in rows]
        bounds = [lower[j] for j in free], [upper[j] for j in free]
        costs, sides = [self._costs[j] for j in free], [side for _, side in rows]
        return Simplex(matrix, sides, costs, bounds, self._effort), free


def sparse_rows(system: Iterable[Inequality]) -> list[SparseRow]:
    return [({j: a for j, a in enumerate(row.terms) if a}, row.side) for row in system]


def take_bounds(
    rows: Iterable[SparseRow],
    lower: dict[int, int],
    upper: dict[int, int],
    integer: Collection[int],
) -> list[SparseRow]:
    """The rows that are left once those that state a whole bound have gone into the bounds."""
    left = []
    for terms, side in rows:
        if len(terms) == 1:
            [(j, a)] = terms.items()
            if j in lower and (j in integer or side % a == 0) and abs(side) < BOX * abs(a):
                if a > 0:
                    upper[j] = min(upper[j], side // a)
                else:
                    lower[j] = max(lower[j], -(side // -a))
                continue
        left.append((terms, side))
    return left


def _substituted(row: SparseRow, point: Sequence[Rational], kept: Collection[int]) -> SparseRow:
    """With the values of `point` for all variables but the `kept`."""
    terms = {j: a for j, a in row[0].items() if j in kept}
    if len(terms) == len(row[0]):
        return row
    side = row[1] - sum(a * point[j] for j, a in row[0].items() if j not in kept)
    if isinstance(side, Fraction):
        return {j: a * side.denominator for j, a in terms.items()}, side.numerator
    return terms, side
