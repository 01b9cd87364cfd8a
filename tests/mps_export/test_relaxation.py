import numpy as np
from hypothesis import given, settings

from bench.mmclbp.generator import generate
from bench.mmclbp.problem import Problem
from bench.mps_export.portable import portable
from bench.mps_export.relaxation import high_point_relaxation
from tests.definition import phi, subsets
from tests.strategies import instances


def test_sizes_are_the_papers():
    small = high_point_relaxation(Problem(generate(10, 50), 40.0))
    assert small.matrix.shape == (136, 70)
    assert small.column_names[9:11] + small.column_names[19:21] == ("x9", "y0", "y9", "r0")
    assert small.linking_columns.tolist() == small.leader_columns.tolist() == list(range(10))
    large = high_point_relaxation(Problem(generate(20, 5000), 40.0))
    assert (len(large.follower_columns), len(large.follower_rows)) == (5020, 21992)


def test_the_target_is_the_leaders_only_row_and_is_not_relaxed():
    problem = Problem(generate(5, 20), 1 / 3)
    program = high_point_relaxation(problem)
    assert (program.row_names[0], program.row_upper[0]) == ("target", problem.target)
    assert program.follower_rows.tolist() == list(range(1, len(program.row_names)))


def test_a_relaxation_is_already_portable():
    program = high_point_relaxation(Problem(generate(10, 50), 40.0))
    assert portable(program).program is program


@settings(max_examples=40)
@given(instances(max_sites=4))
def test_the_rows_allow_exactly_the_value_of_the_definition(instance):
    """For every set of open sites, the largest scores that the rows allow add up to φ."""
    program = high_point_relaxation(Problem(instance, 1.0))
    m = instance.num_sites
    rows = program.matrix.toarray()[1:]
    for opened in subsets(range(m)):
        room = program.row_upper[1:] - rows[:, m : 2 * m][:, list(opened)].sum(axis=1)
        scores = [min(1, room[column > 0].min()) for column in rows[:, 2 * m :].T]
        value = program.follower_objective[m:] @ scores
        assert np.isclose(value, phi(instance, opened), rtol=1e-12, atol=0)
        spent = instance.opening_costs[list(opened)].sum()
        assert np.isclose(room[-m - 1], instance.budget - spent, rtol=1e-12, atol=1e-15)
