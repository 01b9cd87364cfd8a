"""What a solver says of its run. Whether that is right is decided elsewhere."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple


class Status(StrEnum):
    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    TIME_LIMIT = "time_limit"
    OUT_OF_MEMORY = "out_of_memory"
    ERROR = "error"
    UNSUPPORTED = "unsupported"
    UNAVAILABLE = "unavailable"

    @property
    def is_closed(self) -> bool:
        return self in (Status.OPTIMAL, Status.INFEASIBLE)


class Progress(NamedTuple):
    """A solver's incumbent objective and bound, so many seconds into its run, as it states them."""

    seconds: float
    objective: float | None
    bound: float | None


@dataclass(frozen=True)
class Outcome:
    """A value that the solver did not give is None, never zero.

    An MMCLBP solver gives its solution as `blocked` (sites from 0), a general-purpose one as
    `values` (by column name; a column that is left out is zero). `effort` is the solver's own
    measure: outer iterations, nodes or evaluated sets. The runtime fills in the last three.

    `violators` and `proof` are for a certificate. `signal` is the one that killed the solver.

    The two errors are those of the printed digits. `gap` is how far above the optimum an
    "optimal" objective may be by the solver's own settings.

    With `may_omit_reply`, a solution with none of the follower's columns may just not show them.
    """

    status: Status
    objective: float | None = None
    bound: float | None = None
    blocked: tuple[int, ...] | None = None
    values: Mapping[str, float] | None = None
    effort: int | None = None
    reason: str = ""
    backend: str = ""
    details: Mapping[str, float] = field(default_factory=dict)
    violators: tuple[tuple[int, ...], ...] | None = None
    proof: Mapping[str, Any] | None = None
    may_omit_reply: bool = False
    objective_error: float = 0.0
    bound_error: float = 0.0
    gap: float = 0.0
    signal: int = 0
    progress: tuple[Progress, ...] = ()
    solve_s: float | None = None
    cpu_s: float | None = None
    peak_mb: float | None = None
