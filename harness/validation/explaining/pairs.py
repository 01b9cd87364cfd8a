"""Whether the failures that are blamed on one feature also need a second one.

The second must be in those failures far more often than in other programs with the first, and its
cure must mend them.
"""

from collections import Counter
from collections.abc import Callable, Collection, Mapping

from bench.harness.validation.explaining.grouping import surprise
from bench.harness.validation.explaining.wording import WORDING

_LEAST_ENRICHMENT = 3.5
"""The least `surprise` that so many of the failures have the second feature."""
_LEAST_SURPRISE = 7.5
"""The least once its cure is counted too. It is high because some 60 features are candidates."""
_LUCK_OF_EXACT_CURE = 0.5
_FEWEST_FAILURES = 4
_MOST_LEFT_OVER = 0.15
_MOST_PARTNERS = 2


def partners(
    first: str,
    needs: Mapping[str, Collection[str]],
    has: Callable[[str, str], bool],
    odds: Callable[[str, str], float],
) -> list[str]:
    """The features of which nearly each failure needs one beside `first`, or else none.

    `needs` has the features that each independent failure needs. `has` says whether a failure has
    a feature, and `odds` how likely that is in a program with `first` that was drawn as it was.
    """
    left, found = dict(needs), list[str]()
    while len(found) < _MOST_PARTNERS:
        counts = Counter(f for features in left.values() for f in sorted(features) if f != first)
        scores = {
            feature: _score(feature, hits, [odds(name, feature) for name in left])
            for feature, hits in counts.items()
            if hits >= _FEWEST_FAILURES
        }
        second = max(scores, key=scores.__getitem__, default=None)
        if second is None or scores[second] < _LEAST_SURPRISE:
            break
        found.append(second)
        left = {name: features for name, features in left.items() if not has(name, second)}
        if len(left) <= _MOST_LEFT_OVER * len(needs):
            return found
    return []


def _score(feature: str, hits: int, odds: Collection[float]) -> float:
    mean = max(sum(odds) / len(odds), 1e-3)
    if surprise(hits, len(odds), mean) < _LEAST_ENRICHMENT:
        return 0.0
    return surprise(
        hits, len(odds), mean * (_LUCK_OF_EXACT_CURE if WORDING[feature].is_exact else 1)
    )
