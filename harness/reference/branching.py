"""The optimum where linking columns are continuous, or have too many values to list.

Fix the integer part z of a reply. The points at which z, with the best continuous part, is open
to the follower and better than the point's own reply form a polyhedron B(z). The bilevel feasible
set is the relaxation without all B(z). The search branches on the inequality of B(z) that fails.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, product
from operator import mul

from bench.harness.reference.effort import TooLarge
from bench.harness.reference.inequalities import Inequality
from bench.harness.reference.projected_milp import EMPTY, UNBOUNDED, Found, Infimum
from bench.harness.reference.scaled_program import ScaledProgram

_MOST_NODES = 300
_MOST_REPLIES = 64
_FAR = 1000
"""In an unbounded node, the point to separate is taken so far down the objective."""


class Branching:
    """Branch and bound over the relaxation, on the inequalities of the sets B(z)."""

    def __init__(self, scaled: ScaledProgram) -> None:
        self._scaled = scaled
        self._nodes = count()

    def minimise(self, fixed: Mapping[int, int], cutoff: Infimum) -> Found | None:
        """The best bilevel feasible point with these values, if it is below `cutoff`."""
        scaled, best = self._scaled, None
        open_nodes = [[row.given(fixed) for row in scaled.system]]
        while open_nodes:
            node = open_nodes.pop()
            if (found := self._solve(node, fixed, cutoff)) is None:
                continue
            if (beaten := self._violated(node, fixed, found)) is None:
                best, cutoff = found, found[0]
            else:
                open_nodes += [[*node, *beaten[:k], row.negated()] for k, row in enumerate(beaten)]
        return best

    def _solve(
        self, node: Sequence[Inequality], fixed: Mapping[int, int], cutoff: Infimum
    ) -> Found | None:
        if next(self._nodes) > _MOST_NODES:
            raise TooLarge
        scaled = self._scaled
        milp = scaled.milp(node, scaled.costs, [j for j in scaled.columns if j not in fixed])
        return milp.minimise(scaled.point(fixed), cutoff)

    def _violated(
        self, node: Sequence[Inequality], fixed: Mapping[int, int], found: Found
    ) -> list[Inequality] | None:
        """A B(z) to branch on, or None if the node's infimum is that of bilevel feasible points."""
        costs, (infimum, point) = self._scaled.costs, found
        if infimum == UNBOUNDED:
            far_down = Inequality(costs, math.floor(sum(map(mul, costs, point))) - _FAR)
            point = (self._solve([*node, far_down], fixed, EMPTY) or found)[1]
        cost = Infimum(sum(map(mul, self._scaled.follower_costs, point)))
        if (better := self._scaled.follower.minimise(point, cost)) is not None:
            reply = {j: int(better[1][j]) for j in self._scaled.follower.integers}
            return self._beaten_by({**fixed, **reply})
        if not infimum.is_open and infimum != UNBOUNDED:
            return None
        # No one point stands for the infimum, so the whole node must be clear of every B(z).
        for reply in self._replies():
            beaten = self._beaten_by({**fixed, **reply})
            if self._solve([*node, *beaten], fixed, EMPTY) is not None:
                return beaten
        return None

    def _beaten_by(self, values: Mapping[int, int]) -> list[Inequality]:
        costs, rows = self._scaled.follower_costs, []
        for row in self._scaled.follower.integer_projection:
            terms, side, _ = row.given(values)
            weight = terms[-1]
            with_cost = [a + weight * cost for a, cost in zip(terms[:-1], costs, strict=False)]
            rows.append(Inequality((*with_cost, 0), side, strict=weight != 0))
        return [row for row in rows if any(row.terms) or row.side < row.strict]

    def _replies(self) -> Iterator[dict[int, int]]:
        scaled = self._scaled
        columns = scaled.follower.integers
        ranges = [scaled.values(j, scaled.follower_system) for j in columns]
        listed = [values for values in ranges if values is not None]
        if len(listed) < len(ranges) or math.prod(map(len, listed)) > _MOST_REPLIES:
            raise TooLarge
        return (dict(zip(columns, values, strict=True)) for values in product(*listed))
