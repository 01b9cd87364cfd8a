"""Small bilevel programs, their optima by brute force, and rewritings that keep the optimum."""

from dataclasses import replace
from itertools import product

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array

from bench.mps_export.program import BilevelProgram


def program(rows, objective, follower, bounds, leader_rows=0, continuous=()):
    """Rows are (lower, coefficients, upper), the leader's first. The follower has the last columns.

    Both levels minimise.
    """
    width = len(objective)
    lower, upper = np.array(bounds, dtype=float).T
    return BilevelProgram(
        name="test",
        column_names=tuple(f"c{j}" for j in range(width)),
        row_names=tuple(f"r{i}" for i in range(len(rows))),
        matrix=csr_array(np.array([row[1] for row in rows], dtype=float).reshape(-1, width)),
        row_lower=np.array([row[0] for row in rows], dtype=float),
        row_upper=np.array([row[2] for row in rows], dtype=float),
        column_lower=lower,
        column_upper=upper,
        integer=~np.isin(np.arange(width), continuous),
        objective=np.array(objective, dtype=float),
        offset=0.0,
        maximize=False,
        follower_columns=np.arange(width - len(follower), width),
        follower_rows=np.arange(leader_rows, len(rows)),
        follower_objective=np.array(follower, dtype=float),
        follower_maximizes=False,
    )


def random_program(seed, continuous=0):
    """General integers, rows of every sense, and that many continuous columns for the follower."""
    rng = np.random.default_rng(seed)
    leaders, followers = rng.integers(1, 4), rng.integers(1, 4 - bool(continuous)) + continuous
    width = leaders + followers
    lower = rng.integers(-2, 1, width)
    upper = lower + rng.integers(1, 3 if continuous else 5, width)
    inside = rng.integers(lower, upper + 1)
    leader_rows, rows = rng.integers(0, 3), []
    for _ in range(leader_rows + rng.integers(1, 4)):
        row = rng.integers(-5, 6, width) * (rng.random(width) < 0.7) / rng.choice([1, 2, 10])
        sense = rng.choice(["<", ">", "range", "="], p=[0.4, 0.35, 0.15, 0.1])
        if sense != "=" and rng.random() < 0.2:
            row = row * rng.uniform(0.5, 1.5, width)
        activity = row @ inside if abs(row @ inside) > 1e-12 else 0.0  # Zero, not rounding dust.
        below, above = activity + rng.integers(0, 5, 2) * [-1, 1] * (sense != "=")
        rows.append((-np.inf if sense == "<" else below, row, np.inf if sense == ">" else above))
    objective = rng.integers(-5, 6, width)
    objective[leaders:] *= rng.random() < 0.7
    follower = rng.integers(-3, 4, followers)
    bounds = list(zip(lower, upper, strict=True))
    return program(rows, objective, follower, bounds, leader_rows, range(width - continuous, width))


def brute_force(bilevel):
    """The optimum of a program from `random_program`, or None if it is infeasible."""
    whole, theirs = bilevel.integer, bilevel.follower_columns
    cost = np.zeros(len(whole))
    cost[theirs] = bilevel.follower_objective
    dense = bilevel.matrix.toarray()
    rows = np.vstack([dense, -dense])
    sides = np.concatenate([bilevel.row_upper, -bilevel.row_lower])
    every = np.isfinite(sides)
    own = every & np.tile(np.isin(np.arange(len(dense)), bilevel.follower_rows), 2)
    bounds = np.column_stack([bilevel.column_lower, bilevel.column_upper])

    def best(objective, matrix, limits, fixed):
        room = limits - matrix[:, whole] @ fixed
        if whole.all():
            return objective @ fixed if (room > -1e-10).all() else np.inf
        rest = linprog(objective[~whole], matrix[:, ~whole], room, bounds=bounds[~whole])
        return objective[whole] @ fixed + rest.fun if rest.status == 0 else np.inf

    ranges = [np.arange(lower, upper + 1) for lower, upper in bounds[whole]]
    optimum = np.inf
    for decision in product(*ranges[: theirs[0]]):
        points = [np.array(decision + reply) for reply in product(*ranges[theirs[0] :])]
        values = [best(cost, rows[own], sides[own], point) for point in points]
        matrix, limits = np.vstack([rows[every], cost]), np.append(sides[every], min(values))
        for point, value in zip(points, values, strict=True):
            if value < min(values) + 1e-9:
                optimum = min(optimum, best(bilevel.objective, matrix, limits, point))
    return None if optimum == np.inf else optimum


def rewritten(bilevel, seed):
    """Rows and columns permuted, rows scaled and negated, and the follower's sense flipped."""
    rng = np.random.default_rng(seed)
    rows, columns = (rng.permutation(size) for size in bilevel.matrix.shape)
    factors = 10 ** rng.uniform(-6, 6, len(rows)) * rng.choice([-1, 1], len(rows))
    sides = np.sort([bilevel.row_lower[rows] * factors, bilevel.row_upper[rows] * factors], axis=0)
    return replace(
        bilevel,
        column_names=tuple(bilevel.column_names[j] for j in columns),
        row_names=tuple(bilevel.row_names[i] for i in rows),
        matrix=csr_array(bilevel.matrix.toarray()[rows][:, columns] * factors[:, None]),
        row_lower=sides[0],
        row_upper=sides[1],
        column_lower=bilevel.column_lower[columns],
        column_upper=bilevel.column_upper[columns],
        integer=bilevel.integer[columns],
        objective=bilevel.objective[columns],
        follower_columns=np.argsort(columns)[bilevel.follower_columns],
        follower_rows=np.argsort(rows)[bilevel.follower_rows],
        follower_objective=-bilevel.follower_objective,
        follower_maximizes=not bilevel.follower_maximizes,
    )
