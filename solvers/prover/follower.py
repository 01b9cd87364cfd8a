"""The follower's replies: found fast in floating point, made exact, and proved best on demand."""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np
from scipy import sparse

from bench.mps_export.program import Floats
from bench.native.icut import Rows
from bench.solvers.bilevel_certificate.exact_program import ExactProgram, Number, activity
from bench.solvers.bilevel_certificate.steps import Step
from bench.solvers.bilevel_certificate.tree import Tree
from bench.solvers.prover.relaxation import as_float, exponent
from bench.solvers.prover.search import Search
from bench.solvers.settings import Deadline

_WORK = 2e8
"""What the native search may spend on one reply: about a tenth of a second."""
_WIDE = 1e6
"""The bound that stands in for an infinite one, since the native search takes none."""
_MOST_KEPT = 20_000

Point = list[Number]


class Follower:
    """In floats: minimise `cost` · y subject to `linking` z + `matrix` y ≤ `rhs`, and bounds.

    y are the follower's `columns`, z are all, and each row has its certificate's `numbers`.
    """

    def __init__(self, program: ExactProgram, deadline: Deadline) -> None:
        self.program, self.deadline, n = program, deadline, len(program.integer)
        self.columns = np.array(sorted(program.followers))
        self.integer = np.array(program.integer)[self.columns]
        rows = {k: row for k, row in program.follower_inequalities.items() if row.terms}
        self.numbers = list(rows)
        shifts = [exponent(row.terms) for row in rows.values()]
        entries = [
            (i, j, a / (1 << shift))
            for i, (row, shift) in enumerate(zip(rows.values(), shifts, strict=True))
            for j, a in row.terms.items()
        ]
        i, j, values = np.array(entries).reshape(-1, 3).T
        self.rows = sparse.csr_array((values, (i.astype(int), j.astype(int))), (len(rows), n))
        self.rhs = np.array(
            [as_float(r.rhs, s) for r, s in zip(rows.values(), shifts, strict=True)]
        )
        self.matrix = self.rows[:, self.columns]
        self.linking = sparse.csr_array(self.rows * ~np.isin(np.arange(n), self.columns))
        self.linking.eliminate_zeros()
        self.cost = np.array([float(program.follower_cost[j]) for j in self.columns])
        self._tree = Tree(program, ())
        self._search = Search(self._tree, deadline, lambda step: self._steps.append(step))
        self._steps: list[Step] = []
        self.lower = np.maximum(self._search.relaxation.lower[self.columns], -_WIDE)
        self.upper = np.minimum(self._search.relaxation.upper[self.columns], _WIDE)
        self._native = Rows(self.matrix, self.integer)
        self._proved: dict[tuple[Number, ...], Point | None] = {}
        self._leaders = [j for j in range(n) if j not in program.followers]
        self._linking = np.unique(self.linking.indices).tolist()

    def value(self, point: Point) -> Number:
        return activity(self.program.follower_cost, point)

    def search(
        self, rhs: Floats, cost: Floats, cutoff: float, work: float = _WORK
    ) -> Floats | None:
        """A good reply under the cutoff, in floating point."""
        limits = cutoff, -np.inf, work, self.deadline.remaining
        return self._native.solve(rhs, cost, self.lower, self.upper, *limits)[0]

    def good_reply(self, decision: Mapping[int, Number], cutoff: float) -> Point | None:
        """The decision with an exactly feasible reply, if one under the cutoff is easily found."""
        z = np.zeros(len(self.program.integer))
        z[list(decision)] = [as_float(value) for value in decision.values()]
        if (found := self.search(self.rhs - self.linking @ z, self.cost, cutoff)) is None:
            return None
        whole = zip(self.columns[self.integer].tolist(), found[self.integer].tolist(), strict=True)
        fixed = dict(decision) | {j: round(value) for j, value in whole}
        if self.integer.all():
            return [fixed.get(j, 0) for j in range(len(z))]
        with self._search.within(dict.fromkeys(self._leaders, 0) | fixed):
            vertex, _ = self._search.solve_exactly()
        return None if vertex is None or vertex.is_far else vertex.exact

    def best_reply(self, point: Point) -> Point | None:
        """A best reply to the decision of a point that meets all rows, if it beats its own."""
        key = tuple(point[j] for j in self._linking)
        if key not in self._proved:
            if len(self._proved) > _MOST_KEPT:
                self._proved.clear()
            self._proved[key] = self.prove(point)[0]
        best = self._proved[key]
        return best if best is not None and self.value(best) < self.value(point) else None

    def prove(self, point: Point) -> tuple[Point | None, list[Step]]:
        """A best reply to such a point's decision, and the proof that none is better."""
        self._steps = []
        with self._search.within({j: point[j] for j in self._leaders}):
            self._search.set_best(point)
            self._search.run()
            return self._search.best, self._steps


def as_fraction(value: float) -> Fraction:
    """A short fraction near a float that may be meant for one."""
    return Fraction(value).limit_denominator(10**6)
