"""From the failures of a validation to their causes, each with a shrunk case."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from bench.common.errors import SolverError
from bench.harness.running.executor import Executor
from bench.harness.running.progress import run_with_progress
from bench.harness.store.record import Verdict
from bench.harness.validation.cases.mmclbp_case import MmclbpCase
from bench.harness.validation.explaining.big_m import explain_by_tolerance
from bench.harness.validation.explaining.diagnosis import Diagnosis, Features
from bench.harness.validation.explaining.evidence import TOO_COMMON, Casebook, Group, Grouping
from bench.harness.validation.explaining.jobs import Repeat, Shrinking
from bench.harness.validation.results import FEWEST_INDEPENDENT, CaseResult, Cause, Shrunk
from bench.harness.validation.runner import Runner
from bench.harness.validation.symptom import HANG, RESULTS, Symptom
from bench.solvers.settings import Deadline

T = TypeVar("T")

_EXPLAINED = 12
"""After so many independent failures a cause is explained, and only its own cure is tried."""
_EXPLAINED_HANGS = 6
"""Fewer are enough where most of them are hangs, each run on which is slow."""
_EXPLAINED_UNLESS_PAIR = 24
"""More are needed to tell whether a second feature belongs to the cause."""
_WAVE = 30
"""So many failures are diagnosed before the causes are worked out anew."""
_MOST_REDUCED = 200
"""Of one symptom. On its further failures only the cures of explained causes are tried."""
_DIAGNOSED_WITHOUT_ANSWERS = 3
"""A solver that has answered nothing is most likely not set up rightly."""
_MOST_ROUNDS = 8
_MOST_REFUTED = 2


@dataclass
class Investigation:
    """Diagnoses and shrinks the failures in `book`, and corrects a supposed hang that ends."""

    runner: Runner
    executor: Executor
    deadline: Deadline
    book: Casebook = field(default_factory=Casebook)
    _tried: set[str] = field(default_factory=set)
    _notes: dict[str, str] = field(default_factory=dict)
    _refuted: Counter[Group] = field(default_factory=Counter)

    def confirm_hangs(self) -> None:
        """One gets the whole limit. If it then ends, all are run again with more patience."""
        while (hangs := self._hangs()) and not any(h.trial and h.trial.in_full for h in hangs):
            self._repeat(hangs[:1], in_full=True)
            if self.book.cases[hangs[0].name].symptom == HANG:
                return
            self._repeat(hangs[1:])
            if self.deadline.passed:
                return

    def diagnose(self, deadline: Deadline) -> None:
        """Finds what each new failure needs."""
        book = self.book
        waiting = [f for f in book.failures() if f.name not in self._tried and self._can_examine(f)]
        if not any(case.timing for case in book.cases.values()):
            waiting = waiting[: max(_DIAGNOSED_WITHOUT_ANSWERS - len(self._tried), 0)]
        while waiting and not deadline.passed:
            wave, waiting = waiting[:_WAVE], waiting[_WAVE:]
            grouping = book.grouping()
            known, suspects = self.explained(grouping), self._suspects(grouping)
            reduced = Counter(
                book.cases[n].symptom for n, needs in book.needs.items() if needs.reduced
            )
            jobs = [
                Diagnosis(
                    failure,
                    self.runner,
                    deadline,
                    known=[cause for cause in known if failure.symptom in known[cause]],
                    suspects=suspects,
                    may_reduce=reduced[failure.symptom] < _MOST_REDUCED,
                )
                for failure in wave
            ]
            for place, needs in self._run(jobs, "Trying cures"):
                if deadline.passed:
                    return
                self._tried.add(wave[place].name)
                if needs is not None:
                    book.needs[wave[place].name] = needs

    def explained(self, grouping: Grouping) -> dict[Features, set[Symptom]]:
        """The causes that are beyond doubt, each with the symptoms that it is known to have."""
        known = {}
        for group, count in grouping.independent.most_common():
            symptoms = Counter(failure.symptom for failure in grouping.failures.get(group, ()))
            enough = _EXPLAINED_UNLESS_PAIR if group in grouping.may_be_pairs else _EXPLAINED
            if 2 * symptoms[HANG] > symptoms.total():
                enough = _EXPLAINED_HANGS
            if isinstance(group, tuple) and group != (TOO_COMMON,) and count >= enough:
                known[group] = {symptom for symptom, n in symptoms.items() if n > 1}
        return known

    def causes(self, most_shrunk: int) -> list[Cause]:
        self.diagnose(Deadline(self.deadline.remaining / 2))
        self._shrink_each_cause(most_shrunk)
        # More patience comes last, since it makes every step of shrinking a hang dearer.
        if slow := [shrunk.smaller for shrunk in self.book.shrunk.values() if shrunk.smaller]:
            for trial in slow:
                self.runner.observe(trial.timing)
            self._repeat_unconfirmed_hangs()
            self._shrink_each_cause(most_shrunk)
        grouping = self.book.grouping()
        return sorted(
            (self._cause(group, grouping) for group in grouping.failures), key=_importance
        )

    def _hangs(self) -> list[CaseResult]:
        return [case for case in self.book.failures() if case.symptom == HANG and case.trial]

    def _can_examine(self, failure: CaseResult) -> bool:
        """Until the solver's usual time is known, each run on a hang would cost the whole limit."""
        if failure.trial is None:
            return False
        return failure.symptom != HANG or self.runner.stops_early(failure.trial.case)

    def _repeat(self, failures: Sequence[CaseResult], in_full: bool = False) -> None:
        jobs = [Repeat(failure, self.runner, self.deadline, in_full) for failure in failures]
        for _, result in self._run(jobs, "Confirming hangs"):
            if result.symptom != HANG:
                self.book.needs.pop(result.name, None)
                self._tried.discard(result.name)
            self.book.cases[result.name] = result
            self.runner.observe(result.timing)

    def _repeat_unconfirmed_hangs(self) -> None:
        """Runs them again, but for those of a cause whose shrunk case takes the whole limit."""
        shrunk, hangs = self.book.shrunk, []
        for failures in self.book.grouping().failures.values():
            own = [failure for failure in failures if failure.symptom == HANG and failure.trial]
            if not any(failure.name in shrunk for failure in own):
                hangs += own
        self._repeat(hangs)

    def _suspects(self, grouping: Grouping) -> list[str]:
        """The features that are blamed by themselves for more than one failure."""
        counts = grouping.independent.most_common()
        return [g[0] for g, count in counts if isinstance(g, tuple) and len(g) == 1 and count > 1]

    def _shrink_each_cause(self, most: int) -> None:
        for _ in range(_MOST_ROUNDS):
            grouping = self.book.grouping()
            chosen = [
                (group, failure)
                for group, failures in grouping.failures.items()
                for failure in self._to_shrink(
                    failures, min(most, 1) if _is_tentative(group, grouping) else most
                )
            ]
            if not chosen or self.deadline.passed:
                return
            self._shrink(chosen, self._suspects(grouping))

    def _to_shrink(self, failures: Sequence[CaseResult], most: int) -> list[CaseResult]:
        """Cases of different symptoms, and of each those that need the fewest other features."""
        done = [f for f in failures if f.name in self.book.shrunk]
        if sum(f.name in self._notes for f in failures) >= _MOST_REFUTED:
            return []
        tried = {*self.book.shrunk, *self._notes}
        left = [f for f in failures if f.name not in tried and self._can_examine(f)]
        sizes, chosen = Counter(f.symptom for f in failures), list[CaseResult]()
        while len(done) < most and (left := [f for f in left if _adds_to(f, done)]):
            symptoms = [f.symptom for f in done]
            chosen.append(min(left, key=lambda f: self._rank(f, symptoms, sizes)))
            done.append(chosen[-1])
        return chosen

    def _rank(self, f: CaseResult, done: list[Symptom], sizes: Counter[Symptom]) -> tuple[int, ...]:
        assert f.trial is not None
        needs = self.book.needs.get(f.name)
        case = (needs and needs.reduced) or f.trial.case
        return (
            done.count(f.symptom),
            not (needs and needs.features and needs.reduced),
            RESULTS.index(f.symptom.result),
            f.symptom == HANG,
            -sizes[f.symptom],
            isinstance(case, MmclbpCase),
            len(needs.features if needs else ()),
            case.program.matrix.nnz,
        )

    def _shrink(self, chosen: Sequence[tuple[Group, CaseResult]], suspects: Sequence[str]) -> None:
        book, is_slow = self.book, False
        starts = [book.needs[f.name].reduced if f.name in book.needs else None for _, f in chosen]
        jobs = [
            Shrinking(failure, self.runner, self.deadline, suspects, start)
            for (_, failure), start in zip(chosen, starts, strict=True)
        ]
        for place, shrunk in self._run(jobs, "Shrinking"):
            group, failure = chosen[place]
            if isinstance(shrunk, Shrunk):
                book.shrunk[failure.name] = shrunk
                self._refuted[group] += isinstance(group, tuple) and group[0] not in shrunk.cures
            else:
                self._notes[failure.name] = f"found/{failure.name}: it did not fail like that again"
                self.runner.observe(shrunk.timing)
                is_slow |= failure.symptom == HANG
        self._discard_refuted_causes()
        if is_slow:
            self._repeat_unconfirmed_hangs()

    def _discard_refuted_causes(self) -> None:
        """Discards the causes whose feature several cases lost in shrinking, and none kept."""
        for group, failures in self.book.grouping().failures.items():
            is_confirmed = any(failure.name in self.book.shrunk for failure in failures)
            if (
                isinstance(group, tuple)
                and not is_confirmed
                and self._refuted[group] >= _MOST_REFUTED
            ):
                self.book.acquitted.update((failure.name, group[0]) for failure in failures)

    def _cause(self, group: Group, grouping: Grouping) -> Cause:
        book, failures = self.book, grouping.failures[group]
        features = group if isinstance(group, tuple) else ()
        needs = [book.needs[f.name].features for f in failures if f.name in book.needs]
        return Cause(
            features,
            failures,
            cured=sum(bool(features) and features[0] in needed for needed in needs),
            by_tolerance=sum(map(_is_by_tolerance, failures)),
            shrunk=[book.shrunk[f.name] for f in failures if f.name in book.shrunk],
            notes=[self._notes[f.name] for f in failures if f.name in self._notes],
            is_examined=any(f.name in self._tried or f.name in book.shrunk for f in failures),
            is_tentative=bool(features) and _is_tentative(group, grouping),
        )

    def _run(self, jobs: Sequence[Callable[[], T]], title: str) -> Iterator[tuple[int, T]]:
        for place, result in run_with_progress(self.executor, jobs, title):
            if not isinstance(result, SolverError):
                yield place, result
            if self.deadline.passed:
                return


def _is_tentative(group: Group, grouping: Grouping) -> bool:
    return grouping.independent[group] < FEWEST_INDEPENDENT


def _adds_to(failure: CaseResult, shrunk: Sequence[CaseResult]) -> bool:
    """A neighbour of a shrunk case would shrink to the same, and a second hang is too slow."""
    return all(
        other.symptom != failure.symptom
        or (
            failure.symptom != HANG
            and (other.parent or other.name) != (failure.parent or failure.name)
        )
        for other in shrunk
    )


def _is_by_tolerance(failure: CaseResult) -> bool:
    if failure.trial is None or (values := failure.trial.run.outcome.values) is None:
        return False
    return bool(explain_by_tolerance(failure.trial.case.program, values))


def _importance(cause: Cause) -> tuple[bool, bool, bool, int]:
    is_mild = all(failure.symptom.result == Verdict.BORDERLINE for failure in cause.failures)
    return is_mild, not cause.features, cause.is_tentative, -len(cause.failures)
