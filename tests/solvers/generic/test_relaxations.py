"""The general-purpose solver on exported MMCLBPs, against the definition."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bench.mmclbp.coverage import Coverage
from bench.mmclbp.generator import generate
from bench.mmclbp.instance import Instance
from bench.mmclbp.instance_json import read_instance
from bench.mmclbp.problem import Problem
from bench.mps_export.relaxation import high_point_relaxation
from bench.solvers.generic import local_search
from bench.solvers.generic.solver import solve_program
from bench.solvers.outcome import Status
from bench.solvers.settings import Settings
from tests.definition import feasible_blockings, xi_table
from tests.shared import DATA
from tests.solvers.generic.programs import rewritten
from tests.strategies import KINDS, awkward_instance, instances


def relaxation(instance):
    return high_point_relaxation(Problem(instance, xi_table(instance)[()]))


def assert_optimal(instance, outcome):
    """The blocking is feasible and cheapest, and the scores are those of a best reply."""
    costs, xi = feasible_blockings(instance), xi_table(instance)
    assert outcome.status is Status.OPTIMAL
    blocked = tuple(i for i in range(instance.num_sites) if outcome.values[f"x{i}"])
    scores = [outcome.values[f"r{j}"] for j in range(instance.num_customers)]
    cheapest = pytest.approx(min(costs.values()), rel=1e-9, abs=0)
    assert (costs[blocked], outcome.objective, outcome.bound) == (cheapest,) * 3
    assert instance.weights @ scores == pytest.approx(xi[blocked], rel=1e-9, abs=0)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=5)
@given(data=st.data())
def test_every_awkward_kind_also_when_rewritten(kind, data):
    instance = data.draw(instances(kind))
    bilevel = relaxation(instance)
    for version in (bilevel, rewritten(bilevel, data.draw(st.integers(0, 1000)))):
        assert_optimal(instance, solve_program(version, Settings()))


@pytest.mark.parametrize("kind", ["target on a value", "target just under a value", "zero target"])
def test_boundary_targets_without_the_local_search(kind, monkeypatch):
    """SCIP's replies must be exact too: most programs have no others."""
    monkeypatch.setattr(local_search, "applies", lambda levels: False)
    for seed in range(10):
        instance = awkward_instance(seed, {kind, "tiny weights"})
        assert_optimal(instance, solve_program(relaxation(instance), Settings()))


@pytest.mark.parametrize("seed", range(10))
def test_a_budget_missed_by_less_than_scip_sees(seed):
    instance = awkward_instance(seed, {"plain"})
    instance = instance.with_settings(budget=instance.budget * (1 - 2e-8))
    assert_optimal(instance, solve_program(relaxation(instance), Settings()))


def test_weights_that_make_the_lp_solver_call_a_zero_target_infeasible():
    weights = np.array([1e-4, 3e-3, 3e-4, 0.5, 100, 2e-3, 3e-2, 1000])
    coverage = Coverage.from_dense(np.full((2, 8), 0.5))
    instance = Instance(coverage, weights, np.ones(2), np.ones(2), 1.0, target=0.0)
    assert_optimal(instance, solve_program(relaxation(instance), Settings()))


@pytest.mark.parametrize("name", ["large-weights", "small-weights"])
def test_hard_cases(name):
    instance = read_instance(DATA / "hard-cases" / f"{name}.json")
    assert_optimal(instance, solve_program(relaxation(instance), Settings()))


@pytest.mark.parametrize("weights", ["plain", "tiny weights", "huge weights"])
@pytest.mark.parametrize("share", [1, 1e-8])
def test_a_negative_target_is_infeasible(weights, share):
    instance = awkward_instance(1, {weights})
    bilevel = relaxation(instance)
    row_upper = np.append(-share * xi_table(instance)[()], bilevel.row_upper[1:])
    outcome = solve_program(replace(bilevel, row_upper=row_upper), Settings())
    assert (outcome.status, outcome.values) == (Status.INFEASIBLE, None)


def test_published_optima():
    with (DATA / "published-optima.csv").open() as file:
        rows = [row for row in csv.reader(file) if row[0] == "paper" and int(row[2]) <= 500]
    assert len(rows) == 6
    for _, m, n, seed, d0, optimum, _ in rows:
        problem = Problem(generate(int(m), int(n), int(seed)), float(d0))
        assert solve_program(high_point_relaxation(problem), Settings()).objective == int(optimum)
