"""The calls into SCIP. What they return is right only to its tolerances."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, Expr

from bench.common.errors import SolverError
from bench.mps_export.program import Floats
from bench.mps_export.words import INFINITY
from bench.solvers.generic.lp import lp_bound
from bench.solvers.generic.tolerances import (
    SCIP_OBJECTIVE_ERROR,
    SCIP_TOLERANCE,
    Undecided,
    cleaned,
)
from bench.solvers.mip.milp import Milp, power_of_two
from bench.solvers.mip.scip_model import optimize, scip_model, use_safe_settings
from bench.solvers.settings import Deadline, TimeUp

_LEAN_NODES = 10_000

_LARGEST_FOR_CUTS = 1e6
"""With a larger entry or right-hand side, SCIP's own cuts have removed feasible points."""


class Unbounded(Exception):
    """The objective has no lower bound."""


class ScipModel:
    """A SCIP model of the unfixed columns of a MILP. Objective values include the fixed ones.

    `bound` is what the last solve proved, also if it ran out of time. Where whole costs are so
    large that SCIP cannot tell one unit, it is lowered by SCIP's error, and the cutoff is raised by
    as much. The caller then gets each near tie in turn, and compares them exactly.
    """

    def __init__(self, milp: Milp) -> None:
        self.milp = milp
        self.bound = -np.inf
        part, constants = milp.without_fixed_columns()
        error = SCIP_OBJECTIVE_ERROR * float(np.abs(part.cost).sum())
        self._error = error if part.integral_cost and error >= 1 else 0.0
        self._unit = float(power_of_two(max(self._error, 1.0)))
        self.model, variables = scip_model(replace(part, cost=part.cost / self._unit))
        self._constant, self._columns = milp.value(constants), np.flatnonzero(milp.unfixed)
        self.variables = dict(zip(self._columns.tolist(), variables, strict=True))
        numbers = np.abs(np.append(part.matrix.data, part.rhs))
        self._allows_cuts, self._is_safe = numbers.max(initial=0) <= _LARGEST_FOR_CUTS, False
        # A search solves many easy programs, on which heuristics and cuts cost more than they save.
        # They come back when a program turns out to be hard.
        self.model.setHeuristics(SCIP_PARAMSETTING.OFF)
        self.model.setSeparating(SCIP_PARAMSETTING.OFF)
        self.model.setParams({"limits/nodes": _LEAN_NODES, "branching/pscost/priority": 10**6})
        self.model.setParam("misc/scaleobj", not milp.integral_cost)

    def sum(self, entries: Iterable[tuple[int, float]]) -> Any:
        """An expression in the program's columns, whether fixed or not."""
        total = Expr()
        for j, a in entries:
            total += float(a) * self.variables.get(j, float(self.milp.lower[j]))
        return total

    def add_indicator(self, inequality: Any) -> Any:
        """A new binary that implies the inequality."""
        # With weak dual reductions, SCIP 10's propagation of indicators has cut off optima.
        self.model.setParam("misc/allowweakdualreds", False)
        indicator = self.model.addVar(vtype="B")
        self.model.addConsIndicator(inequality, indicator)
        return indicator

    def solve(
        self,
        deadline: Deadline,
        cutoff: float = np.inf,
        objective_stop: float = -np.inf,
        soft_limit: float = np.inf,
    ) -> bool:
        """Whether there is a point under `cutoff`. Raises `Unbounded` on SCIP's word alone.

        A point that reaches `objective_stop` ends the search, as does any after `soft_limit`
        seconds. After an LP error, or an "infeasible" that no Farkas proof confirms, the program
        is solved again with safe settings.
        """
        model = self.model
        if self._error or objective_stop + SCIP_TOLERANCE * max(1.0, abs(objective_stop)) > cutoff:
            objective_stop = -np.inf  # SCIP would take the cutoff itself for such a point.
        model.setParam("limits/primal", max(objective_stop - self._constant, -INFINITY))
        model.setParam("limits/softtime", soft_limit if soft_limit < deadline.remaining else -1)
        model.setObjlimit(min((cutoff + self._error - self._constant) / self._unit, INFINITY))
        status = self._optimize(deadline)
        is_claim = status in ("infeasible", "inforunbd") and cutoff == np.inf
        if not self._is_safe and (status == "error" or (is_claim and not self._refuted(deadline))):
            model.freeTransform()
            use_safe_settings(model)
            self._allows_cuts, self._is_safe = False, True
            status = self._optimize(deadline)
        match status:
            case "optimal" | "primallimit":
                return True
            case "timelimit" if soft_limit < np.inf and model.getNSols():
                return True
            case "infeasible":
                return False
            case "unbounded" | "inforunbd":
                raise Unbounded
            case "timelimit":
                raise TimeUp
            case "userinterrupt":
                raise KeyboardInterrupt
        raise Undecided(f"a subproblem is too ill-conditioned (SCIP's status is {status})")

    def _refuted(self, deadline: Deadline) -> bool:
        """Whether a checked Farkas proof shows that the program has no point."""
        self.bound = -np.inf
        if self.milp.unfixed.any() and lp_bound(self.milp.without_objective(), deadline) == np.inf:
            self.bound = np.inf
        return self.bound == np.inf

    def _optimize(self, deadline: Deadline) -> str:
        self.bound = -np.inf
        if deadline.passed:
            raise TimeUp
        try:
            status = optimize(self.model, deadline)
        except SolverError:
            return "error"
        if status == "nodelimit":
            self._restore_defaults()
            return self._optimize(deadline)
        bound = -INFINITY if status == "inforunbd" else float(self.model.getDualbound())
        if bound > -INFINITY:
            self.bound = bound * self._unit + self._constant - self._error
        return status

    def _restore_defaults(self) -> None:
        model = self.model
        model.freeTransform()
        model.setHeuristics(SCIP_PARAMSETTING.DEFAULT)
        if self._allows_cuts:
            model.setSeparating(SCIP_PARAMSETTING.DEFAULT)
        model.resetParam("limits/nodes")
        model.resetParam("branching/pscost/priority")

    def point(self) -> Floats:
        solution, point = self.model.getBestSol(), self.milp.lower.copy()
        point[self._columns] = [solution[variable] for variable in self.variables.values()]
        return cleaned(self.milp, point)
