"""Recognising coupling rows, zero-sum games and interdiction from a program's numbers alone."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from bench.mps_export.program import BilevelProgram, Floats, Indices
from bench.mps_export.tolerances import NOISE


def count_coupling_rows(program: BilevelProgram) -> int:
    """The number of the leader's rows in which a column of the follower appears."""
    rows = np.setdiff1d(np.arange(len(program.row_names)), program.follower_rows)
    return int(np.count_nonzero(_entries(_rows(program, rows)[:, program.follower_columns])))


def is_zero_sum(program: BilevelProgram) -> bool:
    """Whether the two objectives are opposite on the follower's columns, up to a positive factor.

    Costs on the leader's own columns are allowed: to the follower they would be a constant.
    """
    sign = -1 if program.maximize else 1
    leader, follower = sign * program.objective[program.follower_columns], program.follower_costs
    if not (leader.any() and follower.any()):
        return False
    leader, follower = leader / abs(leader).max(), follower / abs(follower).max()
    return bool(np.allclose(leader, -follower, rtol=NOISE, atol=0))


def binary_columns(program: BilevelProgram) -> NDArray[np.bool_]:
    lower, upper = _bounds(program)
    return np.asarray(program.integer & (lower >= 0) & (upper <= 1))


def is_interdiction(program: BilevelProgram) -> bool:
    """Whether the leader acts on the follower only by forbidding columns, as in y ≤ u (1 − x).

    Each of the follower's rows that joins the levels must have one column x of the leader, a
    binary. Either x = 1 forces the row's other columns to zero, or they are binaries that only
    x = 1 keeps from being chosen together, as in x + y + y' ≤ 2. In a zero-sum program x = 0 may
    take the part of x = 1; elsewhere y ≤ u x is a design decision.
    """
    rows, lower, upper = _rows(program, program.follower_rows), *_bounds(program)
    leader, follower = program.leader_columns, program.follower_columns
    joining = np.flatnonzero(_entries(rows[:, leader]) * _entries(rows[:, follower]))
    places = program.follower_rows[joining]
    # Each finite side of a row, as a · z ≤ b.
    sides = sparse.csr_array(sparse.vstack([rows[joining], -rows[joining]]))
    limits = np.concatenate((program.row_upper[places], -program.row_lower[places]))
    scales = abs(sides).max(axis=1).toarray().ravel() if len(limits) else limits
    can_bind = -_least_terms(-sides, lower, upper).sum(axis=1) > limits + NOISE * scales
    sides, limits = sides[np.flatnonzero(can_bind)], limits[can_bind]

    switches = sides[:, leader]
    if not len(limits) or (_entries(switches) != 1).any():
        return False
    binary, uses = binary_columns(program), sides[:, follower]
    if not binary[leader[switches.indices]].all():
        return False
    if (switches.data < 0).any() and not is_zero_sum(program):
        return False
    if _least_terms(uses, lower[follower], upper[follower]).nnz:
        return False
    # The residual right-hand side when x forbids, and when it does not.
    closed, slack = limits - np.maximum(switches.data, 0), NOISE * abs(switches.data)
    opened = closed + abs(switches.data)
    greatest = -_least_terms(-uses, lower[follower], upper[follower]).sum(axis=1)
    over_binaries = abs(uses) @ ~binary[follower] == 0
    forbids_together = over_binaries & (closed > 0) & (greatest <= opened + slack)
    return bool(((abs(closed) <= slack) | forbids_together).all())


def _rows(program: BilevelProgram, rows: Indices) -> sparse.csr_array:
    """A copy of these rows, with no stored zero."""
    part: sparse.csr_array = program.matrix[rows].astype(np.float64)
    part.sum_duplicates()
    part.eliminate_zeros()
    return part


def _entries(matrix: sparse.csr_array) -> Indices:
    return np.diff(matrix.indptr).astype(np.int64)


def _least_terms(matrix: sparse.csr_array, lower: Floats, upper: Floats) -> sparse.csr_array:
    """The least value of each term a_ij z_j within the bounds. A row sums to its least activity."""
    terms = matrix.copy()
    terms.data *= np.where(terms.data > 0, lower[terms.indices], upper[terms.indices])
    terms.eliminate_zeros()
    return terms


def _bounds(program: BilevelProgram) -> tuple[Floats, Floats]:
    """The columns' bounds, with those that are written as rows of one entry.

    A row of the leader does not bound the follower's choice.
    """
    matrix = _rows(program, np.arange(len(program.row_names)))
    rows = np.flatnonzero(_entries(matrix) == 1)
    columns = matrix.indices[matrix.indptr[rows]]
    rows = rows[np.isin(rows, program.follower_rows) | np.isin(columns, program.leader_columns)]
    columns, factors = matrix.indices[matrix.indptr[rows]], matrix.data[matrix.indptr[rows]]
    ends = program.row_lower[rows] / factors, program.row_upper[rows] / factors
    lower, upper = program.column_lower.astype(float), program.column_upper.astype(float)
    np.maximum.at(lower, columns, np.minimum(*ends))
    np.minimum.at(upper, columns, np.maximum(*ends))
    return (
        np.where(program.integer, np.ceil(lower - NOISE), lower),
        np.where(program.integer, np.floor(upper + NOISE), upper),
    )
