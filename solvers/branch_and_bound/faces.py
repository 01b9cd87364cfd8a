"""The optimality conditions of the follower's continuous columns, and the faces that they give.

With the integer columns fixed, a reply is optimal if and only if some dual solution is zero on
every row that has slack. So if a set of rows carries a dual solution, every point at which they are
tight is optimal. Unlike the row d·y ≤ d·ŷ, this holds however nearly parallel d is to a row.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from bench.mps_export.program import Floats
from bench.mps_export.tolerances import ROUNDING
from bench.solvers.branch_and_bound.scaling import unit_for
from bench.solvers.branch_and_bound.standard_form import StandardForm
from bench.solvers.branch_and_bound.subproblem import Subproblem
from bench.solvers.branch_and_bound.tolerances import row_tolerance
from bench.solvers.mip.milp import Mask, Milp, opposite_rows, row_indices, row_maxima, with_entries
from bench.solvers.settings import Deadline

_DUAL_SCALE = 2.0**13
"""The dual rows are multiplied by this, so that only their relative tolerance counts. An absolute
one would take a reduced cost of 1e-10 for a tie."""


@dataclass(frozen=True, eq=False)
class Conditions:
    """The follower's rows and bounds as `rows` z ≤ `rhs`, of which some are `equations`.

    Only those with a continuous column of the follower are listed. `dual` has one multiplier for
    each, and its feasible points are the dual solutions. Multiplier i is measured in `units[i]`, so
    that its usual values are near 1.
    """

    rows: sparse.csr_array
    rhs: Floats
    equations: Mask
    dual: Milp
    units: Floats


def conditions(form: StandardForm) -> Conditions:
    relaxation = form.relaxation
    own = form.num_leader + np.flatnonzero(~form.follower.integer)
    unit = sparse.eye_array(len(relaxation.cost), format="csr").tocsr()[own]
    rows = sparse.csr_array(sparse.vstack([form.follower_rows, unit, -unit], format="csr"))
    rhs = np.concatenate([form.follower.rhs, relaxation.upper[own], -relaxation.lower[own]])
    kept, equations = (rhs < np.inf) & (np.diff(rows[:, own].indptr) > 0), np.zeros(len(rhs), bool)
    for first, second in opposite_rows(form.follower_rows).items():
        if rhs[first] == -rhs[second]:
            equations[first], kept[second] = True, False
    rows, rhs, equations = rows[kept], rhs[kept], equations[kept]
    cost, own_rows = form.follower_cost[own], rows[:, own]
    units, gradients = _multiplier_units(own_rows, cost), sparse.csr_array(own_rows.T.tocsr())
    gradients = with_entries(gradients, gradients.data * units[gradients.indices])
    dual = Milp(
        sparse.csr_array(sparse.vstack([gradients, -gradients], format="csr")).sorted_indices(),
        np.concatenate([-cost, cost]),
        np.zeros(len(rhs)),
        np.where(equations, -np.inf, 0.0),
        np.full(len(rhs), np.inf),
        np.zeros(len(rhs), dtype=bool),
    )
    return Conditions(rows, rhs, equations, dual, units)


def _multiplier_units(rows: sparse.csr_array, cost: Floats) -> Floats:
    """For each row, the geometric mean of the multipliers at which it balances one cost."""
    priced, count = cost != 0, rows.shape[0]
    if not priced.any():
        return np.ones(count)
    log_costs = np.log2(np.abs(cost), where=priced, out=np.zeros(len(cost)))
    log_costs[~priced] = log_costs[priced].mean()
    logs = log_costs[rows.indices] - np.log2(np.abs(rows.data))
    return unit_for(np.exp2(np.bincount(row_indices(rows), logs, count) / np.diff(rows.indptr)))


class Faces:
    """A face of the high-point relaxation is given by which of the `conditions` are `tight`."""

    def __init__(self, form: StandardForm, deadline: Deadline) -> None:
        self.conditions = kkt = conditions(form)
        dual = replace(
            kkt.dual, matrix=_DUAL_SCALE * kkt.dual.matrix, rhs=_DUAL_SCALE * kkt.dual.rhs
        )
        self._dual = Subproblem(dual, deadline)
        self._least_dual = Subproblem(
            replace(dual, cost=np.where(kkt.equations, 0.0, 1.0)), deadline
        )
        self._face = Subproblem(form.relaxation.with_rows(-kkt.rows, -kkt.rhs), deadline)

    def tight_at(self, point: Floats) -> Mask:
        kkt = self.conditions
        allowed = row_tolerance(abs(kkt.rows) @ np.abs(point))
        return np.asarray(kkt.equations | (kkt.rhs - kkt.rows @ point <= allowed))

    def carries_dual(self, tight: Mask) -> bool:
        """Whether some dual solution is zero on all other rows."""
        dual = self._dual.milp
        return self._dual.minimise(dual.rhs, dual.lower, np.where(tight, np.inf, 0.0)) is not None

    def optimal_face(self, point: Floats) -> Mask | None:
        """The face of all replies that tie with the point's, or None if that is not optimal."""
        dual, upper = self._dual.milp, np.where(self.tight_at(point), np.inf, 0.0)
        if (multipliers := self._least_dual.minimise(dual.rhs, dual.lower, upper)) is None:
            return None
        sizes = np.abs(dual.rhs) + dual.magnitudes @ np.abs(multipliers)
        columns = sparse.csr_array(dual.magnitudes.T.tocsr())
        terms = columns.data * multipliers[row_indices(columns)]
        return np.asarray(row_maxima(columns, terms - ROUNDING * sizes[columns.indices]) > 0)

    def best_point(self, tight: Mask, lower: Floats, upper: Floats, cutoff: float) -> Floats | None:
        """The leader's best point of the face within the box, if one is under the cutoff."""
        rhs = self._face.milp.rhs.copy()
        rhs[len(rhs) - len(tight) :][~tight] = np.inf
        return self._face.minimise(rhs, lower, upper, cutoff)
