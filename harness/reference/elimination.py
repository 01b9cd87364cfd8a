"""The optimum over tens of thousands of decisions, most of which are ruled out in bulk.

A decision x gives a value to every linking column. Write φ(x) for the follower's optimum, and

    L(x, cap) = min { leader's cost : all rows and bounds, follower's cost ≤ cap }

for the linear relaxation. Each decision that is still open carries a cap of at least φ(x), and a
lower bound on the leader's cost. The one with the least bound is examined, and teaches two things:

- Its optimal reply caps φ at every decision at which that reply is feasible, after its
  interdicted columns have been moved into their bounds.
- The dual solution of L gives a Benders cut, which is linear in x and the cap and so bounds all.

A decision is closed once it is solved, infeasible, or bounded by the incumbent.
"""

import math
from collections.abc import Mapping, Sequence
from operator import mul
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bench.harness.reference.branch_and_bound import sparse_rows, take_bounds
from bench.harness.reference.effort import TooLarge
from bench.harness.reference.inequalities import Rational
from bench.harness.reference.listing import Listing
from bench.harness.reference.projected_milp import EMPTY, Found
from bench.harness.reference.scaled_program import ScaledProgram
from bench.harness.reference.simplex import BOX, Cut, Simplex

MOST_DECISIONS = 2**16

_UNIT = 2**20
"""Caps and bounds are stored as whole multiples of 1 / `_UNIT`, rounded to the safe side."""
_INT64 = 2**62
_WORDS_AN_OPERATION = 15
"""So many entries of a numpy array take as long as one operation on Python's integers."""

Integers = NDArray[Any]
"""Of 64 bits where those are sure to be enough, and otherwise Python's own."""


class Elimination:
    """`ranges` has the values of each linking column. `listing` solves one decision exactly."""

    def __init__(
        self, scaled: ScaledProgram, ranges: Mapping[int, range], listing: Listing
    ) -> None:
        self._scaled, self._listing, self._ranges = scaled, listing, ranges
        sizes = [len(values) for values in ranges.values()]
        self._open = np.arange(math.prod(sizes))
        offsets = np.indices(sizes).reshape(len(sizes), len(self._open))
        self._offsets = dict(zip(ranges, offsets, strict=True))
        self._caps = np.full(len(self._open), math.inf, dtype=object)
        self._is_capped = np.zeros(len(self._open), dtype=bool)
        self._bounds = np.full(len(self._open), -math.inf, dtype=object)
        self._has_whole_values = all(j in scaled.integer for j in scaled.columns if scaled.costs[j])
        self._relaxations = {is_capped: self._relaxation(is_capped) for is_capped in (False, True)}
        self._follower_rows = sparse_rows(scaled.follower_system)

    def minimise(self) -> Found | None:
        best: Found | None = None
        while self._open.size:
            self._scaled.effort.spend(self._open.size)
            k = int(self._open[self._bounds[self._open].argmin()])
            fixed = {j: values[self._offsets[j][k]] for j, values in self._ranges.items()}
            self._tighten(k, fixed, best)
            if k not in self._open:
                continue
            if (reply := self._listing.reply(fixed)) is not None:
                self._cap_by(reply, fixed)
                self._tighten(k, fixed, best)
                if k in self._open:
                    best = self._listing.best_with(fixed, reply, best[0] if best else EMPTY) or best
                    self._close_bounded(best)
            self._open = self._open[self._open != k]
        return best

    def _relaxation(self, is_capped: bool) -> Simplex:
        scaled, cap = self._scaled, self._scaled.cap
        others = [j for j in scaled.columns if j not in self._ranges]
        lower, upper = dict.fromkeys(others, -BOX), dict.fromkeys(others, BOX)
        rows = take_bounds(sparse_rows(scaled.system), lower, upper, scaled.integer)
        # The ranges already keep to the rows of one linking column.
        rows = [row for row in rows if len(row[0]) != 1 or row[0].keys().isdisjoint(self._ranges)]
        if is_capped:
            rows.append(({j: _UNIT * scaled.follower_costs[j] for j in others} | {cap: -1}, 0))
        columns = range(cap + 1)
        matrix = [[terms.get(j, 0) for j in columns] for terms, _ in rows]
        bounds = [lower.get(j, 0) for j in columns], [upper.get(j, 0) for j in columns]
        return Simplex(matrix, [b for _, b in rows], scaled.costs[: cap + 1], bounds, scaled.effort)

    def _tighten(self, k: int, fixed: Mapping[int, int], best: Found | None) -> None:
        """Applies the Benders cut of decision `k` to all open decisions."""
        relaxation = self._relaxations[bool(self._is_capped[k])]
        parameters = {**fixed, self._scaled.cap: self._caps[k] if self._is_capped[k] else 0}
        for j, value in parameters.items():
            relaxation.fix(j, value)
        try:
            relaxation.solve()
        except TooLarge:
            self._scaled.effort.spend(0)  # Raises again if it was the effort that ran out.
            return  # The relaxation is unbounded, and gives no cut.
        self._apply(relaxation.cut(parameters), best)

    def _apply(self, cut: Cut, best: Found | None) -> None:
        slopes = dict(cut.slopes)
        cap_slope = slopes.pop(self._scaled.cap, 0)
        decisions = self._open[self._is_capped[self._open]] if cap_slope else self._open
        self._scaled.effort.spend(2 * decisions.size)
        if not decisions.size:
            return
        first = {j: values.start for j, values in self._ranges.items()}
        constant = cut.constant + sum(a * first[j] for j, a in slopes.items())
        values = self._linear(slopes, constant, self._changes(first, decisions)).astype(object)
        if cap_slope:
            values += cap_slope * self._caps[decisions]
        if cut.denominator == 0:
            self._bounds[decisions[values > 0]] = math.inf
        else:
            if self._has_whole_values:
                bounds = -(-values // cut.denominator) * _UNIT
            else:
                bounds = values * _UNIT // cut.denominator
            self._bounds[decisions] = np.maximum(self._bounds[decisions], bounds)
        self._close_bounded(best)

    def _close_bounded(self, best: Found | None) -> None:
        limit = math.inf if best is None else math.ceil(best[0].value * _UNIT)
        self._open = self._open[self._bounds[self._open] < limit]

    def _cap_by(self, reply: Sequence[Rational], fixed: Mapping[int, int]) -> None:
        """Lowers the caps by the `reply` to the decision `fixed`, wherever it can be adapted."""
        changes = self._changes(fixed, self._open)
        changes |= self._moves_into_bounds(reply, changes)
        is_feasible = np.ones(self._open.size, dtype=bool)
        for terms, side in self._follower_rows:
            if not changes.keys().isdisjoint(terms):
                slack = math.floor(side - sum(a * reply[j] for j, a in terms.items()))
                is_feasible &= self._linear(terms, -slack, changes) <= 0
        costs = self._scaled.follower_costs
        cost = math.ceil(_UNIT * sum(map(mul, costs, reply)))
        caps = self._linear({j: _UNIT * costs[j] for j in changes}, cost, changes)[is_feasible]
        decisions = self._open[is_feasible]
        self._caps[decisions] = np.minimum(self._caps[decisions], caps.astype(object))
        self._is_capped[decisions] = True

    def _moves_into_bounds(
        self, reply: Sequence[Rational], changes: Mapping[int, Integers]
    ) -> dict[int, Integers]:
        """The least step of each column of the follower that a decision bounds, as in y ≤ 1 − x."""
        moves = {}
        for terms, side in self._follower_rows:
            own = [j for j in terms if j not in changes]
            if len(own) == 1 < len(terms) and abs(terms[own[0]]) < _INT64:
                slack = math.floor(side - sum(a * reply[j] for j, a in terms.items()))
                excess, a = np.maximum(self._linear(terms, -slack, changes), 0), terms[own[0]]
                if excess.any():
                    moves[own[0]] = -excess // abs(a) * (1 if a > 0 else -1)
        return moves

    def _changes(self, fixed: Mapping[int, int], decisions: Integers) -> dict[int, Integers]:
        """By how much each linking column differs from `fixed`, at each of the `decisions`."""
        self._scaled.effort.spend(len(fixed) * (20 + decisions.size // _WORDS_AN_OPERATION))
        return {
            j: self._offsets[j][decisions] - (value - self._ranges[j].start)
            for j, value in fixed.items()
        }

    def _linear(
        self, terms: Mapping[int, int], constant: int, arrays: Mapping[int, Integers]
    ) -> Integers:
        """`constant` + Σ `terms`[j] · `arrays`[j], over the j that both have."""
        pairs = [(a, arrays[j]) for j, a in terms.items() if a and j in arrays]
        size = len(next(iter(arrays.values()))) if arrays else 1
        reach = abs(constant) + sum(abs(a) * int(abs(v).max(initial=1)) for a, v in pairs)
        kind, speed = (np.int64, _WORDS_AN_OPERATION) if reach < _INT64 else (object, 1)
        self._scaled.effort.spend((len(pairs) + 1) * (100 + size // speed))
        values: Integers = np.full(size, constant, dtype=kind)
        for a, array in pairs:
            values += a * array.astype(kind, copy=False)
        return values
