"""A checked certificate of a general program, as evidence and in words."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

from bench.harness.judging.exact_reference import passes_the_check, with_optimum
from bench.harness.store.manifest import (
    CERTIFICATE,
    InstanceEntry,
    Proof,
)
from bench.mps_export.program import BilevelProgram
from bench.solvers.bilevel_certificate.check import Proved


@dataclass(frozen=True)
class ProgramCheck:
    """What a certificate of a general program proves. `reason` says that in words, or why nothing.

    The figures are given only where it is `valid`, as floats. `reason` has the exact ones.
    """

    valid: bool
    reason: str
    optimal: bool = False
    infeasible: bool = False
    objective: float | None = None
    bound: float | None = None
    values: dict[str, float] | None = None
    steps: int = 0

    @classmethod
    def of(cls, proved: Proved, program: BilevelProgram) -> "ProgramCheck":
        if not proved.valid:
            return cls(False, proved.reason)
        named = zip(program.column_names, proved.solution or (), strict=False)
        return cls(
            True,
            _in_words(proved),
            proved.optimal,
            proved.infeasible,
            _float(proved.objective),
            _float(proved.bound),
            None if proved.solution is None else {name: _float(x) or 0 for name, x in named if x},
            proved.steps,
        )


def _float(value: Fraction | int | None) -> float | None:
    try:
        return None if value is None else float(value)
    except OverflowError:
        return math.inf if (value or 0) > 0 else -math.inf


def _in_words(proved: Proved) -> str:
    def spelt(value: Fraction) -> str:
        about = f"{_float(value):.10g}"
        if max(abs(value.numerator), value.denominator) > 10**30:
            return f"about {about}"
        return str(value) if value.denominator == 1 else f"{value} ({about})"

    if proved.infeasible:
        return "the program is infeasible"
    if proved.objective is None:
        return f"no solution is better than {spelt(proved.bound or Fraction())}"
    if proved.optimal:
        return f"the optimum is {spelt(proved.objective)}"
    found = f"a solution has {spelt(proved.objective)}"
    if proved.bound is None:
        return f"{found}, and no bound is proved"
    return f"{found}, and none is better than {spelt(proved.bound)}"


def with_certificate(
    entry: InstanceEntry, program: BilevelProgram, proof: Proof, proved: Proved, time_limit: float
) -> InstanceEntry:
    """The entry with the proof. If that is complete, it is the reference."""
    if proved.solution is not None:
        values = dict(zip(program.column_names, proved.solution, strict=True))
        if not passes_the_check(program, values, time_limit):
            obstacle = "its solution rests on rounding errors in the data, so it is not used"
            return replace(entry, proof=replace(proof, obstacle=obstacle))
    proof = replace(proof, objective=_float(proved.objective), bound=_float(proved.bound))
    entry = replace(entry, proof=proof)
    is_complete = proved.optimal or proved.infeasible
    return with_optimum(entry, proved.objective, CERTIFICATE) if is_complete else entry
