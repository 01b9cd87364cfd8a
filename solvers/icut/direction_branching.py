"""Branching on an improving direction, where a linking variable is unbounded.

If a step Δ lowers the follower's cost, then y + Δ is infeasible at every bilevel-feasible point
(Fischetti et al., 2017, Theorem 4). Each child takes one row or bound that Δ violates. Unlike a
split of x, this can end the search for infinitely many values of x at once.
"""

import numpy as np
from scipy import sparse

from bench.mps_export.program import Floats
from bench.mps_export.tolerances import ROUNDING
from bench.native.icut import Rows
from bench.solvers.branch_and_bound.node import Cut
from bench.solvers.branch_and_bound.standard_form import StandardForm
from bench.solvers.branch_and_bound.tolerances import CUT_VIOLATION, WIDEST_CUT_SPAN, row_tolerance
from bench.solvers.mip.milp import entries, max_activities
from bench.solvers.mip.scip_model import SMALLEST_ENTRY

_LONGEST_STEP = 100
_LEAST_GAIN = 1e-3
_WORK = 1e6

_SHARE_OF_SLACK = 0.5
"""A direction may use so much of a row's slack, which keeps the point well clear of each child."""


class DirectionBranching:
    """Holds the follower's rows and finite bounds as `rows` z ≤ `rhs`."""

    def __init__(self, form: StandardForm) -> None:
        relaxation, self._own = form.relaxation, slice(form.num_leader, None)
        self._follower = follower = form.follower
        unit = sparse.eye_array(len(relaxation.cost), format="csr").tocsr()[self._own]
        rows = sparse.csr_array(sparse.vstack([form.follower_rows, unit, -unit], format="csr"))
        rhs = np.concatenate([follower.rhs, follower.upper, -follower.lower])
        integral = form.integral_rows[: form.num_follower_rows]
        self._rows, self._rhs = rows[rhs < np.inf], rhs[rhs < np.inf]
        self._integral = np.concatenate([integral, *[follower.integer] * 2])[rhs < np.inf]
        self._own_rows = self._rows[:, self._own]
        # The step is Δ⁺ − Δ⁻, and the last row makes it lower the cost.
        step = sparse.vstack([self._own_rows, sparse.csr_array(follower.cost[None])])
        signed = sparse.csr_array(sparse.hstack([step, -step], format="csr")).sorted_indices()
        self._search = Rows(signed, np.tile(follower.integer, 2))

    def disjuncts(self, point: Floats, lower: Floats, upper: Floats) -> list[Cut] | None:
        """Inequalities that the point violates, of which each solution in the box meets one."""
        activities = self._rows @ point
        if (step := self._shortest_step(np.maximum(self._rhs - activities, 0.0))) is None:
            return None
        change = self._own_rows @ step
        tightened = change > ROUNDING * (abs(self._own_rows) @ np.abs(step))
        # A step in continuous columns alone can be made as short as one likes.
        reach = change if step[self._follower.integer].any() else 0.0
        limits = self._rhs - reach + self._integral
        limits -= ~self._integral * row_tolerance(np.abs(self._rhs))
        depths = (limits - activities) / np.maximum(1.0, np.abs(limits))
        sizes = np.abs(self._rows[tightened].data)
        if (depths[tightened] <= CUT_VIOLATION).any() or sizes.min(initial=1) < max(
            SMALLEST_ENTRY, sizes.max(initial=1) / WIDEST_CUT_SPAN
        ):
            return None
        possible = max_activities(self._rows, lower, upper) >= limits - CUT_VIOLATION
        return [
            Cut(entries(self._rows[[i]].toarray()[0]), float(limits[i]))
            for i in np.flatnonzero(tightened & possible).tolist()
        ]

    def _shortest_step(self, slack: Floats) -> Floats | None:
        whole_steps = np.ceil(slack - _SHARE_OF_SLACK)
        rhs = np.where(self._integral, whole_steps, _SHARE_OF_SLACK * slack)
        ones = np.ones(2 * len(self._follower.cost))
        box, limits = (0 * ones, _LONGEST_STEP * ones), (np.inf, -np.inf, _WORK, np.inf)
        parts, _ = self._search.solve(np.append(rhs, -_LEAST_GAIN), ones, *box, *limits)
        return None if parts is None else np.subtract(*np.split(parts, 2))
