"""A printed solution, as the box of all points that could have been printed that way."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from bench.errors import InputError
from bench.mps_export.precision import Precision
from bench.mps_export.program import BilevelProgram, Floats, Indices
from bench.mps_export.words import INFINITY, quote

NOISE = 1e-9
"""Our own tolerance, for floating-point arithmetic. It is relative, so scaling changes nothing."""


@dataclass(frozen=True, eq=False)
class Box:
    low: Floats
    high: Floats

    def part(self, columns: Indices) -> "Box":
        return Box(self.low[columns], self.high[columns])

    def times(self, matrix: csr_array) -> "Box":
        """The least and the most that each row can come to."""
        positive, negative = matrix.maximum(0), matrix.minimum(0)
        return Box(
            positive @ self.low + negative @ self.high, positive @ self.high + negative @ self.low
        )


@dataclass(frozen=True, eq=False)
class Point:
    """`stated` is as printed, give or take `error`; `values` has its integer columns rounded.

    `box` holds the true point if that keeps to its bounds and integrality.
    """

    stated: Floats
    error: Floats
    values: Floats
    box: Box

    @classmethod
    def of(cls, program: BilevelProgram, values: Mapping[str, float], precision: Precision) -> Self:
        positions = {name: j for j, name in enumerate(program.column_names)}
        stated = np.zeros(len(positions))
        # A column may be left out because it rounds to zero, but not because it snaps to zero.
        error = np.full(len(positions), Precision(decimals=precision.decimals).error(0.0))
        for name, value in values.items():
            if name not in positions:
                raise InputError(f"the solution has {quote(name)}, which is not a column")
            if not abs(value) < INFINITY:
                raise InputError(f"the solution has {name} = {value}, not a finite number")
            stated[positions[name]], error[positions[name]] = value, precision.error(value)
        rounded = np.where(program.integer, np.round(stated), stated)
        radius = np.where(program.integer, np.floor(error), error)
        low = np.maximum(rounded - radius, np.minimum(rounded, program.column_lower))
        high = np.minimum(rounded + radius, np.maximum(rounded, program.column_upper))
        return cls(stated, error, rounded, Box(low, high))
