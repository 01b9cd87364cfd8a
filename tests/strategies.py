"""Small instances of every awkward kind."""

import numpy as np
from hypothesis import strategies as st

from bench.mmclbp.coverage import Coverage
from bench.mmclbp.instance import Instance
from tests.definition import xi_table

KINDS = [
    "plain",
    "unequal costs",
    "fractional costs",
    "zero costs",
    "tied coverage",
    "duplicate sites",
    "unreached customers",
    "dense",
    "no budget",
    "zero target",
    "target at or above D0",
    "target on a value",
    "target just under a value",
    "tiny weights",
    "huge weights",
    "tiny costs",
    "huge costs",
]


def awkward_instance(seed, kinds, max_sites=6, max_customers=10):
    rng = np.random.default_rng(seed)
    m, n = rng.integers(min(3, max_sites), max_sites + 1), rng.integers(1, max_customers + 1)
    dense = rng.uniform(0.05, 1, (m, n))
    if "tied coverage" in kinds:
        dense = rng.choice([0.25, 0.5, 1.0], (m, n))
    if "dense" not in kinds:
        dense *= rng.random((m, n)) < 0.45
    if "duplicate sites" in kinds:
        dense[rng.integers(1, m)] = dense[0]
    if "unreached customers" in kinds:
        dense[:, rng.random(n) < 0.4] = 0

    weights = rng.integers(1, 6, n).astype(float)
    costs = np.ones((2, m))
    budget = float(rng.integers(1, m))
    if "unequal costs" in kinds:
        costs, budget = rng.integers(1, 6, (2, m)).astype(float), 2.5 * budget
    if "fractional costs" in kinds:
        costs, budget = rng.integers(1, 10, (2, m)) / 10, rng.integers(3, 16) / 10
    if "zero costs" in kinds:
        costs *= rng.random((2, m)) < 0.7
    if "no budget" in kinds:
        budget = 0.0
    for word, factor in (("tiny", 1e-6), ("huge", 1e6)):
        if f"{word} weights" in kinds:
            weights *= factor
        if f"{word} costs" in kinds:
            costs, budget = costs * factor, budget * factor

    coverage = Coverage.from_dense(dense)
    instance = Instance(coverage, weights, *costs, budget, beta=rng.uniform(0.2, 0.95))
    if "zero target" in kinds:
        return instance.with_settings(target=0.0)
    if "target at or above D0" in kinds:
        return instance.with_settings(beta=float(rng.choice([1.0, 1.5])))
    if {"target on a value", "target just under a value"} & set(kinds):
        xi = xi_table(instance)
        margin = 0 if "target on a value" in kinds else 1e-8 * xi[()]
        value = float(rng.choice(sorted(set(xi.values()))))
        return instance.with_settings(target=max(0.0, value - margin))
    return instance


def instances(*kinds, **sizes):
    """Instances that are of all the given kinds, and perhaps of two more."""
    return st.builds(
        lambda seed, more: awkward_instance(seed, {*kinds, *more}, **sizes),
        st.integers(0, 2**32 - 1),
        st.sets(st.sampled_from(KINDS), max_size=2),
    )
