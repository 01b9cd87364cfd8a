"""Rows that enter the LP only once they are violated."""

import numpy as np

from bench.solvers.branch_and_bound.node import Cut, Node
from bench.solvers.branch_and_bound.tolerances import CUT_VIOLATION
from bench.solvers.mip.milp import Mask, Milp
from bench.solvers.mip.scip_model import SMALLEST_ENTRY, with_rows_for_scip

_ROWS_A_ROUND = 5


class LazyRows:
    """Splits a master into the `rest`, which SCIP gets, and the rows that are kept here."""

    def __init__(self, master: Milp, lazy: Mask) -> None:
        self.rest = master.restricted_to(~lazy)
        kept = with_rows_for_scip(master.restricted_to(lazy))
        self._matrix, self._rhs = kept.matrix, kept.rhs
        self._allowed = CUT_VIOLATION * np.maximum(np.abs(self._rhs), 1)
        self._norms = np.maximum(np.sqrt(self._matrix.power(2).sum(axis=1)), SMALLEST_ENTRY)

    def violated(self, node: Node) -> list[Cut]:
        """The rows that are most violated."""
        if not self._rhs.size or not node.has_lp:
            return []
        excess = self._matrix @ node.point - self._rhs
        violated = np.flatnonzero(excess > self._allowed)
        order = np.argsort(-excess[violated] / self._norms[violated], kind="stable")
        count = max(_ROWS_A_ROUND, len(violated) // 20)
        return [self._cut(i) for i in violated[order[:count]].tolist()]

    def _cut(self, i: int) -> Cut:
        matrix = self._matrix
        span = slice(matrix.indptr[i], matrix.indptr[i + 1])
        row = zip(matrix.indices[span].tolist(), (-matrix.data[span]).tolist(), strict=True)
        return Cut(list(row), -self._rhs[i], local=False)
