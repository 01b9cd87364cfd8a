"""What a validation has covered, and so what it is worth that it found no more."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations

from bench.harness.validation.explaining.rules import RULES
from bench.harness.validation.generator import PAIRS

CONFIDENCE = 0.95
FEWEST_FOR_A_PAIR = 5
"""A pair of traits is met if at least so many judged cases have both."""

Pair = tuple[str, str]


@dataclass(frozen=True)
class Coverage:
    """The number of judged `cases`, and how many of them have each trait and each feasible pair.

    Only traits that are also features are counted, since those are seen in the finished program.
    """

    cases: int
    traits: dict[str, int]
    pairs: dict[Pair, int]

    @classmethod
    def of(cls, judged: Iterable[frozenset[str]]) -> "Coverage":
        """From the features of each judged case."""
        features = list(judged)
        singles = Counter(feature for case in features for feature in case)
        both = Counter(frozenset(pair) for case in features for pair in combinations(case, 2))
        pairs = {pair: both[frozenset(pair)] for pair in PAIRS if RULES.keys() >= set(pair)}
        return cls(len(features), {name: singles[name] for pair in pairs for name in pair}, pairs)

    @property
    def met(self) -> int:
        return sum(count >= FEWEST_FOR_A_PAIR for count in self.pairs.values())

    @property
    def untested(self) -> list[str]:
        """The traits that too few judged cases have for any of their pairs to be met."""
        return sorted(name for name, count in self.traits.items() if count < FEWEST_FOR_A_PAIR)

    def thinnest(self, most: int) -> list[tuple[Pair, int]]:
        """The pairs with the fewest cases, but for those of an `untested` trait."""
        untested = set(self.untested)
        tested = [entry for entry in self.pairs.items() if untested.isdisjoint(entry[0])]
        return sorted(tested, key=lambda entry: entry[1])[:most]


def detectable_rate(cases: float) -> float:
    """The least rate of failure that so many independent cases show with `CONFIDENCE`."""
    return float(1 - (1 - CONFIDENCE) ** (1 / cases)) if cases else 1.0
