"""The course of a run's incumbent and bound, kept short enough for a row of `runs.csv`."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from bench.solvers.outcome import Outcome, Progress

MOST_POINTS = 64
_RESOLUTION = 0.01
"""Changes within this share of the time so far count as one, at the time of the last."""
_SHORTEST_S = 1e-4

State = tuple[float | None, float | None]
"""An incumbent's objective and a bound."""


class Trace:
    """The changes of a run. Their number grows only with the logarithm of its length."""

    def __init__(self) -> None:
        self.points: list[Progress] = []
        self._merge_until = -math.inf

    def add(self, seconds: float, objective: float | None, bound: float | None) -> bool:
        """Whether the state is new, and so is now the last point. A missing value is unchanged."""
        last = self.points[-1] if self.points else Progress(0.0, None, None)
        state = _finite_or(objective, last.objective), _finite_or(bound, last.bound)
        if state == last[1:]:
            return False
        seconds = max(round(seconds, 6), last.seconds)
        is_first_solution = last.objective is None and state[0] is not None
        if seconds <= self._merge_until:
            self.points.pop()
        else:
            self._merge_until = seconds + max(_RESOLUTION * seconds, _SHORTEST_S)
        if is_first_solution:
            self._merge_until = -math.inf
        self.points.append(Progress(seconds, *state))
        return True


def with_progress(outcome: Outcome, reported: Iterable[Progress]) -> Outcome:
    """The timed outcome with what was reported on the way, and its own answer as the last state."""
    trace, end = Trace(), outcome.solve_s or 0.0
    for seconds, objective, bound in reported:
        trace.add(min(seconds, end), objective, bound)
    trace.add(end, outcome.objective, outcome.bound)
    points = [point._replace(seconds=min(point.seconds, end)) for point in trace.points]
    return replace(outcome, progress=_thinned(points))


def spread(states: Sequence[State], start: float, end: float) -> list[Progress]:
    """Evenly spaced times for the lines of a log that are only known to lie in an interval."""
    step = (end - start) / (len(states) + 1)
    return [Progress(start + k * step, *state) for k, state in enumerate(states, 1)]


def _finite_or(value: float | None, otherwise: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else otherwise


def _thinned(points: list[Progress]) -> tuple[Progress, ...]:
    """Drops the steps of least area. A dropped improvement shows later, and never earlier.

    The area is over the square root of time, so that the early steps keep a share of the points.
    """

    def area(k: int) -> float:
        if k in (0, len(points) - 1):
            return math.inf
        before, point, after = points[k - 1 : k + 2]
        if before.objective is None and point.objective is not None:
            return math.inf
        height = _change(before.objective, point.objective) + _change(before.bound, point.bound)
        return height * (math.sqrt(after.seconds) - math.sqrt(point.seconds))

    areas = [area(k) for k in range(len(points))]
    while len(points) > MOST_POINTS:
        k = areas.index(min(areas))
        del points[k], areas[k]
        areas[k - 1], areas[k] = area(k - 1), area(k)
    return tuple(points)


def _change(old: float | None, new: float | None) -> float:
    if old == new:
        return 0.0
    return 1.0 if old is None or new is None else min(abs(new - old) / max(abs(old), abs(new)), 1)
