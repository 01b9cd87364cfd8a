"""What every solver offers to the harness."""

from dataclasses import dataclass, replace
from typing import Protocol

from bench.mmclbp.problem import Problem
from bench.mps_export.model_files import Dialect, ModelFiles
from bench.mps_export.precision import Precision
from bench.solvers.outcome import Outcome, Status
from bench.solvers.settings import Settings


@dataclass(frozen=True)
class Identity:
    """A solver's version, and a `notice` for the user that is not stored."""

    version: str
    backend: str = ""
    image_digest: str = ""
    notice: str = ""


@dataclass(frozen=True)
class Run:
    outcome: Outcome
    command: str
    log: str

    def within(self, time_limit: float) -> "Run":
        """The run, as a time-out if its answer arrived after the limit."""
        outcome = self.outcome
        if not outcome.status.is_closed or (outcome.solve_s or 0) <= time_limit:
            return self
        reason = f"said {outcome.status} after the limit"
        return replace(self, outcome=replace(outcome, status=Status.TIME_LIMIT, reason=reason))


class Solver(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def summary(self) -> str: ...

    @property
    def search(self) -> str:
        """The name of its search code. Solvers that share it are one witness to an optimum."""

    @property
    def definition(self) -> str:
        """A user's solver as JSON, for `users.solver_from_definition`, and "" for any other."""

    @property
    def dialect(self) -> Dialect | None:
        """The aux dialect that it is given. None for an MMCLBP solver, which takes a `Problem`."""

    @property
    def dialects(self) -> tuple[Dialect, ...]:
        """Every aux dialect that it can read."""

    @property
    def reads_interdiction(self) -> bool:
        """Whether it reads the interdiction dialect too."""

    @property
    def precision(self) -> Precision:
        """How many digits of its numbers it prints."""

    @property
    def tolerance(self) -> float:
        """Its feasibility tolerance."""

    def preload(self) -> None:
        """Imports what a run needs, so that processes forked from here need not."""

    def identify(self, backend: str) -> Identity:
        """Raises a SolverError that says how to get the solver if it cannot run here."""

    def fingerprint(self) -> str:
        """A digest of the program and its options."""

    def run(self, given: Problem | ModelFiles, settings: Settings) -> Run:
        """Solves in a process of its own, under the limits, and measures it."""
