"""Pseudo-cost branching with the product rule (Achterberg, Koch and Martin, 2005)."""

import numpy as np

from bench.mps_export.program import Floats, Indices

_LEAST_GAIN = 1e-6
"""Relative to the mean, so that a child that gains nothing does not hide its sibling's gain."""


class PseudoCosts:
    """The mean rise of the bound for a unit of change, down and up, by column."""

    def __init__(self, columns: int) -> None:
        self._gains, self._counts = np.zeros((2, columns)), np.zeros((2, columns))

    def record(self, j: int, is_up: bool, change: float, gain: float) -> None:
        self._gains[int(is_up), j] += max(gain, 0.0) / max(change, 1e-3)
        self._counts[int(is_up), j] += 1

    def best(self, candidates: Indices, fractions: Floats) -> int:
        gains, counts = self._gains[:, candidates], self._counts[:, candidates]
        mean = self._gains.sum() / max(self._counts.sum(), 1) or 1.0
        rates = np.where(counts > 0, gains / np.maximum(counts, 1), mean)
        down, up = rates[0] * fractions[candidates], rates[1] * (1 - fractions[candidates])
        scores = np.maximum(down, _LEAST_GAIN * mean) * np.maximum(up, _LEAST_GAIN * mean)
        return int(candidates[scores.argmax()])
