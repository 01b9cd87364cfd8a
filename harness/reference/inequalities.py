"""Linear inequalities with integer coefficients, and their projection by Fourier–Motzkin."""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from bench.harness.reference.effort import Effort, TooLarge

Rational = int | Fraction

_MOST_PAIRS = 40_000


class Inequality(NamedTuple):
    """`terms` · v ≤ `side`, or < if `strict`."""

    terms: tuple[int, ...]
    side: int
    strict: bool = False

    def negated(self) -> "Inequality":
        return Inequality(tuple(-a for a in self.terms), -self.side, not self.strict)

    def given(self, values: Mapping[int, int]) -> "Inequality":
        """With these variables replaced by their values."""
        terms = tuple(0 if j in values else a for j, a in enumerate(self.terms))
        used = sum(self.terms[j] * value for j, value in values.items())
        return Inequality(terms, self.side - used, self.strict)


def rational(number: float) -> Rational:
    """The decimal that a file holds for this number: 0.1 is one tenth."""
    return int(number) if number.is_integer() else Fraction(repr(number))


def clear_denominators(numbers: Sequence[Rational]) -> tuple[int, ...]:
    """The numbers times their least common denominator."""
    factor = math.lcm(*(number.denominator for number in numbers))
    return tuple(int(number * factor) for number in numbers)


def between(low: float, terms: Sequence[Rational], high: float) -> list[Inequality]:
    """low ≤ `terms` · v ≤ high, with no inequality for an infinite end."""
    ends = ((1, high), (-1, -low))
    rows = [
        clear_denominators([*(sign * a for a in terms), rational(end)])
        for sign, end in ends
        if end < math.inf
    ]
    return [Inequality(row[:-1], row[-1]) for row in rows]


def projections(
    system: Iterable[Inequality], order: Sequence[int], effort: Effort
) -> list[list[Inequality]]:
    """Entry k is the system with all but the first k variables of `order` eliminated."""
    rows = _tightest((row, 1 << k) for k, row in enumerate(system))
    chain = [[row for row, _ in rows]]
    for done, variable in enumerate(reversed(order), 1):
        rows = _tightest(_eliminated(rows, variable, done + 1, effort))
        chain.append([row for row, _ in rows])
    return chain[::-1]


_Derived = tuple[Inequality, int]
"""An inequality, and the set of the original ones that it sums, as bits."""


def _eliminated(
    rows: list[_Derived], j: int, most_parents: int, effort: Effort
) -> Iterable[_Derived]:
    """By Chernikov's rule, a sum of more than `most_parents` originals is redundant."""
    uppers = [row for row in rows if row[0].terms[j] > 0]
    lowers = [row for row in rows if row[0].terms[j] < 0]
    if len(uppers) * len(lowers) > _MOST_PAIRS:
        raise TooLarge
    effort.spend(len(uppers) * len(lowers) + 20 * len(rows))
    yield from (row for row in rows if row[0].terms[j] == 0)
    for upper, upper_parents in uppers:
        for lower, lower_parents in lowers:
            parents = upper_parents | lower_parents
            if parents.bit_count() <= most_parents:
                effort.spend(40 + 2 * len(upper.terms))
                p, q = -lower.terms[j], upper.terms[j]
                terms = [p * a + q * b for a, b in zip(upper.terms, lower.terms, strict=True)]
                side = p * upper.side + q * lower.side
                yield Inequality(tuple(terms), side, upper.strict or lower.strict), parents


def _tightest(rows: Iterable[_Derived]) -> list[_Derived]:
    """One inequality for each direction.

    It stands in for the others, so it keeps only the parents that all of them share. Otherwise
    Chernikov's rule could drop a sum that is needed.
    """
    best: dict[tuple[int, ...], tuple[Inequality, int, int]] = {}
    for row, parents in rows:
        factor = math.gcd(*row.terms)
        if factor == 0 and row.side >= row.strict:
            continue
        direction = tuple([a // factor for a in row.terms]) if factor > 1 else row.terms
        if direction in best:
            other, other_factor, other_parents = best[direction]
            parents &= other_parents
            if (other.side * factor, not other.strict) <= (row.side * other_factor, not row.strict):
                row, factor = other, other_factor
        best[direction] = row, factor, parents
    return [(row, parents) for row, _, parents in best.values()]
