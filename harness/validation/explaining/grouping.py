"""Blaming features for failures, from the cures that made each failure go away.

Any change to a program can hide a fault by luck. So a feature is blamed for a set of failures by
how unlikely it is that luck would cure so many, given how common the feature is.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass

from bench.harness.validation.explaining.wording import WORDING

# The odds that a cure hides a fault that it has nothing to do with.
_LUCK_OF_EXACT_CURE = 0.15
_LUCK_OF_OTHER_CURE = 0.6
_KNOWN_CAUSE_BONUS = 3.0


@dataclass(frozen=True)
class Evidence:
    """One failure: its `symptom`, and as `cures` the features without which it went away."""

    symptom: Hashable
    cures: Collection[str]


def blame(failures: Mapping[str, Evidence], shares: Mapping[str, float]) -> dict[str, str]:
    """A feature for each failure that has a cure. `shares` says how common each is in all cases."""
    left: dict[Hashable, dict[str, Evidence]] = defaultdict(dict)
    for name, evidence in failures.items():
        if evidence.cures:
            left[evidence.symptom][name] = evidence
    blamed: dict[str, str] = {}
    while any(left.values()):
        known = set(blamed.values())
        scores = {
            (symptom, feature): surprise(count, len(alike), _luck(feature, shares))
            + _KNOWN_CAUSE_BONUS * (feature in known)
            for symptom, alike in left.items()
            for feature, count in Counter(
                f for e in alike.values() for f in sorted(e.cures)
            ).items()
        }
        symptom, feature = max(scores, key=scores.__getitem__)
        for name in [name for name, e in left[symptom].items() if feature in e.cures]:
            blamed[name] = feature
            del left[symptom][name]
    return blamed


def _luck(feature: str, shares: Mapping[str, float]) -> float:
    luck = _LUCK_OF_EXACT_CURE if WORDING[feature].is_exact else _LUCK_OF_OTHER_CURE
    return luck * max(shares.get(feature, 0), 1e-3)


def surprise(hits: int, tries: int, odds: float) -> float:
    """Chernoff's bound on −log P(at least `hits` in `tries`)."""
    rate = hits / tries
    if rate <= odds:
        return 0.0
    misses = (tries - hits) * math.log((1 - rate) / (1 - odds)) if hits < tries else 0.0
    return hits * math.log(rate / odds) + misses
