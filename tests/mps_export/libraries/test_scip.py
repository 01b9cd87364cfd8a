"""What people write in PySCIPOpt."""

import numpy as np
import pyscipopt as scip
import pytest

from bench.api import InputError
from bench.api.models import from_model
from tests.mps_export.library_models import in_pyscipopt, varied
from tests.mps_export.programs import small_integer


def convert(model, columns, rows=(), objective=0):
    return from_model(
        model, follower_columns=columns, follower_rows=rows, follower_objective=objective
    )


@pytest.fixture
def model():
    made = scip.Model()
    made.hideOutput()
    return made


def test_matrix_variables(model):
    x, y = model.addMatrixVar(2, name="x"), model.addMatrixVar((2, 2), name="y")
    rows = model.addMatrixCons(y.sum(axis=1) - x <= 0)
    program = convert(model, y, rows, (np.array([[1, 2], [3, 4]]) * y).sum())
    assert program.matrix.toarray().tolist() == [[-1, 0, 1, 1, 0, 0], [0, -1, 0, 0, 1, 1]]
    assert program.follower_objective.tolist() == [1, 2, 3, 4]
    assert program.follower_rows.tolist() == [0, 1]
    assert convert(model, y[1], objective=y[1] @ np.array([5, 6])).follower_costs.tolist() == [5, 6]


def test_variables_of_one_name_stay_apart(model):
    x, y = model.addVar("v"), model.addVar("v", "B")
    program = convert(model, y, model.addCons(2 * x + 3 * y <= 1))
    assert (program.column_names, program.matrix.toarray().tolist()) == (("v", "v_2"), [[2, 3]])


def test_a_knapsack_constraint_is_linear(model):
    y = [model.addVar(vtype="B") for _ in range(2)]
    program = convert(model, y, model.addConsKnapsack(y, [3, 4], 5))
    assert program.matrix.toarray().tolist() == [[3, 4]]
    assert (program.row_lower[0], program.row_upper[0]) == (-np.inf, 5)


@pytest.mark.parametrize("step", ["presolve", "optimize"])
@pytest.mark.parametrize("program", [*map(small_integer, range(3)), *map(varied, range(6))])
def test_a_solved_model_gives_the_original_program(program, step):
    built = in_pyscipopt(program)
    built.model.setParam("limits/nodes", 20)
    getattr(built.model, step)()
    stage = built.model.getStage()
    assert from_model(built.model, **built.follower(program)).digest() == program.digest()
    assert built.model.getStage() == stage


@pytest.mark.parametrize("solved", [False, True])
@pytest.mark.parametrize(
    ("add", "cause"),
    [
        (lambda m, x, y: m.addCons(y * x <= 1, "it"), "'it' has a product of the leader's .* 'x'"),
        (lambda m, x, y: m.addCons(y * y + x <= 1, "it"), "'it' has the quadratic term 'y' . 'y'"),
        (lambda m, x, y: m.addCons(scip.exp(y) <= 3, "it"), "'it' is nonlinear"),
        (lambda m, x, y: m.addConsIndicator(y <= 0, x, name="it"), "indicator constraint 'it'"),
        (lambda m, x, y: m.addConsSOS1([x, y], name="it"), "SOS1 constraint 'it'"),
        (lambda m, x, y: m.addConsDisjunction([y <= 1, y >= 2], name="it"), "disjunction .* 'it'"),
    ],
)
def test_what_is_not_linear_is_refused_by_name(model, add, cause, solved):
    x, y = model.addVar("x", "B"), model.addVar("y", ub=3)
    add(model, x, y)
    if solved:
        model.optimize()
    with pytest.raises(InputError, match=cause):
        convert(model, y)
