"""A PySCIPOpt model. Only the original problem is read, so a solved model reads as a new one."""

import math
from collections.abc import Sequence
from typing import Any

import pyscipopt

from bench.mps_export.libraries.interface import (
    Column,
    Expression,
    Kind,
    LibraryModel,
    Row,
    foreign,
    not_linear,
)


class ScipModel(LibraryModel):
    def __init__(self, model: Any) -> None:
        super().__init__(model.getProbName(), maximize=model.getObjectiveSense() == "maximize")
        self._model = model
        # SCIP lists variables by type. Their indices give the order in which they were made.
        variables = sorted(model.getVars(transformed=False), key=lambda each: each.getIndex())
        constraints = model.getConss(transformed=False)
        self._columns = {each.ptr(): j for j, each in enumerate(variables)}
        self._rows = {each.ptr(): i for i, each in enumerate(constraints)}
        self.columns = [self._column(each) for each in variables]
        self.rows = [self._row(each) for each in constraints]
        costs = [(j, each.getObj()) for j, each in enumerate(variables)]
        self.objective = Expression(costs, model.getObjoffset(original=True))

    def _bound(self, value: float) -> float:
        return math.copysign(math.inf, value) if self._model.isInfinity(abs(value)) else value

    def _column(self, variable: Any) -> Column:
        lower, upper = self._bound(variable.getLbOriginal()), self._bound(variable.getUbOriginal())
        return Column(variable.name, lower, upper, variable.vtype() in ("BINARY", "INTEGER"))

    def _row(self, constraint: Any) -> Row:
        model = self._model
        if constraint.isNonlinear():
            body = Expression(products=self._products(constraint), nonlinear=True)
        elif constraint.isLinear() or constraint.isKnapsack():
            columns = map(self.column_of, model.getConsVars(constraint) or ())
            body = Expression(list(zip(columns, model.getConsVals(constraint), strict=True)))
        else:
            raise not_linear(f"the {constraint.getConshdlrName()} constraint {constraint.name!r}")
        lower, upper = self._bound(model.getLhs(constraint)), self._bound(model.getRhs(constraint))
        return Row(constraint.name, lower, body, upper)

    def _products(self, constraint: Any) -> list[tuple[int, int]]:
        if not self._model.checkQuadraticNonlinear(constraint):
            return []
        mixed, squares, _ = self._model.getTermsQuadratic(constraint)
        pairs = [(x, y) for x, y, _ in mixed] + [(x, x) for x, entry, _ in squares if entry]
        return [(self.column_of(x), self.column_of(y)) for x, y in pairs]

    def expression_of(self, item: Any) -> Expression | None:
        if isinstance(item, pyscipopt.scip.GenExpr):
            return Expression(nonlinear=True)
        if not isinstance(item, pyscipopt.Expr):
            return None
        monomials = [
            ([self.column_of(each) for each in term.vartuple], coefficient)
            for term, coefficient in item.terms.items()
            if coefficient
        ]
        return Expression(
            [(columns[0], value) for columns, value in monomials if len(columns) == 1],
            sum(value for columns, value in monomials if not columns),
            [(columns[0], columns[1]) for columns, _ in monomials if len(columns) == 2],
            any(len(columns) > 2 for columns, _ in monomials),
        )

    def kind_of(self, item: Any) -> Kind | None:
        if isinstance(item, pyscipopt.Variable):
            return "variable"
        return "constraint" if isinstance(item, pyscipopt.Constraint) else None

    def column_of(self, variable: Any) -> int:
        if variable.ptr() not in self._columns:
            raise foreign("variable", None)  # Its name may lie in memory that SCIP has freed.
        return self._columns[variable.ptr()]

    def rows_of(self, constraint: Any) -> Sequence[int]:
        if constraint.ptr() not in self._rows:
            raise foreign("constraint", None)
        return [self._rows[constraint.ptr()]]
