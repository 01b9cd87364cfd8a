"""The master of `kkt`: the high-point relaxation, and the follower's dual constraints."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from bench.solvers.branch_and_bound.faces import Conditions
from bench.solvers.branch_and_bound.standard_form import StandardForm
from bench.solvers.mip.milp import Milp, max_activities

_DUALITY_RANGE = 1e-4, 1e5
"""The strong-duality row is added only if its coefficients on the multipliers lie in this range."""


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
