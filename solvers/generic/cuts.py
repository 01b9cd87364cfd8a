"""Value-function cuts: the follower does as well as a known reply wherever that is feasible."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy.sparse import csr_array

from bench.mps_export.program import Floats
from bench.solvers.generic.scaled_program import ScaledProgram
from bench.solvers.generic.tolerances import NOISE, allowed_excess
from bench.solvers.mip.milp import Mask, max_activities

_FINEST = 10**6  # A row whose values lie closer than this share of a coefficient has no step.


@dataclass(frozen=True)
class Disjunct:
    """The half-space `sum(a * x[j] for j, a in entries) >= threshold` of linking variables."""

    entries: tuple[tuple[int, float], ...]
    threshold: float


@dataclass(frozen=True)
class Cut:
    """A disjunction: one of `disjuncts`, or a follower's cost ≤ `limit`. A clause has no limit."""

    disjuncts: tuple[Disjunct, ...]
    limit: float | None = None


class LinkingConstraints:
    """The follower's rows that hold linking variables, each as `leader part + rest <= side`."""

    def __init__(self, scaled: ScaledProgram) -> None:
        rows = scaled.follower.restricted_to(scaled.follower.rows_with(scaled.linking))
        matrix, self._sides = rows.matrix, rows.rhs
        self._rest = _columns(matrix, ~scaled.linking)
        self._rest_sizes = abs(self._rest)
        self._leader = leader = _columns(matrix, scaled.linking)
        steps = np.zeros(len(self._sides))
        for i in range(len(steps)):
            row = leader.data[leader.indptr[i] : leader.indptr[i + 1]]
            steps[i] = _gcd(row)
            if steps[i]:
                row[:] = np.round(row / steps[i])
        self._integral, self._steps = steps > 0, np.where(steps > 0, steps, 1.0)
        self._max_activities = max_activities(
            leader, scaled.high_point.lower, scaled.high_point.upper
        )

    def disjuncts(self, reply: Floats) -> tuple[Disjunct, ...]:
        """The half-spaces of linking variables whose union holds every x that forbids the reply."""
        allowed = allowed_excess(self._rest_sizes @ np.abs(reply), self._sides)
        slack = (self._sides - self._rest @ reply + allowed) / self._steps
        thresholds = np.where(self._integral, np.floor(slack) + 1, slack)
        rows = np.flatnonzero(self._max_activities >= thresholds).tolist()
        return tuple(dict.fromkeys(self._disjunct(i, thresholds[i]) for i in rows))

    def _disjunct(self, row: int, threshold: float) -> Disjunct:
        span = slice(*self._leader.indptr[row : row + 2])
        columns, values = self._leader.indices[span].tolist(), self._leader.data[span].tolist()
        return Disjunct(tuple(zip(columns, values, strict=True)), float(threshold))


def no_good(scaled: ScaledProgram, point: Floats) -> Cut:
    """The cut that requires some linking variable to differ from its value at this point."""
    disjuncts = []
    for j in np.flatnonzero(scaled.linking).tolist():
        if point[j] < scaled.high_point.upper[j]:
            disjuncts.append(Disjunct(((j, 1.0),), float(point[j] + 1)))
        if point[j] > scaled.high_point.lower[j]:
            disjuncts.append(Disjunct(((j, -1.0),), float(1 - point[j])))
    return Cut(tuple(disjuncts))


def _columns(matrix: csr_array, kept: Mask) -> csr_array:
    part = matrix.copy()
    part.data *= kept[part.indices]
    part.eliminate_zeros()
    return part


def _gcd(coefficients: Floats) -> float:
    """The greatest common divisor of real coefficients, or 0 if it is too small to use."""
    smallest = float(np.abs(coefficients).min())
    parts = 1
    for ratio in np.unique(np.abs(coefficients)) / smallest:
        fraction = Fraction(ratio).limit_denominator(_FINEST)
        parts = math.lcm(parts, fraction.denominator)
        if parts * ratio > _FINEST or abs(fraction - ratio) > 1e-2 * NOISE * ratio:
            return 0.0
    return smallest / parts
