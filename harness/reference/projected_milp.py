"""A small mixed-integer linear program with parameters, solved by Fourier–Motzkin projection."""

import math
from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from itertools import count
from operator import mul
from typing import NamedTuple

from bench.harness.reference.effort import Effort, TooLarge
from bench.harness.reference.inequalities import (
    Inequality,
    Rational,
    projections,
)

_MOST_NODES = 2000


class Infimum(NamedTuple):
    """The greatest lower bound of an objective, which `is_open` if no point attains it.

    Of two that are equal in value, the attained one is less.
    """

    value: Rational | float
    is_open: bool = False


EMPTY = Infimum(math.inf)
UNBOUNDED = Infimum(-math.inf)

Found = tuple[Infimum, list[Rational]]
"""An infimum, and a point that attains it if any does."""


class ProjectedMilp:
    """Minimise `costs` · v over the `unknowns`. The other variables are parameters.

    The last variable is kept for the objective. The system is projected once, so that the linear
    relaxation at any node of the search, for any parameters, is read off a list of inequalities.
    """

    def __init__(
        self,
        system: Iterable[Inequality],
        costs: Sequence[int],
        unknowns: Collection[int],
        integer: Collection[int],
        effort: Effort,
    ) -> None:
        self._effort = effort
        self.integers = [j for j in unknowns if j in integer]
        self._order = self.integers + [j for j in unknowns if j not in integer]
        self._chain = projections([*system, Inequality((*costs[:-1], -1), 0)], self._order, effort)

    @property
    def integer_projection(self) -> list[Inequality]:
        """The system with only the continuous unknowns eliminated."""
        return self._chain[len(self.integers)]

    def relaxed(self, parameters: Sequence[Rational]) -> Infimum:
        """The infimum without integrality."""
        return self._bound(0, self._start(parameters))

    def minimise(self, parameters: Sequence[Rational], cutoff: Infimum = EMPTY) -> Found | None:
        """The infimum and a point, optimal if any is; or None if nothing is below `cutoff`."""
        point = self._start(parameters)
        root = self._bound(0, point)
        best, found, nodes = cutoff, None, count()

        def search(depth: int, bound: Infimum) -> None:
            nonlocal best, found
            if depth == len(self.integers):
                # With rational data, one integer point of an unbounded relaxation proves that the
                # program is unbounded too (Meyer, 1974).
                best, found = root if root == UNBOUNDED else bound, (bound, point.copy())
                return
            j, centre = self._order[depth], self._choose(depth, point, bound)
            # The bound is convex in this variable and least at `centre`.
            for values in (count(math.ceil(centre)), count(math.ceil(centre) - 1, -1)):
                for point[j] in values:
                    if next(nodes) > _MOST_NODES:
                        raise TooLarge
                    if (child := self._bound(depth + 1, point)) < best:
                        search(depth + 1, child)
                    elif point[j] != centre:
                        break
            point[j] = 0

        if root < best:
            # Every integer point counts then, however far above the cutoff it lies.
            best = EMPTY if root == UNBOUNDED else best
            search(0, root)
        return None if found is None else (best, self._completed(*found))

    def _start(self, parameters: Sequence[Rational]) -> list[Rational]:
        point = [*parameters[:-1], 0]
        for j in self._order:
            point[j] = 0
        return point

    def _bound(self, depth: int, point: Sequence[Rational]) -> Infimum:
        """The infimum of the relaxation with the first `depth` unknowns as in `point`."""
        values, unit = _over_one_denominator(point)
        self._effort.spend(60 + len(self._chain[depth]) * len(point))
        limits = []
        for terms, side, strict in self._chain[depth]:
            room = side * unit - sum(map(mul, terms, values))
            if terms[-1]:
                limits.append((room, -terms[-1], strict))
            elif room < strict:
                return EMPTY
        least = _least(limits, unit)
        return UNBOUNDED if least is None else Infimum(-least[0], not least[1])

    def _choose(self, depth: int, point: Sequence[Rational], level: Infimum) -> Rational:
        """A value of the next unknown with which the objective can be as low as `level`."""
        j, is_free = self._order[depth], isinstance(level.value, float)
        height = 0 if isinstance(level.value, float) else level.value
        values, unit = _over_one_denominator([*point[:-1], height])
        limits: tuple[list[_Limit], list[_Limit]] = [], []
        for terms, side, strict in self._chain[depth + 1]:
            if terms[j] and not (is_free and terms[-1]):
                room = side * unit - sum(map(mul, terms, values))
                limits[terms[j] > 0].append((room, abs(terms[j]), strict))
        return _near_zero(_least(limits[0], unit), _least(limits[1], unit))

    def _completed(self, bound: Infimum, point: list[Rational]) -> list[Rational]:
        level = Infimum(bound.value + Fraction(1, 1000)) if bound.is_open else bound
        for depth in range(len(self.integers), len(self._order)):
            point[self._order[depth]] = self._choose(depth, point, level)
        return point


_Limit = tuple[int, int, bool]
"""A numerator, a positive denominator, and whether their ratio itself is out of reach."""


def _over_one_denominator(point: Sequence[Rational]) -> tuple[list[int], int]:
    unit = math.lcm(*[value.denominator for value in point])
    return [value.numerator * (unit // value.denominator) for value in point], unit


def _least(limits: Iterable[_Limit], unit: int) -> tuple[Rational, bool] | None:
    """The tightest limit divided by `unit`, and whether it can be reached."""
    top, bottom, is_strict = 1, 0, False
    for room, weight, strict in limits:
        if (gain := top * weight - room * bottom) > 0 or (gain == 0 and strict):
            top, bottom, is_strict = room, weight, strict
    return (_ratio(top, bottom * unit), not is_strict) if bottom else None


def _ratio(top: Rational, bottom: int) -> Rational:
    """An int where it is one, because sums of those are many times faster."""
    return top // bottom if top % bottom == 0 else Fraction(top, bottom)


def _near_zero(
    below: tuple[Rational, bool] | None, above: tuple[Rational, bool] | None
) -> Rational:
    """A v with −v ≤ `below` and v ≤ `above`. Each comes with whether equality is allowed."""
    for sign, near, far in ((-1, below, above), (1, above, below)):
        if near is not None and near < (0, True):
            end, is_closed = near
            if is_closed:
                return sign * end
            return sign * (end - 1 if far is None else _ratio(end - far[0], 2))
    return 0
