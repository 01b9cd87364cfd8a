"""The optimum of a tiny MMCLBP, by trying everything. It shares no code with any solver."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from bench.harness.reference import Answer
from bench.harness.validation.cases.expected import Expected
from bench.mmclbp.instance import Instance
from bench.mmclbp.problem import Problem
from bench.mps_export.program import Floats, Indices

_SUM_ERROR = 1e-14


def follower_values(instance: Instance) -> Floats:
    """ξ of every blocking, at the index whose bits are the blocked sites."""
    scores = _scores(instance)
    values: Floats = (scores @ instance.weights)[_replies(instance, scores)]
    return values


def solve_by_brute_force(problem: Problem, allowance: float | None) -> Expected:
    """`allowance` is the most that a blocking may cost."""
    instance, sets, scores = problem.instance, _sets(problem.instance), _scores(problem.instance)
    replies = _replies(instance, scores)
    values = (scores @ instance.weights)[replies]
    costs = np.array([instance.blocking_cost(np.flatnonzero(chosen)) for chosen in sets])
    reasons = []
    for k in np.argsort(costs, kind="stable"):
        if allowance is not None and costs[k] > allowance:
            reasons.append(f"every other blocking costs more than the allowance of {allowance:g}")
            return Expected(Answer.INFEASIBLE, steps=tuple(reasons))
        holds = values[k] <= problem.threshold
        reasons.append(
            f"blocking {_named('x', sets[k])} costs {costs[k]:.10g}; the follower opens"
            f" {_named('y', sets[replies[k]])} and scores {values[k]:.10g}, which"
            f" {'keeps to' if holds else 'passes'} the target {problem.target:.10g}"
        )
        if holds:
            break
    parts = {"x": sets[k], "y": sets[replies[k]], "r": scores[replies[k]]}
    solution = {f"{c}{j}": float(v) for c, part in parts.items() for j, v in enumerate(part)}
    optimum, strict = float(costs[k]), float(costs[values <= _surely_within(problem)].min())
    differs = allowance is None and strict != optimum
    return Expected(Answer.OPTIMAL, optimum, solution, tuple(reasons), strict if differs else None)


def _sets(instance: Instance) -> NDArray[np.bool_]:
    m = instance.num_sites
    return (np.arange(2**m)[:, None] >> np.arange(m) & 1).astype(np.bool_)


def _scores(instance: Instance) -> Floats:
    """Each customer's score under each set of open sites."""
    coverage = instance.coverage.to_dense()
    lowest = np.where(_sets(instance)[:, :, None] & (coverage > 0), coverage, np.inf).min(axis=1)
    return np.where(np.isinf(lowest), 0.0, lowest)


def _replies(instance: Instance, scores: Floats) -> Indices:
    """The follower's best set of sites under each blocking."""
    masks = np.arange(len(scores))
    affordable = _sets(instance) @ instance.opening_costs <= instance.spending_limit
    possible = affordable & (masks[:, None] & masks == 0)
    replies: Indices = np.where(possible, scores @ instance.weights, -1).argmax(axis=1)
    return replies


def _surely_within(problem: Problem) -> float:
    """A computed ξ up to this is within the target in exact arithmetic too."""
    numbers = np.concatenate((problem.instance.coverage.levels, problem.instance.weights))
    is_exact = (numbers * 1024 % 1 == 0).all()
    return problem.target if is_exact else problem.target * (1 - _SUM_ERROR)


def _named(letter: str, chosen: Iterable[bool]) -> str:
    return "{" + ", ".join(f"{letter}{site}" for site, is_in in enumerate(chosen) if is_in) + "}"
