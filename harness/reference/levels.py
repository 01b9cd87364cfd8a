"""A bilevel program as exact inequalities."""

import math
from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction

from bench.harness.reference.inequalities import (
    Inequality,
    Rational,
    TooLarge,
    between,
    rational,
    whole,
)
from bench.harness.reference.milp import EMPTY, Milp
from bench.mps_export.program import BilevelProgram

_MOST_COLUMNS = 14
_MOST_ROWS = 24
_NARROW = 12


class Levels:
    """Both levels minimise, with costs scaled to whole numbers.

    Two variables follow the program's columns: a cap on the follower's cost, and the objective.
    """

    def __init__(self, program: BilevelProgram) -> None:
        num_rows, n = program.matrix.shape
        if n > _MOST_COLUMNS or num_rows > _MOST_ROWS:
            raise TooLarge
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
        self.costs = whole([*(sign * cost for cost in self._objective), 0, 0])
        follower_costs = dict(zip(self.followers, program.follower_costs.tolist(), strict=True))
        self.follower_costs = whole([rational(follower_costs.get(j, 0.0)) for j in range(n + 2)])
        self.capped = Inequality((*self.follower_costs[:n], -1, 0), 0)
        self.follower = self.milp(self.follower_system, self.follower_costs, self.followers)

    def milp(
        self, system: Iterable[Inequality], costs: Sequence[int], unknowns: Collection[int]
    ) -> Milp:
        return Milp(system, costs, unknowns, self.integer)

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
            least, most = (
                self.milp(system, self.unit(j, sign), self.columns).relaxed(self.origin)
                for sign in (1, -1)
            )
            if least == EMPTY:
                return range(0)
            if -most.value - least.value > _NARROW:
                return None
            return range(math.ceil(least.value), math.floor(-most.value) + 1)
        return range(int(low), int(high) + 1)

    def _bounds(self) -> list[tuple[float, float]]:
        program = self.program
        bounds = zip(program.column_lower.tolist(), program.column_upper.tolist(), strict=True)
        return [
            (-((-low) // 1) if low > -math.inf else low, high // 1 if high < math.inf else high)
            if j in self.integer
            else (low, high)
            for j, (low, high) in enumerate(bounds)
        ]
