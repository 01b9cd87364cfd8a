"""Shifting the columns to the origin, so that no large terms cancel during the search."""

import numpy as np
from scipy import sparse

from bench.mps_export.program import Floats
from bench.solvers.branch_and_bound.tolerances import DATA_ERROR, LARGEST_WHOLE_SUM
from bench.solvers.mip.milp import Mask, Milp, row_maxima

_NARROW = 1024
"""An integer column of at most this range starts at its lower bound, wherever that is."""

_CLEAR_GAIN = 1024
"""The factor by which a shift must shrink some right-hand side, and may not enlarge any."""

_LARGEST_FIT = 10**6
"""The most entries of a dense least-squares problem."""

_ORIGIN_DIGITS = 8
"""The significant digits of a fitted origin. With few, short decimals stay short."""

_SPARE_DIGITS, _CONVINCING_DIGITS = 2, 4
"""A difference becomes a short decimal if so many of its last sure digits are zeros. With the
second number of zeros that is no chance, and the difference counts as exact."""


def choose_origin(milp: Milp) -> Floats:
    """A point within the bounds, integer where it must be, near which the feasible points lie.

    A narrow range is near its lower bound. A wide range is taken to be near zero, since −1e9 often
    stands for no bound, unless the right-hand sides clearly put it at a bound or somewhere else.
    """
    lower, upper = milp.lower, milp.upper
    nearest = np.nan_to_num(np.clip(0.0, lower, upper), posinf=0, neginf=0)
    with np.errstate(invalid="ignore"):
        narrow = upper - lower <= np.maximum(np.abs(nearest), _NARROW * milp.integer)
    origin = np.where(narrow & np.isfinite(lower), lower, nearest)
    at_bounds = np.where(np.isfinite(lower), lower, np.where(np.isfinite(upper), upper, 0.0))
    free = np.isinf(lower) & np.isinf(upper)
    for start in (at_bounds, origin):
        if (start != origin).any() or free.any():
            other = _fitted(milp, start, free)
            before, after = _residual_sizes(milp, origin), _residual_sizes(milp, other)
            if (after <= _CLEAR_GAIN * before).all() and (before > _CLEAR_GAIN * after).any():
                return other
    return origin


def _residual_sizes(milp: Milp, origin: Floats) -> Floats:
    """The size of each shifted right-hand side, but at least that of a usual entry of the row."""
    logs = sparse.csr_array(milp.magnitudes, copy=True)
    logs.data = np.log(logs.data)
    usual = np.exp(logs.sum(axis=1) / np.maximum(np.diff(logs.indptr), 1))
    return np.asarray(np.maximum(np.abs(milp.rhs - milp.matrix @ origin), usual))


def _fitted(milp: Milp, origin: Floats, free: Mask) -> Floats:
    """The origin with its free columns moved to where their rows are nearest to being tight."""
    rows = milp.rows_with(free)
    if not 0 < rows.sum() * free.sum() <= _LARGEST_FIT:
        return origin
    block = milp.matrix[rows][:, free].toarray()
    column_sizes = np.abs(block).max(axis=0) + ~block.any(axis=0)
    row_sizes = np.abs(block / column_sizes).max(axis=1)
    residuals = (milp.rhs - milp.matrix @ origin)[rows] / row_sizes
    fit = np.linalg.lstsq(block / column_sizes / row_sizes[:, None], residuals)[0] / column_sizes
    moved = origin.copy()
    moved[free] = [float(f"{value:.{_ORIGIN_DIGITS}g}") for value in fit]
    return np.where(milp.integer, np.round(moved), moved)


def shifted_rhs(matrix: sparse.csr_array, rhs: Floats, origin: Floats) -> tuple[Floats, Floats]:
    """`rhs` − `matrix` `origin`, and how far each entry may be from what its writer meant."""
    taken = abs(matrix) @ np.abs(origin)
    values = origin[matrix.indices]
    fractional = (values != 0) & ((values % 1 != 0) | (matrix.data % 1 != 0))
    exact = (row_maxima(matrix, 1.0 * fractional) == 0) & (rhs % 1 == 0)
    size = np.abs(rhs) + taken
    exact = (taken == 0) | (exact & (size < 2 * LARGEST_WHOLE_SUM))
    return _as_short_decimals(rhs - matrix @ origin, np.where(exact, 0.0, DATA_ERROR * size))


def shifted_bounds(bounds: Floats, origin: Floats, integer: Mask) -> Floats:
    inexact = np.isfinite(bounds) & (origin != 0) & ~integer
    errors = np.where(inexact, DATA_ERROR * np.maximum(np.abs(bounds), np.abs(origin)), 0.0)
    return _as_short_decimals(bounds - origin, errors)[0]


def _as_short_decimals(values: Floats, errors: Floats) -> tuple[Floats, Floats]:
    """Each value as the short decimal within its error, if there is one, and the errors left.

    In doubles, 1000000.3 − 1000000.1 is 0.20000000007. The writer meant 0.2, and a tie or an
    equation may depend on it.
    """
    values, errors = values.copy(), errors.copy()
    for i in np.flatnonzero(errors).tolist():
        decimals = -int(np.ceil(np.log10(errors[i])))
        short = round(float(values[i]), decimals - _SPARE_DIGITS)
        if abs(short - values[i]) <= errors[i]:
            values[i] = short + 0.0
            errors[i] *= short != round(short, decimals - _CONVINCING_DIGITS)
    return values, errors
