"""`icut` and `icut-hc` on whole programs."""

import numpy as np
import pytest

from bench import api
from bench.mmclbp.follower import with_target
from bench.mmclbp.generator import generate
from bench.mps_export.relaxation import high_point_relaxation
from bench.solvers import enumeration
from bench.solvers.icut.direction_branching import DirectionBranching
from bench.solvers.icut.families import EVERY_FAMILY, HYPERCUBE_SETTING
from bench.solvers.icut.solver import solve_program
from bench.solvers.kkt import solver as kkt
from bench.solvers.outcome import Status
from bench.solvers.settings import Settings
from tests.shared import DATA
from tests.solvers.generic.programs import brute_force, program, random_program, rewritten

SETTINGS = pytest.mark.parametrize("families", [EVERY_FAMILY, HYPERCUBE_SETTING])


@SETTINGS
def test_scaled_and_shuffled_programs_keep_their_optima(families):
    for seed in range(12):
        bilevel = random_program(seed)
        outcome = solve_program(rewritten(bilevel, seed), Settings(), families)
        assert outcome.status in (Status.OPTIMAL, Status.INFEASIBLE)
        assert outcome.objective == brute_force(bilevel)


@SETTINGS
def test_an_exported_mmclbp_has_the_optimum_of_enumeration(families):
    problem = with_target(generate(10, 60, 1))
    outcome = solve_program(high_point_relaxation(problem), Settings(), families)
    assert outcome.objective == enumeration.solve(problem, Settings()).objective


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("negative-bound", 9),
        ("negative-bound-hang", -3),
        ("big-m", 47),
        ("big-m-crash", -1),
        ("continuous-hang", 24),
        ("unbounded-relaxation", -3.5),
    ],
)
def test_the_programs_that_mibs_gets_wrong(name, optimum):
    bilevel = api.read_program(next((DATA / "mibs-faults" / name).glob("*.mps")))
    for families in (EVERY_FAMILY, HYPERCUBE_SETTING):
        assert solve_program(bilevel, Settings(), families).objective == pytest.approx(optimum)
    if not bilevel.integer[bilevel.follower_columns].any():
        assert kkt.solve_program(bilevel, Settings()).objective == pytest.approx(optimum)


def test_an_unbounded_linking_column_is_taken():
    bilevel = api.read_program(DATA / "faults/unbounded-linking/model.mps")
    assert solve_program(bilevel, Settings()).values == {"p": 3, "q": 7}
    answer = api.solve(bilevel)
    assert (answer.objective, answer.feasible) == (10, True)


def test_a_continuous_linking_column_is_refused_by_name():
    bilevel = program([(-np.inf, [1, 1], 3)], [1, 1], [-1], [(0, 2), (0, 3)], continuous=[0])
    outcome = solve_program(bilevel, Settings())
    assert outcome.status is Status.UNSUPPORTED and "c0 is continuous" in outcome.reason


def test_a_search_that_cannot_end_says_so(monkeypatch):
    """The follower takes y = ⌊x / 2⌋, and the leader needs 2y ≤ x − 2."""
    rows = [(2, [1, -2], np.inf), (0, [1, -2], np.inf)]
    bilevel = program(rows, [1, 0], [-1], [(0, np.inf)] * 2, leader_rows=1)
    for families in (EVERY_FAMILY, HYPERCUBE_SETTING):
        assert solve_program(bilevel, Settings(), families).status is Status.INFEASIBLE
    monkeypatch.setattr("bench.solvers.icut.branch_and_cut._PATIENCE", 5)
    monkeypatch.setattr(DirectionBranching, "disjuncts", lambda *_: None)
    outcome = solve_program(bilevel, Settings(), HYPERCUBE_SETTING)
    assert outcome.status is Status.UNSUPPORTED and "c0 is unbounded" in outcome.reason


@SETTINGS
def test_an_unbounded_relaxation_along_an_unbounded_linking_column_is_closed(families):
    """Every large c1 ties, far above the optimum. The relaxation is unbounded for each of them."""
    rows = [(-22, [-3, -1, 1, -3, -1, -3], -22)]
    bounds = [(2, 3), (0, np.inf), (0, np.inf), (1, 6), (0, 1), (-3, np.inf)]
    bilevel = program(rows, [0.6, 9, -9, -7, -7, 8], [5, -3, -1, -3], bounds, continuous=[2])
    outcome = solve_program(bilevel, Settings(20), families)
    assert outcome.status is Status.OPTIMAL and outcome.objective == pytest.approx(-63.2)


@SETTINGS
@pytest.mark.parametrize(("gain", "is_unbounded"), [(4, True), (3, False)])
def test_a_leader_who_gains_forever_from_an_integer_follower(families, gain, is_unbounded):
    """The follower takes y = ⌈x / 3⌉. The leader pays 1 for x, and gains from y."""
    bilevel = program([(-np.inf, [1, -3], 0)], [1, -gain], [1], [(0, np.inf)] * 2)
    outcome = solve_program(bilevel, Settings(20), families)
    assert (outcome.reason == "the leader's objective is unbounded") == is_unbounded
    assert outcome.objective == (None if is_unbounded else -2)


def test_a_wide_range_is_not_searched_value_by_value():
    """The follower needs y ≥ 5x, and the leader gains from y, so the relaxation is unbounded."""
    bounds = [(0, 10**7), (0, np.inf)]
    bilevel = program([(-np.inf, [5, -1], 0)], [1, -3], [1], bounds, continuous=[1])
    outcome = solve_program(bilevel, Settings(time_limit=20), HYPERCUBE_SETTING)
    assert outcome.objective == pytest.approx(-14e7, rel=1e-12) and outcome.effort < 1000


@SETTINGS
def test_a_million_tied_decisions_are_closed_by_one_cut(families):
    rows = [(-np.inf, [0, 1e4, 0, 0], 9999), (-np.inf, [-6, -2, -3, -1], 0)]
    rows.append((-np.inf, [0, -1e4, 1, 0], 0))
    bounds = [(0, 1e6), (0, 1), (0, 1), (0, np.inf)]
    bilevel = program(rows, [0, 0, 1e6, -4], [-1e6, 3], bounds, 1, continuous=[3])
    assert solve_program(bilevel, Settings(20), families).status is Status.OPTIMAL
