"""The entry points of `kkt`."""

from dataclasses import replace

import numpy as np

from bench.mps_export.model_files import ModelFiles
from bench.mps_export.program import BilevelProgram
from bench.mps_export.reading import read_program
from bench.solvers.branch_and_bound.incumbent import Incumbent
from bench.solvers.branch_and_bound.run import run
from bench.solvers.branch_and_bound.standard_form import StandardForm
from bench.solvers.branch_and_bound.subproblem import minimise
from bench.solvers.branch_and_bound.tree import search
from bench.solvers.kkt.branching import Complementarity
from bench.solvers.mip.milp import Milp
from bench.solvers.outcome import Outcome
from bench.solvers.settings import Deadline, Settings


def solve(files: ModelFiles, settings: Settings) -> Outcome:
    deadline = Deadline(settings.time_limit)
    program = read_program(files)
    return solve_program(program, replace(settings, time_limit=deadline.remaining))


def solve_program(program: BilevelProgram, settings: Settings) -> Outcome:
    """The optimistic optimum. `effort` counts the nodes."""
    return run(program, settings, obstacle, _search)


def obstacle(form: StandardForm) -> str:
    """Why `kkt` does not take the program, or "" if it does."""
    for j in np.flatnonzero(form.follower.integer)[:1]:
        name = form.name(form.num_leader + j)
        return f"the follower must be a linear program, but {name} is an integer"
    return ""


def _search(form: StandardForm, relaxation: Milp, incumbent: Incumbent, deadline: Deadline) -> None:
    if form.follower.cost.size:
        search(Complementarity(form, relaxation, incumbent, deadline), incumbent, deadline)
    elif (point := minimise(form.relaxation, deadline)) is not None:
        incumbent.offer(point)  # The follower has nothing left to choose.
