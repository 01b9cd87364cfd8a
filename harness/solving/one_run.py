"""One run outside any comparison."""

import time
from dataclasses import replace
from pathlib import Path

from bench.common.errors import Interrupted, SolverError
from bench.common.notices import notify
from bench.harness.judging.checking import check_time_limit
from bench.harness.judging.verdicts import judge
from bench.harness.prepared import PreparedInstance
from bench.harness.reference import FULL_EFFORT
from bench.harness.running.progress_line import progress_line
from bench.harness.store.manifest import InstanceEntry
from bench.harness.store.record import Record
from bench.solvers.interface import Solver
from bench.solvers.outcome import Outcome, Status
from bench.solvers.runtime.cleanup import cleaning_up
from bench.solvers.runtime.ownership import temporary_folder
from bench.solvers.settings import Settings

FAILURES = (Status.ERROR, Status.OUT_OF_MEMORY, Status.UNSUPPORTED)

_EFFORT = FULL_EFFORT // 4
"""Of the exact reference, for which a user is waiting here."""


def run_alone(prepared: PreparedInstance, solver: Solver, settings: Settings) -> Outcome:
    """Ctrl-C raises `Interrupted` with the last outcome that the solver reported."""
    with cleaning_up(), temporary_folder() as folder:
        if solver.dialect is not None or settings.backend == "gurobi":
            try:
                solver.identify(settings.backend)
            except SolverError as error:
                raise SolverError(f"{solver.name} cannot run: {error}") from None
        if solver.dialect is not None:
            prepared.export(folder)
        outcome = _run_watched(prepared, solver, folder, settings)
        if outcome.backend == "scip" and (notice := solver.identify(settings.backend).notice):
            notify(notice)
        return outcome


def _run_watched(
    prepared: PreparedInstance, solver: Solver, folder: Path, settings: Settings
) -> Outcome:
    last, started = Outcome(Status.TIME_LIMIT), time.perf_counter()
    with progress_line() as show:

        def watch(so_far: Outcome) -> None:
            nonlocal last
            last = so_far
            show(so_far)

        try:
            return prepared.run(solver, folder, replace(settings, watch=watch)).outcome
        except KeyboardInterrupt:
            solve_s = time.perf_counter() - started
            raise Interrupted(replace(last, solve_s=solve_s)) from None


def judged(
    prepared: PreparedInstance, solver: Solver, outcome: Outcome, settings: Settings
) -> Record:
    """The run's record with its verdict, as a comparison of this one solver would have it."""
    record = prepared.record("", solver, outcome, settings.time_limit)
    return judge([record], entry_for(prepared, outcome))[0]


def entry_for(prepared: PreparedInstance, outcome: Outcome) -> InstanceEntry:
    """The instance's entry. The exact reference is tried only if there is a claim to settle."""
    return prepared.entry(check_time_limit(0), _EFFORT if outcome.status.is_closed else 0)
