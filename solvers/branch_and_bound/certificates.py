"""Certificates that a linear relaxation is unbounded or infeasible.

Each is found by a bounded linear program, and then checked by itself. The checks are relative to
the terms of each sum, so they come out the same on the standard form as on the program's own
numbers, and a vector cannot pass by being short.
"""

import numpy as np
from scipy import sparse

from bench.mps_export.program import Floats
from bench.mps_export.tolerances import ROUNDING
from bench.solvers.branch_and_bound.tolerances import CANCELLATION, VECTOR_NOISE
from bench.solvers.mip.milp import Milp, min_activity

_LENGTH = 1e3
"""The largest entry of a vector that is sought. On a long one, absolute tolerances matter less."""


def ray_program(milp: Milp) -> Milp:
    """The linear program for the best direction of the recession cone."""
    lower, upper = -_LENGTH * np.isinf(milp.lower), _LENGTH * np.isinf(milp.upper)
    rhs = np.where(milp.rhs < np.inf, 0.0, np.inf)
    return Milp(milp.matrix, rhs, milp.cost, lower, upper, np.zeros_like(milp.integer))


def confirmed_ray(milp: Milp, direction: Floats) -> Floats | None:
    """The direction without its noise, if it lowers the cost and no row or bound ever stops it."""
    stopped = np.isfinite(np.where(direction > 0, milp.upper, milp.lower))
    ray = _without_noise(np.where(stopped, 0.0, direction))
    rising = milp.matrix @ ray > CANCELLATION * (milp.magnitudes @ np.abs(ray))
    improves = milp.cost @ ray < -CANCELLATION * (np.abs(milp.cost) @ np.abs(ray))
    return ray if improves and not (rising & (milp.rhs < np.inf)).any() else None


def farkas_program(milp: Milp) -> Milp:
    """The linear program for multipliers on the rows and bounds that add up to 0 ≤ −1.

    Its first columns are the multipliers of the rows.
    """
    rest, _ = milp.without_fixed_columns()
    unit = sparse.eye_array(len(rest.cost))
    gradients = sparse.hstack([rest.matrix.T, unit, -unit], format="csr")
    sides = np.concatenate([rest.rhs, rest.upper, -rest.lower])
    return Milp(
        sparse.csr_array(sparse.vstack([gradients, -gradients], format="csr")).sorted_indices(),
        np.zeros(2 * len(rest.cost)),
        np.where(sides < np.inf, sides, 0.0),
        np.zeros(len(sides)),
        np.where(sides < np.inf, _LENGTH, 0.0),
        np.zeros(len(sides), dtype=bool),
    )


def proves_infeasible(milp: Milp, multipliers: Floats) -> bool:
    """Whether no point within the bounds satisfies this nonnegative combination of the rows."""
    multipliers = _without_noise(np.maximum(multipliers, 0.0))
    row, terms = milp.matrix.T @ multipliers, milp.magnitudes.T @ multipliers
    ends = np.where(row > 0, milp.lower, milp.upper)
    row[np.isinf(ends) & (np.abs(row) <= CANCELLATION * terms)] = 0
    sides = np.where(multipliers > 0, milp.rhs, 0.0)
    size = multipliers @ np.abs(sides) + terms @ np.where(np.isinf(ends), 0.0, np.abs(ends))
    return bool(min_activity(row, milp.lower, milp.upper) > multipliers @ sides + ROUNDING * size)


def _without_noise(vector: Floats) -> Floats:
    return np.where(np.abs(vector) > VECTOR_NOISE * np.abs(vector).max(initial=0), vector, 0.0)
