"""One run of a method, from the program to the outcome."""

from collections.abc import Callable

from bench.mps_export.program import BilevelProgram
from bench.solvers.branch_and_bound.errors import Unbounded, Undecided
from bench.solvers.branch_and_bound.incumbent import Incumbent
from bench.solvers.branch_and_bound.presolve import with_implied_bounds
from bench.solvers.branch_and_bound.standard_form import StandardForm, standard_form
from bench.solvers.branch_and_bound.subproblem import improving_ray
from bench.solvers.mip.milp import Milp
from bench.solvers.outcome import Outcome, Status
from bench.solvers.settings import Deadline, Settings, TimeUp

Search = Callable[[StandardForm, Milp, Incumbent, Deadline], None]
"""Returns when no solution is better than the incumbent. It is given the form, and its high-point
relaxation with the bounds that the rows imply."""


def run(
    program: BilevelProgram,
    settings: Settings,
    obstacle: Callable[[StandardForm], str],
    search: Search,
    dual_fixing: bool = True,
) -> Outcome:
    """The optimistic optimum. `obstacle` says why the method does not take a program, or ""."""
    deadline = Deadline(settings.time_limit)
    form = standard_form(program, dual_fixing)
    incumbent = Incumbent(form, settings.watch)
    if reason := obstacle(form):
        return incumbent.outcome(Status.UNSUPPORTED, reason)
    try:
        relaxation = with_implied_bounds(form.relaxation)
        # A follower with an improving ray has no optimal reply (Fischetti et al., 2018, Theorem 1).
        if relaxation is not None and improving_ray(form.follower, deadline) is None:
            search(form, relaxation, incumbent, deadline)
        if incumbent.doubtful_cost < incumbent.cutoff:
            incumbent.raise_bound(incumbent.doubtful_cost)
            raise Undecided("whether the best point is feasible depends on rounding errors")
    except TimeUp:
        return incumbent.outcome(Status.TIME_LIMIT)
    except Undecided as error:
        return incumbent.outcome(Status.UNSUPPORTED, f"undecided: {error}")
    except Unbounded:
        reason = "the leader's objective is unbounded"
        return Outcome(Status.UNSUPPORTED, reason=reason, backend="scip")
    return incumbent.outcome(Status.INFEASIBLE if incumbent.point is None else Status.OPTIMAL)
