"""Solve one mixed-integer program to our tolerance, which is a thousandth of SCIP's."""

import numpy as np
from pyscipopt import quicksum

from bench.mps_export.program import Floats
from bench.solvers.generic.lp import has_improving_ray, solve_lp
from bench.solvers.generic.scip import ScipModel, Unbounded
from bench.solvers.generic.tolerances import (
    NOISE,
    SCIP_TOLERANCE,
    TOLERANCE,
    Undecided,
    attains,
    cleaned,
    is_below,
    is_feasible,
)
from bench.solvers.mip.milp import Milp
from bench.solvers.settings import Deadline


def minimise(
    milp: Milp, deadline: Deadline, objective_stop: float = -np.inf, start: Floats | None = None
) -> Floats | None:
    """An optimum, or any point below `objective_stop`; None if the program is infeasible.

    `start` is a feasible point. Where SCIP's answer is feasible only to its own tolerance, an LP
    repairs it and a no-good cut excludes its integer values, until SCIP's bound meets a feasible
    point.
    """
    scip, best = ScipModel(milp), start
    stop = objective_stop - SCIP_TOLERANCE * max(1.0, abs(objective_stop))
    while _has_point_below(scip, np.inf if best is None else milp.value(best), stop, deadline):
        claimed = scip.point()
        point = _repaired(milp, claimed, deadline)
        if point is not None and (best is None or milp.value(point) < milp.value(best)):
            best = point
        if best is not None and (
            is_below(milp, best, objective_stop) or attains(milp, best, scip.bound)
        ):
            break
        scip.model.freeTransform()
        if stop > -np.inf:
            stop = -np.inf  # The solve may have stopped early, so first repeat it in full.
        else:
            scip.model.setParam("numerics/feastol", 10 * TOLERANCE)
            _add_no_good(scip, claimed)
    return best


def _has_point_below(scip: ScipModel, cutoff: float, stop: float, deadline: Deadline) -> bool:
    try:
        return scip.solve(deadline, cutoff, stop)
    except Unbounded:
        # SCIP says this of a ray that it has found, also where there is no point to start from.
        if not scip.milp.cost.any() or minimise(scip.milp.without_objective(), deadline) is None:
            return False
        if has_improving_ray(scip.milp, deadline):
            raise
        raise Undecided("SCIP calls a subproblem unbounded, but no ray holds") from None


def _repaired(milp: Milp, claimed: Floats, deadline: Deadline) -> Floats | None:
    """A feasible point with the claimed integer values, if one is found."""
    if is_feasible(milp, claimed, NOISE):
        return claimed
    rest = milp.fixed(milp.integer, claimed)
    if rest.unfixed.any() and (solution := solve_lp(rest, deadline).point) is not None:
        point = cleaned(milp, solution)
        if is_feasible(milp, point):
            return point
    return claimed if is_feasible(milp, claimed) else None


def _add_no_good(scip: ScipModel, point: Floats) -> None:
    milp, model = scip.milp, scip.model
    moves = []
    for j in np.flatnonzero(milp.integer & milp.unfixed).tolist():
        variable, value = scip.variables[j], float(point[j])
        if value in (milp.lower[j], milp.upper[j]):
            moves.append(variable - value if value == milp.lower[j] else value - variable)
            continue
        for side in (variable <= value - 1, -variable <= -value - 1):
            moves.append(scip.add_indicator(side))
    model.addCons(quicksum(moves) >= 1)
