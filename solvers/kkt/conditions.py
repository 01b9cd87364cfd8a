"""The follower's Karush-Kuhn-Tucker conditions."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from bench.mps_export.program import Floats
from bench.solvers.branch_and_bound.scaling import unit_for
from bench.solvers.branch_and_bound.standard_form import StandardForm
from bench.solvers.mip.milp import (
    Mask,
    Milp,
    max_activities,
    opposite_rows,
    row_indices,
    with_entries,
)

_DUALITY_RANGE = 1e-4, 1e5
"""The strong-duality row is added only if its coefficients on the multipliers lie in this range."""


@dataclass(frozen=True, eq=False)
class Conditions:
    """The follower's rows and bounds as `rows` z ≤ `rhs`, of which some are `equations`.

    `dual` has one multiplier for each, and its feasible points are the follower's dual solutions.
    A reply is optimal if and only if one of them is zero on every row that has slack.
    Multiplier i is measured in `units[i]`, so that its usual values are near 1.
    """

    rows: sparse.csr_array
    rhs: Floats
    equations: Mask
    dual: Milp
    units: Floats


def conditions(form: StandardForm) -> Conditions:
    relaxation, own = form.relaxation, slice(form.num_leader, None)
    unit = sparse.eye_array(len(relaxation.cost), format="csr").tocsr()[own]
    rows = _stacked([[form.follower_rows], [unit], [-unit]])
    rhs = np.concatenate([form.follower.rhs, relaxation.upper[own], -relaxation.lower[own]])
    kept, equations = rhs < np.inf, np.zeros(len(rhs), dtype=bool)
    for first, second in opposite_rows(form.follower_rows).items():
        if rhs[first] == -rhs[second]:
            equations[first], kept[second] = True, False
    rows, rhs, equations = rows[kept], rhs[kept], equations[kept]
    gradients, cost = sparse.csr_array(rows[:, own].T), form.follower.cost
    units = _multiplier_units(rows[:, own], cost)
    gradients = with_entries(gradients, gradients.data * units[gradients.indices])
    dual = Milp(
        _stacked([[gradients], [-gradients]]),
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


def without_complementarity(form: StandardForm, relaxation: Milp, kkt: Conditions) -> Milp:
    """The relaxation with the follower's dual rows. Its columns are followed by the multipliers,
    and then by a slack for each of the follower's rows and bounds.
    """
    count, leaders = len(kkt.rhs), slice(form.num_follower_rows, None)
    milp = relaxation.with_columns(
        np.append(kkt.dual.lower, np.zeros(count)),
        np.append(kkt.dual.upper, np.where(kkt.equations, 0.0, np.inf)),
    )
    milp = replace(milp, matrix=milp.matrix[leaders], rhs=milp.rhs[leaders])
    unit = sparse.csr_array(sparse.eye_array(count))
    blocks = [[kkt.rows, None, unit], [-kkt.rows, None, -unit], [None, kkt.dual.matrix, None]]
    milp = milp.with_rows(_stacked(blocks), np.concatenate([kkt.rhs, -kkt.rhs, kkt.dual.rhs]))

    # Strong duality, with each row's linking part at its largest (Kleinert et al., 2021).
    linking = kkt.rows[:, : form.num_leader]
    residual = kkt.rhs - max_activities(linking, relaxation.lower, relaxation.upper)
    sizes, (least, largest) = np.abs(residual[residual != 0]), _DUALITY_RANGE
    if linking[kkt.equations].nnz or not ((sizes > least) & (sizes < largest)).all():
        return milp
    duality = np.concatenate([form.follower_cost, residual * kkt.units, np.zeros(count)])
    return milp.with_rows(duality[None], [0.0])


def _stacked(blocks: list[list[sparse.csr_array | None]]) -> sparse.csr_array:
    return sparse.csr_array(sparse.block_array(blocks, format="csr")).sorted_indices()
