"""What the general-purpose solvers tell a watcher, and keep when they are stopped or in trouble."""

from dataclasses import replace
from itertools import count, pairwise

import pytest

from bench.common.errors import SolverError
from bench.harness.judging.verify import verify
from bench.solvers.branch_and_bound import incumbent, tree
from bench.solvers.generic import progress, scip
from bench.solvers.outcome import Status
from bench.solvers.settings import Settings, TimeUp
from tests.solvers.disguises import plain_program
from tests.solvers.general import EACH_SOLVER, SOLVERS

SEED = 0
"""A program on which each solver improves its solution more than once."""


def example(name):
    return plain_program(SEED, linear_follower=name == "kkt")


@EACH_SOLVER
def test_each_better_solution_is_reported_at_once(monkeypatch, name):
    for module in (incumbent, progress):
        monkeypatch.setattr(module, "_REPORT_INTERVAL_S", 1e9)
    seen = []
    last = SOLVERS[name](example(name), Settings(watch=seen.append))
    objectives = [outcome.objective for outcome in seen if outcome.values]
    assert len(set(objectives)) > 1 and objectives[-1] == last.objective
    assert len(seen) <= len(set(objectives)) + 1, "the bound was reported more than once"


@EACH_SOLVER
@pytest.mark.parametrize("sign", [1, -1])
def test_a_stopped_search_has_a_valid_bound_and_its_best_solution(monkeypatch, name, sign):
    for module in (incumbent, progress):
        monkeypatch.setattr(module, "_REPORT_INTERVAL_S", 0)
    bilevel, seen = example(name), []
    bilevel = replace(bilevel, objective=sign * bilevel.objective, maximize=sign < 0)
    optimum = SOLVERS[name](bilevel, Settings()).objective

    def watch(outcome):
        seen.append(outcome)
        if outcome.objective == optimum:
            raise TimeUp

    last = SOLVERS[name](bilevel, Settings(watch=watch))
    assert (last.status, last.objective) == (Status.TIME_LIMIT, optimum)
    bounds = [sign * outcome.bound for outcome in (*seen, last) if outcome.bound is not None]
    assert bounds and all(a <= b for a, b in pairwise([*bounds, sign * optimum]))


def fail_lp_solves(monkeypatch, fails):
    """SCIP's search ends with an LP error in each call whose number `fails`."""
    calls, optimize = count(), tree.optimize

    def failing(model, deadline):
        if not fails(next(calls)):
            return optimize(model, deadline)
        model.setParam("limits/nodes", 1)
        optimize(model, deadline)
        model.resetParam("limits/nodes")
        raise SolverError("SCIP: error in LP solver!")

    for module in (tree, scip):
        monkeypatch.setattr(module, "optimize", failing)


@EACH_SOLVER
def test_after_an_lp_error_the_search_is_repeated(monkeypatch, name):
    optimum = SOLVERS[name](example(name), Settings()).objective
    fail_lp_solves(monkeypatch, lambda call: call == 0)
    outcome = SOLVERS[name](example(name), Settings())
    assert (outcome.status, outcome.objective) == (Status.OPTIMAL, pytest.approx(optimum))


@EACH_SOLVER
def test_after_more_errors_it_is_undecided_and_keeps_what_it_has(monkeypatch, name):
    bilevel, seen = example(name), []
    optimum = SOLVERS[name](bilevel, Settings()).objective
    fail_lp_solves(monkeypatch, lambda call: name != "generic" or any(s.values for s in seen))
    outcome = SOLVERS[name](bilevel, Settings(watch=seen.append))
    assert outcome.status is Status.UNSUPPORTED and outcome.reason.startswith("undecided: ")
    assert outcome.bound <= optimum <= outcome.objective
    assert verify(bilevel, outcome.values, outcome.objective).feasible
