"""One row of `runs.csv`."""

from dataclasses import dataclass, field
from enum import StrEnum

from bench.harness.store.finding import Finding
from bench.solvers.outcome import Progress, Status

Key = tuple[str, str, int, int]


class Verdict(StrEnum):
    CORRECT = "correct"
    WRONG = "wrong"
    BORDERLINE = "borderline"
    UNCHECKED = "unchecked"


_CLOSED = tuple(status for status in Status if status.is_closed)
_UNREFUTED = (Verdict.CORRECT, Verdict.UNCHECKED)


@dataclass(frozen=True, slots=True, kw_only=True)
class Record:
    """The fields up to `effort` are the documented contract, in the order of the file.

    `verdict`, `reason`, `reference` and `reference_source` follow from the other fields and from
    the other runs on the instance. An infinite `reference` means that the instance is infeasible.
    """

    instance: str
    m: int | None = None
    n: int | None = None
    seed: int | None = None
    solver: str
    repeat: int = 1
    status: Status
    verdict: Verdict = Verdict.UNCHECKED
    reason: str = ""
    objective: float | None = None
    bound: float | None = None
    reference: float | None = None
    reference_source: str = ""
    solve_s: float | None = None
    cpu_s: float | None = None
    peak_mb: float | None = None
    effort: int | None = None

    backend: str = ""
    reads_files: bool = False
    """Whether the solver was given MPS and aux files, and not an MMCLBP."""
    check: Finding = Finding.ABSENT
    finding: str = ""
    """What the check saw, or why the solver failed."""
    cost: float | None = None
    """The objective of the solution as we priced it."""
    cost_error: float = 0.0
    """How far `cost` may be off because the solution was printed with few digits."""
    rounding: float = 0.0
    """How far `objective` may be off for the same reason."""
    log: str = ""
    """Relative to the result folder."""
    details: dict[str, int | float] = field(default_factory=dict)
    """A solver's own counters, and parts of its time (the names that end in `_s`)."""
    bound_rounding: float | None = None
    """How far `bound` may be off. Where a stored run lacks it, `rounding` covers the bound too."""
    gap: float | None = None
    """How far above the optimum the solver may stop, by its stated gap. Stored runs may lack it."""

    permutation: int = 0
    """The seed of the order of rows and columns. 0 is the order in which they were given."""
    first_solution_s: float | None = None
    primal_integral: float | None = None
    """The primal gap, integrated over the run (Berthold, 2013). It is set with the verdict."""
    progress: tuple[Progress, ...] = ()
    """Each change of the incumbent or the bound. Only the last solution is checked."""
    setting: str = ""
    """In a merged folder, the letter of its machine and limits, unless they are the first."""

    @property
    def key(self) -> Key:
        return self.instance, self.solver, self.repeat, self.permutation

    @property
    def number(self) -> str:
        """What tells this run's files from those of the solver's other runs on the instance."""
        return f"{self.repeat}.p{self.permutation}" if self.permutation else str(self.repeat)

    @property
    def solved(self) -> bool:
        """Closed within the limit, with nothing found against the answer."""
        return self.status in _CLOSED and self.verdict in _UNREFUTED
