"""Solving a subproblem with SCIP, whose points are taken only after a check."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from pyscipopt import SCIP_PARAMSETTING

from bench.common.errors import SolverError
from bench.mps_export.program import Floats
from bench.mps_export.words import INFINITY
from bench.solvers.branch_and_bound.tolerances import (
    FEASIBILITY,
    LP_FEASIBILITY,
    STRICT_LP_FEASIBILITY,
    SUBPROBLEM_GAP,
    cutoff_below,
    row_tolerance,
    satisfies_rows,
)
from bench.solvers.mip.milp import Milp, power_of_two
from bench.solvers.mip.scip_model import optimize, scip_model, use_safe_settings
from bench.solvers.settings import Deadline, TimeUp

_FEW_COLUMNS = 200
"""With more, SCIP's LP solver often fails to reach our own feasibility tolerance."""

_WELL_SCALED = 1e5
"""The largest entry of a well-scaled program, and the inverse of its smallest."""

_LARGEST_SIDE, _LARGEST_OFFSET = 1e6, 1e3
"""Its largest right-hand side, and the furthest that a column's range lies from zero."""


def is_well_scaled(milp: Milp) -> bool:
    """Whether SCIP's own cuts and conflict analysis can be trusted with the program."""
    sizes = np.abs(milp.matrix.data)
    return bool(
        sizes.min(initial=1) >= 1 / _WELL_SCALED
        and sizes.max(initial=1) <= _WELL_SCALED
        and np.abs(milp.rhs[milp.rhs < np.inf]).max(initial=0) <= _LARGEST_SIDE
        and np.abs(np.clip(0.0, milp.lower, milp.upper)).max(initial=0) <= _LARGEST_OFFSET
    )


def lost_units(milp: Milp) -> float:
    """By how much SCIP may miss the optimum of whole costs, or 0 if it can tell one unit."""
    error = SUBPROBLEM_GAP * float(np.abs(milp.cost[milp.unfixed]).sum())
    return error if milp.integral_cost and error >= 1 else 0.0


@dataclass(frozen=True)
class ScipSearch:
    """`repair` turns SCIP's point into a feasible one with the same integer values, or None."""

    repair: Callable[[Milp, Floats], Floats | None]
    deadline: Deadline
    safe: bool

    def minimise(self, milp: Milp, cutoff: float, objective_stop: float) -> Floats | None:
        """As `Subproblem.minimise`. Where SCIP's point leans on a tolerance, the box is split."""
        best, boxes = None, [milp]
        while boxes:
            if self.deadline.passed:
                raise TimeUp
            box = boxes.pop()
            if (found := self._solve(box, cutoff, objective_stop)) is None:
                continue
            claimed, bound = found
            point = self.repair(box, claimed)
            if point is not None and milp.value(point) < cutoff:
                best, cutoff = point, cutoff_below(milp, point)
                if milp.value(point) < objective_stop:
                    break
            if bound == -np.inf:
                boxes.append(box)
                objective_stop = -np.inf
            elif point is None or milp.value(point) > bound + _allowed_gap(milp, bound):
                boxes += _halves(box, claimed)
        return best

    def _solve(self, milp: Milp, cutoff: float, stop: float) -> tuple[Floats, float] | None:
        """A point, right to SCIP's tolerances, and a lower bound if it is optimal, or else -∞."""
        rest, point = milp.without_fixed_columns()
        constant = milp.value(point)
        if not rest.cost.size:
            return (point, constant) if satisfies_rows(milp, point) else None
        empty = np.diff(rest.matrix.indptr) == 0
        allowed = row_tolerance(milp.magnitudes @ np.abs(point))
        error = lost_units(milp)
        unit = float(power_of_two(max(error, 1.0)))
        rest = replace(rest, rhs=rest.rhs + empty * allowed, cost=rest.cost / unit)
        model, variables = scip_model(rest)
        model.setHeuristics(SCIP_PARAMSETTING.FAST)
        model.setSeparating(
            SCIP_PARAMSETTING.FAST if is_well_scaled(rest) else SCIP_PARAMSETTING.OFF
        )
        if self.safe:
            use_safe_settings(model)
        else:
            few = len(variables) < _FEW_COLUMNS
            model.setParam("numerics/feastol", FEASIBILITY if few else STRICT_LP_FEASIBILITY)
        model.setObjlimit(min((cutoff + error - constant) / unit, INFINITY))
        # SCIP would take a cutoff that is at the stop for a point that is good enough.
        stop -= LP_FEASIBILITY * max(1.0, abs(stop))
        if not error and stop < cutoff - LP_FEASIBILITY * max(1.0, abs(stop)):
            model.setParam("limits/primal", max(stop - constant, -INFINITY))
        match status := optimize(model, self.deadline):
            case "infeasible":
                return None
            case "optimal" | "primallimit":
                solution = model.getBestSol()
                point[milp.unfixed] = [solution[variable] for variable in variables]
                return point, milp.value(point) - error if status == "optimal" else -np.inf
            case "timelimit":
                raise TimeUp
            case "userinterrupt":
                raise KeyboardInterrupt
        raise SolverError(f"SCIP's status is {status}, but no ray was found")


def _allowed_gap(milp: Milp, bound: float) -> float:
    gap = SUBPROBLEM_GAP * max(1.0, abs(bound))
    return min(gap, 0.5) if milp.integral_cost else gap


def _halves(milp: Milp, claimed: Floats) -> list[Milp]:
    """The box split at its most fractional column, if an integer one is not fixed."""
    candidates = np.flatnonzero(milp.integer & milp.unfixed)
    if not candidates.size:
        return []
    j = candidates[np.abs(claimed - np.round(claimed))[candidates].argmax()]
    split = np.clip(np.floor(claimed[j]), milp.lower[j], milp.upper[j] - 1)
    lower, upper = milp.lower.copy(), milp.upper.copy()
    lower[j], upper[j] = split + 1, split
    return [replace(milp, lower=lower), replace(milp, upper=upper)]
