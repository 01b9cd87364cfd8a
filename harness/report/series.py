"""The runs of one solver on one instance, summarised: its repeats, in every order of the rows."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import median, median_low

from bench.harness.report.gaps import NO_SOLUTION, gap_at_limit, is_late
from bench.harness.store.record import Record, Verdict
from bench.solvers.outcome import Status

# What a series came to: a verdict against it, else its status, or None if it has no run.
SeriesOutcome = Verdict | Status | None

# What a table shows for each outcome, from worst to best.
LABELS: dict[SeriesOutcome, str] = {
    Verdict.WRONG: "WRONG",
    Verdict.BORDERLINE: "borderline",
    Status.ERROR: "error",
    Status.OUT_OF_MEMORY: "OOM",
    Status.UNSUPPORTED: "unsup.",
    Status.UNAVAILABLE: "n/a",
    None: "not run",
    Status.TIME_LIMIT: "TL",
    Status.OPTIMAL: "solved",
}
STOPPED = LABELS[Status.TIME_LIMIT]
REFUTED = (Verdict.WRONG, Verdict.BORDERLINE)
FAULTS = (*REFUTED, Status.ERROR, Status.OUT_OF_MEMORY, Status.UNSUPPORTED)

SHORTEST_S = 1e-6
"""The least time in a ratio or on a logarithmic axis. A clock may read zero."""


def outcome_of(run: Record) -> Verdict | Status:
    """The verdict if it refutes the run, else the status. Proven infeasible counts as optimal."""
    if run.verdict in REFUTED:
        return run.verdict
    return Status.OPTIMAL if run.solved else run.status


@dataclass(frozen=True)
class Series:
    """The runs of one solver on one instance.

    `times` is sorted and counts a stopped run at the `limit`. After any fault it is empty.
    `borderline` has the reasons of the borderline answers that are counted as right.
    """

    outcome: SeriesOutcome
    runs: tuple[Record, ...] = ()
    times: tuple[float, ...] = ()
    limit: float = math.inf
    borderline: tuple[str, ...] = ()

    @property
    def setting(self) -> str:
        """In a merged folder, the letter of the machine and limits that all its runs share."""
        return self.runs[0].setting if self.runs else ""

    @property
    def ran(self) -> bool:
        return self.outcome not in (Status.UNAVAILABLE, None)

    @property
    def solved(self) -> bool:
        return self.outcome is Status.OPTIMAL

    @property
    def stopped(self) -> bool:
        return self.outcome is Status.TIME_LIMIT

    @property
    def comparable(self) -> bool:
        """Whether it can enter a mean: it ran and, if it is solved, has a time."""
        return self.ran and not (self.solved and self.seconds is None)

    @property
    def charged_s(self) -> float:
        """The time that enters a mean: the limit, unless it is solved."""
        return self.seconds if self.solved and self.seconds is not None else self.limit

    @cached_property
    def seconds(self) -> float | None:
        """The median time, which for a stopped series is only a lower bound."""
        return median(self.times) if self.times else None

    @property
    def slowest(self) -> float | None:
        """The time of the slowest run, or None if a run was stopped."""
        return self.times[-1] if self.times and all(run.solved for run in self.runs) else None

    @cached_property
    def solved_runs(self) -> list[Record]:
        return [run for run in self.runs if run.solved] if self.solved else []

    @cached_property
    def unchecked(self) -> bool:
        return any(run.verdict is Verdict.UNCHECKED for run in self.solved_runs)

    @cached_property
    def effort(self) -> int | None:
        efforts = [run.effort for run in self.solved_runs if run.effort is not None]
        return median_low(efforts) if efforts else None

    @property
    def details(self) -> dict[str, float]:
        if len(self.solved_runs) == 1:
            return self.solved_runs[0].details
        values = defaultdict(list)
        for run in self.solved_runs:
            for name, value in run.details.items():
                values[name].append(value)
        return {name: median(found) for name, found in values.items()}

    @cached_property
    def backends(self) -> list[str]:
        return sorted({run.backend for run in self.runs if run.backend})

    @cached_property
    def typical_run(self) -> Record | None:
        """A run with the outcome of the series: of stopped ones, that with the median gap."""
        runs = [run for run in self.runs if outcome_of(run) is self.outcome]
        if self.stopped:
            runs.sort(key=lambda run: gap_at_limit(run, self.limit))
            return runs[len(runs) // 2]
        return runs[0] if runs else None

    @cached_property
    def final_gap(self) -> float:
        """0 if it is solved, the gap at the limit if it was stopped, and 100% after a fault."""
        if self.stopped and (run := self.typical_run):
            return gap_at_limit(run, self.limit)
        return 0.0 if self.solved else NO_SOLUTION

    @property
    def gap_unchecked(self) -> bool:
        """Whether the gap at the limit rests on a solution that was not checked."""
        run = self.typical_run if self.stopped and self.final_gap < NO_SOLUTION else None
        return run is not None and (run.verdict is Verdict.UNCHECKED or is_late(run))


def summarise(given: Iterable[Record], limit: float, count_borderline: bool = False) -> Series:
    """The series of these runs: faulty if any of them is, and solved if its median run is."""
    runs = tuple(sorted(given, key=lambda run: (run.permutation, run.repeat)))
    started = tuple(run for run in runs if run.status is not Status.UNAVAILABLE)
    if not started:
        return Series(Status.UNAVAILABLE, runs)
    borderline: tuple[str, ...] = ()
    if count_borderline:
        borderline = tuple(run.reason for run in started if run.verdict is Verdict.BORDERLINE)
        started = tuple(map(_counted, started))
    outcomes = [outcome_of(run) for run in started]
    for fault in FAULTS:
        if fault in outcomes:
            return Series(fault, started, limit=limit)
    solved = 2 * outcomes.count(Status.OPTIMAL) > len(outcomes)
    outcome = Status.OPTIMAL if solved else Status.TIME_LIMIT
    times = [run.solve_s if run.solved else limit for run in started]
    known = tuple(sorted(time for time in times if time is not None and 0 <= time < math.inf))
    return Series(outcome, started, known if len(known) == len(times) else (), limit, borderline)


def _counted(run: Record) -> Record:
    """A borderline run as if it were right. Its claim still needs a reference to be confirmed."""
    if run.verdict is not Verdict.BORDERLINE:
        return run
    if run.status.is_closed and run.reference is None:
        reason = "there is no reference to settle the claim"
        return replace(run, verdict=Verdict.UNCHECKED, reason=reason)
    return replace(run, verdict=Verdict.CORRECT)
