"""A single-level mixed-integer linear program, as data. Tolerances belong to each solver."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from bench.mps_export.program import BilevelProgram, Floats
from bench.mps_export.words import INFINITY

Mask = NDArray[np.bool_]
Entries = list[tuple[int, float]]


@dataclass(frozen=True, eq=False)
class Milp:
    """Minimise `cost` · z subject to `matrix` z ≤ `rhs` and `lower` ≤ z ≤ `upper`.

    The matrix stores no zeros. An equation is two opposite rows.
    """

    matrix: sparse.csr_array
    rhs: Floats
    cost: Floats
    lower: Floats
    upper: Floats
    integer: Mask

    @cached_property
    def magnitudes(self) -> sparse.csr_array:
        """The absolute values of the matrix."""
        return abs(self.matrix)

    @cached_property
    def integral_cost(self) -> bool:
        """Whether the cost of every feasible point is an integer."""
        return bool(((self.cost == 0) | (self.integer & (self.cost % 1 == 0))).all())

    @property
    def unfixed(self) -> Mask:
        return np.not_equal(self.lower, self.upper)

    @property
    def is_linear(self) -> bool:
        """Whether every integer column is fixed."""
        return not (self.integer & self.unfixed).any()

    def value(self, point: Floats) -> float:
        return float(self.cost @ point)

    def rounded(self, point: Floats) -> Floats:
        """The nearest point that keeps to the bounds and to integrality."""
        return np.clip(np.where(self.integer, np.round(point), point), self.lower, self.upper)

    def rows_with(self, columns: Mask) -> Mask:
        """The rows that hold any of these columns."""
        return np.asarray(self.magnitudes @ columns.astype(np.float64) > 0)

    def without_objective(self) -> Self:
        return replace(self, cost=np.zeros_like(self.cost))

    def restricted_to(self, rows: Mask) -> Self:
        kept = np.flatnonzero(rows)
        return replace(self, matrix=self.matrix[kept], rhs=self.rhs[kept])

    def fixed(self, columns: Mask, point: Floats) -> Self:
        """The program with these columns fixed at their values in the point."""
        lower, upper = (np.where(columns, point, side) for side in (self.lower, self.upper))
        return replace(self, lower=lower, upper=upper)

    def without_fixed_columns(self) -> tuple["Milp", Floats]:
        """The program over the unfixed columns, and the fixed values with 0 for the others."""
        kept = np.flatnonzero(self.unfixed)
        constants = np.where(self.unfixed, 0.0, self.lower)
        rest = Milp(
            self.matrix[:, kept],
            self.rhs - self.matrix @ constants,
            self.cost[kept],
            self.lower[kept],
            self.upper[kept],
            self.integer[kept],
        )
        return rest, constants

    def with_rows(self, rows: sparse.csr_array | Floats, rhs: Floats | list[float]) -> Self:
        matrix = sparse.vstack([self.matrix, sparse.csr_array(rows)], format="csr")
        return replace(self, matrix=sparse.csr_array(matrix), rhs=np.append(self.rhs, rhs))

    def with_columns(self, lower: Floats | list[float], upper: Floats | list[float]) -> "Milp":
        """With more continuous columns, which have no cost and no entries."""
        old, more = self.matrix, len(lower)
        shape = (old.shape[0], old.shape[1] + more)
        return Milp(
            sparse.csr_array((old.data, old.indices, old.indptr), shape=shape),
            self.rhs,
            np.append(self.cost, np.zeros(more)),
            np.append(self.lower, lower),
            np.append(self.upper, upper),
            np.append(self.integer, np.zeros(more, dtype=bool)),
        )


def high_point_milp(program: BilevelProgram) -> tuple[Milp, Mask]:
    """All rows and the leader's cost, with the numbers as given, and which rows are the follower's.

    Each finite side of a row becomes one ≤ row.
    """
    matrix = program.matrix.astype(np.float64)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    rhs = np.concatenate(
        [_with_infinities(program.row_upper), -_with_infinities(program.row_lower)]
    )
    followers = np.tile(np.isin(np.arange(matrix.shape[0]), program.follower_rows), 2)
    both_sides = Milp(
        sparse.csr_array(sparse.vstack([matrix, -matrix], format="csr")),
        rhs,
        -program.objective if program.maximize else program.objective,
        _with_infinities(program.column_lower),
        _with_infinities(program.column_upper),
        np.asarray(program.integer, dtype=bool),
    )
    return both_sides.restricted_to(rhs < np.inf), followers[rhs < np.inf]


def _with_infinities(bounds: Floats) -> Floats:
    return np.where(np.abs(bounds) >= INFINITY, np.copysign(np.inf, bounds), bounds)


def max_activities(matrix: sparse.csr_array, lower: Floats, upper: Floats) -> Floats:
    """The maximum activity of each row within the bounds."""
    terms = matrix.data * np.where(matrix.data > 0, upper[matrix.indices], lower[matrix.indices])
    return np.bincount(row_indices(matrix), terms, matrix.shape[0]).astype(np.float64)


def min_activity(coefficients: Floats, lower: Floats, upper: Floats) -> float:
    """The minimum activity of one dense row within the bounds."""
    used = coefficients != 0
    return float(coefficients[used] @ np.where(coefficients > 0, lower, upper)[used])


def row_indices(matrix: sparse.csr_array) -> NDArray[np.int64]:
    """The row of each stored entry."""
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))


def row_maxima(matrix: sparse.csr_array, values: Floats, empty: float = 0.0) -> Floats:
    """The largest in each row of `values`, which has one number for each stored entry."""
    filled = np.diff(matrix.indptr) > 0
    maxima = np.full(matrix.shape[0], empty)
    maxima[filled] = np.maximum.reduceat(values, matrix.indptr[:-1][filled])
    return maxima


def with_entries(matrix: sparse.csr_array, values: Floats) -> sparse.csr_array:
    """A matrix of the same pattern, with one of `values` for each stored entry."""
    return sparse.csr_array((values, matrix.indices, matrix.indptr), shape=matrix.shape, copy=True)


def opposite_rows(matrix: sparse.csr_array) -> dict[int, int]:
    """Disjoint pairs of rows of which the later is minus the earlier, keyed by the earlier."""
    pairs: dict[int, int] = {}
    single: dict[tuple[bytes, bytes], int] = {}
    indices, data, negated = matrix.indices, matrix.data, -matrix.data
    for i, (start, end) in enumerate(pairwise(matrix.indptr.tolist())):
        columns = indices[start:end].tobytes()
        if (other := single.pop((columns, negated[start:end].tobytes()), None)) is not None:
            pairs[other] = i
        else:
            single[columns, data[start:end].tobytes()] = i
    return pairs


def entries(vector: Floats) -> Entries:
    """The nonzeros of a dense row."""
    columns = np.flatnonzero(vector)
    return list(zip(columns.tolist(), vector[columns].tolist(), strict=True))


def power_of_two(sizes: Floats | float) -> Floats:
    """The largest power of two that is at most each value. Dividing by it rounds nothing."""
    return np.asarray(np.ldexp(0.5, np.frexp(sizes)[1]))
