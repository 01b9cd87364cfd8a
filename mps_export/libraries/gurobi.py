"""A gurobipy model."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import gurobipy as gp
import numpy as np
from gurobipy import GRB

from bench.common.errors import InputError
from bench.common.notices import notify
from bench.mps_export.libraries.interface import (
    Column,
    Expression,
    Kind,
    LibraryModel,
    Row,
    foreign,
    not_linear,
    several_objectives,
)

_GENERAL_CONSTRAINTS = {GRB.GENCONSTR_INDICATOR: "indicator", GRB.GENCONSTR_PWL: "piecewise-linear"}
_SEMI = {GRB.SEMICONT: "semi-continuous", GRB.SEMIINT: "semi-integer"}


class GurobiModel(LibraryModel):
    def __init__(self, model: Any) -> None:
        try:
            model.update()  # Neither a query nor a copy sees pending changes.
        except gp.GurobiError as error:
            raise InputError(f"gurobipy cannot read the model: {error}") from None
        super().__init__(model.ModelName, maximize=model.ModelSense == GRB.MAXIMIZE)
        self._variables, self._constraints = model.getVars(), model.getConstrs()
        _refuse_special_parts(model)
        attributes = ("VarName", "LB", "UB", "VType")
        values = (model.getAttr(attribute, self._variables) for attribute in attributes)
        self.columns = list(map(_column, *values))
        self.objective = self._objective(model)
        self._read_rows(model)
        for k, each in enumerate(model.getQConstrs()):
            body = self._expression(model.getQCRow(each))
            self.rows.append(_row(each.QCName or f"QC{k}", body, each.QCSense, each.QCRHS))

    def _objective(self, model: Any) -> Expression:
        if not model.IsMultiObj:
            return self._expression(model.getObjective())
        return self._expression(model.ObjNWeight * model.getObjective(0))

    def _read_rows(self, model: Any) -> None:
        if not self._constraints:
            return
        matrix = model.getA()
        attributes = ("ConstrName", "Sense", "RHS")
        names, senses, sides = (model.getAttr(each, self._constraints) for each in attributes)
        terms = list(zip(matrix.indices.tolist(), matrix.data.tolist(), strict=True))
        bodies = (Expression(terms[start:end]) for start, end in pairwise(matrix.indptr))
        self.rows = list(map(_row, names, bodies, senses, sides))
        is_alone = np.bincount(matrix.indices, minlength=len(self.columns)) == 1
        is_alone[[j for j, _ in self.objective.terms]] = False
        for i, row in enumerate(self.rows):
            for j, entry in row.body.terms if row.lower == row.upper else ():
                if abs(entry) == 1 and is_alone[j] and _is_range_slack(self.columns[j], row):
                    self.range_slacks[j] = i
                    break

    def _expression(self, given: Any) -> Expression:
        if isinstance(given, gp.Var):
            return Expression([(self.column_of(given), 1.0)])
        if isinstance(given, gp.QuadExpr):
            linear = self._expression(given.getLinExpr())
            products = [
                (self.column_of(given.getVar1(k)), self.column_of(given.getVar2(k)))
                for k in range(given.size())
                if given.getCoeff(k)
            ]
            return Expression(linear.terms, linear.constant, products)
        if not isinstance(given, gp.LinExpr):
            return Expression(nonlinear=True)
        terms = [(self.column_of(given.getVar(k)), given.getCoeff(k)) for k in range(given.size())]
        return Expression(terms, given.getConstant())

    def expression_of(self, item: Any) -> Expression | None:
        if isinstance(item, gp.MVar | gp.MLinExpr | gp.MQuadExpr) and item.size == 1:
            item = item.item()
        kinds = ("Var", "LinExpr", "QuadExpr", "NLExpr", "GenExpr")  # Older versions lack some.
        is_expression = any(isinstance(item, getattr(gp, kind, ())) for kind in kinds)
        return self._expression(item) if is_expression else None

    def kind_of(self, item: Any) -> Kind | None:
        if isinstance(item, gp.Var):
            return "variable"
        return "constraint" if isinstance(item, gp.Constr | gp.QConstr | gp.TempConstr) else None

    def members_of(self, item: Any, kind: Kind) -> Iterable[Any] | None:
        if isinstance(item, gp.MVar | gp.MConstr | gp.MQConstr):
            return [item.tolist()]
        return None

    def column_of(self, variable: Any) -> int:
        if not _is_among(variable, self._variables):
            raise foreign("variable", _name(variable, "VarName"))
        return int(variable.index)

    def rows_of(self, constraint: Any) -> Sequence[int]:
        if isinstance(constraint, gp.TempConstr):
            raise InputError("a comparison is not yet a constraint: give what addConstr returns")
        if isinstance(constraint, gp.QConstr):
            raise InputError("give a constraint that was added as a quadratic one by its name")
        if not _is_among(constraint, self._constraints):
            raise foreign("constraint", _name(constraint, "ConstrName"))
        return [constraint.index]


def _refuse_special_parts(model: Any) -> None:
    for general in model.getGenConstrs()[:1]:
        kind = _GENERAL_CONSTRAINTS.get(general.GenConstrType, "general")
        raise not_linear(f"the {kind} constraint {general.GenConstrName or 'GC0'!r}")
    for sos in model.getSOSs()[:1]:
        members = model.getSOS(sos)[1]
        raise not_linear(f"an SOS constraint{f' on {members[0].VarName!r}' if members else ''}")
    if model.NumPWLObjVars:
        variable = next(each for each in model.getVars() if model.getPWLObj(each))
        raise not_linear(f"a piecewise-linear objective in {variable.VarName!r}")
    if getattr(model, "NumNLConstrs", 0):
        raise not_linear(f"the nonlinear constraint {model.getNLConstrs()[0].NLCName or 'NL0'!r}")
    if getattr(model, "IsNLP", 0) and not (model.IsQP or model.IsQCP):
        raise not_linear("a nonlinear objective")
    if model.NumObj > 1:
        raise several_objectives(f"{model.NumObj}, from setObjectiveN")
    if model.NumScenarios:
        raise InputError("the model has scenarios: give one, from singleScenarioModel()")


def _column(name: str, lower: float, upper: float, vtype: str) -> Column:
    if vtype in _SEMI:
        raise not_linear(f"the {_SEMI[vtype]} variable {name!r}")
    if vtype == GRB.BINARY:
        lower, upper = max(lower, 0.0), min(upper, 1.0)
    return Column(name, lower, upper, vtype != GRB.CONTINUOUS)


def _row(name: str, body: Expression, sense: str, side: float) -> Row:
    lower = -math.inf if sense == GRB.LESS_EQUAL else side
    return Row(name, lower, body, math.inf if sense == GRB.GREATER_EQUAL else side)


def _is_range_slack(column: Column, row: Row) -> bool:
    """Gurobi marks the column of `addRange`, or of a range in an MPS file, by its name alone."""
    marked = column.name.removeprefix("MPS_")
    if not marked.startswith("Rg") or column.integer or column.lower or column.upper == math.inf:
        return False
    if marked != f"Rg{row.name}":
        notify(f"{column.name!r} is taken for the slack that Gurobi gave the range {row.name!r}.")
    return True


def _is_among(item: Any, items: Sequence[Any]) -> bool:
    return bool(0 <= item.index < len(items) and items[item.index].sameAs(item))


def _name(item: Any, attribute: str) -> str | None:
    """None for what was removed, or is pending in another model."""
    try:
        return str(item.getAttr(attribute))
    except (gp.GurobiError, AttributeError):
        return None
