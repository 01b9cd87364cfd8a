"""Branching on complementarity (Bard and Moore, 1990), which needs no big M."""

import numpy as np

from bench.mps_export.program import Floats
from bench.solvers.branch_and_bound.backoff import Backoff
from bench.solvers.branch_and_bound.faces import Faces
from bench.solvers.branch_and_bound.incumbent import Incumbent
from bench.solvers.branch_and_bound.node import Action, Node
from bench.solvers.branch_and_bound.presolve import (
    with_tight_coefficients,
    with_unbounded_integers_relaxed,
)
from bench.solvers.branch_and_bound.standard_form import StandardForm
from bench.solvers.branch_and_bound.subproblem import Subproblem
from bench.solvers.branch_and_bound.tolerances import (
    INTEGRALITY,
    LP_FEASIBILITY,
    VECTOR_NOISE,
)
from bench.solvers.branch_and_bound.tree import Tuning
from bench.solvers.kkt.master import without_complementarity
from bench.solvers.mip.milp import Mask, Milp
from bench.solvers.settings import Deadline


class Complementarity:
    """The `Rules` of `kkt` for the tree. Each branching sets a multiplier or its slack to zero.

    Solutions come from faces. If the follower has a dual solution on a set of rows, then every
    point of the relaxation at which these rows are tight is bilevel feasible.
    """

    def __init__(
        self, form: StandardForm, relaxation: Milp, incumbent: Incumbent, deadline: Deadline
    ) -> None:
        self._form, self._incumbent = form, incumbent
        self._faces = Faces(form, deadline)
        kkt = self._faces.conditions
        width, count = len(relaxation.cost), len(kkt.rhs)
        self._multipliers = slice(width, width + count)
        self._slacks = slice(width + count, width + 2 * count)
        self._markers = slice(width + 2 * count, width + 3 * count)
        master = without_complementarity(form, with_tight_coefficients(relaxation), kkt)
        self.master = with_unbounded_integers_relaxed(
            master.with_columns(np.where(kkt.equations, 1.0, 0.0), np.ones(count))
        )
        self.tuning = Tuning(strong_branching=False, separation=False)
        self._follower = Subproblem(form.follower, deadline)
        self._has_dual: dict[bytes, bool] = {}
        self._heuristic = Backoff(200)

    def separate(self, node: Node) -> Action:
        return Action.NOTHING

    def enforce(self, node: Node) -> Action:
        multipliers, slacks = node.point[self._multipliers], node.point[self._slacks]
        tight = node.lower[self._markers] == 1
        open_pairs = ~tight & (node.upper[self._markers] == 1)
        support = tight | (open_pairs & (multipliers > 0))
        if (support == tight).all() and (self._optimise_face(tight) or not open_pairs.any()):
            return Action.PRUNED
        integer = np.flatnonzero(self.master.integer)
        if np.abs(node.point - np.round(node.point))[integer].max(initial=0) > INTEGRALITY:
            return Action.FRACTIONAL
        products = np.maximum(multipliers, VECTOR_NOISE) * np.maximum(slacks, VECTOR_NOISE)
        gaps = np.where(open_pairs, products, -1)
        if gaps.max() < LP_FEASIBILITY:
            self._optimise_face(support)
        elif self._heuristic.due():
            before = self._incumbent.cost
            self._active_set_heuristic(node.point)
            self._heuristic.record(self._incumbent.cost < before)
        if node.bound >= self._incumbent.lp_cutoff:
            return Action.PRUNED
        i = int(gaps.argmax())
        return node.branch_on_complementarity(
            *(of.start + i for of in (self._multipliers, self._slacks, self._markers))
        )

    def _active_set_heuristic(self, point: Floats) -> None:
        """Primal heuristic: fixes the follower's active set, and optimises the leader."""
        form, follower = self._form, self._form.follower
        at = point[: len(form.follower_cost)].copy()
        reply = self._follower.minimise(form.follower_rhs(at), follower.lower, follower.upper)
        if reply is not None:
            at[form.num_leader :] = reply
            self._optimise_face(self._faces.tight_at(at))

    def _optimise_face(self, tight: Mask) -> bool:
        """Offers the best point at which these rows are tight, if they carry a dual solution.

        Returns whether they do.
        """
        key = np.packbits(tight).tobytes()
        if key not in self._has_dual:
            self._has_dual[key] = self._faces.carries_dual(tight)
            if self._has_dual[key]:
                box = self._form.relaxation.lower, self._form.relaxation.upper
                best = self._faces.best_point(tight, *box, self._incumbent.cutoff)
                if best is not None:
                    self._incumbent.offer(best)
        return self._has_dual[key]
