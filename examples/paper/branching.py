"""A small branch-and-bound for pure binary bilevel programs, as a solver for bench.

It branches on the leader's columns. The bound is the high-point relaxation, over a list of all the
follower's replies, so it takes a follower of at most 14 columns.
"""

import heapq
import itertools
import math
import time

import numpy as np

TOLERANCE = 1e-9


class Tree:
    """A node is the tuple of values of the leader's first columns. The leader minimises."""

    def __init__(self, program):
        self.program, matrix = program, program.matrix.toarray()
        leader, follower = program.leader_columns, program.follower_columns
        self.replies = np.array(list(itertools.product((0, 1), repeat=len(follower))))
        self.activities = self.replies @ matrix[:, follower].T
        self.reply_costs = self.replies @ program.objective[follower]
        self.follower_costs = self.replies @ program.follower_costs
        self.columns, self.costs = matrix[:, leader], program.objective[leader]

    def rows_that_can_hold(self, node):
        """For each reply and row, whether it holds for some values of the free columns."""
        fixed, free = np.split(self.columns, [len(node)], axis=1)
        activities = self.activities + fixed @ node
        least, most = activities + free.clip(max=0).sum(1), activities + free.clip(min=0).sum(1)
        lower, upper = self.program.row_lower, self.program.row_upper
        return (least <= upper + TOLERANCE) & (most >= lower - TOLERANCE)

    def bound(self, node):
        fixed, free = np.split(self.costs, [len(node)])
        possible = self.reply_costs[self.rows_that_can_hold(node).all(axis=1)]
        return fixed @ node + free.clip(max=0).sum() + possible.min(initial=math.inf)

    def solution(self, leaf):
        """The objective and the values, with the optimal reply that suits the leader best."""
        holds = self.rows_that_can_hold(leaf)
        allowed = holds[:, self.program.follower_rows].all(axis=1)
        least = self.follower_costs[allowed].min(initial=math.inf)
        feasible = holds.all(axis=1) & (self.follower_costs <= least + TOLERANCE)
        costs = np.where(feasible, self.reply_costs, math.inf)
        values = np.zeros(len(self.program.objective))
        values[self.program.leader_columns] = leaf
        values[self.program.follower_columns] = self.replies[costs.argmin()]
        return self.costs @ leaf + costs.min(), values


def solve(program, time_limit, progress, order="depth", prune=True):
    """`order` is "depth" or "bound". Without `prune`, every decision of the leader is tried."""
    end = time.perf_counter() + time_limit
    has_unit_bounds = (program.column_lower == 0) & (program.column_upper == 1)
    if not (program.integer & has_unit_bounds).all() or len(program.follower_columns) > 14:
        return {"status": "unsupported"}

    tree, best, incumbent, nodes = Tree(program), math.inf, {}, 0
    queue = [(0, tree.bound(()), ())]
    while queue and time.perf_counter() < end:
        _, bound, node = heapq.heappop(queue)
        if prune and bound >= best - TOLERANCE:
            continue
        nodes += 1
        if len(node) < len(tree.costs):
            for child in ((*node, 0), (*node, 1)):
                bound = tree.bound(child)
                heapq.heappush(queue, (bound if order == "bound" else -len(child), bound, child))
        elif (found := tree.solution(node))[0] < best:
            best, incumbent = found[0], {"objective": found[0], "values": found[1]}
            progress(objective=best, bound=min([best, *(bound for _, bound, _ in queue)]))
    if queue:
        bound = min([best, *(bound for _, bound, _ in queue)])
        return {"status": "time_limit", "bound": bound, "effort": nodes, **incumbent}
    return {"status": "optimal" if incumbent else "infeasible", "effort": nodes, **incumbent}
