"""A node of the proof: the inequalities that hold there, and the box that they give the columns."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

from bench.solvers.bilevel_certificate.exact_program import Inequality, Number, Terms, simplest
from bench.solvers.bilevel_certificate.steps import Pairs

_MOST_WORDS = 20_000_000
"""How much the path to a node and the lemmas may hold, in machine words of coefficients."""
MOST_BITS = 100_000
"""Of a common denominator."""


class Refused(Exception):
    """A step does not follow from the rules."""


def require(condition: object, cause: str) -> None:
    if not condition:
        raise Refused(cause)


def words(inequality: Inequality) -> int:
    """About how much memory it takes."""
    terms, rhs, _ = inequality
    largest = max(map(abs, terms.values()), default=0)
    side = rhs.numerator.bit_length() + rhs.denominator.bit_length()
    return 8 + side // 64 + len(terms) * (1 + largest.bit_length() // 64)


class Node:
    """It changes in place as the proof goes down the tree, and `undo` takes it up again.

    Inequality k is `inequalities[k]`, or the lemma in slot -k. An infinite bound is None.
    """

    def __init__(self, inequalities: Iterable[Inequality | None], integer: list[bool]) -> None:
        self.integer, self.inequalities = integer, list(inequalities)
        self.lemmas: dict[int, Inequality] = {}
        self.lower: list[Number | None] = [None] * len(integer)
        self.upper: list[Number | None] = [None] * len(integer)
        self.trail: list[tuple[list[Number | None], int, Number | None]] = []
        self._path_words = self._lemma_words = 0
        for inequality in filter(None, self.inequalities):
            self._narrow(inequality)

    def mark(self) -> tuple[int, int, int]:
        return len(self.inequalities), len(self.trail), self._path_words

    def undo(self, mark: tuple[int, int, int]) -> None:
        count, changes, self._path_words = mark
        del self.inequalities[count:]
        while len(self.trail) > changes:
            side, j, side[j] = self.trail.pop()

    def hold(self, inequalities: Iterable[Inequality]) -> None:
        """Counts them against the limit on memory, until this node is left."""
        self._path_words += sum(map(words, inequalities))
        require(self._path_words + self._lemma_words <= _MOST_WORDS, "it holds too much at once")

    def assume(self, inequality: Inequality) -> None:
        self.inequalities.append(inequality)
        self._narrow(inequality)

    def keep_lemma(self, slot: int, inequality: Inequality) -> None:
        old, self.lemmas[slot] = self.lemmas.get(slot), inequality
        self._lemma_words += words(inequality) - (words(old) if old else 0)
        self.hold(())

    def _narrow(self, inequality: Inequality) -> None:
        if len(inequality.terms) == 1:
            [(j, a)] = inequality.terms.items()
            self.tighten(j, simplest(Fraction(inequality.rhs, a)), is_upper=a > 0)

    def tighten(self, j: int, value: Number, is_upper: bool) -> None:
        side = self.upper if is_upper else self.lower
        if (old := side[j]) is None or (value < old if is_upper else value > old):
            self.trail.append((side, j, old))
            side[j] = value

    def inequality(self, k: int) -> Inequality:
        found = self.lemmas.get(-k) if k < 0 else next(iter(self.inequalities[k : k + 1]), None)
        if found is None:
            raise Refused(f"there is no inequality {k} here")
        return found

    def combination(self, multipliers: Pairs) -> Inequality:
        """A sum of inequalities with positive multipliers."""
        require(len(dict(multipliers)) == len(multipliers), "an inequality is cited twice")
        terms: Terms = {}
        rhs: Number = 0
        strict, get = False, terms.get
        for k, multiplier in multipliers:
            require(multiplier > 0, "a multiplier is not positive")
            cited = self.inequality(k)
            for j, a in cited.terms.items():
                terms[j] = get(j, 0) + multiplier * a
            rhs, strict = rhs + multiplier * cited.rhs, strict or cited.strict
            require(rhs.denominator.bit_length() < MOST_BITS, "its numbers are too long")
        return Inequality(terms, rhs, strict)

    def min_activity(self, terms: Mapping[int, int]) -> tuple[Number, list[int]]:
        """The least value in the box of the terms that are bounded below, and the other columns."""
        total: Number = 0
        unbounded, lower, upper = [], self.lower, self.upper
        for j, a in terms.items():
            if bound := lower[j] if a > 0 else upper[j]:
                total += a * bound
            elif bound is None and a:
                unbounded.append(j)
        return total, unbounded

    def refutes(self, inequality: Inequality) -> bool:
        """Whether no point of the box meets the inequality."""
        least, unbounded = self.min_activity(inequality.terms)
        is_tied = inequality.strict and least == inequality.rhs
        return not unbounded and (least > inequality.rhs or is_tied)

    def implied_bounds(self, inequality: Inequality, columns: Iterable[int]) -> dict[int, Number]:
        """What it implies for each column: an upper bound if its term is positive, else a lower."""
        bounds: dict[int, Number] = {}
        least, unbounded = self.min_activity(inequality.terms)
        for j in columns:
            if (a := inequality.terms.get(j)) and unbounded in ([], [j]):
                own = (self.lower[j] if a > 0 else self.upper[j]) or 0
                room = inequality.rhs - least + a * own
                size = room // abs(a) if self.integer[j] else Fraction(room, abs(a))
                bounds[j] = size if a > 0 else -size
        return bounds
