"""The tolerances of `generic`, and its tests for points. They are not those of `icut`."""

import numpy as np

from bench.mps_export.program import Floats
from bench.solvers.mip.milp import Milp

TOLERANCE = 1e-9
"""A row holds within this share of the larger of its side and the sum of its absolute terms."""

LARGEST_EXCESS = 0.25
"""The most that this may come to, so that whole rows and whole costs are exact at any size."""

NOISE = 1e-12
"""What rounding alone may add to a sum, as a share of its terms."""

INPUT_ERROR = 1e-15
"""The relative error of a number in the file that is not whole: a few roundings to a double."""

SCIP_TOLERANCE = 1e-6
"""SCIP's feasibility tolerance, by which its values may be off."""

SCIP_OBJECTIVE_ERROR = 1e-8
"""By this share of the sum of the costs, SCIP's optimum may miss the true one."""

LARGEST_WHOLE_SUM = 2.0**51
"""Below this, a double holds every multiple of `LARGEST_EXCESS`."""


class Undecided(Exception):
    """The search can prove neither an optimum nor infeasibility. The message says why."""


def allowed_excess(terms: Floats, sides: Floats, tolerance: float = TOLERANCE) -> Floats:
    """By how much each row may be violated."""
    return np.minimum(tolerance * np.maximum(terms, np.abs(sides)), LARGEST_EXCESS)


def is_feasible(milp: Milp, point: Floats, tolerance: float = TOLERANCE) -> bool:
    """Whether a point that is within its bounds satisfies every row."""
    allowed = allowed_excess(milp.magnitudes @ np.abs(point), milp.rhs, tolerance)
    return not (milp.matrix @ point - milp.rhs > allowed).any()


def cleaned(milp: Milp, point: Floats) -> Floats:
    """The point clipped to the bounds, with integers rounded and tiny values set to zero."""
    return milp.rounded(np.where(np.abs(point) < NOISE, 0.0, point))


def attains(milp: Milp, point: Floats, bound: float) -> bool:
    """Whether the point costs no more than the bound."""
    return milp.value(point) - _margin(milp, point) <= bound


def is_below(milp: Milp, point: Floats, value: float) -> bool:
    """Whether the point clearly costs less than the value."""
    return milp.value(point) + _margin(milp, point) < value


def _margin(milp: Milp, point: Floats) -> float:
    """The tolerance within which an objective value counts as equal to the point's."""
    margin = TOLERANCE * float(np.abs(milp.cost) @ np.abs(point))
    return min(margin, LARGEST_EXCESS) if milp.integral_cost else margin
