"""Shifting and scaling a program. The method is not `icut`'s, so that the two fail apart."""

from dataclasses import replace

import numpy as np

from bench.mps_export.program import Floats
from bench.solvers.generic.lp import solve_lp
from bench.solvers.generic.tolerances import INPUT_ERROR, TOLERANCE
from bench.solvers.mip.milp import Milp, power_of_two, row_indices, row_maxima, with_entries
from bench.solvers.settings import Deadline

_CLEAR_GAIN = 12
"""By how many bits a shift to the bounds must shorten the right-hand sides, in all."""

_PASSES = 6
_SMALL_CHANGE = 4
"""A column whose unit would change by at most so many bits keeps it."""

_LARGEST_SCALED = 1e6
"""What scaling may make of the largest entry of a row or a cost."""


def choose_origin(milp: Milp, deadline: Deadline) -> Floats:
    """The point of the bounds nearest to zero, or else at a bound if the rows are tighter there.

    In the second, the columns without a bound take their values from a feasible point of the LP.
    """
    nearest = np.clip(0.0, milp.lower, milp.upper)
    nearest = np.where(milp.upper - milp.lower <= np.abs(nearest), milp.lower, nearest)
    other = np.where(np.isfinite(milp.lower), milp.lower, milp.upper)
    if (free := np.isinf(other)).any():
        point = solve_lp(milp.without_objective(), deadline).point
        other[free] = 0.0 if point is None else np.round(point[free])
    return other if _bits(milp, other) < _bits(milp, nearest) - _CLEAR_GAIN else nearest


def _bits(milp: Milp, origin: Floats) -> float:
    smallest = -row_maxima(milp.matrix, -milp.magnitudes.data, -1.0)
    return float(np.log2(1 + np.abs(milp.rhs - milp.matrix @ origin) / smallest).sum())


def shifted(milp: Milp, origin: Floats) -> tuple[Milp, bool]:
    """The program in z − `origin`, and whether its right-hand sides are right to our tolerance."""
    terms = milp.matrix.data * origin[milp.matrix.indices]
    sizes = milp.magnitudes @ np.abs(origin)
    inexact = (sizes > 0) & (row_maxima(milp.matrix, terms % 1) + milp.rhs % 1 > 0)
    errors = INPUT_ERROR * (sizes + np.abs(milp.rhs)) * inexact
    rhs, is_decimal = _decimals(milp.rhs - milp.matrix @ origin, errors)
    lower, upper = (
        _decimals(side - origin, INPUT_ERROR * np.abs(origin) * ~milp.integer)[0]
        for side in (milp.lower, milp.upper)
    )
    reach = np.nan_to_num(np.maximum(np.abs(lower), np.abs(upper)), posinf=1.0)
    precise = is_decimal | (errors <= TOLERANCE * (np.abs(rhs) + milp.magnitudes @ reach))
    return replace(milp, rhs=rhs, lower=lower, upper=upper), bool(precise.all())


def _decimals(values: Floats, errors: Floats) -> tuple[Floats, Floats]:
    """Rounds each value at the digit that is 100 times its error, if that stays within the error.

    Also says where it did. So a difference of two long decimals becomes the short one it was.
    """
    scales = 10.0 ** -np.ceil(np.log10(100 * np.where(errors > 0, errors, 1.0)))
    with np.errstate(invalid="ignore"):
        rounded = np.round(values * scales) / scales
        is_decimal = np.abs(rounded - values) <= errors
    return np.where(is_decimal, rounded, values), is_decimal


def column_units(milp: Milp) -> Floats:
    """Powers of two for the continuous columns, by geometric-mean scaling of rows and columns.

    The right-hand side counts as one more integer column. No unit is above its column's range.
    """
    rows, columns = row_indices(milp.matrix), milp.matrix.indices
    height, width = milp.matrix.shape
    logs, has_side = np.log2(milp.magnitudes.data), milp.rhs != 0
    log_sides = np.log2(np.abs(milp.rhs), where=has_side, out=np.zeros(height))
    row_counts = np.maximum(np.diff(milp.matrix.indptr) + has_side, 1)
    column_counts = np.maximum(np.bincount(columns, minlength=width), 1)
    scalable = ~milp.integer & (milp.lower < milp.upper)
    log_ranges = np.log2(milp.upper - milp.lower, where=scalable, out=np.zeros(width))
    log_units = np.zeros(width)
    for _ in range(_PASSES * scalable.any()):
        row_means = (np.bincount(rows, logs + log_units[columns], height) + log_sides) / row_counts
        log_units = np.bincount(columns, row_means[rows] - logs, width) / column_counts
        log_units = np.minimum(log_units, log_ranges) * scalable
    return np.exp2(np.round(log_units) * (np.abs(log_units) > _SMALL_CHANGE))


def scaled(milp: Milp, units: Floats) -> Milp:
    """The program in these units, with each row scaled unless it is whole. The cost is not."""
    matrix, rows = milp.matrix, row_indices(milp.matrix)
    data = matrix.data * units[matrix.indices]
    whole = row_maxima(matrix, np.where(milp.integer[matrix.indices], data % 1, 1.0)) == 0
    sizes = np.abs(data)
    middles = _middle(-row_maxima(matrix, -sizes, -1.0), row_maxima(matrix, sizes, 1.0))
    divisors = np.where(whole, 1.0, middles)
    rhs = np.where(np.diff(matrix.indptr) > 0, milp.rhs / divisors, np.sign(milp.rhs))
    matrix = with_entries(matrix, data / divisors[rows])
    return replace(milp, matrix=matrix, rhs=rhs, lower=milp.lower / units, upper=milp.upper / units)


def cost_unit(milp: Milp) -> float:
    """What to divide the cost by. A whole cost stays as it is."""
    if milp.integral_cost:
        return 1.0
    sizes = np.abs(milp.cost[milp.cost != 0])
    # SCIP compares values to an absolute 1e-9, so costs are made larger than 1.
    return float(_middle(sizes.min(), sizes.max())) / 64


def _middle(smallest: Floats, largest: Floats) -> Floats:
    """A power of two, which divides without rounding, to bring both ends equally close to 1."""
    middle = np.sqrt(smallest) * np.sqrt(largest)
    return power_of_two(np.maximum(middle, largest / _LARGEST_SCALED))
