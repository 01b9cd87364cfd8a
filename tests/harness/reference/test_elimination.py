"""The reference on programs with thousands of decisions, against other ways to their optimum."""

import math
from contextlib import suppress

import numpy as np
import pytest

from bench.harness.reference import FULL_EFFORT, Answer, TooLarge, bilevel, solve_exactly
from bench.harness.reference.effort import Effort
from bench.harness.reference.scaled_program import ScaledProgram
from bench.harness.validation.generator import random_program
from bench.mmclbp.follower import best_reply
from bench.mmclbp.generator import generate
from bench.mmclbp.problem import Problem
from bench.mps_export.relaxation import high_point_relaxation
from bench.solvers import enumeration
from bench.solvers.settings import Settings
from tests.solvers.generic.programs import program


def knapsack_interdiction(profits, weights, costs):
    n, eye = len(profits), np.eye(len(profits))
    rows = [
        (-math.inf, [*costs, *[0] * n], costs.sum() // 4),
        (-math.inf, [*[0] * n, *weights], weights.sum() // 2),
        *((-math.inf, [*row, *row], 1) for row in eye),
    ]
    return program(rows, [*[0] * n, *profits], -profits, [(0, 1)] * 2 * n, leader_rows=1)


@pytest.mark.parametrize("seed", range(3))
def test_a_knapsack_interdiction_of_15_items(seed):
    profits, weights, costs = np.random.RandomState(seed).randint(1, 100, (3, 15))
    sets = (np.arange(2**15)[:, None] >> np.arange(15)) & 1
    best = np.where(sets @ weights <= weights.sum() // 2, sets @ profits, 0)
    for item in range(15):  # The best packing within each set of items.
        best = np.maximum(best, best[np.arange(2**15) & ~(1 << item)])
    values = best[(1 - sets) @ costs <= costs.sum() // 4]
    assert solve_exactly(knapsack_interdiction(profits, weights, costs)).optimum == values.min()


def test_it_proves_infeasibility_where_the_relaxation_is_feasible():
    """The leader needs every follower's column at 0, but cannot forbid them all."""
    rows = [(-math.inf, [1] * 15 + [0] * 15, 14), (-math.inf, [0] * 15 + [1] * 15, 0)]
    rows += [(-math.inf, [*row, *row], 1) for row in np.eye(15)]
    reference = solve_exactly(program(rows, [1] * 30, [-1] * 15, [(0, 1)] * 30, leader_rows=2))
    assert (reference.answer, reference.is_truly_bilevel) == (Answer.INFEASIBLE, True)


def test_an_exported_mmclbp_of_15_sites():
    instance = generate(15, 5)
    problem = Problem(instance, best_reply(instance).value)
    optimum = enumeration.solve(problem, Settings(60)).objective
    assert solve_exactly(high_point_relaxation(problem)).optimum == optimum


def test_elimination_and_projection_agree():
    compared = 0
    for p, _ in (random_program(4, number) for number in range(80)):
        if bilevel._suits_elimination(p) and bilevel._suits_projection(p):
            with suppress(TooLarge):
                one, other = (
                    method(ScaledProgram(p, Effort(FULL_EFFORT // 50)))
                    for method in (bilevel._by_elimination, bilevel._by_projection)
                )
                assert (one.answer, one.optimum) == (other.answer, other.optimum)
                assert one.relaxed == other.relaxed
                compared += 1
    assert compared >= 50


def test_the_effort_is_bounded():
    p = knapsack_interdiction(*np.random.RandomState(0).randint(1, 100, (3, 15)))
    with pytest.raises(TooLarge):
        solve_exactly(p, effort=10_000)


@pytest.mark.parametrize("columns", [18, 500])
def test_a_program_past_the_limits_is_refused_before_it_is_converted(columns, monkeypatch):
    monkeypatch.delattr(bilevel, "ScaledProgram")
    rows = [(-math.inf, [1] * columns, 5)]
    with pytest.raises(TooLarge):
        solve_exactly(program(rows, [1] * columns, [1], [(0, 1)] * columns))
