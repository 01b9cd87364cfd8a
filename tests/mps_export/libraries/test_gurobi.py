"""What people write in gurobipy."""

import gurobipy as gp
import numpy as np
import pandas as pd
import pytest
from gurobipy import GRB

from bench.api import InputError
from bench.api.models import from_model
from tests.mps_export.library_models import gurobi_environment, rows_of


@pytest.fixture
def model():
    with gp.Model(env=gurobi_environment()) as made:
        yield made


def convert(model, columns, rows=(), objective=0):
    return from_model(
        model, follower_columns=columns, follower_rows=rows, follower_objective=objective
    )


def test_tupledicts_series_and_the_names_of_collections(model):
    x = model.addVars(2, vtype=GRB.BINARY, ub=7, name="x")
    y = model.addVars([(0, "a"), (1, "b")], name="y")
    caps = model.addConstrs((y[i, k] <= x[i] for i, k in y), name="cap")
    model.addConstr(x.sum() <= 1, "capital")
    program = convert(model, y, caps, y.prod({(0, "a"): 2, (1, "b"): 3}))
    assert program.column_names == ("x[0]", "x[1]", "y[0,a]", "y[1,b]")
    assert program.column_upper.tolist() == [1, 1, np.inf, np.inf]
    assert (program.follower_columns.tolist(), program.follower_rows.tolist()) == ([2, 3], [0, 1])
    objective = 2 * y[0, "a"] + 3 * y[1, "b"]
    frame = pd.DataFrame({"y": list(y.values())})
    for columns in ("y", y.select("*", "*"), frame, frame["y"]):
        assert convert(model, columns, "cap", objective).digest() == program.digest()


def test_matrix_objects(model):
    x, y = model.addMVar(2, name="x"), model.addMVar((2, 2), name="y")
    rows = model.addConstr(y.sum(axis=1) <= x)
    one = model.addConstr(y[0, 0] >= 1)
    model.setObjective(np.array([1, 2]) @ x + 4)
    program = convert(model, [y[0, :], y[1, 0], y[1:, 1]], [rows, one], np.array([5, 6]) @ y[1] + 1)
    assert program.matrix.toarray()[0].tolist() == [-1, 0, 1, 1, 0, 0]
    assert program.follower_rows.tolist() == [0, 1, 2]
    assert (program.follower_objective.tolist(), program.offset) == ([0, 0, 5, 6], 4)
    assert convert(model, y, objective=y[0, 1]).follower_objective.tolist() == [0, 1, 0, 0]
    with pytest.raises(InputError, match="MLinExpr is not one linear expression"):
        convert(model, y, objective=2 * y)
    with pytest.raises(InputError, match=r"product of the leader's variable 'x\[0\]'"):
        convert(model, y, objective=x @ y[0])


def test_a_range_is_one_row_and_no_column(model, tmp_path):
    y = model.addVars(2, name="y")
    rows = [
        model.addRange(y[0] + 1, 1.5, 4, "named"),
        model.addRange(y[0], 0.1, 0.3),
        model.addConstrs((y[i] == [1, 2] for i in y), name="each"),
        model.addConstrs(y[i] == [3, 4] for i in y),
    ]
    ranges = [(0.5, 3), (0.1, 0.3), (1, 2), (1, 2), (3, 4), (3, 4)]
    model.update()
    for columns in (y, model.getVars()):
        program = convert(model, columns, rows)
        assert program.column_names == ("y[0]", "y[1]")
        assert [(low, high) for _, low, _, high in rows_of(program)] == ranges
    rows[0].ConstrName = "renamed"
    assert convert(model, y, rows).column_names == ("y[0]", "y[1]")
    (tmp_path / "a.mps").write_text(
        "NAME a\nROWS\n N o\n G r\nCOLUMNS\n y r 1\nRHS\n b r 2\nRANGES\n g r 3\nENDATA\n"
    )
    with gp.read(str(tmp_path / "a.mps"), gurobi_environment()) as read:
        assert list(rows_of(convert(read, "y", "r"))) == [("r", 2, [1], 5)]


def test_a_users_own_slack_stays_a_column(model):
    y, slack = model.addVar(name="y"), model.addVar(ub=2, name="slack")
    assert convert(model, y, model.addConstr(y + slack == 3)).column_names == ("y", "slack")


def test_unnamed_and_twice_named_variables(model):
    y = [model.addVar(), model.addVar(name="a"), model.addVar(name="a")]
    assert convert(model, y[2]).column_names == ("C0", "a", "a_2")
    assert convert(model, y[2]).follower_columns.tolist() == [2]
    with pytest.raises(InputError, match="2 variables are named 'a'"):
        convert(model, "a")


def test_a_solved_model_keeps_its_solution(model):
    y = model.addVar(ub=3, obj=-1, vtype=GRB.INTEGER)
    before = convert(model, y).digest()
    model.optimize()
    assert convert(model, y).digest() == before
    assert (model.Status, y.X) == (GRB.OPTIMAL, 3)


def test_a_removed_variable_and_one_of_a_copy_are_refused(model):
    x, y = model.addVar(), model.addVar()
    model.update()
    with model.copy() as copy, pytest.raises(InputError, match="'C1' is not in this model"):
        convert(model, copy.getVars()[1])
    model.remove(x)
    with pytest.raises(InputError, match="was removed"):
        convert(model, [x, y])


def test_one_objective_of_the_multiobjective_interface(model):
    y = model.addVar()
    model.setObjectiveN(3 * y + 1, 0, weight=-2)
    program = convert(model, y)
    assert (program.objective.tolist(), program.offset) == ([-6], -2)


@pytest.mark.parametrize(
    ("add", "cause"),
    [
        (lambda m, x, y: m.addConstr(y * x <= 1, "q"), "'q' has a product of the leader's .* 'x'"),
        (lambda m, x, y: m.addConstr(y * y <= 1), "has the quadratic term 'y' . 'y'"),
        (lambda m, x, y: m.setObjective(x * y), "the leader's objective has a product"),
        (lambda m, x, y: m.addConstr((x == 1) >> (y <= 0), "off"), "indicator constraint 'off'"),
        (lambda m, x, y: m.addConstr(y == gp.abs_(x), "size"), "general constraint 'size'"),
        (lambda m, x, y: m.addGenConstrPWL(x, y, [0, 1], [0, 1], "f"), "piecewise-linear .* 'f'"),
        (lambda m, x, y: m.addSOS(GRB.SOS_TYPE1, [x, y]), "SOS constraint on 'x'"),
        (lambda m, x, y: m.setPWLObj(y, [0, 1, 2], [0, 1, 3]), "piecewise-linear objective in 'y'"),
        (lambda m, x, y: m.addVar(1, 2, vtype="S", name="s"), "semi-continuous variable 's'"),
        (lambda m, x, y: m.addVar(1, 2, vtype="N", name="s"), "semi-integer variable 's'"),
        (lambda m, x, y: [m.setObjectiveN(x, 0), m.setObjectiveN(y, 1)], "several objectives"),
        (lambda m, x, y: m.setAttr("NumScenarios", 2), "scenarios"),
        (lambda m, x, y: m.setObjective(gp.nlfunc.exp(x)), "nonlinear"),
        (lambda m, x, y: m.addConstr(y == gp.nlfunc.exp(x), "grow"), "constraint 'grow'"),
    ],
)
def test_what_is_not_linear_is_refused_by_name(model, add, cause):
    x, y = model.addVar(vtype=GRB.BINARY, name="x"), model.addVar(name="y")
    add(model, x, y)
    with pytest.raises(InputError, match=cause):
        convert(model, y)
