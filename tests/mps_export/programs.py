"""Small bilevel programs for the tests of the readers, the writers and the check."""

import itertools
from dataclasses import replace

import numpy as np
from hypothesis import strategies as st
from scipy.sparse import csr_array

from bench.mps_export.program import BilevelProgram

INF = np.inf
seeds = st.integers(0, 2**32 - 1)


def program(rows, bounds, objective, follower, integer=(), leader_rows=0, maximizes=False):
    """`rows` are (lower, coefficients, upper), the leader's first. `follower` is name: cost."""
    names = tuple(bounds)
    return BilevelProgram(
        name="example",
        column_names=names,
        row_names=tuple(f"row{i}" for i in range(len(rows))),
        matrix=csr_array(np.array([row[1] for row in rows], float).reshape(len(rows), len(names))),
        row_lower=np.array([row[0] for row in rows], float),
        row_upper=np.array([row[2] for row in rows], float),
        column_lower=np.array([low for low, _ in bounds.values()], float),
        column_upper=np.array([high for _, high in bounds.values()], float),
        integer=np.array([name in integer for name in names]),
        objective=np.array(objective, float),
        offset=0.0,
        maximize=False,
        follower_columns=np.array([names.index(name) for name in follower]),
        follower_rows=np.arange(leader_rows, len(rows)),
        follower_objective=np.array(list(follower.values()), float),
        follower_maximizes=maximizes,
    )


def ladder():
    """The follower takes the least y with 2y ≥ x + 1; the leader would like both large."""
    rows = [(-INF, [1, 1], 7), (1, [-1, 2], INF)]
    return program(rows, {"x": (0, 4), "y": (0, 5)}, [-1, -3], {"y": 1}, "xy", leader_rows=1)


def of_every_form(seed):
    """Every kind of row and bound, numbers of 17 digits and all sizes, and unusual names."""
    rng = np.random.default_rng(seed)
    n, m = rng.integers(1, 7), rng.integers(0, 6)

    def numbers(*shape):
        scale = 10.0 ** rng.choice([0, 0, 0, -6, 6, -16, 15], shape)
        return rng.normal(size=shape) * scale * (rng.random(shape) < 0.7)

    def interval():
        low, high = np.sort(rng.integers(-40, 40, 2) / 4)
        forms = [(low, high), (low, low), (-INF, high), (low, INF), (-INF, INF), (0, INF), (0, 1)]
        return forms[rng.integers(len(forms))]

    odd = ["a", "RHS", "cost", "BND", "7", "N", "x[1,2]", "eight_ch", "long" * 12, "MARKER", "b"]
    names = [str(name) for name in rng.permutation(odd)]
    rows = [(low, numbers(n), high) for low, high in (interval() for _ in range(m))]
    follower = {names[j]: numbers(1)[0] for j in rng.permutation(n)[: rng.integers(1, n + 1)]}
    made = program(
        rows,
        {name: interval() for name in names[:n]},
        numbers(n),
        follower,
        integer=[name for name in names if rng.random() < 0.5],
        maximizes=bool(rng.integers(2)),
    )
    return replace(
        made,
        row_names=tuple(str(name) for name in rng.permutation(odd)[:m]),
        follower_rows=rng.permutation(m)[: rng.integers(0, m + 1)],
        offset=float(numbers(1)[0]),
        maximize=bool(rng.integers(2)),
    )


def small_integer(seed):
    rng = np.random.default_rng(seed)
    rows = [(-INF, rng.integers(-3, 4, 3), rng.integers(1, 6)) for _ in range(3)]
    follower = {"y": rng.integers(-3, 4), "z": rng.integers(-3, 4)}
    bounds = dict.fromkeys("xyz", (0, 2))
    objective = rng.integers(-3, 4, 3)
    return program(rows, bounds, objective, follower, "xyz", 1, maximizes=bool(rng.integers(2)))


def feasibility_table(small):
    """Whether each point of a `small_integer` program is bilevel feasible, from the definition."""
    points = list(itertools.product(range(3), repeat=3))
    holds = {point: small.matrix @ np.array(point) <= small.row_upper for point in points}
    sign = -1 if small.follower_maximizes else 1
    cost = {point: sign * small.follower_objective @ point[1:] for point in points}
    return {
        point: holds[point].all()
        and all(cost[point] <= cost[p] for p in points if p[0] == point[0] and holds[p][1:].all())
        for point in points
    }
