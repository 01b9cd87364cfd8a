"""Programs of 10 to 30 columns, and copies that are shifted and rescaled but keep their optimum."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.sparse import csr_array

from tests.solvers.generic.programs import program


def plain_program(seed, linear_follower=False):
    """Small whole numbers around a feasible point, with few linking columns so that it is easy.

    Only a linear follower may meet continuous linking columns. Some bounds are stated as rows.
    """
    rng = np.random.default_rng([seed, linear_follower])
    width, linking = int(rng.integers(10, 31)), int(rng.integers(2, 4))
    followers = int(rng.integers(4, min(width - linking, 12) + 1))
    own = np.arange(width) >= width - followers
    continuous = rng.random(width) < rng.choice([0, 0.3, 0.7, 1])
    continuous[:linking] &= linear_follower and rng.random() < 0.7
    continuous |= own & linear_follower
    upper = rng.integers(1, rng.choice([2, 4, 10]), width).astype(float)
    upper[:linking] = rng.integers(1, rng.choice([2, 3, 4]), linking)
    inside = rng.integers(0, upper + 1)

    def row(columns, equations):
        entries = rng.integers(rng.choice([-9, 1]), 20, width) * columns * (rng.random(width) < 0.6)
        activity, (below, above) = entries @ inside, rng.integers(0, 20, 2)
        senses = [(-np.inf, above), (-below, np.inf), (-below, above), (0, 0)]
        low, high = senses[rng.choice(4, p=[0.7 - equations, 0.2, 0.1, equations])]
        return activity + low, entries, activity + high

    seen = own | (np.arange(width) < linking)
    leader_rows = [row(~own | (rng.random() < 0.3), 0.05) for _ in range(rng.integers(0, 4))]
    follower_rows = [row(seen, 0.08) for _ in range(rng.integers(2, 6))]
    bounds = [[0, top] for top in upper]
    for j in np.flatnonzero(rng.random(width) < rng.choice([0, 0, 0.2])):
        (follower_rows if own[j] else leader_rows).append((0, np.eye(width)[j], upper[j]))
        bounds[j] = [(0, np.inf), (-np.inf, upper[j]), (-np.inf, np.inf)][rng.integers(3)]
    follower = rng.integers(-9, 4, followers) // rng.choice([1, 4])
    objective = rng.integers(-9, 10, width)
    if rng.random() < 0.2:
        objective[own] = -follower
    rows = leader_rows + follower_rows
    return program(rows, objective, follower, bounds, len(leader_rows), np.flatnonzero(continuous))


def disguised(bilevel, seed, any_factors=False):
    """Columns shifted by up to 1e7, continuous ones then scaled by up to 1e±4, and rows by 1e±2.

    The factors are powers of ten, or else any numbers. The arithmetic is a user's, in doubles, so
    the copy has rounding errors.
    """
    rng = np.random.default_rng([seed, 2])
    height, width = bilevel.matrix.shape
    shifts = np.round(rng.uniform(-1, 1, width) * 10.0 ** rng.integers(2, 8))
    shifts *= rng.random(width) < rng.choice([0, 0.3, 1], p=[0.2, 0.4, 0.4])
    exponents = rng.uniform if any_factors else partial(rng.integers, endpoint=True)
    units = np.where(bilevel.integer, 1.0, 10.0 ** exponents(-4, 4, width))
    factors = 10.0 ** exponents(-2, 2, height)
    moved = bilevel.matrix @ shifts
    return replace(
        bilevel,
        matrix=csr_array(bilevel.matrix.toarray() * units * factors[:, None]),
        row_lower=(bilevel.row_lower + moved) * factors,
        row_upper=(bilevel.row_upper + moved) * factors,
        column_lower=(bilevel.column_lower + shifts) / units,
        column_upper=(bilevel.column_upper + shifts) / units,
        objective=bilevel.objective * units,
        offset=bilevel.offset - bilevel.objective @ shifts,
        follower_objective=bilevel.follower_objective * units[bilevel.follower_columns],
    )
