"""What a validation found: how each case ended, and the causes of the failures."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from bench.harness.store.record import Record, Verdict
from bench.harness.validation.coverage import Coverage
from bench.harness.validation.explaining.features import features_of
from bench.harness.validation.explaining.wording import WORDING
from bench.harness.validation.symptom import CORRECT, FAILED, RESULTS, Symptom
from bench.harness.validation.trial import Timing, Trial
from bench.solvers.outcome import Status

FOLLOW_UP = "follow-up"
"""The family of the cases that are drawn in view of earlier results."""
FEWEST_INDEPENDENT = 3
"""A cause is tentative with fewer failures that are not neighbours of one another."""
FEWEST_TO_PASS = 30
"""A feature is listed as passed only with so many correct answers."""


@dataclass(frozen=True)
class CaseResult:
    """How one case ended. Only a failure keeps its whole `trial`.

    `origin` says where the case came from. A neighbour of another case has that as its `parent`.
    """

    name: str
    family: str
    origin: str
    symptom: Symptom
    features: frozenset[str] = frozenset()
    record: Record | None = None
    trial: Trial | None = None
    timing: Timing | None = None
    parent: str | None = None

    @classmethod
    def of(cls, name: str, family: str, origin: str, trial: Trial) -> "CaseResult":
        kept = trial if trial.symptom.is_failure else None
        features = features_of(trial.case)
        return cls(name, family, origin, trial.symptom, features, trial.record, kept, trial.timing)

    @property
    def result(self) -> str:
        return str(self.symptom.result)

    @property
    def reason(self) -> str:
        return (self.record and self.record.reason) or self.symptom.words


@dataclass(frozen=True)
class Shrunk:
    """A failure made smaller. Each of `cures` alone mends it.

    It `is_minimal` unless the effort ran out, or there is a `smaller`: the run on a yet smaller
    case, which looked like a hang but ended within the whole limit.
    """

    original: CaseResult
    trial: Trial
    is_minimal: bool
    cures: tuple[str, ...]
    smaller: Trial | None = None

    def telling_cures(self, blamed: Collection[str]) -> list[str]:
        """The blamed and the exact cures. Any other mostly makes so small a program trivial."""
        cures = [name for name in self.cures if name in blamed or WORDING[name].is_exact]
        return sorted(cures, key=lambda name: name not in blamed)


@dataclass(frozen=True)
class Cause:
    """The failures that are blamed on one or two `features`, or on none.

    The first feature's cure was seen to mend `cured` of them.
    `by_tolerance` is how many an integrality
    tolerance times a big M explains. `notes` say why a case was not shrunk. Unless it
    `is_examined`, the effort ran out before any cure was tried.
    """

    features: tuple[str, ...]
    failures: Sequence[CaseResult]
    cured: int = 0
    by_tolerance: int = 0
    shrunk: Sequence[Shrunk] = ()
    notes: Sequence[str] = ()
    is_examined: bool = True
    is_tentative: bool = False

    @property
    def feature(self) -> str | None:
        """The first of the `features`."""
        return self.features[0] if self.features else None

    @property
    def name(self) -> str:
        return "+".join(self.features)

    @property
    def cure(self) -> str | None:
        """It ends the sentence "the failures go away when"."""
        return ", or ".join(WORDING[name].cure for name in self.features) or None

    @property
    def title(self) -> str:
        first, *others = [WORDING[name].title for name in self.features] or ["No single feature"]
        return ", together with ".join(
            [first, *(t[0].lower() + t[1:] if t[1].islower() or t[1] == " " else t for t in others)]
        )

    @property
    def symptoms(self) -> list[tuple[Symptom, int]]:
        """With the number of each, the most frequent first."""
        return Counter(failure.symptom for failure in self.failures).most_common()


class StoredCause(NamedTuple):
    """The cause that an earlier validation gave a failure. `name` is empty for no feature."""

    title: str
    name: str = ""


@dataclass(frozen=True, repr=False)
class Results:
    """All cases and causes. `title` names the solver and its build.

    `families` says of each whether it applies.
    After a replay, `former` has the cause that each case was stored under.
    """

    title: str
    seed: int
    time_limit: float
    families: Mapping[str, bool]
    cases: Sequence[CaseResult]
    causes: Sequence[Cause]
    folder: Path | None
    former: Mapping[str, StoredCause] | None = None

    @property
    def failures(self) -> list[CaseResult]:
        """The cases that were answered wrongly, or not at all. Borderline ones are not here."""
        return [c for c in self.cases if c.symptom.result in (Verdict.WRONG, FAILED)]

    @property
    def passed(self) -> bool:
        return self.exit_status == 0

    @property
    def exit_status(self) -> int:
        results = {case.symptom.result for case in self.cases}
        if Verdict.WRONG in results:
            return 1
        return 3 if FAILED in results or results <= {Status.UNSUPPORTED} else 0

    @property
    def passed_features(self) -> dict[str, int]:
        """Those that no failure is blamed on, each with its many correct answers."""
        return {name: n for name, n in self._unblamed().items() if n >= FEWEST_TO_PASS}

    @property
    def thin_features(self) -> dict[str, int]:
        """Those that no failure is blamed on, but that have too few correct answers to pass."""
        return {name: n for name, n in self._unblamed().items() if n < FEWEST_TO_PASS}

    @property
    def coverage(self) -> Coverage:
        """Over the cases that have a verdict or failed, but for neighbours of other cases."""
        judged = (c for c in self.cases if c.symptom == CORRECT or c.symptom.is_failure)
        return Coverage.of(case.features for case in judged if case.parent is None)

    def _unblamed(self) -> dict[str, int]:
        correct = (c for c in self.cases if c.symptom == CORRECT and c.parent is None)
        counts = Counter(feature for case in correct for feature in case.features)
        blamed = {feature for cause in self.causes for feature in cause.features}
        return {name: counts[name] for name in sorted(counts) if name not in blamed}


def count_results(cases: Sequence[CaseResult]) -> dict[str, int]:
    counts = Counter(case.symptom.result for case in cases)
    return {"cases": len(cases), **{str(result): counts[result] for result in RESULTS}}
