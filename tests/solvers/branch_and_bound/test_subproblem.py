"""The native search and its fall-back on SCIP, against HiGHS."""

import numpy as np
import pytest
from scipy import optimize, sparse

from bench.solvers.branch_and_bound import subproblem
from bench.solvers.branch_and_bound.tolerances import satisfies_rows
from bench.solvers.mip.milp import Milp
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
