"""All that is known of the failures so far, and the causes that it points to."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from bench.harness.validation.explaining.diagnosis import Features, Needs
from bench.harness.validation.explaining.grouping import Evidence, blame
from bench.harness.validation.explaining.pairs import MOSTLY_CURED, partners
from bench.harness.validation.results import FEWEST_INDEPENDENT, FOLLOW_UP, CaseResult, Shrunk
from bench.harness.validation.symptom import FAILED, Symptom

Group = Features | Symptom
"""The features that failures are blamed on, or else the symptom that they share."""

TOO_COMMON = "general-integers"
"""Cutting columns down to binaries cures most faults by luck, so that it tells little."""
_CURED_BY_CUTTING_DOWN = ("wide-bounds", "no-upper-bound", "no-lower-bound", "far-bounds")
_FEWEST_IF_TOO_COMMON = 12
_COMMON = 0.2
"""A feature is common if more than this share of the cases have it."""
_FEWEST_FOR_SHARES = 100
_MAJORITY = 0.75


@dataclass(frozen=True)
class Grouping:
    """The failures by cause.

    `independent` counts those that were diagnosed in full, where all neighbours of one case count
    once. `may_be_pairs` are the single causes of which most of those need one more feature.
    """

    failures: Mapping[Group, Sequence[CaseResult]]
    independent: Counter[Group]
    may_be_pairs: Collection[Group] = ()


@dataclass
class Casebook:
    """`cases` are all results by name. A feature that is `acquitted` is blamed for nothing."""

    cases: dict[str, CaseResult] = field(default_factory=dict)
    needs: dict[str, Needs] = field(default_factory=dict)
    shrunk: dict[str, Shrunk] = field(default_factory=dict)
    acquitted: set[tuple[str, str]] = field(default_factory=set)

    def failures(self) -> list[CaseResult]:
        return [case for case in self.cases.values() if case.symptom.is_failure]

    def grouping(self) -> Grouping:
        failures, lineages = self.failures(), self._lineages()
        evidence = {
            name: Evidence(kin[0].symptom, self._needs_of(kin)) for name, kin in lineages.items()
        }
        drawn = [case for case in self.cases.values() if case.parent is None]
        # Follow-ups are drawn to have the suspected features, and would make those look common.
        planned = [case for case in drawn if case.family != FOLLOW_UP]
        counts = Counter(feature for case in planned for feature in case.features)
        shares = {feature: count / len(planned) for feature, count in counts.items()}
        blamed = self._with_partners(blame(evidence, shares), evidence, drawn)
        if len(drawn) >= _FEWEST_FOR_SHARES:
            blamed = _without_guesses(blamed, shares)
        causes = {member.name: blamed[n] for n in blamed for member in lineages[n]}
        independent = Counter[Group](blamed.get(n, kin[0].symptom) for n, kin in lineages.items())
        named = [group for group, _ in independent.most_common() if isinstance(group, tuple)]
        groups = defaultdict[Group, list[CaseResult]](list)
        for failure in failures:
            groups[causes.get(failure.name) or self._known(failure, named)].append(failure)
        others = Counter(
            (cause, feature)
            for name, cause in blamed.items()
            for feature in evidence[name].cures
            if len(cause) == 1 and feature not in (*cause, TOO_COMMON)
        )
        unsettled = {
            cause for (cause, _), n in others.items() if n >= MOSTLY_CURED * independent[cause]
        }
        return Grouping(groups, independent, unsettled)

    def _lineages(self) -> dict[str, list[CaseResult]]:
        """The failures that were diagnosed in full. Neighbours that fail alike are put together."""
        kin = defaultdict(list)
        for failure in self.failures():
            needs = self.needs.get(failure.name)
            if failure.name in self.shrunk or (needs and needs.reduced):
                kind = failure.symptom if failure.result == FAILED else failure.result
                kin[failure.parent or failure.name, kind].append(failure)
        return {members[0].name: members for members in kin.values()}

    def _needs_of(self, kin: Sequence[CaseResult]) -> set[str]:
        """What most of them need. A shrunk case outranks the rest, for it has nothing to spare."""
        votes = Counter(f for m in kin if m.name in self.needs for f in self.needs[m.name].features)
        least = _MAJORITY * max(votes.values(), default=0)
        needed = {feature for feature, count in votes.items() if count >= least}
        if not needed.isdisjoint(_CURED_BY_CUTTING_DOWN):
            needed.discard(TOO_COMMON)
        for member in kin:
            if member.name in self.shrunk:
                cures = set(self.shrunk[member.name].cures)
                needed = (cures & needed) - {TOO_COMMON} or cures
        return {f for f in needed if (kin[0].name, f) not in self.acquitted}

    def _with_partners(
        self,
        blamed: Mapping[str, str],
        evidence: Mapping[str, Evidence],
        drawn: Sequence[CaseResult],
    ) -> dict[str, Features]:
        causes: dict[str, Features] = {name: (feature,) for name, feature in blamed.items()}
        for first, _ in Counter(blamed.values()).most_common():
            alone = [name for name, cause in causes.items() if cause == (first,)]
            for alike in (alone, *_by_symptom(alone, evidence)):
                needs = {n: evidence[n].cures for n in alike if causes[n] == (first,)}
                for second in self._partners(first, needs, drawn):
                    for name, cause in causes.items():
                        has_both = {first, second} <= self.cases[name].features
                        is_near = name in needs or first in evidence[name].cures
                        if has_both and is_near and cause in ((first,), (second,)):
                            causes[name] = first, second
        return causes

    def _partners(
        self, first: str, needs: Mapping[str, Iterable[str]], drawn: Sequence[CaseResult]
    ) -> list[str]:
        @cache
        def shares(is_follow_up: bool) -> dict[str, float]:
            alike = [
                c for c in drawn if first in c.features and (c.family == FOLLOW_UP) == is_follow_up
            ]
            counts = Counter(feature for case in alike for feature in case.features)
            return {feature: count / len(alike) for feature, count in counts.items()}

        def odds(name: str, feature: str) -> float:
            case = self.cases[name]
            return shares(case.family == FOLLOW_UP and not case.parent).get(feature, 1.0)

        def has(name: str, feature: str) -> bool:
            return feature in self.cases[name].features

        return partners(first, {name: set(features) for name, features in needs.items()}, has, odds)

    def _known(self, failure: CaseResult, named: Sequence[Features]) -> Group:
        """The cause of a failure on which only a known cause's cure was tried."""
        needs = self.needs.get(failure.name)
        if needs is None or needs.reduced is not None or failure.name in self.shrunk:
            return failure.symptom
        fitting = [c for c in named if failure.features >= set(c) and needs.features & set(c)]
        return max(
            fitting, key=lambda c: (needs.features == set(c), len(c)), default=failure.symptom
        )


def _without_guesses(
    blamed: dict[str, Features], shares: Mapping[str, float]
) -> dict[str, Features]:
    """Without the common features that are blamed for so few failures that it may well be luck."""
    counts = Counter(blamed.values())

    def is_guess(cause: Features) -> bool:
        fewest = _FEWEST_IF_TOO_COMMON if cause == (TOO_COMMON,) else FEWEST_INDEPENDENT
        return counts[cause] < fewest and shares.get(cause[0], 0) > _COMMON

    return {name: cause for name, cause in blamed.items() if not is_guess(cause)}


def _by_symptom(names: Iterable[str], evidence: Mapping[str, Evidence]) -> list[list[str]]:
    groups = defaultdict(list)
    for name in names:
        groups[evidence[name].symptom].append(name)
    return list(groups.values()) if len(groups) > 1 else []
