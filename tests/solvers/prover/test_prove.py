import itertools
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from bench import api
from bench.harness.reference import solve_exactly
from bench.mmclbp.follower import with_target
from bench.solvers import enumeration
from bench.solvers.bilevel_certificate.check import check_certificate
from bench.solvers.bilevel_certificate.exact_program import Inequality, activity
from bench.solvers.prover.exact_lp import solve_exactly as solve_lp
from bench.solvers.prover.prove import prove
from bench.solvers.prover.search import Search
from bench.solvers.settings import Deadline, Settings, TimeUp
from tests.shared import shared
from tests.solvers.prover.cases import covered_cases


def proved(folder, program, start=None):
    attempt = prove(program, folder / "proof.gz", start, 60)
    found = check_certificate(folder / "proof.gz", program) if attempt.is_written else None
    assert found is None or found.valid, found.reason
    return found


@given(st.integers(0, 10**6))
def test_the_exact_simplex_proves_its_answer_and_agrees_with_highs(seed):
    draw = np.random.RandomState(seed)
    matrix, rhs, cost = draw.randint(-3, 4, (5, 4)), draw.randint(-3, 6, 5), draw.randint(-3, 4, 4)
    rows = {
        i: Inequality({j: a for j, a in enumerate(row) if a}, b)
        for i, (row, b) in enumerate(zip(matrix.tolist(), rhs.tolist(), strict=True))
    }
    found = solve_lp(rows, dict(enumerate(cost.tolist())), ([-2] * 4, [3] * 4), Deadline(60))
    other = linprog(cost, matrix, rhs, bounds=(-2, 3))
    assert (found.point is None) == (other.status == 2) and min(
        [0, *found.multipliers.values()]
    ) == 0
    duals = np.array([Fraction(found.multipliers.get(i, 0)) for i in rows])
    reduced = duals @ matrix + cost * (found.point is not None)
    bound = sum(min(-2 * a, 3 * a) for a in reduced) - duals @ rhs
    if found.point is None:
        assert bound > 0
    else:
        assert bound == cost @ found.point == pytest.approx(other.fun)
        assert all(activity(terms, found.point) <= b for terms, b, _ in rows.values())


@pytest.mark.parametrize(("family", "count"), [("general", 150), ("interdiction", 20)])
def test_small_programs_are_proved_at_their_exact_optimum(tmp_path, family, count):
    complete = []
    for program, exact in covered_cases(0, count, family):
        found = proved(tmp_path, program)
        complete.append(bool(found and (found.optimal or found.infeasible)))
        assert not complete[-1] or found.objective == exact.optimum
    assert sum(complete) >= 0.98 * len(complete) > 0.7 * count


@pytest.mark.parametrize("visits", [0, 1, 3, 10])
def test_a_stopped_search_proves_bounds_around_the_optimum(tmp_path, monkeypatch, visits):
    visit, stopped = Search._visit, 0
    for program, exact in covered_cases(1, 25):
        count = itertools.count()

        def limited(search, count=count):
            if search.tree.rules is not None and next(count) >= visits:
                raise TimeUp
            visit(search)

        monkeypatch.setattr(Search, "_visit", limited)
        found, sign = proved(tmp_path, program), -1 if program.maximize else 1
        if found and found.bound is not None and exact.optimum is not None:
            assert sign * found.bound <= sign * exact.optimum
            assert found.objective is None or sign * exact.optimum <= sign * found.objective
            stopped += not found.optimal
    assert stopped


@pytest.mark.parametrize("start", [{}, {"z0": 1, "z1": 2}, {"z0": 2, "z1": 4}, {"z0": 1e9}])
def test_a_poor_or_infeasible_start_is_only_a_hint(tmp_path, start):
    program = api.from_arrays(
        [[-25, 20], [1, 2], [2, -1], [-2, -10]],
        row_upper=[30, 10, 15, -15],
        objective=[-1, -10],
        integer=True,
        follower_columns=[1],
        follower_rows=range(4),
        follower_objective=[1],
    )
    found = proved(tmp_path, program, start)
    assert found.optimal and found.objective == solve_exactly(program).optimum == -22


def test_an_exported_mmclbp_agrees_with_enumeration(tmp_path):
    instance = api.generate(8, 25)
    found = proved(tmp_path, api.read_program(api.export(instance, tmp_path)[0]))
    assert found.optimal
    assert found.objective == enumeration.solve(with_target(instance), Settings()).objective


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("denegre/miblp_20_20_50_0110_5_2", -591),
        ("inter-assig/2AP05-14", -68),
        ("inter-kp/K5020W02.KNP", 2785),
        ("xuwang/bmilplib_10_5", Fraction(-1318, 5)),
    ],
)
def test_published_optima_are_proved(tmp_path, name, optimum):
    found = proved(tmp_path, api.read_program(shared(f"benchmark/{name}.mps.gz")))
    assert (found.optimal, found.objective) == (True, optimum)
