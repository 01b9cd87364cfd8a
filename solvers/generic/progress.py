"""The best solution and the bound of a search, and the outcome that they make."""

import math
from collections.abc import Callable

import numpy as np

from bench.mps_export.program import Floats
from bench.solvers.generic.scaled_program import ScaledProgram
from bench.solvers.generic.tolerances import LARGEST_EXCESS, SCIP_TOLERANCE, TOLERANCE, attains
from bench.solvers.outcome import Outcome, Status
from bench.solvers.settings import Deadline

_REPORT_INTERVAL_S = 0.3


class Progress:
    """`watch` hears of each better solution at once, and of the bound a few times a second."""

    def __init__(self, scaled: ScaledProgram, watch: Callable[[Outcome], None] | None) -> None:
        self.best: Floats | None = None
        self.cost, self.bound = np.inf, -np.inf
        self.iterations = 0
        self._scaled, self._watch = scaled, watch
        self._reported_bound, self._next_report = -np.inf, Deadline(0)

    @property
    def is_closed(self) -> bool:
        return self.best is not None and attains(self._scaled.high_point, self.best, self.bound)

    @property
    def doubt(self) -> str:
        """Why closing the gap is no proof, if it is none."""
        scaled, costs = self._scaled, self._scaled.program.objective
        if scaled.doubt or self.best is None or scaled.high_point.integral_cost:
            return scaled.doubt
        # A continuous column keeps whole costs from being compared exactly.
        sizes = np.abs(costs[scaled.high_point.unfixed])
        unit = math.gcd(*map(int, sizes)) if (sizes % 1 == 0).all() else 0
        terms = abs(scaled.cost_unit) * np.abs(scaled.high_point.cost) @ np.abs(self.best)
        is_hidden = unit and TOLERANCE * terms >= LARGEST_EXCESS * unit
        return "one unit of the leader's costs is within the tolerance" if is_hidden else ""

    def offer(self, point: Floats) -> None:
        """Keeps a bilevel-feasible point if it is better."""
        if (cost := self._scaled.high_point.value(point)) < self.cost:
            self.best, self.cost = point, cost
            self._report()

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        if self._watch and self.bound > self._reported_bound and self._next_report.passed:
            self._next_report = Deadline(_REPORT_INTERVAL_S)
            self._report()

    def _report(self) -> None:
        self._reported_bound = self.bound
        if self._watch is not None:
            self._watch(self.outcome(Status.TIME_LIMIT))

    def outcome(self, status: Status, reason: str = "") -> Outcome:
        scaled, program = self._scaled, self._scaled.program
        objective = bound = values = None
        if self.best is not None:
            point = scaled.original_point(self.best)
            objective = float(program.objective @ point + program.offset)
            values = dict(zip(program.column_names, point.tolist(), strict=True))
        if status is Status.OPTIMAL:
            bound = objective
        elif status is not Status.INFEASIBLE and np.isfinite(self.bound):
            reached = min(self.bound, self.cost)
            if self.doubt:
                reached -= SCIP_TOLERANCE * (abs(reached) + np.abs(scaled.high_point.cost).max())
            bound = scaled.original_objective(reached)
        return Outcome(
            status,
            objective,
            bound,
            values=values,
            effort=self.iterations,
            reason=reason,
            backend="scip",
        )
