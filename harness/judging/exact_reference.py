"""The exact reference of a general program, as evidence in its entry."""

import math
from dataclasses import replace

from bench.harness.reference import Answer, TooLarge, solve_exactly
from bench.harness.store.finding import Finding
from bench.harness.store.manifest import InstanceEntry
from bench.mps_export.precision import EXACT
from bench.mps_export.program import BilevelProgram

EXACT_REFERENCE = "exact reference"

_OUT_OF_REACH = "out of reach"
_RESTS_ON_ROUNDING = "its answer rests on rounding errors in the data"


def with_exact_reference(
    entry: InstanceEntry, program: BilevelProgram, effort: int, time_limit: float
) -> InstanceEntry:
    """The entry with the exact optimum, or with the reason why there is none.

    The reference has no tolerance at all, so its solution must also pass the check that solvers
    face. Otherwise a row that the data miss by 1e-17 could convict a solver.
    """
    from bench.harness.judging.verify import verify

    try:
        exact = solve_exactly(program, effort)
    except TooLarge:
        return replace(entry, no_reference=_OUT_OF_REACH)
    if exact.solution is not None:
        values = {name: float(value) for name, value in exact.solution.items()}
        if verify(program, values, None, EXACT, 0, time_limit).finding is not Finding.FEASIBLE:
            return replace(entry, no_reference=_RESTS_ON_ROUNDING)
    if exact.answer in (Answer.UNBOUNDED, Answer.NOT_ATTAINED):
        return replace(entry, no_reference=exact.answer.value)
    optimum = None if exact.optimum is None else float(exact.optimum)
    error = 0.0 if optimum is None or optimum == exact.optimum else math.ulp(optimum)
    return replace(entry, optimum=optimum, optimum_source=EXACT_REFERENCE, optimum_error=error)
