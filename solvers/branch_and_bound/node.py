"""The node that SCIP is working on, in the master's columns."""

from collections.abc import Callable, Iterable, Sequence
from enum import Enum
from typing import Any, NamedTuple

import numpy as np
from pyscipopt import SCIP_RESULT, Expr, ExprCons
from pyscipopt.scip import Column, Term, Variable

from bench.mps_export.program import Floats
from bench.mps_export.words import INFINITY
from bench.solvers.branch_and_bound.tolerances import LP_FEASIBILITY
from bench.solvers.mip.milp import Entries, Mask

LpRow = tuple[list[int], list[float], float, float]


class Action(Enum):
    """What was done with a node. A `FRACTIONAL` one is left to SCIP's branching."""

    NOTHING = SCIP_RESULT.DIDNOTFIND
    CUT = SCIP_RESULT.SEPARATED
    CONSTRAINED = SCIP_RESULT.CONSADDED
    FRACTIONAL = SCIP_RESULT.INFEASIBLE
    BRANCHED = SCIP_RESULT.BRANCHED
    PRUNED = SCIP_RESULT.CUTOFF


class Cut(NamedTuple):
    """`entries` · z ≥ `lhs`. A local cut holds only under its node, and an empty one prunes.

    SCIP must not take any entry for zero: see `mip/scip_model.py`.
    """

    entries: Entries
    lhs: float
    local: bool = True


class Node:
    """The node's box, and the `point` and `bound` of its LP.

    Without `has_lp`, `point` is only some point of the box, and `bound` is -∞. `pass_cutoff` tells
    SCIP the incumbent's cutoff, and is called before the node gets children.
    """

    def __init__(
        self,
        model: Any,
        variables: Sequence[Any],
        integer: Mask,
        bound: float,
        pass_cutoff: Callable[[], None],
    ) -> None:
        self._model, self._variables, self._pass_cutoff = model, variables, pass_cutoff
        self.bound = bound
        self.has_lp = has_lp = bound > -np.inf
        self.depth: int = model.getDepth()
        self.number: int = model.getCurrentNode().getNumber()
        box = np.array([*map(Variable.getLbLocal, variables), *map(Variable.getUbLocal, variables)])
        box[np.abs(box) >= INFINITY] *= np.inf
        self.lower, self.upper = box[: len(variables)], box[len(variables) :]
        np.ceil(self.lower - LP_FEASIBILITY, out=self.lower, where=integer)
        np.floor(self.upper + LP_FEASIBILITY, out=self.upper, where=integer)
        self.point: Floats = (
            np.array([*map(Variable.getLPSol, variables)])
            if has_lp
            else np.clip(0.0, self.lower, self.upper)
        )

    def basis(self) -> tuple[list[int], list[LpRow]] | None:
        """The basic columns and the nonbasic rows, if the LP has a basis."""
        model = self._model
        if not self.has_lp or not model.isLPSolBasic() or not model.allColsInLP():
            return None
        column_at = {v.getCol().getLPPos(): j for j, v in enumerate(self._variables)}
        basis = model.getLPBasisInd()
        slack = {-1 - position for position in basis if position < 0}
        rows = [
            (
                [column_at[position] for position in map(Column.getLPPos, row.getCols())],
                row.getVals(),
                -np.inf if row.getLhs() <= -INFINITY else row.getLhs() - row.getConstant(),
                np.inf if row.getRhs() >= INFINITY else row.getRhs() - row.getConstant(),
            )
            for position, row in enumerate(model.getLPRowsData())
            if position not in slack
        ]
        return [column_at[position] for position in basis if position >= 0], rows

    def add(self, cuts: Iterable[Cut]) -> Action:
        """A global cut becomes a constraint, so that SCIP also propagates it."""
        model, action = self._model, Action.NOTHING
        for entries, lhs, local in cuts:
            if not entries or (local and self._add_row(entries, lhs)):
                return Action.PRUNED
            if not local:
                model.addCons(self._inequality(entries, lhs), removable=True)
            action = Action.CUT if local else Action.CONSTRAINED
        return action

    def _add_row(self, entries: Entries, lhs: float) -> bool:
        """Whether the row makes the node infeasible."""
        model = self._model
        row = model.createEmptyRowUnspec("", lhs, None, self.depth > 0)
        model.cacheRowExtensions(row)
        for j, value in entries:
            model.addVarToRow(row, self._variables[j], value)
        model.flushRowExtensions(row)
        infeasible = model.addCut(row, True)
        model.releaseRow(row)
        return bool(infeasible)

    def split(self, column: int, last: float) -> Action:
        """Branches on an integer column: at most `last`, or more."""
        if self._is_cut_off():
            return Action.PRUNED
        self._model.branchVarVal(self._variables[column], last + 0.5)
        return Action.BRANCHED

    def branch_on_disjunction(self, disjuncts: Sequence[Cut]) -> Action:
        """Makes one child for each inequality."""
        model = self._model
        if not disjuncts or self._is_cut_off():
            return Action.PRUNED
        for entries, lhs, _ in disjuncts:
            child = model.createChild(0, model.getLocalEstimate())
            model.addConsNode(child, self._inequality(entries, lhs))
        return Action.BRANCHED

    def branch_on_complementarity(self, first: int, second: int, marker: int) -> Action:
        """Branches on which of two nonnegative columns is zero, and sets `marker` to 0 or 1.

        The marker records the choice. The bounds cannot, as SCIP ignores a very small change.
        """
        model, action = self._model, Action.PRUNED
        if self._is_cut_off():
            return action
        for column, mark in ((first, model.chgVarUbNode), (second, model.chgVarLbNode)):
            if self.lower[column] < LP_FEASIBILITY:
                child = model.createChild(-self.point[column], model.getLocalEstimate())
                mark(child, self._variables[marker], float(column == second))
                model.chgVarUbNode(child, self._variables[column], max(self.lower[column], 0.0))
                action = Action.BRANCHED
        return action

    def _is_cut_off(self) -> bool:
        """Passes the cutoff now, as that is unsafe once the node has children.

        A lower cutoff deletes open nodes. SCIP's tree-size estimator then lists the open nodes
        anew, and takes a node with children for closed. When it hears of the branching, it looks
        that node up, and follows a null pointer.
        """
        self._pass_cutoff()
        return bool(self._model.getCurrentNode().getLowerbound() >= self._model.getCutoffbound())

    def _inequality(self, entries: Entries, lhs: float) -> Any:
        return ExprCons(Expr({Term(self._variables[j]): a for j, a in entries}), lhs, None)
