"""What people write in Pyomo."""

import io

import pyomo.environ as pyo
import pytest
from pyomo import gdp, mpec

from bench.api import InputError
from bench.api.models import from_model
from tests.mps_export.library_models import columns_of, rows_of


@pytest.fixture
def m():
    model = pyo.ConcreteModel("my model")
    model.x = pyo.Var(domain=pyo.Binary)
    model.y = pyo.Var(bounds=(0, 4))
    model.goal = pyo.Objective(expr=model.x - model.y)
    return model


def convert(model, columns="y", rows=(), objective=0, **more):
    return from_model(
        model, follower_columns=columns, follower_rows=rows, follower_objective=objective, **more
    )


def follower_names(program):
    columns = [program.column_names[j] for j in program.follower_columns]
    return columns, [program.row_names[i] for i in program.follower_rows]


def test_indexed_components_slices_and_references(m):
    m.z = pyo.Var([1, 2], ["a", "b c"])
    m.cap = pyo.Constraint([1, 2, 3], rule=lambda m, i: m.y <= i if i < 3 else pyo.Constraint.Skip)
    m.more = pyo.ConstraintList()
    m.more.add(m.y >= m.x)
    m.view = pyo.Reference(m.z[:, "a"])
    assert follower_names(convert(m, m.z[1, :], [m.cap, m.more])) == (
        ["z[1,a]", "z[1,b_c]"],
        ["cap[1]", "cap[2]", "more[1]"],
    )
    assert follower_names(convert(m, m.view, "cap[2]")) == (["z[1,a]", "z[2,a]"], ["cap[2]"])
    program = convert(m, "z", m.cap[:], "z[2,'b c']")
    assert (program.follower_objective.tolist(), program.name) == ([0, 0, 0, 1], "my model")
    assert len(program.column_names) == 6


def test_a_block_with_its_own_objective_is_a_follower(m):
    m.sub = pyo.Block()
    m.sub.part = pyo.Block([1, 2], rule=lambda b, i: b.add_component("v", pyo.Var()))
    m.sub.link = pyo.Constraint(expr=m.sub.part[1].v <= m.x)
    m.sub.goal = pyo.Objective(expr=2 * m.sub.part[1].v, sense=pyo.maximize)
    program = convert(m, m.sub, m.sub, m.sub.goal)
    assert follower_names(program) == (["sub.part[1].v", "sub.part[2].v"], ["sub.link"])
    assert (program.objective.tolist(), program.maximize) == ([1, -1, 0, 0], False)
    assert (program.follower_objective.tolist(), program.follower_maximizes) == ([2, 0], True)
    for columns in (m.sub.part, m.sub.part[:].v, "sub"):
        assert convert(m, columns, "sub", "sub.goal").digest() == program.digest()
    with pytest.raises(InputError, match=r"several objectives \('goal', 'sub.goal'\)"):
        convert(m, m.sub, m.sub, m.sub.goal.expr)
    m.sub.goal.deactivate()
    assert convert(m, m.sub, m.sub, m.sub.goal).digest() == program.digest()


def test_the_follower_may_oppose_the_leaders_own_objective(m):
    program = convert(m, objective=m.goal, follower_maximizes=True)
    assert (program.objective.tolist(), program.follower_costs.tolist()) == ([1, -1], [1])


def test_parameters_and_expressions_count_at_their_present_values(m):
    m.p = pyo.Param(initialize=2, mutable=True)
    m.e = pyo.Expression(expr=m.p**2 * (m.y + 1))
    m.c = pyo.Constraint(expr=pyo.inequality(m.p, m.e - m.x / 2, 10 * m.p))
    m.y.setub(m.p)
    m.p = 3
    program = convert(m, objective=m.e)
    assert list(rows_of(program)) == [("c", -6, [-0.5, 9], 21)]
    assert (program.follower_objective.tolist(), program.column_upper[1]) == ([9], 3)


def test_a_fixed_variable_is_a_fixed_column_and_a_factor(m):
    m.sum = pyo.Constraint(expr=2 * m.x + m.y <= 5)
    m.product = pyo.Constraint(expr=3 * m.x * m.y <= 5)
    m.x.fix(1)
    before, after = io.StringIO(), io.StringIO()
    m.pprint(before)
    program = convert(m)
    m.pprint(after)
    assert next(columns_of(program)) == ("x", 1, 1, True)
    assert program.matrix.toarray().tolist() == [[2, 1], [0, 3]]
    assert before.getvalue() == after.getvalue()


def test_deactivated_components_are_left_out(m, caplog):
    m.c = pyo.Constraint([1, 2], rule=lambda m, i: m.y**i <= 3)
    m.c[2].deactivate()
    m.off = pyo.Block()
    m.off.used, m.off.idle = pyo.Var(), pyo.Var()
    m.off.sos = pyo.SOSConstraint(var=pyo.Reference([m.x, m.y]), sos=1)
    m.off.deactivate()
    m.d = pyo.Constraint(expr=m.off.used <= m.y)
    program = convert(m, rows=m.c)
    assert (program.column_names, program.row_names) == (("x", "y", "off.used"), ("c[1]", "d"))
    assert "left out, as not active: 'c[2]'" in caplog.text


def disjunction(m):
    return gdp.Disjunction(expr=[[m.y <= 1], [m.y >= 3]])


def piecewise(m):
    return pyo.Piecewise(m.x, m.y, pw_pts=[0, 1, 2, 4], f_rule=[0, 1, 0, 1], pw_constr_type="EQ")


def test_a_disjunction_is_taken_once_it_is_linear(m):
    m.either = disjunction(m)
    pyo.TransformationFactory("gdp.bigm").apply_to(m)
    program = convert(m)
    assert (program.matrix.shape, program.integer.sum()) == ((3, 4), 3)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda m: pyo.Constraint(expr=m.y * m.x <= 1), "'it' has a product of the leader's"),
        (lambda m: pyo.Constraint(expr=pyo.exp(m.y) <= 1), "constraint 'it' is nonlinear"),
        (lambda m: pyo.Constraint(expr=abs(m.y) <= 1), "constraint 'it' is nonlinear"),
        (lambda m: pyo.Constraint(expr=(m.x, m.y, 3)), "cannot evaluate the constraint 'it'"),
        (lambda m: pyo.SOSConstraint(var=pyo.Reference([m.x, m.y]), sos=1), "SOSConstraint 'it'"),
        (disjunction, "the Disjunction 'it'"),
        (piecewise, "the Piecewise 'it'"),
        (lambda m: pyo.LogicalConstraint(expr=m.flag), "LogicalConstraint 'it'"),
        (
            lambda m: mpec.Complementarity(expr=mpec.complements(m.x >= 0, m.y >= 0)),
            "Complementarity 'it'",
        ),
        (lambda m: pyo.Var(domain=pyo.Set(initialize=[1, 2, 7])), "domain of 'it' is no interval"),
        (lambda m: pyo.Objective(expr=m.y), "several objectives"),
    ],
)
def test_what_is_not_linear_is_refused_by_name(m, make, cause):
    m.flag = pyo.BooleanVar()
    m.it = make(m)
    with pytest.raises(InputError, match=cause):
        convert(m)


def test_missing_data_is_refused(m):
    m.p = pyo.Param(mutable=True)
    with pytest.raises(InputError, match="follower_objective: Pyomo cannot evaluate"):
        convert(m, objective=m.p * m.y)
    m.x.fix(None)
    with pytest.raises(InputError, match="'x' is fixed, but has no value"):
        convert(m)
    with pytest.raises(InputError, match="abstract"):
        convert(pyo.AbstractModel())
