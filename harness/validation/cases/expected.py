"""What a solver should answer, as far as it is known."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from bench.harness.judging.milp import Milp, minimise
from bench.harness.judging.point import Box
from bench.harness.judging.verify import verify
from bench.harness.reference import Answer, Reference
from bench.harness.store.finding import Finding
from bench.harness.validation.cases.edits import Mask, follower_column_mask
from bench.mps_export.precision import EXACT
from bench.mps_export.program import BilevelProgram, Floats

_COMPLETION_S = 30
_UNBOUNDED_BELOW = -1e15
"""An objective below this counts as unbounded."""


@dataclass(frozen=True)
class Expected:
    """The right answer to a case.

    With no `answer`, nothing is proven but that `solution` is feasible and has this `value`.
    `steps` are the lines of the proof. For an MMCLBP, `strict_value` is the optimum if the target
    has no tolerance, where that is another.
    """

    answer: Answer | None
    value: float | None = None
    solution: Mapping[str, float] | None = None
    steps: tuple[str, ...] = ()
    strict_value: float | None = None

    @classmethod
    def of(cls, reference: Reference) -> "Expected":
        value = None if reference.optimum is None else float(reference.optimum)
        solution = {name: float(v) for name, v in (reference.solution or {}).items()} or None
        return cls(reference.answer, value, solution, reference.steps)


def completed(program: BilevelProgram, hint: Mapping[str, float]) -> Expected:
    """The best solution with the linking values of `hint`, if there is one and it is verified."""
    point = np.array([hint.get(name, 0.0) for name in program.column_names])
    point = np.where(program.integer, np.round(point), point)
    costs = np.zeros(len(point))
    costs[program.follower_columns] = program.follower_costs
    deadline, rows = time.monotonic() + _COMPLETION_S, program.follower_rows
    follower = Milp(
        costs,
        program.matrix[rows],
        Box(program.row_lower[rows], program.row_upper[rows]),
        _fixed_bounds(program, ~follower_column_mask(program), point),
        program.integer,
    )
    if (reply := minimise(follower, deadline, _UNBOUNDED_BELOW).best) is None:
        return Expected(None)
    leader = replace(
        follower,
        costs=-program.objective if program.maximize else program.objective,
        matrix=sparse.csr_array(sparse.vstack([program.matrix, sparse.csr_array([costs])])),
        rows=Box(
            np.append(program.row_lower, -np.inf), np.append(program.row_upper, costs @ reply)
        ),
        bounds=_fixed_bounds(
            program, np.isin(np.arange(len(point)), program.linking_columns), point
        ),
    )
    if (best := minimise(leader, deadline, _UNBOUNDED_BELOW).best) is None:
        return Expected(None)
    solution = dict(zip(program.column_names, (best + 0.0).tolist(), strict=True))
    found = verify(program, solution, None, EXACT, 0, _COMPLETION_S)
    is_feasible = found.finding is Finding.FEASIBLE
    return Expected(None, found.cost, solution) if is_feasible else Expected(None)


def _fixed_bounds(program: BilevelProgram, columns: Mask, point: Floats) -> Box:
    """The bounds, with these columns fixed at their values in `point`."""
    return Box(*(np.where(columns, point, b) for b in (program.column_lower, program.column_upper)))
