"""A single-level model while its file is being read."""

import math
from array import array
from pathlib import Path

import numpy as np
from scipy import sparse

from bench.common.errors import InputError
from bench.mps_export.model_files import model_stem
from bench.mps_export.program import BilevelProgram, Floats
from bench.mps_export.remarks import Remarks
from bench.mps_export.words import INFINITY, quote


class ModelDraft:
    """Rows and columns by position, in the order of the file. Columns hold only stated bounds."""

    def __init__(self, path: Path, remarks: Remarks) -> None:
        self.path, self.remarks = path, remarks
        self.columns: dict[str, int] = {}
        self.lower: dict[int, float] = {}
        self.upper: dict[int, float] = {}
        self.integers: set[int] = set()
        self.objective: dict[int, float] = {}
        self.offset, self.maximize = 0.0, False
        self.row_names: list[str] = []
        self.row_lower: list[float] = []
        self.row_upper: list[float] = []
        self.entry_rows, self.entry_columns, self.entries = array("i"), array("i"), array("d")

    def column(self, name: str) -> int:
        """The position of a column, which is added if it is new."""
        return self.columns.setdefault(name, len(self.columns))

    def add_row(self, name: str, lower: float, upper: float) -> int:
        self.row_names.append(name)
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        return len(self.row_names) - 1

    def make_binary(self, j: int) -> None:
        """Bounds that are already stated still hold, as in Gurobi, SCIP and HiGHS."""
        self.integers.add(j)
        self.lower[j] = max(self.lower.get(j, 0.0), 0.0)
        self.upper[j] = min(self.upper.get(j, 1.0), 1.0)

    def notify(self, text: str) -> None:
        self.remarks.notices.append(f"{self.path}: {text}")

    def program(self) -> BilevelProgram:
        """The model as a program in which every row and column is the leader's."""
        columns, rows = tuple(self.columns), tuple(self.row_names)
        if not columns:
            raise InputError(f"{self.path}: the model has no columns")
        places = np.asarray(self.entry_rows), np.asarray(self.entry_columns)
        matrix = sparse.csr_array((np.asarray(self.entries), places), (len(rows), len(columns)))
        matrix.eliminate_zeros()
        lower, upper = self._dense(self.lower, 0.0), self._dense(self.upper, math.inf)
        lower, upper = self._bounds("column", columns, lower, upper)
        sides = np.array(self.row_lower, float), np.array(self.row_upper, float)
        row_lower, row_upper = self._bounds("row", rows, *sides)
        return BilevelProgram(
            name=model_stem(self.path),
            column_names=columns,
            row_names=rows,
            matrix=matrix,
            row_lower=row_lower,
            row_upper=row_upper,
            column_lower=lower,
            column_upper=upper,
            integer=self._dense(dict.fromkeys(self.integers, 1.0), 0.0) > 0,
            objective=self._dense(self.objective, 0.0),
            offset=self.offset + 0.0,
            maximize=self.maximize,
            follower_columns=np.arange(0),
            follower_rows=np.arange(0),
            follower_objective=np.zeros(0),
            follower_maximizes=False,
        )

    def _dense(self, values: dict[int, float], default: float) -> Floats:
        dense = np.full(len(self.columns), default)
        dense[list(values)] = list(values.values())
        dense += 0.0  # No negative zero.
        return dense

    def _bounds(
        self, what: str, names: tuple[str, ...], lower: Floats, upper: Floats
    ) -> tuple[Floats, Floats]:
        for k in np.flatnonzero(~(lower < INFINITY) | ~(upper > -INFINITY))[:1]:
            cause = "has a lower bound of +∞ or an upper bound of −∞"
            raise InputError(f"{self.path}: the {what} {quote(names[k])} {cause}")
        lower, upper = lower + 0.0, upper + 0.0
        lower[lower <= -INFINITY], upper[upper >= INFINITY] = -math.inf, math.inf
        return lower, upper
