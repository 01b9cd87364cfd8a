"""A PuLP problem."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import pulp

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
)
from bench.mps_export.libraries.names import listed


class PulpModel(LibraryModel):
    """A variable of PuLP belongs to no problem: a problem knows only those that it uses.

    So an unknown variable is taken for an unused one, unless the problem has another of its name.
    """

    def __init__(self, model: Any) -> None:
        super().__init__(model.name, maximize=model.sense == pulp.LpMaximize)
        for name in [*model.sos1, *model.sos2][:1]:
            raise not_linear(f"the SOS constraint {name!r}")
        # PuLP 3.3 warns of every public way to the names that it gave to unnamed constraints.
        constraints = model._constraints if hasattr(model, "_constraints") else model.constraints
        objective = pulp.LpAffineExpression(model.objective)
        # `variables()` would reorder the user's problem, and fails on an unnamed variable.
        used = [each for part in (objective, *constraints.values()) for each, _ in part.items()]
        variables = {id(each): each for each in (*model._variables, *used)}
        variables.pop(id(model.dummyVar), None)
        self._dummy = model.dummyVar
        self._columns: dict[int, int] = {}
        for variable in sorted(variables.values(), key=lambda each: each.name or ""):
            self._add(variable)
        self._known = len(self.columns)
        self._variables = {each.name: each for each in variables.values() if each.name}
        self._constraints = constraints
        self.objective = self._expression(objective)
        self._rows: dict[int, list[int]] = defaultdict(list)
        for name, each in constraints.items():
            self._rows[id(each)].append(len(self.rows))
            lower = -math.inf if each.sense == pulp.LpConstraintLE else 0.0
            upper = math.inf if each.sense == pulp.LpConstraintGE else 0.0
            self.rows.append(Row(str(name), lower, self._expression(each), upper))

    def _add(self, variable: Any) -> None:
        lower = -math.inf if variable.lowBound is None else variable.lowBound
        upper = math.inf if variable.upBound is None else variable.upBound
        self._columns[id(variable)] = len(self.columns)
        integer = variable.cat != pulp.LpContinuous
        self.columns.append(Column(variable.name or "", lower, upper, integer))

    def _expression(self, given: Any) -> Expression:
        terms = [(self.column_of(x), entry) for x, entry in given.items() if x is not self._dummy]
        return Expression(terms, given.constant)

    def expression_of(self, item: Any) -> Expression | None:
        if isinstance(item, pulp.LpConstraint):  # Before PuLP 3, a kind of expression.
            return None
        if isinstance(item, pulp.LpVariable | pulp.LpAffineExpression):
            known = len(self.columns)
            expression = self._expression(pulp.LpAffineExpression(item))
            for column in self.columns[known:][:1]:
                raise foreign("variable", column.name)
            return expression
        return None

    def kind_of(self, item: Any) -> Kind | None:
        if isinstance(item, pulp.LpVariable):
            return "variable"
        return "constraint" if isinstance(item, pulp.LpConstraint) else None

    def find(self, name: str, kind: Kind) -> Any:
        """PuLP changes some characters of the names that it is given."""
        if kind == "variable":
            return self._variables.get(name.translate(pulp.LpElement.trans))
        return self._constraints.get(name.translate(pulp.LpAffineExpression.trans))

    def column_of(self, variable: Any) -> int:
        if id(variable) not in self._columns:
            if variable.name in self._variables:
                raise foreign("variable", variable.name)
            self._add(variable)
        return self._columns[id(variable)]

    def rows_of(self, constraint: Any) -> Sequence[int]:
        if id(constraint) not in self._rows:
            raise InputError(
                f"the constraint {constraint.name or str(constraint)!r} is not in this model: "
                "give the very object that was added to it, or its name"
            )
        return self._rows[id(constraint)]

    def review(self, follower_columns: Sequence[int]) -> None:
        unused = [column.name for column in self.columns[self._known :]]
        if min(follower_columns) >= self._known:
            raise InputError(f"follower_columns: none is in this model ({listed(unused)})")
        if unused:
            notify(f"The problem does not use the follower's {listed(unused)}: added as columns.")
