"""Writing an interdiction program in the interdiction dialect, from which it was read."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from bench.mps_export.interdiction import interdiction_matrix
from bench.mps_export.model_files import INTERDICT, ModelFiles
from bench.mps_export.mps_lines import mps_lines
from bench.mps_export.portable import Portable
from bench.mps_export.program import BilevelProgram
from bench.mps_export.words import spell
from bench.mps_export.writing import write_lines


@dataclass(frozen=True)
class Interdiction:
    """The follower's own `model`, whose objective the leader opposes, and the leader's knapsack.

    `costs` are by the name of the column that is interdicted.
    """

    model: BilevelProgram
    costs: Mapping[str, float]
    budget: float

    def write(self, files: ModelFiles) -> None:
        write_lines(files.model, mps_lines(self.model))
        write_lines(files.aux, self._aux_lines())

    def _aux_lines(self) -> Iterator[str]:
        """The indices are those of the full program, with the leader's columns and row first."""
        model, (m, n) = self.model, self.model.matrix.shape
        yield from (f"N {n}", f"M {m + n}")
        yield from (f"LC {n + j}" for j in range(n))
        yield from (f"LR {1 + i}" for i in range(m + n))
        yield from (f"LO {spell(cost)}" for cost in model.follower_objective.tolist())
        yield f"OS {-1 if model.follower_maximizes else 1}"
        yield from (f"IC {spell(self.costs[name])}" for name in model.column_names)
        yield f"IB {spell(self.budget)}"


def in_own_dialect(form: Portable) -> Interdiction | None:
    """The parts of a program that has the names and the layout which the dialect gives it."""
    program, names = form.program, form.original.column_names
    n = len(program.follower_columns)
    m = len(program.row_names) - n - 1
    if m < 1 or names[:n] != tuple(INTERDICT + name for name in names[n:]):
        return None
    upper, own = program.column_upper[n:], program.matrix[1 : 1 + m][:, n:]
    costs = program.matrix[[0]].toarray()[0, :n]
    has_layout = (
        np.isfinite(upper).all()
        and not (program.matrix - interdiction_matrix(own, costs, upper)).count_nonzero()
        and np.array_equal(program.follower_columns, np.arange(n, 2 * n))
        and np.array_equal(program.follower_rows, np.arange(1, 1 + m + n))
        and np.array_equal(program.row_upper[-n:], upper)
        and np.isneginf(program.row_lower[[0, *range(-n, 0)]]).all()
        and (program.integer & (program.column_lower == 0) & (program.column_upper == 1))[:n].all()
        and (program.column_lower >= 0).all()
        and not program.objective[:n].any()
    )
    if not has_layout:
        return None
    model = replace(
        program,
        column_names=program.column_names[n:],
        row_names=program.row_names[1 : 1 + m],
        matrix=own,
        row_lower=program.row_lower[1 : 1 + m],
        row_upper=program.row_upper[1 : 1 + m],
        column_lower=program.column_lower[n:],
        column_upper=upper,
        integer=program.integer[n:],
        objective=-program.objective[n:],
        follower_columns=np.arange(n),
        follower_rows=np.arange(m),
        follower_objective=program.follower_costs,
        follower_maximizes=False,
    )
    by_name = dict(zip(model.column_names, costs.tolist(), strict=True))
    return Interdiction(model, by_name, float(program.row_upper[0]))


def interdiction_files(folder: Path) -> ModelFiles:
    """Where an export has them, beside the full program."""
    return ModelFiles(folder / "model.follower.mps", folder / "model.follower.aux")
