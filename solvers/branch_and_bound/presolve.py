"""Changes to a relaxation that lose no bilevel-feasible point."""

from dataclasses import replace

import numpy as np

from bench.native.icut import Rows
from bench.solvers.mip.milp import Milp, max_activities, row_indices, with_entries

_WORTH_SHRINKING = 10
"""A big M is replaced only if it is so many times what is needed."""


def with_implied_bounds(milp: Milp) -> Milp | None:
    """Bound propagation. None if it shows that there is no feasible point."""
    box = Rows(milp.matrix, milp.integer).tighten(milp.rhs, milp.lower, milp.upper)
    return None if box is None else replace(milp, lower=box[0], upper=box[1])


def with_tight_coefficients(milp: Milp) -> Milp:
    """Shrinks each big M on a binary column to what the bounds need. No integer point changes."""
    matrix, rows = milp.matrix, row_indices(milp.matrix)
    excess = np.ceil(max_activities(matrix, milp.lower, milp.upper) - milp.rhs)[rows] + 1
    binary = (milp.integer & (milp.lower == 0) & (milp.upper == 1))[matrix.indices]
    shrunk = binary & (excess > 1) & (np.abs(matrix.data) > _WORTH_SHRINKING * excess)
    data = np.where(shrunk, np.copysign(excess, matrix.data), matrix.data)
    loss = np.bincount(rows, np.maximum(matrix.data - data, 0), len(milp.rhs))
    return replace(milp, matrix=with_entries(matrix, data), rhs=milp.rhs - loss)


def with_unbounded_integers_relaxed(milp: Milp, kept: int = 0) -> Milp:
    """Makes unbounded integer columns continuous, but the first `kept`: branching might not end."""
    branched = np.isfinite(milp.upper - milp.lower) | (np.arange(len(milp.cost)) < kept)
    return replace(milp, integer=milp.integer & branched)
