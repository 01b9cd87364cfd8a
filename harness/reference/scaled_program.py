"""A bilevel program as exact inequalities."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property

from bench.harness.reference.branch_and_bound import BranchAndBound
from bench.harness.reference.effort import Effort
from bench.harness.reference.inequalities import (
    Inequality,
    Rational,
    between,
    clear_denominators,
    rational,
)
from bench.harness.reference.projected_milp import EMPTY, ProjectedMilp
from bench.mps_export.program import BilevelProgram

_NARROW = 12
"""The widest range of an integer column whose values are listed without a look at the rows."""


class ScaledProgram:
    """The program with every row and both objectives scaled to integers. Both levels minimise.

    Two variables follow the program's columns: a cap on the follower's cost, and the objective.
    """

    def __init__(self, program: BilevelProgram, effort: Effort) -> None:
        n, self.effort = len(program.column_names), effort
        self.program, self.columns, self.cap = program, range(n), n
        self.origin: list[Rational] = [0] * (n + 2)
        self.integer = {j for j in self.columns if program.integer[j]}
        self.followers: list[int] = program.follower_columns.tolist()

        matrix = [[*map(rational, row), 0, 0] for row in program.matrix.toarray().tolist()]
        sides = program.row_lower.tolist(), matrix, program.row_upper.tolist()
        rows = [between(*row) for row in zip(*sides, strict=True)]
        bounds = [between(low, self.unit(j), high) for j, (low, high) in enumerate(self._bounds())]
        self.system = [row for group in (*rows, *bounds) for row in group]
        own = [*(rows[i] for i in program.follower_rows), *(bounds[j] for j in self.followers)]
        self.follower_system = [row for group in own for row in group]

        self._objective = [rational(cost) for cost in program.objective.tolist()]
        sign = -1 if program.maximize else 1
        self.costs = clear_denominators([*(sign * cost for cost in self._objective), 0, 0])
        follower_costs = dict(zip(self.followers, program.follower_costs.tolist(), strict=True))
        self.follower_costs = clear_denominators(
            [rational(follower_costs.get(j, 0.0)) for j in range(n + 2)]
        )
        self.capped = Inequality((*self.follower_costs[:n], -1, 0), 0)

    @cached_property
    def follower(self) -> ProjectedMilp:
        return self.milp(self.follower_system, self.follower_costs, self.followers)

    def milp(
        self, system: Iterable[Inequality], costs: Sequence[int], unknowns: Collection[int]
    ) -> ProjectedMilp:
        return ProjectedMilp(system, costs, unknowns, self.integer, self.effort)

    def branch_and_bound(
        self, system: Iterable[Inequality], costs: Sequence[int], unknowns: Collection[int]
    ) -> BranchAndBound:
        return BranchAndBound(system, costs, unknowns, self.integer, self.effort)

    def point(self, fixed: Mapping[int, int]) -> list[Rational]:
        """With these values, and 0 for every other variable."""
        return [fixed.get(j, 0) for j in range(len(self.origin))]

    def unit(self, j: int, sign: int = 1) -> list[int]:
        return [sign * (k == j) for k in range(len(self.origin))]

    def objective(self, point: Sequence[Rational]) -> Fraction:
        """The leader's objective as the program states it."""
        total = sum(cost * value for cost, value in zip(self._objective, point, strict=False))
        return Fraction(total + rational(float(self.program.offset)))

    def stated(self, cost: Rational | float) -> Fraction | float:
        """A value of the scaled `costs`, as one of the program's objective."""
        sign = -1 if self.program.maximize else 1
        if isinstance(cost, float):
            return sign * cost
        factor = math.lcm(*(number.denominator for number in self._objective))
        return Fraction(sign * cost, factor) + rational(float(self.program.offset))

    def values(self, j: int, system: Sequence[Inequality]) -> range | None:
        """The values that an integer column can take within `system`, or None if they are many."""
        low, high = self._bounds()[j]
        if high - low > _NARROW:
            minimum, negated_maximum = (
                self.milp(system, self.unit(j, sign), self.columns).relaxed(self.origin)
                for sign in (1, -1)
            )
            if minimum == EMPTY:
                return range(0)
            if -negated_maximum.value - minimum.value > _NARROW:
                return None
            return range(math.ceil(minimum.value), math.floor(-negated_maximum.value) + 1)
        return range(int(low), int(high) + 1)

    def wide_values(self, j: int) -> range:
        """The values of an integer column, however many, within all rows and bounds."""
        low, high = self._bounds()[j]
        if high - low <= _NARROW:
            return range(int(low), int(high) + 1)
        ends = []
        for sign in (1, -1):
            relaxation = BranchAndBound(
                self.system, self.unit(j, sign), self.columns, {j}, self.effort
            )
            if (found := relaxation.minimise(self.origin)) is None:
                return range(0)
            ends.append(int(found[1][j]))
        return range(ends[0], ends[1] + 1)

    def _bounds(self) -> list[tuple[float, float]]:
        program = self.program
        bounds = zip(program.column_lower.tolist(), program.column_upper.tolist(), strict=True)
        return [
            (-((-low) // 1) if low > -math.inf else low, high // 1 if high < math.inf else high)
            if j in self.integer
            else (low, high)
            for j, (low, high) in enumerate(bounds)
        ]
