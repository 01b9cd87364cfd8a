"""How exact a user's solver says that its answers are: their digits, and its optimality gap."""

from dataclasses import dataclass, replace

from bench.mps_export.precision import Precision
from bench.solvers.outcome import Outcome, Status


@dataclass(frozen=True)
class Gap:
    """The optimality gap at which a solver stops: whichever of the two it reaches first."""

    relative: float = 0.0
    absolute: float = 0.0

    def at(self, objective: float) -> float:
        """The absolute gap at this objective, whether the solver divides by it or by the bound."""
        return max(self.absolute, abs(objective) * self.relative / (1 - self.relative))


def with_accuracy(reported: Outcome, precision: Precision, gap: Gap) -> Outcome:
    """The outcome with the errors of its objective and its bound, and its gap."""
    precision = precision.seen_in((reported.values or {}).values())
    if reported.objective is not None:
        allowed = gap.at(reported.objective) if reported.status is Status.OPTIMAL else 0.0
        error = precision.error(reported.objective)
        reported = replace(
            reported, objective=float(reported.objective), objective_error=error, gap=allowed
        )
    if reported.bound is not None:
        reported = replace(
            reported, bound=float(reported.bound), bound_error=precision.error(reported.bound)
        )
    return reported
