"""A shifted and rescaled program has the optimum of the plain one.

BENCH_PROGRAMS=5000 runs so many programs for each solver, and `-s` prints the counts.
"""

import os
from collections import Counter
from functools import cache

import numpy as np
import pytest

from bench.harness.judging.verify import Finding, verify
from bench.solvers.outcome import Status
from bench.solvers.settings import Settings
from tests.solvers.disguises import disguised, plain_program
from tests.solvers.general import EACH_SOLVER, SOLVERS

PROGRAMS = int(os.environ.get("BENCH_PROGRAMS", "20"))
SETTINGS = Settings(time_limit=60)


@cache
def plain_answer(seed, linear_follower):
    """The optimum by `kkt` or `icut`, or None if the plain program is too hard for them.

    That `generic` must agree makes this more than a test of consistency.
    """
    solve = SOLVERS["kkt" if linear_follower else "icut"]
    outcome = solve(plain_program(seed, linear_follower), SETTINGS)
    if not outcome.status.is_closed:
        return None
    return np.inf if outcome.objective is None else outcome.objective


def result(name, seed, **options):
    bilevel = disguised(plain_program(seed, name == "kkt"), seed, **options)
    outcome, optimum = SOLVERS[name](bilevel, SETTINGS), plain_answer(seed, name == "kkt")
    if optimum is None:
        return "undecided"
    if not outcome.status.is_closed:
        return "undecided" if outcome.bound is None or outcome.bound <= optimum + 1e-5 else "wrong"
    if outcome.status is Status.INFEASIBLE:
        return "infeasible" if optimum == np.inf else "wrong"
    if outcome.objective != pytest.approx(optimum, abs=1e-5):
        return "wrong"
    # Solving the follower again costs as much as the search, so every tenth solution is checked.
    if seed % 10 == 0:
        found = verify(bilevel, outcome.values, outcome.objective).finding
        return "optimal" if found in (Finding.FEASIBLE, Finding.UNDECIDED) else "wrong"
    return "optimal"


@EACH_SOLVER
def test_the_optimum_does_not_move(name):
    results = {seed: result(name, seed) for seed in range(PROGRAMS)}
    counts = Counter(results.values())
    print(f"\n{name}: {dict(counts)}", flush=True)
    odd = {seed: found for seed, found in results.items() if found in ("wrong", "undecided")}
    assert not counts["wrong"] and counts["undecided"] < 0.005 * PROGRAMS, odd


@pytest.mark.parametrize("seed", [203, 436])
def test_factors_that_leave_no_short_decimal_break_no_tie_or_degenerate_vertex(seed):
    assert result("icut", seed, any_factors=True) == "optimal"
