"""What people write in PuLP."""

import pulp
import pytest

from bench.api import InputError
from bench.api.models import from_model
from tests.mps_export.library_models import columns_of


def convert(model, columns, rows=(), objective=0):
    return from_model(
        model, follower_columns=columns, follower_rows=rows, follower_objective=objective
    )


@pytest.fixture
def model():
    return pulp.LpProblem("plan")


def test_dicts_unnamed_constraints_and_unused_variables(model, caplog):
    y = model.add_variable_dicts("y", (["a"], [1, 2]), cat=pulp.LpBinary)
    model += y["a"][1] <= 1
    model += y["a"][1] >= 0, "floor [a]"
    program = convert(model, y, ["_C1", "floor [a]"], y["a"][2])
    assert list(columns_of(program)) == [("y_a_1", 0, 1, True), ("y_a_2", 0, 1, True)]
    assert (program.row_names, len(program.follower_rows)) == (("_C1", "floor__a_"), 2)
    assert program.follower_objective.tolist() == [0, 1]
    assert "does not use the follower's 'y_a_2'" in caplog.text
    assert len(model.variables()) == 1


def test_the_dummy_of_a_written_problem_is_no_column(model, tmp_path):
    y = model.add_variable("y")
    model += pulp.lpSum([]) + 5
    model += 2 * y + 1 <= 4, "c"
    model.get_constraint_by_name("c").changeRHS(7)
    model.writeLP(tmp_path / "a.lp")
    program = convert(model, y, "c")
    assert (program.column_names, program.offset, program.row_upper[0]) == (("y",), 5, 7)


def test_variables_that_the_problem_never_saw_are_refused(model):
    y, other = model.add_variable("y"), model.add_variable("other")
    model += y
    with pytest.raises(InputError, match="none is in this model"):
        convert(model, other)
    with pytest.raises(InputError, match="'other' is not in this model"):
        convert(model, y, objective=y + other)


def test_an_sos_constraint_is_refused(model):
    y = model.add_variable("y")
    model.sos2["curve"] = {y: 1}
    with pytest.raises(InputError, match="SOS constraint 'curve'"):
        convert(model, y)
