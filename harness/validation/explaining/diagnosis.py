"""Finding the features that one failure needs, by taking them out one after another."""

from collections.abc import Sequence
from dataclasses import dataclass

from bench.harness.store.record import Verdict
from bench.harness.validation.cases.mmclbp_case import Case
from bench.harness.validation.explaining.features import cured, features_of
from bench.harness.validation.explaining.jobs import Job
from bench.harness.validation.explaining.shrinking import DEGENERATE, ENLARGING
from bench.harness.validation.explaining.wording import WORDING
from bench.harness.validation.symptom import CORRECT, FAILED, Symptom

Features = tuple[str, ...]
"""The one or two features that make up a cause."""


@dataclass(frozen=True)
class Needs:
    """The `features` without each of which a failure goes away.

    `reduced` is the case rid of the other features, which still fails. It is None if only the
    cure of a known cause was tried, so that the failure may need more.
    """

    features: frozenset[str]
    reduced: Case | None = None


@dataclass(frozen=True)
class Diagnosis(Job):
    """Tries the `known` causes first. Unless one explains the failure, it `may_reduce` the case.

    A cure after which the failure stays is kept, so that of two faults in a case only one is left.
    No cure is kept that adds one of the `suspects`, which could bring in another fault.
    """

    known: Sequence[Features] = ()
    suspects: Sequence[str] = ()
    may_reduce: bool = True

    def __call__(self) -> Needs | None:
        case = self.case
        for cause in self.known:
            if set(cause) <= features_of(case):
                without = cured(case, cause[0])
                if (symptom := self.symptom_on(without)) == CORRECT or self._is_another(symptom):
                    return Needs(frozenset(cause))
        return self._reduce(case) if self.may_reduce else None

    def _reduce(self, case: Case) -> Needs:
        needed, masked = set[str](), set[str]()
        for feature in sorted(features_of(case), key=lambda f: (not WORDING[f].is_exact, f)):
            if feature not in features_of(case):
                continue
            without = cured(case, feature)
            if (symptom := self.symptom_on(without)) == CORRECT:
                needed.add(feature)
            elif self._is_another(symptom):
                masked.add(feature)
            elif (
                without and symptom == self.failure.symptom and self._keeps(feature, case, without)
            ):
                case = without
        return Needs(frozenset((needed | masked) & features_of(case)), case)

    def _is_another(self, symptom: Symptom | None) -> bool:
        """Whether it is a failure of another kind, which the first one may have been hiding."""
        own = self.failure.symptom
        if symptom is None or symptom == own or not symptom.is_failure:
            return False
        return own.result == FAILED or (own.result == Verdict.WRONG and symptom.result == FAILED)

    def _keeps(self, feature: str, case: Case, without: Case) -> bool:
        added = features_of(without) - features_of(case)
        is_plainer = feature not in ENLARGING and added.isdisjoint({*DEGENERATE, *self.suspects})
        return is_plainer and type(without) is type(case)
