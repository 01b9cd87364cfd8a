"""The jobs that look into one failure: shrinking it, and running it again."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from bench.harness.validation.cases.mmclbp_case import Case
from bench.harness.validation.explaining.features import cured, features_of
from bench.harness.validation.explaining.shrinking import Shrinker
from bench.harness.validation.results import CaseResult, Shrunk
from bench.harness.validation.runner import Runner
from bench.harness.validation.symptom import CORRECT, HANG, Symptom
from bench.harness.validation.trial import Trial
from bench.solvers.settings import Deadline

_LEAST_SHRINK_S = 60
_MOST_SHRINK_S = 600
_SHRINK_RUNS = 100
"""A slow solver gets the time for this many runs."""


@dataclass(frozen=True)
class Job:
    """A piece of work on one failure, for a process of its own."""

    failure: CaseResult
    runner: Runner
    deadline: Deadline

    def __str__(self) -> str:
        return self.failure.name

    @property
    def case(self) -> Case:
        assert self.failure.trial is not None
        return self.failure.trial.case

    def symptom_on(self, case: Case | None) -> Symptom | None:
        """How the solver fares on a changed case, if there is one and there is time."""
        if case is None or self.deadline.passed:
            return None
        # On a busy machine, a run that is cut short may yet have been about to pass.
        attempt = self.runner.quick_trial if self.failure.symptom == HANG else self.runner.trial
        return attempt(case).symptom


@dataclass(frozen=True)
class Shrinking(Job):
    """Shrinks the case, or its reduced form `start`. A run that fails no more is returned."""

    suspects: Sequence[str] = ()
    start: Case | None = None

    def __call__(self) -> Shrunk | Trial:
        symptom, runner = self.failure.symptom, self.runner
        attempt = runner.hurried().trial if symptom == HANG else runner.quick_trial
        trials = [runner.trial(self.start or self.case)]
        if trials[0].symptom != symptom:
            return trials[0]

        def fails(case: Case) -> bool:
            if (trial := attempt(case)).symptom == symptom:
                trials.append(trial)
            return trial.symptom == symptom

        seconds = max(_LEAST_SHRINK_S, _SHRINK_RUNS * (trials[0].record.solve_s or 0))
        deadline = Deadline(min(seconds, _MOST_SHRINK_S, self.deadline.remaining / 2))
        _, is_minimal = Shrinker(fails, deadline, self.suspects).shrink(trials[0].case)
        ends = self._back_to_a_hang(trials) if symptom == HANG else trials[-1:]
        trial, smaller = ends[-1], ends[0] if len(ends) > 1 else None
        if trial.symptom != symptom:
            return trial
        unhurried = replace(self, deadline=Deadline(deadline.remaining + _LEAST_SHRINK_S))
        cures = tuple(
            feature
            for feature in sorted(features_of(trial.case))
            if unhurried.symptom_on(cured(trial.case, feature)) == CORRECT
        )
        return Shrunk(self.failure, trial, is_minimal and smaller is None, cures, smaller)

    def _back_to_a_hang(self, steps: Sequence[Trial]) -> list[Trial]:
        """Runs with the whole limit, from the last step back in doubling strides, until one hangs.

        Where a hang is a very long search, shrinking ends at a case that is merely slow.
        """
        runs, back = list[Trial](), 1
        while True:
            runs.append(self.runner.trial(steps[-back].case, in_full=True))
            if runs[-1].symptom == HANG or back == len(steps) or self.deadline.passed:
                return runs
            back = min(2 * back, len(steps))


@dataclass(frozen=True)
class Repeat(Job):
    """Runs the case again, with the whole time limit if `in_full`."""

    in_full: bool = False

    def __call__(self) -> CaseResult:
        failure, trial = self.failure, self.runner.trial(self.case, self.in_full)
        result = CaseResult.of(failure.name, failure.family, failure.origin, trial)
        return replace(result, parent=failure.parent)
