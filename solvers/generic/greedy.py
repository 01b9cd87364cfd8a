"""The follower's continuous variables in closed form, where no row holds two of them."""

from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array, diags_array

from bench.mps_export.program import Floats, Indices
from bench.solvers.mip.milp import Milp


class Greedy:
    """Optimal values of `columns`: each moves in its improving direction until a row binds.

    A cap is a row that bounds a variable in that direction. Layer k has the k-th cap of every
    variable with so many. The variables with the most come first, so that each layer lines up with
    the start of `columns` and the minimum runs over contiguous blocks.
    """

    def __init__(self, follower: Milp, continuous: Indices, integers: Indices) -> None:
        matrix, sides = follower.matrix, follower.rhs
        signs = np.where(follower.cost > 0, -1.0, 1.0)
        counts = ((matrix @ diags_array(signs)) > 0).sum(axis=0)
        self.columns = continuous[np.argsort(-counts[continuous], kind="stable")]
        self._signs = signs[self.columns]
        self._ends = np.where(signs > 0, follower.upper, -follower.lower)[self.columns]

        signed = matrix[:, self.columns] @ diags_array(self._signs)
        stops = signed.multiply(signed > 0).tocsc()
        layers = np.arange(stops.nnz) - np.repeat(stops.indptr[:-1], np.diff(stops.indptr))
        order = np.argsort(layers, kind="stable")
        rows, sizes = stops.indices[order], stops.data[order]
        self._layers = list(pairwise([0, *np.cumsum(np.bincount(layers)).tolist()]))
        self._caps = csr_array(diags_array(1 / sizes) @ matrix[rows])
        self._sides = self._slack = sides[rows] / sizes
        self._integer_caps = self._caps[:, integers]
        self.size = len(rows) + len(self.columns)

    def fix_leader(self, decision: Floats) -> None:
        """Set the leader's columns. The follower's are zero in `decision`."""
        self._slack = self._sides - self._caps @ decision

    def values(self, candidates: Floats) -> Floats:
        """The variables' values, in one column for each row of integer values."""
        slack = self._integer_caps @ -candidates.T
        slack += self._slack[:, None]
        limits = np.repeat(self._ends[:, None], len(candidates), axis=1)
        for start, end in self._layers:
            np.minimum(limits[: end - start], slack[start:end], out=limits[: end - start])
        return np.asarray(self._signs[:, None] * limits)
