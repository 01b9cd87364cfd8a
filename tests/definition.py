"""The MMCLBP straight from its definition, in plain Python, for tests to compare with."""

from itertools import combinations


def subsets(items):
    items = list(items)
    return [c for size in range(len(items) + 1) for c in combinations(items, size)]


def phi(instance, opened):
    dense = instance.coverage.to_dense()
    return sum(
        weight * min((dense[i, j] for i in opened if dense[i, j] > 0), default=0.0)
        for j, weight in enumerate(instance.weights)
    )


def xi_table(instance):
    """ξ of every blocking, keyed by its sorted tuple of sites."""
    everything = subsets(range(instance.num_sites))
    values = {
        frozenset(opened): phi(instance, opened)
        for opened in everything
        if sum(instance.opening_costs[i] for i in opened) <= instance.budget * (1 + 1e-9)
    }
    return {
        blocked: max(value for opened, value in values.items() if opened.isdisjoint(blocked))
        for blocked in everything
    }


def feasible_blockings(instance):
    """The cost of every feasible blocking."""
    xi = xi_table(instance)
    target = instance.beta * xi[()] if instance.target is None else instance.target
    return {
        blocked: sum(instance.blocking_costs[i] for i in blocked)
        for blocked, value in xi.items()
        if value <= target + 1e-9 * xi[()]
    }
