"""The entry points: from files or a program to an outcome."""

from dataclasses import replace

import numpy as np

from bench.mps_export.model_files import ModelFiles
from bench.mps_export.program import BilevelProgram
from bench.mps_export.reading import read_program
from bench.solvers.generic.progress import Progress
from bench.solvers.generic.scaled_program import ScaledProgram, scale_program, tightened
from bench.solvers.generic.scip import Unbounded
from bench.solvers.generic.search import Search
from bench.solvers.generic.tolerances import Undecided
from bench.solvers.outcome import Outcome, Status
from bench.solvers.settings import Deadline, Settings, TimeUp


def solve(files: ModelFiles, settings: Settings) -> Outcome:
    deadline = Deadline(settings.time_limit)
    program = read_program(files)
    return solve_program(program, replace(settings, time_limit=deadline.remaining))


def solve_program(program: BilevelProgram, settings: Settings) -> Outcome:
    """The optimistic optimum. `effort` counts the leader's decisions that were examined."""
    deadline = Deadline(settings.time_limit)
    try:
        scaled = scale_program(program, deadline)
    except TimeUp:
        return Outcome(Status.TIME_LIMIT, effort=0, backend="scip")
    progress = Progress(scaled, settings.watch)
    try:
        if reason := _search(scaled, progress, deadline):
            return progress.outcome(Status.UNSUPPORTED, reason)
        if progress.doubt:
            raise Undecided(progress.doubt)
    except TimeUp:
        return progress.outcome(Status.TIME_LIMIT)
    except Undecided as error:
        return progress.outcome(Status.UNSUPPORTED, f"undecided: {error}")
    except Unbounded:
        reason = "the leader's objective is unbounded"
        return Outcome(Status.UNSUPPORTED, reason=reason, backend="scip")
    return progress.outcome(Status.INFEASIBLE if progress.best is None else Status.OPTIMAL)


def _search(scaled: ScaledProgram, progress: Progress, deadline: Deadline) -> str:
    """Searches to the end, and returns "". Or else it says why it does not take the program."""
    if _has_crossed_bounds(scaled):
        return ""
    for j in np.flatnonzero(scaled.linking & ~scaled.high_point.integer)[:1]:
        return _refusal(scaled, j, "is continuous")
    scaled = tightened(scaled, deadline)
    if _has_crossed_bounds(scaled):
        return ""
    ranges = scaled.high_point.upper - scaled.high_point.lower
    for j in np.flatnonzero(scaled.linking & np.isinf(ranges))[:1]:
        return _refusal(scaled, j, "is unbounded, and the rows imply no bound")
    Search(scaled, progress, deadline).run()
    return ""


def _has_crossed_bounds(scaled: ScaledProgram) -> bool:
    return bool((scaled.high_point.lower > scaled.high_point.upper).any())


def _refusal(scaled: ScaledProgram, column: int, fault: str) -> str:
    name = scaled.program.column_names[column]
    return f"linking variables must be bounded integers, but {name} {fault}"
