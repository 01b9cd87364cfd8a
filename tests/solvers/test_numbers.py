"""The general-purpose solvers on numbers that once misled them, and on generated cases."""

from itertools import product

import numpy as np
import pytest

from bench import api
from bench.harness.judging.verify import verify
from bench.solvers.outcome import Status
from bench.solvers.settings import Settings
from tests.shared import DATA
from tests.solvers.general import EACH_SOLVER, FOR_INTEGER_FOLLOWERS, SOLVERS
from tests.solvers.generic.programs import program


@pytest.mark.parametrize(
    ("folder", "optimum", "names"),
    [
        ("far-bounds", -2_619_806, FOR_INTEGER_FOLLOWERS),
        ("far-bounds-crash", 3_199_977, FOR_INTEGER_FOLLOWERS),
        ("large-costs", -26_065_000_006, FOR_INTEGER_FOLLOWERS),
        ("false-ray", 0, SOLVERS),
        ("column-scales", pytest.approx(-768), ["kkt"]),
        ("column-scales-lp-error", pytest.approx(-315.8408, abs=1e-4), ["kkt"]),
    ],
)
def test_programs_that_once_got_a_wrong_answer(folder, optimum, names):
    bilevel = api.read_program(DATA / "faults" / folder / "model.mps")
    for name in names:
        outcome = SOLVERS[name](bilevel, Settings())
        assert (outcome.status, outcome.objective) == (Status.OPTIMAL, optimum), name
        assert verify(bilevel, outcome.values, outcome.objective).feasible, name


def large_whole_numbers(seed):
    """Costs, and some rows, of up to 1e14 that differ by units. The optimum is by enumeration."""
    rng = np.random.default_rng(seed)
    scale, upper = 10 ** int(rng.integers(9, 14)), rng.integers(1, 3, 6)
    rows = rng.integers(0, 8, (2, 6))
    sides = rows @ upper // 2
    objective = rng.integers(-3, 4, 6) * scale + rng.integers(-3, 4, 6)
    follower = -rows[0, 2:] * scale + rng.integers(-2, 3, 4)
    if seed % 2:
        rows[0], sides[0] = rows[0] * scale + rng.integers(0, 3, 6), sides[0] * scale + 2
    points = np.array(list(product(*(range(top + 1) for top in upper))))
    holds = (points @ rows.T <= sides).all(axis=1)
    values = np.where(holds, points[:, 2:] @ follower, 2**62).reshape(-1, np.prod(upper[2:] + 1))
    solutions = points[holds & (values == values.min(axis=1, keepdims=True)).ravel()]
    rows = [(-np.inf, row, side) for row, side in zip(rows, sides, strict=True)]
    bilevel = program(rows, objective, follower, [(0, top) for top in upper])
    return bilevel, int((solutions @ objective).min())


@pytest.mark.parametrize("name", FOR_INTEGER_FOLLOWERS)
def test_whole_costs_stay_exact(name):
    for seed in range(8):
        bilevel, optimum = large_whole_numbers(seed)
        outcome = SOLVERS[name](bilevel, Settings())
        assert (outcome.status, outcome.objective) == (Status.OPTIMAL, optimum)


@EACH_SOLVER
def test_large_costs_that_are_nearly_parallel_to_a_row_make_no_tie(name):
    """The follower needs c1 + 2 c2 = 6, and c1 costs it 17 in 1e11 more than its share."""
    bounds = [(0, 1), (0, 2), (0, 5)]
    bilevel = program([(6, [-2, 1, 2], 6)], [4, -7, -3], [1e11 + 17, 2e11], bounds, 0, [1, 2])
    assert SOLVERS[name](bilevel, Settings()).objective == pytest.approx(-9)


@pytest.mark.parametrize("name", FOR_INTEGER_FOLLOWERS)
def test_a_small_cost_beside_a_huge_one_still_chooses_the_integer_reply(name):
    rows = [(-60, [16, -18, -10, 1], -60), (-np.inf, [-21, 4, -24, 0], -85)]
    bounds = [(0, 1), (0, 5), (0, 5), (0, 4)]
    bilevel = program(rows, [3, 8, 8, 0], [-3, 63 - 1e11, 0], bounds, continuous=[1, 2])
    assert SOLVERS[name](bilevel, Settings()).objective == pytest.approx(416 / 9)


@pytest.mark.parametrize("name", FOR_INTEGER_FOLLOWERS)
def test_an_equations_tolerance_does_not_pay_for_another_integer_reply(name):
    """Each unit of c2 costs the follower 17 more than the half unit of c1 that it replaces."""
    bounds = [(0, 1), (0, 5), (0, 9)]
    bilevel = program([(7, [6, 2, 1], 7)], [6.5, -3.5, -8], [2e11, 1e11 + 17], bounds, 0, [1])
    assert SOLVERS[name](bilevel, Settings()).objective == pytest.approx(-12.25)


def test_the_indicator_constraints_of_generic_lose_no_optimum():
    rows = [(-15716613, [0, 0, 11649929, 7740528, 6642173, -12358786], np.inf)]
    rows.append((-np.inf, [-4858461, 7425429, 0, 11337668, 1466687, -7887650], -13996346))
    bounds = [(0, top) for top in (3, 5, 2, 3, 1, 1)]
    bilevel = program(rows, [6, 1, -9925, -9946, 10075, 10005], [-2, 0, -5], bounds, 1)
    assert SOLVERS["generic"](bilevel, Settings()).objective == -9833


@EACH_SOLVER
def test_a_coefficient_that_scip_takes_for_zero_still_counts(name):
    """The follower's y ≤ 1 + 1e-10 w reaches 2 at the far end of w's range."""
    rows = [(-np.inf, [1, 1, -1e-10], 1)]
    bilevel = program(rows, [1, -1, 0], [-1, 0], [(0, 1), (0, 5), (0, 1e10)], continuous=[1, 2])
    assert SOLVERS[name](bilevel, Settings()).objective == pytest.approx(-2)


@EACH_SOLVER
def test_a_short_validation_finds_nothing(name, tmp_path):
    families = ["continuous-linking"] if name == "kkt" else ["general"]
    families += ["far-bounds", "column-scales"]
    found = api.validate(name, cases=12, seed=1, families=families, out=tmp_path / "out")
    assert found.passed


@EACH_SOLVER
def test_a_unit_beside_a_large_continuous_cost_is_found_or_not_claimed(name):
    """The follower plays 1, so x = 1 is allowed and saves the leader one unit in a billion."""
    bilevel = api.from_arrays(
        [[1, -1], [1, 0]],
        row_upper=[0, 1],
        objective=[-1, 1e9],
        column_upper=1,
        integer=[True, False],
        follower_columns=[1],
        follower_rows=[1],
        follower_objective=[-1],
    )
    outcome = SOLVERS[name](bilevel, Settings())
    assert outcome.objective == 999_999_999 or outcome.reason.startswith("undecided")
    assert outcome.bound is None or outcome.bound <= 999_999_999
