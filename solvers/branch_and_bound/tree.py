"""One branch-and-bound tree in SCIP, steered by the rules of a bilevel method.

SCIP is never given a solution and accepts none. The rules find and check all solutions, and SCIP
learns only the cutoff. So a point that leans on SCIP's tolerances costs nodes, and no more.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np
from pyscipopt import SCIP_LPSOLSTAT, SCIP_PARAMSETTING, SCIP_RESULT, Conshdlr

from bench.common.errors import SolverError
from bench.mps_export.words import INFINITY
from bench.solvers.branch_and_bound.errors import Undecided
from bench.solvers.branch_and_bound.incumbent import Incumbent
from bench.solvers.branch_and_bound.node import Action, Node
from bench.solvers.branch_and_bound.scip_subproblem import is_well_scaled
from bench.solvers.branch_and_bound.subproblem import improving_ray, is_infeasible
from bench.solvers.branch_and_bound.tolerances import STRICT_LP_FEASIBILITY, row_tolerance
from bench.solvers.branch_and_bound.unbounded_leader import UnboundedLeader
from bench.solvers.mip.milp import Milp, power_of_two
from bench.solvers.mip.scip_model import optimize, scip_model, use_safe_settings
from bench.solvers.settings import Deadline, TimeUp

_FIRST_LIMIT, _LAST_LIMIT = -1e3, -1e12
"""The artificial lower limits on the cost, as multiples of its largest coefficient."""

_LIMIT_MARGIN = 1e-3
"""A bound within this share of the artificial limit says nothing of the program."""

_LARGEST_COST = 2.0**25
"""Larger costs are scaled down for SCIP, whose optimality tolerance is absolute."""


@dataclass(frozen=True)
class Tuning:
    """SCIP's settings for a method.

    `priorities` are the branching priorities of the master's first columns. `scip_cuts` allows
    SCIP's own cuts. `best_first` keeps the search from diving down an endless branch.
    """

    priorities: Sequence[int] = ()
    scip_cuts: bool = False
    separation: bool = True
    strong_branching: bool = True
    best_first: bool = False


class Rules(Protocol):
    """A method. `master` is the relaxation that SCIP solves at each node."""

    master: Milp
    tuning: Tuning

    def separate(self, node: Node) -> Action:
        """May cut off an LP solution, or prune its node."""

    def enforce(self, node: Node) -> Action:
        """Called when the rounds of cuts are over, and must do something."""


class _LimitReached(Exception):
    """A solution is as good as the artificial lower limit on the cost."""


def search(rules: Rules, incumbent: Incumbent, deadline: Deadline) -> None:
    """Returns when no solution is better than the incumbent.

    If the master's LP is unbounded, the tree minimises max(cost, limit) instead. That orders the
    nodes rightly as long as no solution is under the limit, and the limit drops when one is.
    """
    master = rules.master
    if improving_ray(master, deadline) is None:
        _search_and_confirm(rules, master, -np.inf, incumbent, deadline)
        return
    incumbent.on_improvement = UnboundedLeader(incumbent.form, deadline).check
    largest = float(np.abs(master.cost).max())
    limit = _FIRST_LIMIT * largest
    while (limit := min(limit, 10 * min(incumbent.cost, 0.0))) > _LAST_LIMIT * largest:
        limited = master.with_columns([limit], [np.inf])
        limited = limited.with_rows(np.append(master.cost, -1.0)[None], [0.0])
        limited = replace(limited, cost=np.append(np.zeros_like(master.cost), 1.0))
        try:
            _search_and_confirm(rules, limited, limit, incumbent, deadline)
        except _LimitReached:
            limit *= 10
        else:
            return
    raise Undecided("the leader's objective seems unbounded: ever better solutions were found")


def _search_and_confirm(
    rules: Rules, master: Milp, limit: float, incumbent: Incumbent, deadline: Deadline
) -> None:
    """Searches again, with safe settings and wider rows, after an LP error or an empty search.

    An empty search needs no second one if a Farkas proof shows that the relaxation is infeasible.
    """
    with suppress(SolverError):
        _Tree(rules, master, limit, incumbent, deadline).run(safe=False)
        if incumbent.point is not None or is_infeasible(incumbent.form.relaxation, deadline):
            return
    if incumbent.point is None:
        incumbent.bound = -np.inf
    widened = replace(master, rhs=master.rhs + row_tolerance(np.abs(master.rhs)))
    try:
        _Tree(rules, widened, limit, incumbent, deadline).run(safe=True)
    except SolverError as error:
        raise Undecided(f"the relaxation is too ill-conditioned ({error})") from error


class _Tree(Conshdlr):  # type: ignore[misc]
    """The constraint handler through which SCIP calls the rules."""

    def __init__(
        self, rules: Rules, master: Milp, limit: float, incumbent: Incumbent, deadline: Deadline
    ) -> None:
        self._rules, self._incumbent, self._deadline = rules, incumbent, deadline
        largest = float(np.abs(master.cost).max(initial=0))
        self._cost_unit = float(power_of_two(max(1.0, 2 * largest / _LARGEST_COST)))
        self._master = replace(master, cost=master.cost / self._cost_unit)
        self._limit = limit * (1 - _LIMIT_MARGIN)
        self._error: BaseException | None = None
        self._cutoff = np.inf
        self._earlier_nodes = incumbent.nodes

    def run(self, safe: bool) -> None:
        model, self._originals = scip_model(self._master)
        self._offset: float = model.getObjoffset()
        self._tune(model, self._rules.tuning, safe)
        model.includeConshdlr(
            self,
            "bilevel",
            "the follower's reply is optimal",
            sepapriority=10**6,
            enfopriority=10**7,
            chckpriority=-(10**7),
            sepafreq=1 if self._rules.tuning.separation else -1,
            needscons=False,
        )
        try:
            self._pass_cutoff()
            status = optimize(model, self._deadline)
            self._incumbent.nodes = self._earlier_nodes + model.getNTotalNodes()
            if self._error is not None:
                raise self._error
            if status == "timelimit":
                self._record_bound()
                raise TimeUp
        finally:
            model.free()
        if status == "userinterrupt":
            raise KeyboardInterrupt
        if status != "infeasible":
            raise SolverError(f"SCIP ended the search with the status {status}")

    def _tune(self, model: Any, tuning: Tuning, safe: bool) -> None:
        for variable, priority in zip(self._originals, tuning.priorities, strict=False):
            model.chgVarBranchPriority(variable, priority)
        model.setHeuristics(SCIP_PARAMSETTING.OFF)
        model.setParam("misc/allowstrongdualreds", False)
        well_scaled = is_well_scaled(self._master)
        if not (well_scaled and tuning.scip_cuts):
            model.setSeparating(SCIP_PARAMSETTING.OFF)
        if safe:
            use_safe_settings(model)
        elif not well_scaled:
            model.setParams({"conflict/enable": False, "numerics/feastol": STRICT_LP_FEASIBILITY})
        if not tuning.strong_branching:
            model.setParam("branching/pscost/priority", 10**6)
        if tuning.best_first:
            model.setParams({"nodeselection/bfs/stdpriority": 10**6})
            model.setParams({"nodeselection/bfs/maxplungedepth": 0})

    def _pass_cutoff(self) -> None:
        if (cutoff := self._incumbent.lp_cutoff) < self._cutoff:
            if cutoff <= self._limit:
                raise _LimitReached
            self._cutoff = cutoff
            self.model.setObjlimit(cutoff / self._cost_unit)

    def _record_bound(self) -> None:
        self._incumbent.nodes = self._earlier_nodes + self.model.getNTotalNodes()
        bound = self.model.getDualbound()
        if abs(bound) < INFINITY and bound * self._cost_unit > self._limit:
            self._incumbent.raise_bound(bound * self._cost_unit)

    def _apply(self, rule: Callable[[Node], Action], has_lp: bool) -> dict[str, Any]:
        """An exception cannot pass through SCIP, so it is kept until SCIP has stopped."""
        model = self.model
        if self._error is not None:
            return {"result": SCIP_RESULT.CUTOFF}
        try:
            self._record_bound()
            if self._deadline.passed:
                raise TimeUp
            has_lp = has_lp and model.getLPSolstat() == SCIP_LPSOLSTAT.OPTIMAL
            bound = (model.getLPObjVal() + self._offset) * self._cost_unit if has_lp else -np.inf
            integer = self._master.integer
            action = rule(Node(model, self._variables, integer, bound, self._pass_cutoff))
            if action is not Action.BRANCHED:
                self._pass_cutoff()
        except BaseException as error:
            self._error, action = error, Action.PRUNED
            model.interruptSolve()
        return {"result": action.value}

    def consinitsol(self, constraints: object) -> None:
        self._variables = [self.model.getTransformedVar(v) for v in self._originals]

    def conslock(self, constraint: object, kind: int, positive: int, negative: int) -> None:
        for variable in self._originals:
            self.model.addVarLocksType(variable, kind, positive + negative, positive + negative)

    def conscheck(self, *_: object) -> dict[str, Any]:
        return {"result": SCIP_RESULT.INFEASIBLE}

    def conssepalp(self, *_: object) -> dict[str, Any]:
        return self._apply(self._rules.separate, has_lp=True)

    def consenfolp(self, *_: object) -> dict[str, Any]:
        return self._apply(self._rules.enforce, has_lp=True)

    def consenfops(self, *_: object) -> dict[str, Any]:
        return self._apply(self._rules.enforce, has_lp=False)
