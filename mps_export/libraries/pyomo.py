"""A Pyomo model: its active components, with mutable parameters at their present values."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import pyomo.core as pyo
from pyomo.core.base.component import ActiveComponent
from pyomo.core.base.indexed_component_slice import IndexedComponent_slice
from pyomo.core.expr.visitor import ExpressionReplacementVisitor
from pyomo.repn import generate_standard_repn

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
from bench.mps_export.libraries.names import listed

_COMPONENTS = {"variable": pyo.Var, "constraint": pyo.Constraint}
_UNDERSTOOD = (pyo.Block, pyo.Constraint, pyo.Objective, pyo.Suffix)


class PyomoModel(LibraryModel):
    def __init__(self, model: Any, follower_objective: Any) -> None:
        if not model.parent_component().is_constructed():
            raise InputError("the Pyomo model is abstract: give what create_instance() returns")
        super().__init__(model.local_name.strip("'"))
        _refuse_special_parts(model)
        self._model, self._root = model, model.model()
        self._columns: dict[int, int] = {}
        self._rows: dict[int, int] = {}
        self._deactivated: list[str] = []
        # Pyomo takes a fixed variable for a number. With a free stand-in, it keeps its entries.
        self._stand_ins: dict[int, Any] = {}
        self._unfix = ExpressionReplacementVisitor(substitute=self._stand_ins)
        for variable in model.component_data_objects(pyo.Var, active=True):
            self.column_of(variable)
        for each in model.component_data_objects(pyo.Constraint, active=True):
            self._rows[id(each)] = len(self.rows)
            with _evaluating(f"the constraint {each.name!r}"):
                lower, upper = _interval(each.lb, each.ub)
                self.rows.append(Row(_name(each), lower, self._expression(each.body), upper))
        self._read_objective(follower_objective)

    def _read_objective(self, followers: Any) -> None:
        """The leader's is the only active objective, or the only one beside the follower's."""
        active = list(self._model.component_data_objects(pyo.Objective, active=True))
        if isinstance(followers, str):
            followers = self.find(followers, "variable")
        leaders = [each for each in active if each is not followers] or active
        if len(leaders) > 1:
            raise several_objectives(listed([each.name for each in leaders]))
        for objective in leaders:
            with _evaluating(f"the objective {objective.name!r}"):
                self.objective = self._expression(objective.expr)
            self.maximize = not objective.is_minimizing()

    def _expression(self, given: Any) -> Expression:
        form = generate_standard_repn(given, quadratic=True)
        if self._stand_ins:
            unfixed = generate_standard_repn(self._unfix.walk_expression(given), quadratic=False)
            form = unfixed if unfixed.is_linear() else form
        entries = zip(form.linear_vars, form.linear_coefs, strict=True)
        products = zip(form.quadratic_vars, form.quadratic_coefs, strict=True)
        return Expression(
            [(self.column_of(variable), float(entry)) for variable, entry in entries],
            float(form.constant),
            [(self.column_of(x), self.column_of(y)) for (x, y), entry in products if entry],
            form.nonlinear_expr is not None,
        )

    def expression_of(self, item: Any) -> Expression | None:
        if not isinstance(item, pyo.NumericValue):
            return None
        with _evaluating("the expression"):
            return self._expression(item.expr if item.is_named_expression_type() else item)

    def sense_of(self, objective: Any) -> bool | None:
        return not objective.is_minimizing() if _is_one(objective, pyo.Objective) else None

    def kind_of(self, item: Any) -> Kind | None:
        if _is_one(item, pyo.Var):
            return "variable"
        return "constraint" if _is_one(item, pyo.Constraint) else None

    def members_of(self, item: Any, kind: Kind) -> Iterable[Any] | None:
        if isinstance(item, IndexedComponent_slice):  # It answers to every attribute.
            return list(item)
        if _is_one(item, pyo.Block):
            if item.model() is not self._root:
                raise InputError(f"the block {item.name!r} is another model's")
            members = item.component_data_objects(_COMPONENTS[kind])
            return [each for each in members if kind != "variable" or id(each) in self._columns]
        if isinstance(item, pyo.Component) and item.is_indexed():
            return list(item.values())
        return None

    def find(self, name: str, kind: Kind) -> Any:
        try:
            return self._model.find_component(name)
        except Exception:  # Pyomo's parser of names fails in many ways, even by assertion.
            return None

    def column_of(self, variable: Any) -> int:
        """A variable of a deactivated block becomes a column when it is first met."""
        if id(variable) not in self._columns:
            if variable.model() is not self._root:
                raise foreign("variable", variable.name)
            self._columns[id(variable)] = len(self.columns)
            if variable.fixed:
                stand_in = self._stand_ins[id(variable)] = pyo.Var()
                stand_in.construct()
                self._columns[id(stand_in)] = len(self.columns)
            with _evaluating(f"the variable {variable.name!r}"):
                self.columns.append(_column(variable))
        return self._columns[id(variable)]

    def rows_of(self, constraint: Any) -> Sequence[int]:
        if id(constraint) in self._rows:
            return [self._rows[id(constraint)]]
        if constraint.model() is not self._root:
            raise foreign("constraint", constraint.name)
        self._deactivated.append(constraint.name)
        return []

    def review(self, follower_columns: Sequence[int]) -> None:
        if self._deactivated:
            notify(f"follower_rows: left out, as not active: {listed(self._deactivated)}.")


def _name(component: Any) -> str:
    """Without the quotes that Pyomo puts around some names and indices, as in `x['a,b']`."""
    return str(component.name).replace("'", "")


def _is_one(item: Any, ctype: Any) -> bool:
    """Whether the item is a single component of the type, and no indexed collection of them."""
    if isinstance(item, IndexedComponent_slice):
        return False
    return getattr(item, "ctype", None) is ctype and not item.is_indexed()


def _refuse_special_parts(model: Any) -> None:
    # In this order a Disjunction, which has the user's name, comes before its Disjuncts.
    ctypes = sorted(model.collect_ctypes(active=True), key=lambda each: each.__name__, reverse=True)
    for ctype in ctypes:
        if ctype in _UNDERSTOOD or not issubclass(ctype, ActiveComponent):
            continue
        for each in model.component_data_objects(ctype, active=True):
            block = each.parent_block()
            if isinstance(block.parent_component(), pyo.Piecewise):
                raise not_linear(f"the Piecewise {block.name!r}, in a form with SOS constraints")
            raise not_linear(f"the {ctype.__name__} {each.name!r}")
    for ctype in ctypes:
        if ctype.__name__ in (
            "DerivativeVar",
            "Integral",
        ):  # Until they are discretised.
            raise not_linear(f"the {ctype.__name__} {next(model.component_objects(ctype)).name!r}")


def _column(variable: Any) -> Column:
    name, integer = _name(variable), variable.is_integer()
    if variable.fixed:
        if variable.value is None:
            raise InputError(f"the variable {name!r} is fixed, but has no value")
        value = float(variable.value)
        return Column(name, value, value, integer and value.is_integer())
    if not integer and not variable.is_continuous():
        raise InputError(f"the domain of {name!r} is no interval of real numbers or of integers")
    return Column(name, *_interval(*variable.bounds), integer)


def _interval(lower: float | None, upper: float | None) -> tuple[float, float]:
    return -math.inf if lower is None else lower, math.inf if upper is None else upper


@contextmanager
def _evaluating(what: str) -> Iterator[None]:
    """Turns Pyomo's complaint, such as of a parameter without a value, into an `InputError`."""
    try:
        yield
    except InputError:
        raise
    except (ValueError, TypeError, ArithmeticError) as error:
        raise InputError(f"Pyomo cannot evaluate {what}: {' '.join(str(error).split())}") from None
