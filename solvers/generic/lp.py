"""Linear programs, by SCIP's LP solver. Bounds and rays are checked before they are believed."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from pyscipopt import LP, SCIP_LPPARAM

from bench.mps_export.program import Floats
from bench.mps_export.words import INFINITY
from bench.solvers.generic.tolerances import NOISE, TOLERANCE, cleaned
from bench.solvers.mip.milp import Milp, min_activity, power_of_two, row_indices, row_maxima
from bench.solvers.mip.scip_model import with_rows_for_scip
from bench.solvers.settings import Deadline, TimeUp

_LARGE_COST = 1e4
"""Beside such a cost, the LP solver's absolute tolerance hides no reduced cost above `NOISE`."""


@dataclass(frozen=True, eq=False)
class LpSolution:
    """An optimum of a linear relaxation, with the dual value of each row.

    If the relaxation seems infeasible there is no point, and `duals` is a dual ray. If it seems
    unbounded, or the LP solver failed, there is neither.
    """

    point: Floats | None = None
    duals: Floats | None = None


def solve_lp(milp: Milp, deadline: Deadline) -> LpSolution:
    """Solves the linear relaxation, to the LP solver's tolerances."""
    if deadline.passed:
        raise TimeUp
    part, point = milp.without_fixed_columns()
    lp = LP()
    lp.setRealParam(SCIP_LPPARAM.FEASTOL, TOLERANCE)
    lp.setRealParam(SCIP_LPPARAM.DUALFEASTOL, TOLERANCE)
    lp.setRealParam(SCIP_LPPARAM.LPTILIM, min(deadline.remaining + 1e-3, INFINITY))
    lower, upper, rhs = (
        np.clip(side, -lp.infinity(), lp.infinity()).tolist()
        for side in (part.lower, part.upper, part.rhs)
    )
    entries = list(zip(part.matrix.indices.tolist(), part.matrix.data.tolist(), strict=True))
    rows = [entries[start:end] for start, end in pairwise(part.matrix.indptr.tolist())]
    lp.addCols([[] for _ in lower], part.cost.tolist(), lower, upper)
    lp.addRows(rows, [-lp.infinity()] * len(rhs), rhs)
    try:
        lp.solve()
    except MemoryError:
        raise
    except Exception:  # PySCIPOpt raises nothing more specific.
        return LpSolution()
    if lp.isOptimal():
        point[milp.unfixed] = lp.getPrimal()
        return LpSolution(point, np.array(lp.getDual(), dtype=float))
    if deadline.passed:
        raise TimeUp
    ray = lp.getDualRay()
    return LpSolution(None, None if ray is None else np.array(ray, dtype=float))


def lp_bound(milp: Milp, deadline: Deadline) -> float:
    """A lower bound from the linear relaxation: ∞ if that is infeasible, and -∞ if none is found.

    It is computed from the duals, so an inexact LP solution makes it weak but not wrong.
    """
    milp = with_rows_for_scip(milp)
    solution = solve_lp(milp, deadline)
    if solution.duals is None:
        return -np.inf
    if solution.point is not None:
        return _lagrangian_bound(milp, solution.duals, solution.point)
    feasibility = milp.without_objective()
    origin = np.clip(0.0, milp.lower, milp.upper)
    return np.inf if _lagrangian_bound(feasibility, solution.duals, origin) > 0 else -np.inf


def _lagrangian_bound(milp: Milp, duals: Floats, point: Floats) -> float:
    """The Lagrangian bound, less what rounding may add to it near the point."""
    duals = np.minimum(duals, 0.0)
    reduced = milp.cost - milp.matrix.T @ duals
    terms = np.abs(milp.cost) - milp.magnitudes.T @ duals
    reduced[np.abs(reduced) <= NOISE * terms] = 0
    rounding = NOISE * (terms @ np.abs(point) - duals @ np.abs(milp.rhs))
    return float(duals @ milp.rhs + min_activity(reduced, milp.lower, milp.upper) - rounding)


def optimal_face(lp: Milp, deadline: Deadline) -> tuple[Floats, Milp] | None:
    """An optimum of the linear relaxation, and the program whose points are all its optima.

    By complementary slackness, rows with a dual value are equations there, and columns with a
    reduced cost are fixed.
    """
    largest = np.abs(lp.cost[lp.unfixed]).max(initial=0) or 1.0
    lp = replace(lp, cost=lp.cost * max(1.0, float(power_of_two(_LARGE_COST / largest))))
    solution = solve_lp(lp, deadline)
    if solution.point is None or solution.duals is None:
        return None
    point, duals = cleaned(lp, solution.point), solution.duals
    terms = np.abs(lp.cost) + lp.magnitudes.T @ np.abs(duals)
    priced = np.abs(lp.cost - lp.matrix.T @ duals) > NOISE * terms
    shares = lp.magnitudes.data * np.abs(duals)[row_indices(lp.matrix)]
    matters = lp.unfixed[lp.matrix.indices] & (shares > NOISE * terms[lp.matrix.indices])
    tight = row_maxima(lp.matrix, 1.0 * matters) > 0
    return point, lp.fixed(priced, point).with_rows(-lp.matrix[tight], -lp.rhs[tight])


def has_improving_ray(milp: Milp, deadline: Deadline) -> bool:
    """Whether a direction was found that lowers the cost, and that no row or bound stops."""
    cone = replace(
        milp,
        rhs=np.zeros_like(milp.rhs),
        lower=-1.0 * np.isinf(milp.lower),
        upper=1.0 * np.isinf(milp.upper),
        integer=np.zeros_like(milp.integer),
    )
    if not cone.unfixed.any() or (ray := solve_lp(cone, deadline).point) is None:
        return False
    ray = cleaned(cone, ray)
    holds = (cone.matrix @ ray <= TOLERANCE * (cone.magnitudes @ np.abs(ray))).all()
    return bool(holds and cone.value(ray) < -TOLERANCE * (np.abs(cone.cost) @ np.abs(ray)))
