"""The leader's best choice among the follower's optimal replies to one linking vector."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from bench.mps_export.program import Floats
from bench.solvers.branch_and_bound.errors import Undecided
from bench.solvers.branch_and_bound.faces import Faces
from bench.solvers.branch_and_bound.incumbent import Incumbent
from bench.solvers.branch_and_bound.standard_form import StandardForm
from bench.solvers.branch_and_bound.subproblem import Subproblem, minimise
from bench.solvers.branch_and_bound.tolerances import DATA_ERROR, FEASIBILITY, LP_OPTIMALITY
from bench.solvers.settings import Deadline

_JUMP = 1e3
"""A leader who gains so many times what the follower gives up has a different reply."""


class Refinement:
    """Solves the high-point relaxation with x fixed and the *value row* d·y ≤ d·ŷ.

    This is Algorithm 1 of Fischetti et al. (2018). Two of the follower's values may be equal but
    for rounding errors in the data if they differ by at most `tie_tolerance`.
    """

    def __init__(
        self, form: StandardForm, tie_tolerance: float, incumbent: Incumbent, deadline: Deadline
    ) -> None:
        self._form, self._incumbent, self._deadline = form, incumbent, deadline
        self._tie_tolerance, self._own = tie_tolerance, slice(form.num_leader, None)
        self._follower_integers = np.append(np.zeros(form.num_leader, bool), form.follower.integer)
        with_value_row = form.relaxation.with_rows(form.follower_cost[None], [0.0])
        self._subproblem = Subproblem(with_value_row, deadline)

    @cached_property
    def _faces(self) -> Faces:
        return Faces(self._form, self._deadline)

    def may_hold_a_point(self, lower: Floats, upper: Floats) -> bool:
        """False if propagation shows that the relaxation has no point in the box."""
        rhs = np.append(self._form.relaxation.rhs, np.inf)
        return self._subproblem.rows.tighten(rhs, lower, upper) is not None

    def offer_with(self, reply: Floats, lower: Floats, upper: Floats) -> None:
        """Offers the best point of the box that has this very reply."""
        lower, upper = lower.copy(), upper.copy()
        lower[self._own] = upper[self._own] = reply
        if (point := self._minimise(np.inf, lower, upper, self._incumbent.cutoff)) is not None:
            self._incumbent.offer(point)

    def offer_best_tie(self, reply: Floats, lower: Floats, upper: Floats) -> None:
        """Offers the best point of the box that is as good for the follower as the reply."""
        if not self._offer_by_value_row(reply, lower, upper):
            self._offer_by_faces(reply, lower, upper)
        if self._tie_tolerance > FEASIBILITY / 2 and self._follower_integers.any():
            self._offer_near_tie(reply, lower, upper)

    def _minimise(self, value: float, lower: Floats, upper: Floats, cutoff: float) -> Floats | None:
        rhs = np.append(self._form.relaxation.rhs, value)
        return self._subproblem.minimise(rhs, lower, upper, cutoff)

    def _offer_by_value_row(self, reply: Floats, lower: Floats, upper: Floats) -> bool:
        """False if continuous columns make that row too ill-conditioned to rely on."""
        follower = self._form.follower
        faces_apply = bool(follower.cost[~follower.integer].any())
        try:
            point = self._minimise(follower.value(reply), lower, upper, self._incumbent.cutoff)
        except Undecided:
            if not faces_apply:
                raise
            return False
        if point is None:
            return True
        if faces_apply and not self._is_optimal(point, reply):
            return False
        self._incumbent.offer(point)
        return True

    def _highest_tie(self, reply: Floats) -> float:
        """The highest value of the follower that only rounding sets apart from the reply's."""
        follower = self._form.follower
        size = float(np.abs(follower.cost) @ np.abs(reply))
        return follower.value(reply) + FEASIBILITY + 10 * DATA_ERROR * size

    def _is_optimal(self, point: Floats, reply: Floats) -> bool:
        """Whether the point is optimal for the follower without the value row's tolerance."""
        integer = self._form.follower.integer
        if (point[self._own] != reply)[integer].any():
            other = self._reply_with_integers_of(point)
            if other is None or self._form.follower.value(other) > self._highest_tie(reply):
                return False
        return self._faces.carries_dual(self._faces.tight_at(point))

    def _reply_with_integers_of(self, point: Floats) -> Floats | None:
        """The follower's best reply that has the point's integer values."""
        follower = replace(self._form.follower, rhs=self._form.follower_rhs(point))
        return minimise(follower.fixed(follower.integer, point[self._own]), self._deadline)

    def _offer_by_faces(self, reply: Floats, lower: Floats, upper: Floats) -> None:
        """Branches on the follower's integer columns, with a loose value row for the bounds."""
        follower, incumbent = self._form.follower, self._incumbent
        value, size = follower.value(reply), float(np.abs(follower.cost) @ np.abs(reply))
        boxes = [(lower, upper)]
        while boxes:
            lower, upper = boxes.pop()
            if not (unfixed := np.flatnonzero(self._follower_integers & (lower < upper))).size:
                self._offer_face(lower, upper, self._highest_tie(reply))
                continue
            point = self._minimise(
                value + LP_OPTIMALITY * (1 + size), lower, upper, incumbent.cutoff
            )
            if point is not None:
                j, at = unfixed[0], point[unfixed[0]]
                for low, high in ((lower[j], at - 1), (at + 1, upper[j]), (at, at)):
                    if low <= high:
                        boxes.append((lower.copy(), upper.copy()))
                        boxes[-1][0][j], boxes[-1][1][j] = low, high

    def _offer_face(self, lower: Floats, upper: Floats, value: float) -> None:
        """Offers the best point of a box that fixes the follower's integers, if they tie.

        They do if the follower can cost at most `value` with them.
        """
        point = np.clip(0.0, lower, upper)
        reply = self._reply_with_integers_of(point)
        if reply is None or self._form.follower.value(reply) > value:
            return
        point[self._own] = reply
        if (face := self._faces.optimal_face(point)) is None:
            raise Undecided("the follower's costs are too ill-conditioned to tell its ties")
        if (best := self._faces.best_point(face, lower, upper, self._incumbent.cutoff)) is not None:
            self._incumbent.offer(best)

    def _offer_near_tie(self, reply: Floats, lower: Floats, upper: Floats) -> None:
        """Offers a far better point whose reply is worse only by the shift's rounding errors."""
        form, incumbent = self._form, self._incumbent
        value = form.follower.value(reply)
        largest_cost = float(np.abs(form.relaxation.cost).max())
        cutoff = incumbent.cutoff - _JUMP * self._tie_tolerance * largest_cost
        if (point := self._minimise(value + self._tie_tolerance, lower, upper, cutoff)) is None:
            return
        if self._tie_tolerance > form.follower_cost_error(point):
            incumbent.doubt(point)
            return
        integer = self._follower_integers
        box = np.where(integer, point, lower), np.where(integer, point, upper)
        self._offer_face(*box, value + self._tie_tolerance)
