"""The exact reference of a general program, as evidence in its entry."""

import math
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from bench.harness.reference import Answer, TooLarge, solve_exactly
from bench.harness.store.finding import Finding
from bench.harness.store.manifest import (
    EXACT_REFERENCE,
    InstanceEntry,
)
from bench.mps_export.precision import EXACT
from bench.mps_export.program import BilevelProgram

_OUT_OF_REACH = "out of reach"
_RESTS_ON_ROUNDING = "its answer rests on rounding errors in the data"


def with_exact_reference(
    entry: InstanceEntry, program: BilevelProgram, effort: int, time_limit: float
) -> InstanceEntry:
    """The entry with the exact optimum, or with the reason why there is none."""
    try:
        exact = solve_exactly(program, effort)
    except TooLarge:
        return replace(entry, no_reference=_OUT_OF_REACH)
    if exact.solution is not None and not passes_the_check(program, exact.solution, time_limit):
        return replace(entry, no_reference=_RESTS_ON_ROUNDING)
    if exact.answer in (Answer.UNBOUNDED, Answer.NOT_ATTAINED):
        return replace(entry, no_reference=exact.answer.value)
    return with_optimum(entry, exact.optimum, EXACT_REFERENCE)


def passes_the_check(
    program: BilevelProgram, solution: Mapping[str, Fraction | int], time_limit: float
) -> bool:
    """Whether an exact solution also passes the check that solvers face.

    Exact arithmetic has no tolerance, so a row that the data miss by 1e-17 could otherwise convict
    a solver.
    """
    from bench.harness.judging.verify import verify

    values = {name: float(value) for name, value in solution.items()}
    return verify(program, values, None, EXACT, 0, time_limit).finding is Finding.FEASIBLE


def with_optimum(entry: InstanceEntry, exact: Fraction | None, source: str) -> InstanceEntry:
    """None means infeasible."""
    optimum = None if exact is None else float(exact)
    error = 0.0 if optimum is None or optimum == exact else math.ulp(optimum)
    return replace(entry, optimum=optimum, optimum_source=source, optimum_error=error)
