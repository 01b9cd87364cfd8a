"""The primal integral (Berthold, Measuring the impact of primal heuristics, 2013)."""

import math
from collections.abc import Sequence
from itertools import pairwise

from bench.solvers.outcome import Progress


def primal_gap(objective: float | None, best: float) -> float:
    """From 0 at the best known value to 1 with no solution, or with one of the other sign."""
    if objective is None or objective * best < 0:
        return 1.0
    return abs(objective - best) / max(abs(objective), abs(best)) if objective != best else 0.0


def primal_integral(progress: Sequence[Progress], best: float, time_limit: float) -> float:
    """The primal gap, integrated from the start of a run to its time limit, in seconds."""
    steps = [(0.0, None), *((min(p.seconds, time_limit), p.objective) for p in progress)]
    return math.fsum(
        (end - start) * primal_gap(objective, best)
        for (start, objective), (end, _) in pairwise([*steps, (time_limit, None)])
    )
