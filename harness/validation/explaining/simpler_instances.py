"""The steps that make an MMCLBP case a little simpler. None can be taken for ever."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from bench.harness.validation.cases.brute_force import follower_values
from bench.harness.validation.cases.mmclbp_case import MmclbpCase
from bench.mmclbp.coverage import Coverage
from bench.mmclbp.instance import TOLERANCE, Instance
from bench.mps_export.program import Floats, Indices

Step = Callable[[MmclbpCase], list[MmclbpCase]]

_CLEAR_MARGIN = 1e-3


def mmclbp_steps() -> list[Step]:
    """Those that remove most come first."""
    changes = (_fewer_sites, _fewer_customers, _fewer_levels, _rounder_instance)
    return [_plainer, *map(_on_instance, changes)]


def _plainer(case: MmclbpCase) -> list[MmclbpCase]:
    all_of = case.variations
    plainer = [replace(case, variations=tuple(v for v in all_of if v != x)) for x in all_of]
    if case.file_format.other_dialect:
        plainer.append(replace(case, file_format=replace(case.file_format, other_dialect=False)))
    if case.allowance is not None:
        plainer.append(replace(case, allowance=None))
        if case.allowance >= 1:
            plainer.append(replace(case, allowance=case.allowance - 1))
    return plainer


def _on_instance(change: Callable[[Instance], Iterator[Instance]]) -> Step:
    def step(case: MmclbpCase) -> list[MmclbpCase]:
        least = min(_margin(case.instance), _CLEAR_MARGIN)
        return [replace(case, instance=m) for m in change(case.instance) if _margin(m) >= least]

    return step


def _margin(instance: Instance) -> float:
    """By what share of D0 the best infeasible blocking misses the target.

    Were it to become tiny, a true fault could shrink into one that a tolerance excuses.
    """
    values = follower_values(instance)
    excess = (values - (instance.target or 0)) / (values[0] or 1)
    return float(excess[excess > TOLERANCE].min(initial=1))


def _fewer_sites(instance: Instance) -> Iterator[Instance]:
    for kept in _all_but_one(instance.num_sites):
        smaller = replace(
            instance,
            coverage=Coverage.from_dense(instance.coverage.to_dense()[kept]),
            opening_costs=instance.opening_costs[kept],
            blocking_costs=instance.blocking_costs[kept],
        )
        yield from _retargeted(smaller, instance)


def _fewer_customers(instance: Instance) -> Iterator[Instance]:
    for kept in _all_but_one(instance.num_customers):
        coverage = Coverage.from_dense(instance.coverage.to_dense()[:, kept])
        smaller = replace(instance, coverage=coverage, weights=instance.weights[kept])
        yield from _retargeted(smaller, instance)


def _fewer_levels(instance: Instance) -> Iterator[Instance]:
    for levels in _one_changed(instance.coverage.to_dense(), lambda level: [0] if level else []):
        yield replace(instance, coverage=Coverage.from_dense(levels))


def _retargeted(smaller: Instance, before: Instance) -> Iterator[Instance]:
    """With the same target, and with one that has kept its share of D0."""
    yield smaller
    d0, former = follower_values(smaller)[0], follower_values(before)[0]
    if before.target and 0 < d0 < former:
        yield replace(smaller, target=float(f"{before.target * d0 / former:.6g}"))


def _rounder_instance(instance: Instance) -> Iterator[Instance]:
    if instance.budget >= 2:
        yield replace(instance, budget=instance.budget - 1)
    for weights in _one_changed(instance.weights, _rounder):
        yield replace(instance, weights=weights)
    for costs in _one_changed(instance.blocking_costs, _rounder):
        yield replace(instance, blocking_costs=costs)
    for costs in _one_changed(instance.opening_costs, lambda cost: [1] if cost != 1 else []):
        yield replace(instance, opening_costs=costs)
    for levels in _one_changed(instance.coverage.to_dense(), _rounder):
        yield replace(instance, coverage=Coverage.from_dense(levels))
    for target in _rounder(instance.target or 0):
        yield replace(instance, target=target)


def _all_but_one(count: int) -> list[Indices]:
    return [np.delete(np.arange(count), k) for k in range(count)] if count > 1 else []


def _one_changed(numbers: Floats, options: Callable[[float], list[float]]) -> Iterator[Floats]:
    for place, number in np.ndenumerate(numbers):
        for option in options(float(number)):
            changed = numbers.copy()
            changed[place] = option
            yield changed


def _rounder(number: float) -> list[float]:
    """1, or the number to one or two significant digits."""
    if number in (0, 1):
        return []
    options = dict.fromkeys((1.0, float(f"{number:.1g}"), float(f"{number:.2g}")))
    return [option for option in options if option != number]
