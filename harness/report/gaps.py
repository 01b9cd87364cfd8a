"""The gap between a run's objective and its bound: at the time limit, and on the way there."""

import math
import re

from bench.harness.store.record import Record
from bench.solvers.outcome import Progress

NO_SOLUTION = 1.0
"""The gap of a run that lacks a solution or a bound. No gap is larger."""

_LATE = re.compile(r"\bsaid \w+ after the limit")  # As `Run.within` records it.


def relative_gap(objective: float | None, bound: float | None) -> float:
    """The distance from objective to bound over the larger magnitude, for either sense."""
    if objective is None or bound is None or not math.isfinite(objective - bound):
        return NO_SOLUTION
    scale = max(abs(objective), abs(bound))
    return min(abs(objective - bound) / scale, NO_SOLUTION) if scale else 0.0


def is_late(run: Record) -> bool:
    """Whether the run closed the instance only after the limit."""
    return _LATE.search(run.finding) is not None


def at_limit(run: Record, limit: float) -> Progress:
    """What a stopped run had at the limit. Of a late answer, only its earlier progress counts."""
    if not is_late(run):
        return Progress(limit, run.objective, run.bound)
    return [Progress(limit, None, None), *progress_until(run, limit)][-1]


def progress_until(run: Record, limit: float) -> list[Progress]:
    """The run's progress up to then. That of a run that delivered no solution is not credited."""
    if run.objective is None:
        return []
    return [point for point in run.progress if point.seconds <= limit]


def gap_at_limit(run: Record, limit: float) -> float:
    _, objective, bound = at_limit(run, limit)
    return relative_gap(objective, bound)
