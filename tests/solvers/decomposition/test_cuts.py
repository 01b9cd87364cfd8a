import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from bench.mmclbp.coverage import Coverage
from bench.mmclbp.instance import Instance
from bench.solvers.decomposition.decision import find_violator
from bench.solvers.decomposition.interdiction import critical_losses
from bench.solvers.decomposition.separation import (
    by_linear_program,
    closed_form,
    with_degenerate_cut,
)
from bench.solvers.mip.backends import Backend
from bench.solvers.settings import Deadline
from tests.definition import phi, subsets, xi_table
from tests.strategies import instances

COORDINATES = st.lists(st.sampled_from([0.0, 1.0]) | st.floats(0.001, 1), min_size=6, max_size=6)


def unlimited(backend="scip"):
    return Backend(backend, Deadline(math.inf))


def projection_value(instance, point):
    """The paper's primal LP, given to a solver that is neither of the back ends."""
    dense, identity = instance.coverage.to_dense(), np.eye(instance.num_customers)
    sites, customers = np.nonzero(dense)
    rows = np.vstack([identity[customers], identity])
    limits = np.append(1 - (1 - dense[sites, customers]) * point[sites], point @ dense)
    return instance.weights @ linprog(-np.ones(instance.num_customers), rows, limits).x


@pytest.mark.parametrize("separation", [closed_form, with_degenerate_cut, by_linear_program])
@settings(max_examples=40)
@given(instances(), COORDINATES)
def test_benders_cut_is_valid_and_equals_the_lp_at_its_point(separation, instance, coordinates):
    point = np.array(coordinates[: instance.num_sites])
    noise = 1e-9 * instance.weights.sum()
    separator = separation(instance, unlimited())
    separator(1 - point)  # Nothing may be left over from an earlier call.
    for constant, slopes in separator(point):
        expected = projection_value(instance, point)
        assert constant + slopes @ point == pytest.approx(expected, abs=noise)
        for opened in subsets(range(instance.num_sites)):
            assert constant + sum(slopes[i] for i in opened) >= instance.value(opened) - noise


@settings(max_examples=60)
@given(instances("tied coverage"), COORDINATES)
def test_closed_form_breaks_ties_as_published(instance, coordinates):
    """Q = N is charged N, and the smallest index gives Q."""
    point = np.rint(coordinates[: instance.num_sites])
    constant, slopes = 0.0, np.zeros(instance.num_sites)
    for weight, levels in zip(instance.weights, instance.coverage.to_dense().T, strict=True):
        caps = np.where(levels > 0, 1 - (1 - levels) * point, np.inf)
        if caps.min() < levels @ point:
            constant += weight
            slopes[caps.argmin()] -= weight * (1 - levels[caps.argmin()])
        else:
            slopes += weight * levels
    [cut] = closed_form(instance, unlimited())(point)
    assert [cut[0], *cut[1]] == pytest.approx(
        [constant, *slopes], abs=1e-12 * sum(instance.weights)
    )


def test_critical_losses_charge_every_lowest_site():
    coverage = Coverage.from_dense([[0.6, 0.5, 0.0], [0.9, 0.5, 1.0], [0.1, 0.1, 0.1]])
    instance = Instance(coverage, np.array([1.0, 10, 100]), np.ones(3), np.ones(3), 2, beta=0.7)
    assert critical_losses(instance, (0, 1)) == pytest.approx([5.6, 105])


@settings(max_examples=40)
@given(instances(), st.data())
def test_decision_is_exact_on_both_sides_of_xi(backend, instance, data):
    blocked, xi = data.draw(st.sampled_from(list(xi_table(instance).items())))
    assert find_violator(instance, blocked, xi * (1 + 1e-10), unlimited(backend)) is None
    if xi > 0:
        opened = find_violator(instance, blocked, xi * (1 - 1e-10), unlimited(backend))
        assert instance.affordable(opened) and set(opened).isdisjoint(blocked)
        assert phi(instance, opened) == pytest.approx(xi, rel=1e-10, abs=0)
