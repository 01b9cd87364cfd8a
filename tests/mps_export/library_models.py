"""One varied set of bilevel programs, and each as the model of a modelling library.

A library is imported only by its builder, because OR-Tools and highspy cannot share a process.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from bench.mps_export.program import BilevelProgram

INF = np.inf
# Lower bound, upper bound, and whether the column is integer.
COLUMN_KINDS = [
    *((0, INF, False), (-INF, INF, False), (-INF, 7.5, False), (-INF, 0, False)),
    *((-INF, -2.5, False), (-8, -1.25, False), (-3, INF, False), (1.5, INF, False)),
    *((0, 4.5, False), (-2, 6, False), (2.25, 2.25, False), (0, 0, False), (-4, 0, False)),
    *((0, 1, True), (0, 0, True), (1, 1, True), (3, 3, True), (-2, -2, True), (0, INF, True)),
    *((-INF, INF, True), (-INF, -3, True), (-5, 9, True), (2, INF, True), (0, 12, True)),
]
ROW_KINDS = [
    *((-INF, 6), (-INF, -2.5), (-INF, 0), (1.5, INF), (-7, INF), (0, INF), (4, 4), (0, 0)),
    *((-1.25, -1.25), (2, 9), (-6, -1.5), (-3, 0), (0, 5)),
]
ORDINARY_NAMES = ["x", "y_1", "pick[0,a]", "pick[1,b]", "x(1)", "flow.s.t", "Depot", "long" * 15]
AWKWARD_NAMES = ["e1", "E12", "inf", "free", "st", "RHS", "BOUND", "obj", "N", "end", "bin", "max"]


def varied(seed, awkward=True, every_kind=False):
    """A program of random kinds of rows and columns, one of each possibly without entries.

    No number has over six digits, which is all that some libraries write.
    """
    rng = np.random.default_rng(seed)
    n, m = (len(COLUMN_KINDS), len(ROW_KINDS)) if every_kind else rng.integers(2, 9, 2)

    def numbers(*shape):
        values = rng.choice([1, -1, 2, -3, 0.5, -2.75, 0.1, 1e-05, 12345.5, -2e7], shape)
        return values * (rng.random(shape) < 0.6)

    def names(count, prefix, pool):
        return tuple(
            map(str, rng.permutation([*pool, *(f"{prefix}{k}" for k in range(4))])[:count])
        )

    extra = AWKWARD_NAMES if awkward else [f"plain{k}" for k in range(len(AWKWARD_NAMES))]
    columns = np.array(COLUMN_KINDS)[rng.permutation(len(COLUMN_KINDS))[:n]]
    rows = np.array(ROW_KINDS)[rng.permutation(len(ROW_KINDS))[:m]]
    matrix, objective = numbers(m, n), numbers(n)
    matrix[0, 0] = 1
    if every_kind or rng.random() < 0.5:
        matrix[:, -1] = objective[-1] = 0
    if every_kind or rng.random() < 0.3:
        matrix[-1], rows[-1] = 0, (-INF, 3)
    own = np.flatnonzero([True, *(rng.random(n - 1) < 0.5)])
    return BilevelProgram(
        name="varied",
        column_names=names(n, "v", [*ORDINARY_NAMES, *extra]),
        row_names=names(m, "r", ["cap[0,a]", "link(2)", "wide" * 15, *extra]),
        matrix=csr_array(matrix),
        row_lower=rows[:, 0],
        row_upper=rows[:, 1],
        column_lower=columns[:, 0],
        column_upper=columns[:, 1],
        integer=columns[:, 2] == 1,
        objective=objective,
        offset=-7.5 if every_kind else float(rng.choice([0, 10, -7.5])),
        maximize=every_kind or bool(rng.integers(2)),
        follower_columns=own,
        follower_rows=np.flatnonzero(rng.random(m) < 0.6),
        follower_objective=numbers(len(own)),
        follower_maximizes=bool(rng.integers(2)),
    )


@dataclass(frozen=True)
class Built:
    """A library's model, with its objects for the program's columns and rows."""

    model: Any
    columns: list
    rows: list
    total: Callable

    def follower(self, program):
        """The keywords of `from_model`."""
        own = [self.columns[j] for j in program.follower_columns]
        return {
            "follower_columns": own,
            "follower_rows": [self.rows[i] for i in program.follower_rows],
            "follower_objective": self.total(
                cost * y for cost, y in zip(program.follower_objective.tolist(), own, strict=True)
            ),
            "follower_maximizes": program.follower_maximizes,
        }


def columns_of(program):
    """Name, lower bound, upper bound and integrality of each column."""
    parts = (program.column_lower, program.column_upper, program.integer)
    return zip(program.column_names, *(part.tolist() for part in parts), strict=True)


def rows_of(program):
    """Name, lower bound, coefficients and upper bound of each row."""
    parts = (program.row_lower, program.matrix.toarray(), program.row_upper)
    return zip(program.row_names, *(part.tolist() for part in parts), strict=True)


def _terms(coefficients, columns):
    return [float(a) * z for a, z in zip(coefficients, columns, strict=True) if a]


def _finite(bound):
    return bound if abs(bound) < INF else None


def _is_binary(low, high, integer):
    return integer and low >= 0 and high <= 1


def _one_sided(low, body, high):
    return body == low if low == high else body <= high if low == -INF else body >= low


def _is_range(low, high):
    return -INF < low < high < INF


def in_gurobipy(program):
    import gurobipy as gp

    model = gp.Model(program.name, env=gurobi_environment())
    columns, rows = [], []
    for name, low, high, integer in columns_of(program):
        kind = "B" if _is_binary(low, high, integer) else "I" if integer else "C"
        columns.append(model.addVar(low, high, vtype=kind, name=name))
    for name, low, coefficients, high in rows_of(program):
        body = gp.quicksum(_terms(coefficients, columns))
        if _is_range(low, high):
            rows.append(model.addRange(body, low, high, name))
        else:
            rows.append(model.addConstr(_one_sided(low, body, high), name))
    objective = gp.quicksum(_terms(program.objective, columns)) + program.offset
    model.setObjective(objective, gp.GRB.MAXIMIZE if program.maximize else gp.GRB.MINIMIZE)
    return Built(model, columns, rows, gp.quicksum)


@cache
def gurobi_environment():
    """Skips the test once the licence in the gurobipy wheel has expired."""
    import gurobipy as gp
    import pytest

    try:
        return gp.Env(params={"OutputFlag": 0})
    except gp.GurobiError as error:
        pytest.skip(f"Gurobi does not start: {error}")


def in_pyscipopt(program):
    import pyscipopt as scip

    model = scip.Model(program.name)
    model.hideOutput()
    columns, rows = [], []
    for name, low, high, integer in columns_of(program):
        kind = "B" if _is_binary(low, high, integer) else "I" if integer else "C"
        columns.append(model.addVar(name, kind, _finite(low), _finite(high)))
    for name, low, coefficients, high in rows_of(program):
        body = scip.quicksum(_terms(coefficients, columns))
        rows.append(model.addCons(scip.ExprCons(body, _finite(low), _finite(high)), name))
    objective = scip.quicksum(_terms(program.objective, columns)) + program.offset
    model.setObjective(objective, "maximize" if program.maximize else "minimize")
    return Built(model, columns, rows, scip.quicksum)


def in_pulp(program):
    """PuLP has no ranges, so one is a pair of rows, the second with `_up` after its name."""
    import pulp

    model = pulp.LpProblem(program.name, pulp.LpMaximize if program.maximize else pulp.LpMinimize)
    columns, rows = [], []
    for name, low, high, integer in columns_of(program):
        kind = pulp.LpInteger if integer else pulp.LpContinuous
        columns.append(model.add_variable(name, _finite(low), _finite(high), kind))
    model += pulp.lpSum(_terms(program.objective, columns)) + program.offset
    for name, low, coefficients, high in rows_of(program):
        body = pulp.lpSum(_terms(coefficients, columns))
        sides = {name: _one_sided(low, body, high)}
        if _is_range(low, high):
            sides[f"{name}_up"] = body <= high
        for label, side in sides.items():
            model += side, label
        rows.append(list(sides.values()))
    return Built(model, columns, rows, pulp.lpSum)


def in_pyomo(program):
    """Rows have `row_` before their names, since a block has one name space."""
    import pyomo.environ as pyo

    model = pyo.ConcreteModel(program.name)
    columns, rows = [], []
    for name, low, high, integer in columns_of(program):
        domain = pyo.Binary if _is_binary(low, high, integer) else pyo.Integers
        bounds = (_finite(low), _finite(high))
        columns.append(pyo.Var(domain=domain if integer else pyo.Reals, bounds=bounds))
        model.add_component(name, columns[-1])
    for name, low, coefficients, high in rows_of(program):
        body = sum(_terms(coefficients, columns)) if any(coefficients) else 0 * columns[0]
        sides = body == low if low == high else (_finite(low), body, _finite(high))
        rows.append(pyo.Constraint(expr=sides))
        model.add_component(f"row_{name}", rows[-1])
    model.goal = pyo.Objective(
        expr=sum(_terms(program.objective, columns)) + program.offset,
        sense=pyo.maximize if program.maximize else pyo.minimize,
    )
    return Built(model, columns, rows, sum)


def in_highspy(program):
    import highspy

    model = highspy.Highs()
    model.silent()
    columns = []
    for name, low, high, integer in columns_of(program):
        kind = highspy.HighsVarType.kInteger if integer else highspy.HighsVarType.kContinuous
        columns.append(model.addVariable(low, high, type=kind, name=name))
    for i, (name, low, coefficients, high) in enumerate(rows_of(program)):
        used = np.flatnonzero(coefficients)
        model.addRow(low, high, len(used), used, np.array(coefficients)[used])
        model.passRowName(i, name)
    model.changeColsCost(len(columns), np.arange(len(columns)), program.objective)
    model.changeObjectiveOffset(program.offset)
    if program.maximize:
        model.changeObjectiveSense(highspy.ObjSense.kMaximize)
    return Built(model, columns, list(range(len(program.row_names))), model.qsum)


def in_pywraplp(program):
    from ortools.linear_solver import pywraplp

    model = pywraplp.Solver(program.name, pywraplp.Solver.SCIP_MIXED_INTEGER_PROGRAMMING)
    columns = [model.Var(low, high, whole, name) for name, low, high, whole in columns_of(program)]
    rows = []
    for name, low, coefficients, high in rows_of(program):
        rows.append(model.RowConstraint(low, high, name))
        for j in np.flatnonzero(coefficients):
            rows[-1].SetCoefficient(columns[j], coefficients[j])
    objective = model.Sum(_terms(program.objective, columns)) + program.offset
    (model.Maximize if program.maximize else model.Minimize)(objective)
    return Built(model, columns, rows, model.Sum)


def in_model_builder(program):
    from ortools.linear_solver.python import model_builder

    model = model_builder.Model()
    model.name = program.name
    columns = [
        model.new_var(low, high, integer, name) for name, low, high, integer in columns_of(program)
    ]
    rows = [
        model.add_linear_constraint(sum(_terms(coefficients, columns)), low, high, name)
        for name, low, coefficients, high in rows_of(program)
    ]
    objective = sum(_terms(program.objective, columns)) + program.offset
    (model.maximize if program.maximize else model.minimize)(objective)
    return Built(model, columns, rows, sum)


def with_ranges_split(program, suffixes):
    """Each range as two rows, for its lower and its upper side, with the suffixes on its name."""
    rows = []
    for i, (name, low, _, high) in enumerate(rows_of(program)):
        if _is_range(low, high):
            rows += [(i, name + suffixes[0], low, INF), (i, name + suffixes[1], -INF, high)]
        else:
            rows.append((i, name, low, high))
    origins, names, lower, upper = zip(*rows, strict=True)
    return replace(
        program,
        matrix=program.matrix[list(origins)],
        row_names=names,
        row_lower=np.array(lower),
        row_upper=np.array(upper),
        follower_rows=np.flatnonzero(np.isin(origins, program.follower_rows)),
    )


def as_held_by(build, program):
    """The program with the names and the rows that the builder's library gives it."""
    if build is in_pyomo:
        return replace(program, row_names=tuple(f"row_{name}" for name in program.row_names))
    if build is in_pulp:
        program, plain = with_ranges_split(program, ("", "_up")), str.maketrans("[]", "__")
        return replace(
            program,
            column_names=tuple(name.translate(plain) for name in program.column_names),
            row_names=tuple(name.translate(plain) for name in program.row_names),
        )
    return program


def is_used(program):
    """Whether each column is in a row or in the leader's objective."""
    return abs(program.matrix).sum(axis=0) + abs(program.objective) > 0


def contents(program):
    """All that a program says, by name and in no order, without the columns that nothing uses."""
    names = program.column_names
    costs = dict(zip(program.follower_columns.tolist(), program.follower_costs, strict=True))
    used = is_used(program)
    return {
        "objective": (program.maximize, program.offset),
        **{
            f"column {name}": (*column, program.objective[j], costs.get(j))
            for j, (name, *column) in enumerate(columns_of(program))
            if used[j] or j in costs
        },
        **{
            f"row {name}": (
                (low, high, i in program.follower_rows),
                {names[j]: entries[j] for j in np.flatnonzero(entries)},
            )
            for i, (name, low, entries, high) in enumerate(rows_of(program))
        },
    }
