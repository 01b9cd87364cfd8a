"""Verifying the solution that comes with an instance, and holding its optimum against it."""

import hashlib
import math
from dataclasses import replace

from bench.common.errors import InputError
from bench.common.notices import notify
from bench.harness.grids.case import Case, KnownOptimum
from bench.harness.grids.known_optima import RESULT_JSON
from bench.harness.judging.margins import Margin, Value, margin
from bench.harness.store.finding import Finding
from bench.harness.store.manifest import Incumbent, InstanceEntry
from bench.mps_export.program import BilevelProgram
from bench.mps_export.words import spell_apart
from bench.solvers.logs.solution_files import Solution


def unverified(case: Case, entry: InstanceEntry) -> Solution | None:
    """The solution that came with the case, if `entry` knows nothing of it."""
    solution = case.known.solution if case.known else None
    if solution is None or entry.m is not None:
        return None
    return None if entry.incumbent and entry.incumbent.digest == _digest(solution) else solution


def verified(program: BilevelProgram, solution: Solution, time_limit: float) -> Incumbent:
    from bench.harness.judging.verify import verify

    values = solution.values or {}
    try:
        found = verify(program, values, None, solution.precision, solution.tolerance, time_limit)
    except InputError as error:
        return Incumbent(_digest(solution), Finding.UNDECIDED, str(error))
    return Incumbent(_digest(solution), found.finding, found.reason, found.cost, found.cost_error)


def with_evidence(entry: InstanceEntry, case: Case) -> InstanceEntry:
    """The entry with the case's known optimum, as far as its solution bears that out."""
    known = case.known or KnownOptimum(None, "")
    if not known.source and entry.optimum_source:
        notify(f"{case.name}: its optimum from {entry.optimum_source} is no longer given.")
    incumbent = entry.incumbent if known.solution else None
    entry = replace(entry, incumbent=incumbent)
    if incumbent is not None and incumbent.finding is not Finding.FEASIBLE:
        problem = f"{incumbent.finding}: {incumbent.reason}"
        notify(f"{case.name}: the solution in its {RESULT_JSON} is not used, for it is {problem}.")
    if incumbent is not None:
        known = _borne_out(known, incumbent, entry, case.name)
    return replace(
        entry, optimum=known.value, optimum_source=known.source, optimum_error=known.error
    )


def report_disagreement(entry: InstanceEntry, case: Case) -> None:
    """Says so if the optimum that came with a case is not the one that was proven here."""
    if (known := case.known) is None or not known.source:
        return
    given, proven = (
        Value(math.inf if value is None else value, error, "")
        for value, error in ((known.value, known.error), (entry.optimum, entry.optimum_error))
    )
    if Margin.CLEAR in (margin(given, proven, entry), margin(proven, given, entry)):
        ours, theirs = (
            text.replace("inf", "no solution") for text in spell_apart(proven.value, given.value)
        )
        notify(
            f"{case.name}: {known.source} has {theirs}, but {entry.optimum_source} has {ours} and"
            " is used. Is it about the same program?"
        )


def _borne_out(
    known: KnownOptimum, incumbent: Incumbent, entry: InstanceEntry, name: str
) -> KnownOptimum:
    """A verified cost sharpens a rounded optimum. A file whose solution fails is not believed."""
    if known.value is None or incumbent.cost is None:
        return known
    sign = -1 if entry.maximize else 1
    stated = Value(sign * known.value, known.error, known.source)
    priced = Value(sign * incumbent.cost, incumbent.error, RESULT_JSON)
    fails = incumbent.finding is Finding.INFEASIBLE or margin(stated, priced, entry) is Margin.CLEAR
    if fails and known.source == RESULT_JSON:
        notify(
            f"{name}: the optimum in {RESULT_JSON} is not used: its solution does not attain it."
        )
        return KnownOptimum(None, "")
    agree = abs(stated.value - priced.value) <= stated.error
    if agree and incumbent.finding is Finding.FEASIBLE and priced.error < stated.error:
        return replace(known, value=incumbent.cost, error=incumbent.error)
    return known


def _digest(solution: Solution) -> str:
    values = sorted((solution.values or {}).items())
    return hashlib.sha256(repr((values, solution.precision)).encode()).hexdigest()[:16]
