"""The search over the high-point relaxation, which cuts off replies that are not optimal."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from bench.solvers.bilevel_certificate.exact_program import (
    Inequality,
    Number,
    Terms,
    activity,
    scaled,
)
from bench.solvers.bilevel_certificate.steps import Direction, Move, Pairs, Reply, Step
from bench.solvers.bilevel_certificate.tree import Tree
from bench.solvers.prover.exact_lp import solve_exactly
from bench.solvers.prover.follower import Follower, Point
from bench.solvers.prover.interdiction import InterdictionCuts
from bench.solvers.prover.relaxation import TOLERANCE, Vertex
from bench.solvers.prover.search import Search

_MOST_FIXED = 2_000
"""Each dual fixing at the root takes a level of the tree."""
_CUT_ROUNDS = 5
_FEW_VALUES = 20
"""With no wider linking column, rival replies close a linear follower faster than directions."""
_NEAR = 10**40
"""Along a ray, a slack under this does not grow with the ray."""


class BilevelSearch(Search):
    def __init__(self, tree: Tree, follower: Follower, write: Callable[[Step], None]) -> None:
        super().__init__(tree, follower.deadline, write)
        assert tree.rules is not None
        self._follower, self._rules, self._program = follower, tree.rules, tree.program
        self._linking = np.unique(follower.linking.indices)
        is_integer = np.array(tree.node.integer)[self._linking]
        self._integer_linking = self._linking[is_integer]
        ranges = (self.relaxation.upper - self.relaxation.lower)[self._linking]
        self._has_few_decisions = bool(is_integer.all() and (ranges <= _FEW_VALUES).all())
        self._is_linear = not follower.integer.any()
        self._cuts = InterdictionCuts.detect(follower, self)
        self._rounds = 0, (0, 0)

    def start(self) -> None:
        """Dual fixing (Fischetti et al., 2017), and the ray of an unbounded follower."""
        super().start()
        follower = self._follower
        improving = follower.matrix * -np.sign(follower.cost)
        blocks = np.asarray((improving > 0).sum(axis=0))
        for j in np.flatnonzero((blocks <= 1) & (follower.cost != 0))[:_MOST_FIXED].tolist():
            column = int(follower.columns[j])
            if (
                self.node.lower[column] is None
                or self.node.lower[column] != self.node.upper[column]
            ):
                self._move({column: -1 if follower.cost[j] > 0 else 1}, None, 1)
        if None in self.node.lower or None in self.node.upper:
            self._move(self._direction(self._program.follower_inequalities), None, 0)

    def branch(self, vertex: Vertex) -> bool:
        if vertex.exact is None and self._separate(vertex):
            return True
        if vertex.is_far and self._move(self._direction(self._tight(vertex)), vertex):
            return True
        if self.split(vertex, self._integer_linking):
            return True
        if self._is_linear and not self._has_few_decisions:
            direction = self._direction(self._tight(vertex))
            return self._move(direction, vertex) if direction else super().branch(vertex)
        if not vertex.is_far and self._good_reply(vertex):
            return True
        point = None if vertex.fractions[self.integers].any() else vertex.exact
        if point is not None and (better := self._follower.best_reply(point)) is not None:
            return self._reply(better, vertex)
        return super().branch(vertex)

    def _separate(self, vertex: Vertex) -> bool:
        """A few rounds of cuts at a node, and as many as it takes at a whole decision."""
        if self._cuts is None:
            return False
        rounds, last = self._rounds
        here = len(self.node.inequalities), id(self.node.inequalities[-1])
        self._rounds = (rounds + 1 if here == last else 1), here
        is_fractional = vertex.fractions[self._linking].any()
        return not (is_fractional and self._rounds[0] > _CUT_ROUNDS) and self._cuts.separate(vertex)

    def _good_reply(self, vertex: Vertex) -> bool:
        follower = self._follower
        value = follower.cost @ vertex.values[follower.columns]
        decision = {j: vertex.rounded(j) for j in self._linking.tolist()}
        reply = follower.good_reply(decision, value - TOLERANCE * max(1.0, abs(value)))
        return reply is not None and self._reply(reply, vertex)

    def _reply(self, reply: Point, vertex: Vertex) -> bool:
        """Branches on a constant rival reply."""
        values = {j: reply[j] for j in self._follower.columns.tolist() if reply[j]}
        scale = math.lcm(*(value.denominator for value in values.values()))
        columns = [(j, int(value * scale), Pairs()) for j, value in values.items()]
        return self._branch_on(Reply(scale, columns, []), vertex)

    def _move(
        self, change: Mapping[int, Number], vertex: Vertex | None, most: float = math.inf
    ) -> bool:
        """Branches on an improving direction, as a whole step if it moves an integer column."""
        if not change:
            return False
        pairs = list(scaled(change)[0].items())
        moves_integer = any(self.node.integer[j] for j, _ in pairs)
        return self._branch_on(
            Move(1, pairs, []) if moves_integer else Direction(pairs, []), vertex, most
        )

    def _branch_on(
        self, step: Reply | Move | Direction, vertex: Vertex | None, most: float = math.inf
    ) -> bool:
        """Takes the step if it has at `most` so many cases, and no child keeps the vertex."""
        cases, last = self._rules.cases(step, self.node)
        children = [last, *(case for case, _ in cases.values())]
        if len(cases) > most or not (vertex is None or all(map(vertex.violates, children))):
            return False
        step.cases = list(cases)
        self.apply(step)
        return True

    def _tight(self, vertex: Vertex) -> dict[int, Inequality]:
        """The follower's inequalities that are tight or, along a ray, stay near their side."""
        follower, sides = self._follower, self._program.follower_inequalities
        if (point := vertex.exact) is None:
            slack = follower.rhs - follower.rows @ vertex.values
            near = slack <= TOLERANCE * np.maximum(1, 1e-3 * np.abs(follower.rhs))
            return {
                k: sides[k] for k, is_near in zip(follower.numbers, near, strict=True) if is_near
            }
        room = _NEAR if vertex.is_far and not self._is_linear else 0
        return {k: row for k, row in sides.items() if row.rhs - activity(row.terms, point) <= room}

    def _direction(self, blocking: Mapping[int, Inequality]) -> dict[int, Number]:
        """An improving direction of the follower that raises none of these inequalities, if any.

        It is the steepest in the 1-norm, which moves few columns and so gives few cases. Column j
        rises by the variable j, and falls by the variable n + j.
        """
        own, n = self._program.followers, len(self.node.integer)

        def both_ways(terms: Terms) -> Terms:
            moved = {j: a for j, a in terms.items() if j in own}
            return moved | {n + j: -a for j, a in moved.items()}

        upper = [int(j % n in own) for j in range(2 * n)]
        rows = {-1: Inequality({j: 1 for j in range(2 * n) if upper[j]}, 1)}
        for k, (terms, _, _) in blocking.items():
            if len(moved := both_ways(terms)) > 2:
                rows[k] = Inequality(moved, 0)
            elif moved:
                upper[max(moved, key=moved.__getitem__)] = 0
        cost = both_ways(scaled(self._program.follower_cost)[0])
        point = solve_exactly(rows, cost, ([0] * 2 * n, upper), self.deadline).point or []
        if activity(cost, point) >= 0:
            return {}
        return {j: point[j] - point[n + j] for j in own if point[j] != point[n + j]}
