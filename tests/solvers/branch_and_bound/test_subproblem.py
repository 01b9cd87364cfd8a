"""The native search and its fall-back on SCIP, against HiGHS."""

import numpy as np
import pytest
from scipy import optimize, sparse

from bench.solvers.branch_and_bound import certificates, subproblem
from bench.solvers.branch_and_bound.errors import Undecided
from bench.solvers.branch_and_bound.scip_subproblem import ScipSearch
from bench.solvers.branch_and_bound.tolerances import satisfies_rows
from bench.solvers.mip.milp import Milp
from bench.solvers.mip.scip_model import SCIP_ZERO, with_rows_for_scip
from bench.solvers.settings import Deadline


def random_milp(seed):
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(2, 9), rng.integers(2, 10)
    matrix = rng.integers(-6, 10, (rows, columns)) * (rng.random((rows, columns)) < 0.7)
    lower = rng.integers(-3, 1, columns).astype(float)
    return Milp(
        sparse.csr_array(matrix.astype(float)),
        rng.integers(-8, 25, rows).astype(float),
        rng.integers(-9, 9, columns).astype(float),
        lower,
        lower + rng.integers(1, 7, columns),
        rng.random(columns) < 0.7,
    )


@pytest.mark.parametrize(("work", "cases"), [(1e9, 40), (-1, 8)], ids=["native", "scip"])
def test_optima_agree_with_highs(monkeypatch, work, cases):
    monkeypatch.setattr(subproblem, "_WORK", work)
    for seed in range(cases):
        milp = random_milp(seed)
        point = subproblem.minimise(milp, Deadline(np.inf))
        expected = optimize.milp(
            milp.cost,
            integrality=milp.integer,
            bounds=(milp.lower, milp.upper),
            constraints=(milp.matrix, -np.inf, milp.rhs),
            options={"mip_rel_gap": 0},
        )
        if expected.success:
            assert satisfies_rows(milp, point) and milp.cost @ point == pytest.approx(
                expected.fun, abs=1e-4
            )
        else:
            assert point is None


def lp(rows, rhs, cost):
    """Over nonnegative columns."""
    width = len(cost)
    matrix, box = sparse.csr_array(np.array(rows, float)), (np.zeros(width), np.full(width, np.inf))
    return Milp(matrix, np.array(rhs, float), np.array(cost, float), *box, np.zeros(width, bool))


def test_a_short_vector_does_not_pass_for_a_ray():
    closed, open_ = lp([[1, 1e-3]], [5], [0, -1e5]), lp([[1, -1]], [5], [-1e-9, 0])
    assert certificates.confirmed_ray(closed, np.array([0, 2e-10])) is None
    assert subproblem.improving_ray(closed, Deadline(np.inf)) is None
    assert certificates.confirmed_ray(open_, np.array([2e-10, 2e-10])) is not None


def test_a_farkas_proof_is_found_for_an_infeasible_program_only():
    for side, expected in ((-1.001, True), (-1, False)):
        milp = lp([[1, -1], [-1, 1]], [1, side], [1, 1])
        assert subproblem.is_infeasible(milp, Deadline(np.inf)) is expected


def test_scip_alone_cannot_make_a_linear_program_infeasible(monkeypatch):
    """Its only points lie outside the box that the native search tries."""
    milp = lp([[-1, 1]], [-1e7], [1, 1])
    assert subproblem.minimise(milp, Deadline(np.inf)).tolist() == [1e7, 0]
    monkeypatch.setattr(ScipSearch, "_solve", lambda *_: None)
    with pytest.raises(Undecided):
        subproblem.minimise(milp, Deadline(np.inf))


def test_scip_is_shown_each_near_tie_of_large_whole_costs(monkeypatch):
    search = subproblem.Subproblem._search

    def linear_only(self, rhs, lower, upper, *limits):
        return (None, False) if (lower < upper).any() else search(self, rhs, lower, upper, *limits)

    monkeypatch.setattr(subproblem.Subproblem, "_search", linear_only)
    milp = lp([[2, 2, 2]], [3], [-1e14, -1e14 - 1, -1e14 + 1])
    milp = Milp(milp.matrix, milp.rhs, milp.cost, milp.lower, np.ones(3), np.ones(3, bool))
    assert subproblem.minimise(milp, Deadline(np.inf)).tolist() == [0, 1, 0]


@pytest.mark.parametrize("small", [1e-10, 1e-13, 1e-20])
def test_no_row_reaches_scip_with_an_entry_that_it_would_drop(small):
    milp = lp([[1, -small]], [1], [0, 0])
    relaxed, point = with_rows_for_scip(milp), np.array([1 + 1e9 * small, 1e9])
    assert np.abs(relaxed.matrix.data).min() > SCIP_ZERO and satisfies_rows(relaxed, point)
