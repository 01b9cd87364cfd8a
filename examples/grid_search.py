"""A solver that is a Python function: it tries every point of a tiny pure integer program."""

import itertools
import time

import numpy as np


def solve(program, time_limit, progress, reverse=False):
    end = time.perf_counter() + time_limit
    lower, upper = program.column_lower, program.column_upper
    if not program.integer.all() or not np.prod(upper - lower + 1) <= 10**6:
        return {"status": "unsupported"}

    leader, follower = program.leader_columns, program.follower_columns
    ranges = [range(int(low), int(high) + 1) for low, high in zip(lower, upper, strict=True)]
    replies = list(itertools.product(*(ranges[j] for j in follower)))
    points, matrix = np.zeros((len(replies), len(ranges))), program.matrix.toarray()
    points[:, follower] = np.reshape(replies, (len(replies), len(follower)))
    follower_costs = points[:, follower] @ program.follower_costs
    sign = -1 if program.maximize else 1

    best = {}
    for decision in itertools.product(*(ranges[j][:: -1 if reverse else 1] for j in leader)):
        if time.perf_counter() > end:
            return {"status": "time_limit", **best}
        points[:, leader] = decision
        activity = points @ matrix.T
        holds = (activity >= program.row_lower - 1e-9) & (activity <= program.row_upper + 1e-9)
        least = follower_costs[holds[:, program.follower_rows].all(axis=1)].min(initial=np.inf)
        for point in points[holds.all(axis=1) & (follower_costs <= least + 1e-9)]:
            objective = program.objective @ point + program.offset
            if not best or sign * objective < sign * best["objective"]:
                best = {"values": point.copy(), "objective": objective}
                progress(objective=objective)
    return {"status": "optimal" if best else "infeasible", **best}
