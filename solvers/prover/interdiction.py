"""Interdiction cuts (Fischetti, Ljubić, Monaci and Sinnl, 2019), as lemmas of a certificate.

The rival reply is ŷ_j (1 − x_j): a fixed reply, less whatever the leader blocks.
"""

import math

import numpy as np

from bench.mps_export.program import Floats
from bench.solvers.bilevel_certificate.node import Refused
from bench.solvers.bilevel_certificate.steps import SLOTS, Lemma
from bench.solvers.prover.follower import Follower, as_fraction
from bench.solvers.prover.relaxation import Vertex
from bench.solvers.prover.search import Search

_LEAST_VIOLATION = 1e-4
"""Relative to the follower's value."""
_LEAST_SHARE = 1e-3
"""Of its profit, that a blocked column keeps. So the reply is maximal, and its cut stronger."""
_IDLE_SOLVES = 30
_POOL_ENTRIES = 2_000_000


class InterdictionCuts:
    """Column j is blocked where `offsets[j]` + `signs[j]` z[`blockers[j]`] is 1."""

    def __init__(
        self, follower: Follower, search: Search, links: list[tuple[int, int, int]]
    ) -> None:
        self._follower, self._search, n = follower, search, len(follower.columns)
        self._blockers, self._signs = np.zeros(n, dtype=int), np.zeros(n, dtype=int)
        for j, blocker, sign in links:
            self._blockers[j], self._signs[j] = blocker, sign
        self._offsets = 1 * (self._signs < 0)
        self._open_rhs = follower.rhs - follower.linking.minimum(0).sum(axis=1)
        self._pool = np.zeros((min(SLOTS, max(_POOL_ENTRIES // n, 10)), n))
        """The cost of each column in the reply of each lemma."""
        self._count = 0

    @classmethod
    def detect(cls, follower: Follower, search: Search) -> "InterdictionCuts | None":
        """If each linking row lets one binary force one column to 0, which harms no other row."""
        linking, matrix, box = follower.linking, follower.matrix, search.relaxation
        rows = np.flatnonzero(np.diff(linking.indptr))
        own = matrix[rows]
        if not rows.size or linking.nnz != len(rows) or (np.diff(own.indptr) != 1).any():
            return None
        columns, blockers, slopes = own.indices, linking.indices, linking.data
        harmed = matrix[np.diff(matrix.indptr) > 1].minimum(0).indices
        is_interdiction = (
            len(set(columns.tolist())) == len(rows)
            and (own.data > 0).all()
            and not np.isin(harmed, columns).any()
            and not follower.lower[columns].any()
            and (follower.rhs[rows] == np.maximum(slopes, 0)).all()
            and np.isin(blockers, search.integers).all()
            and ((box.lower[blockers] >= 0) & (box.upper[blockers] <= 1)).all()
        )
        links = zip(columns.tolist(), blockers.tolist(), np.sign(slopes).astype(int), strict=True)
        return cls(follower, search, list(links)) if is_interdiction else None

    def separate(self, vertex: Vertex) -> bool:
        """Puts a violated cut into the relaxation: a kept one, or else a new lemma."""
        follower, relaxation = self._follower, self._search.relaxation
        kept = 1 - self._offsets - self._signs * vertex.values[self._blockers]
        value = follower.cost @ vertex.values[follower.columns]
        cutoff = value - _LEAST_VIOLATION * max(abs(value), np.abs(follower.cost).max())
        if self._count % 8 == 0:
            relaxation.drop_lemmas(_IDLE_SOLVES)
        bounds = self._pool[: self._count] @ kept
        if bounds.size and bounds.min() < cutoff:
            return relaxation.add_lemma(int(bounds.argmin()) + 1)
        cost = follower.cost * np.where(follower.cost < 0, np.maximum(kept, _LEAST_SHARE), 1)
        reply = follower.search(self._open_rhs, cost, cutoff)
        if reply is None or (follower.cost * reply) @ kept >= cutoff:
            return False
        slot = self._count % len(self._pool) + 1
        try:
            self._search.apply(self._lemma(slot, reply))
        except Refused:
            return False
        self._pool[slot - 1], self._count = follower.cost * reply, self._count + 1
        return relaxation.add_lemma(slot)

    def _lemma(self, slot: int, reply: Floats) -> Lemma:
        used = np.flatnonzero(np.abs(reply) > 1e-9)
        values = [round(v) if v % 1 == 0 else as_fraction(v) for v in reply[used].tolist()]
        scale, columns = math.lcm(*(value.denominator for value in values)), []
        for j, value in zip(used.tolist(), values, strict=True):
            whole, sign = int(value * scale), int(self._signs[j])
            slopes = [(int(self._blockers[j]), -sign * whole)] if sign else []
            columns.append((int(self._follower.columns[j]), whole * (sign >= 0), slopes))
        return Lemma(slot, scale, columns)
