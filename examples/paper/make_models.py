"""Writes four classes of small binary bilevel programs, a folder each.

python make_models.py FOLDER COUNT
"""

import sys
from pathlib import Path

import numpy as np

from bench import api


def binary(matrix, row_upper, leader_rows, objective, follower_objective):
    """The leader's columns and rows come first. Both players minimise."""
    rows, columns = np.shape(matrix)
    return api.from_arrays(
        matrix,
        row_upper=row_upper,
        column_upper=1,
        integer=True,
        objective=objective,
        follower_columns=range(columns - len(follower_objective), columns),
        follower_rows=range(leader_rows, rows),
        follower_objective=follower_objective,
    )


def knapsack(n, rng):
    """Knapsack interdiction: the leader removes items, and the follower packs the rest."""
    costs, weights, profits = rng.integers(1, 30, (3, n))
    zeros = np.zeros(n)
    matrix = np.block([[costs, zeros], [zeros, weights], [np.eye(n), np.eye(n)]])
    limits = np.r_[costs.sum() // 3, weights.sum() // 2, np.ones(n)]
    return binary(matrix, limits, 1, np.r_[zeros, profits], -profits)


def blocker(n, rng):
    """The cheapest items to remove so that the follower's profit is at most a target."""
    costs, weights, profits = rng.integers(1, 30, (3, n))
    zeros = np.zeros(n)
    matrix = np.block([[zeros, profits], [zeros, weights], [np.eye(n), np.eye(n)]])
    limits = np.r_[profits.sum() // 3, weights.sum() // 2, np.ones(n)]
    return binary(matrix, limits, 1, np.r_[costs, zeros], -profits)


def shared(n, rng):
    """Both players draw on three resources, the leader first."""
    matrix = rng.integers(1, 10, (3, 2 * n))
    profits = rng.integers(1, 30, 3 * n)
    return binary(matrix, matrix.sum(axis=1) // 3, 0, -profits[n:], -profits[:n])


def dense(n, rng):
    """Dense rows of mixed signs, one of which couples the levels."""
    matrix, costs = rng.integers(-4, 10, (4, 2 * n)), rng.integers(-30, 31, 3 * n)
    return binary(matrix, matrix.clip(min=0).sum(axis=1) // 2, 1, costs[n:], costs[:n])


if __name__ == "__main__":
    folder, count = Path(sys.argv[1]), int(sys.argv[2])
    for make in (knapsack, blocker, shared, dense):
        for k in range(count):
            program = make(5 + 2 * k % 10, np.random.default_rng(k))
            api.export(program, folder / make.__name__, f"{make.__name__}-{k + 1}", aux="name")
