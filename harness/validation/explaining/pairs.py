"""Whether the failures that are blamed on one feature also need a second one.

The second must be in those failures far more often than in other programs with the first, and its
cure must mend them.
"""

from collections import Counter
from collections.abc import Callable, Collection, Mapping

from bench.harness.validation.explaining.grouping import surprise
from bench.harness.validation.explaining.wording import WORDING

MOSTLY_CURED = 0.6
"""The least share of the failures with the second feature that its cure mends. It is well below 1,
because a cured case may be one that the solver refuses."""
_LEAST_ENRICHMENT = 4.0
"""The least `surprise` that so many of the failures have the second feature."""
_LEAST_SURPRISE = 7.0
"""The least once its cures are counted too. It is high because some 60 features are candidates."""
_SURPRISE_OF_EXACT_CURE = 0.6
_SURPRISE_OF_OTHER_CURE = 0.2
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
            feature: _score(
                feature,
                hits,
                sum(has(name, feature) for name in left),
                [odds(name, feature) for name in left],
            )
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


def _score(feature: str, cured: int, present: int, odds: Collection[float]) -> float:
    enrichment = surprise(present, len(odds), max(sum(odds) / len(odds), 1e-3))
    if enrichment < _LEAST_ENRICHMENT or cured < MOSTLY_CURED * present:
        return 0.0
    is_exact = WORDING[feature].is_exact
    return enrichment + cured * (_SURPRISE_OF_EXACT_CURE if is_exact else _SURPRISE_OF_OTHER_CURE)
