"""The master problem: a relaxation that gives the leader's next decision and the lower bound."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from pyscipopt import quicksum

from bench.mps_export.program import Floats
from bench.solvers.generic.cuts import Cut, Disjunct
from bench.solvers.generic.lp import lp_bound
from bench.solvers.generic.scaled_program import ScaledProgram
from bench.solvers.generic.scip import ScipModel, Unbounded
from bench.solvers.generic.tolerances import NOISE, Undecided
from bench.solvers.mip.milp import Milp, min_activity
from bench.solvers.mip.scip_model import SMALLEST_ENTRY
from bench.solvers.settings import Deadline

_BIG_M = 1e5  # Above this, SCIP's integrality tolerance would let a big-M row miss by a step.


class Master:
    """A MILP with cuts. `bound` holds for every point that satisfies them, and only rises.

    Without `max_follower_cost`, an upper bound on the follower's cost, it takes only clauses.
    """

    def __init__(self, milp: Milp, follower_cost: Floats, max_follower_cost: float | None) -> None:
        self.bound = box_bound(milp)
        self._scip = ScipModel(milp)
        self._cuts_added = 0
        self._indicators: dict[Disjunct, Any] = {}
        # The largest cost becomes 1, unless SCIP would then take the smallest for zero.
        sizes = np.abs(follower_cost[follower_cost != 0])
        self._scale = float(min(sizes.max(), sizes.min() / SMALLEST_ENTRY)) if sizes.size else 1.0
        self._follower_cost = self._scip.sum(
            (j, follower_cost[j] / self._scale) for j in np.flatnonzero(follower_cost).tolist()
        )
        self._max_follower_cost = max_follower_cost

    def solve(self, cuts: Sequence[Cut], cutoff: float, deadline: Deadline) -> Floats | None:
        """The best point below the cutoff that satisfies the cuts. Their list may only grow."""
        self._scip.model.freeTransform()
        for cut in cuts[self._cuts_added :]:
            self._add(cut)
        self._cuts_added = len(cuts)
        # Cuts only raise the optimum, so a point at the last bound needs no proof.
        objective_stop = self.bound + NOISE * abs(self.bound) if self.bound > -np.inf else -np.inf
        # Until there is a solution, one hard master must not take all the time.
        soft_limit = deadline.remaining / 2 if cutoff == np.inf else np.inf
        try:
            found = self._scip.solve(deadline, cutoff, objective_stop, soft_limit)
        except Unbounded:
            # Every master's objective is bounded, so "infeasible or unbounded" is the former.
            if self._scip.model.getStatus() != "inforunbd":
                raise Undecided("SCIP called a bounded program unbounded") from None
            found = False
        finally:
            self.bound = max(self.bound, min(self._scip.bound, cutoff))
        return self._scip.point() if found else None

    def restrict(self, point: Floats) -> None:
        """Bound each integer variable to cost no less than at this point. This voids `bound`."""
        model, milp = self._scip.model, self._scip.milp
        model.freeTransform()
        for j in np.flatnonzero(milp.integer & milp.unfixed & (milp.cost != 0)).tolist():
            move = model.chgVarLb if milp.cost[j] > 0 else model.chgVarUb
            move(self._scip.variables[j], point[j])

    def _add(self, cut: Cut) -> None:
        terms = [self._indicator(disjunct) for disjunct in cut.disjuncts]
        if cut.limit is not None:
            if self._max_follower_cost is None:
                return
            excess = (self._max_follower_cost - cut.limit) / self._scale
            terms.append(self._implication(self._follower_cost, cut.limit / self._scale, excess))
        self._scip.model.addCons(quicksum(terms) >= 1)

    def _indicator(self, disjunct: Disjunct) -> Any:
        """An expression that is never negative, and reaches 1 only where the disjunct holds."""
        if disjunct not in self._indicators:
            columns, coefficients = map(np.array, zip(*disjunct.entries, strict=True))
            milp, total = self._scip.milp, self._scip.sum(disjunct.entries)
            low = min_activity(coefficients, milp.lower[columns], milp.upper[columns])
            self._indicators[disjunct] = (
                total - low
                if disjunct.threshold - low == 1
                else self._implication(-total, -disjunct.threshold, disjunct.threshold - low)
            )
        return self._indicators[disjunct]

    def _implication(self, total: Any, limit: float, excess: float) -> Any:
        """A new binary that implies `total <= limit`. `excess` is the big M."""
        if excess > _BIG_M:
            return self._scip.add_indicator(total <= limit)
        model = self._scip.model
        indicator = model.addVar(vtype="B")
        if excess > 0:
            excess = max(excess, 1.0)
            model.addCons(total + excess * indicator <= limit + excess)
        return indicator


def box_bound(milp: Milp) -> float:
    """The lower bound on the objective that the columns' bounds alone give."""
    return min_activity(milp.cost, milp.lower, milp.upper)


def leader_master(scaled: ScaledProgram) -> Master | None:
    """The master over the leader's columns alone, if they carry the objective and bound it."""
    high_point, columns = scaled.high_point, scaled.follower_columns
    if high_point.cost[columns].any() or box_bound(high_point) == -np.inf:
        return None
    zeros = np.zeros_like(high_point.cost)
    leader = high_point.restricted_to(~high_point.rows_with(columns)).fixed(columns, zeros)
    return Master(leader, zeros, None)


def full_master(scaled: ScaledProgram, deadline: Deadline, with_objective: bool) -> Master:
    """The master over every row and column. With no objective it only enumerates decisions."""
    high_point, cost = scaled.high_point, scaled.follower.cost
    max_follower_cost = -lp_bound(replace(high_point, cost=-cost), deadline)
    milp = high_point if with_objective else high_point.without_objective()
    return Master(milp, cost, max_follower_cost)
