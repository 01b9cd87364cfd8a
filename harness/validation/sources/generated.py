"""Running a solver on generated cases."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

from numpy.random import RandomState

from bench.common.errors import SolverError
from bench.common.notices import notify
from bench.harness.running.executor import Executor
from bench.harness.running.progress import run_with_progress
from bench.harness.validation.cases.families import Family, Reader, dealt
from bench.harness.validation.cases.program_case import ProgramCase
from bench.harness.validation.results import CaseResult
from bench.harness.validation.runner import Runner
from bench.harness.validation.sources.rewritten import against_rewritings
from bench.harness.validation.symptom import FAILED, HANG, Symptom
from bench.solvers.settings import Deadline

HOPELESS = 20
"""If so many cases fail before any gets an answer, the solver is not set up rightly."""
_HOPELESS_HANGS = 4
_BATCH = 10
_SHARE_OF_CASES = 0.4
"""Of a time budget, once a case has failed. The rest is for explaining the failures."""


@dataclass(frozen=True)
class Generated:
    """`count` cases, dealt out to those of the `chosen` families that the `reader` can take."""

    chosen: Sequence[Family]
    count: int
    seed: int
    reader: Reader

    @property
    def families(self) -> dict[str, bool]:
        return {family.name: family.applies_to(self.reader) for family in self.chosen}

    def run(
        self, runner: Runner, executor: Executor, deadline: Deadline
    ) -> Iterator[tuple[int, CaseResult]]:
        families = [family for family in self.chosen if family.applies_to(self.reader)]
        cases, count = list(islice(dealt(families), self.count)), self.count
        # The first go one by one, so that the runner soon knows the solver's usual time.
        starts = [*range(min(HOPELESS, count)), *range(HOPELESS, count, _BATCH), count]
        early = Deadline(_SHARE_OF_CASES * deadline.remaining)
        jobs = [_Batch(self, cases[a:b], runner, deadline, early) for a, b in pairwise(starts)]
        symptoms: list[Symptom] = []
        sizes = [len(job.cases) for job in jobs]
        for place, ended in run_with_progress(executor, jobs, "Cases", sizes):
            results = jobs[place].lost(ended) if isinstance(ended, SolverError) else ended
            for k, result in enumerate(results):
                runner.observe(result.timing)
                symptoms.append(result.symptom)
                yield starts[place] + k, result
            if len(symptoms) < count and _is_hopeless(symptoms):
                notify(f"The first {len(symptoms)} cases all failed, so the others were not run.")
                return
            if deadline.passed or (early.passed and any(s.is_failure for s in symptoms)):
                return


def _is_hopeless(symptoms: Sequence[Symptom]) -> bool:
    return all(symptom.result == FAILED for symptom in symptoms) and (
        len(symptoms) >= HOPELESS or symptoms.count(HANG) >= _HOPELESS_HANGS
    )


@dataclass(frozen=True)
class _Batch:
    """A job of several cases, since a new process costs more than a tiny case does."""

    source: Generated
    cases: Sequence[tuple[Family, int]]
    runner: Runner
    deadline: Deadline
    early: Deadline

    def __str__(self) -> str:
        return _name(*self.cases[0])

    def __call__(self) -> list[CaseResult]:
        results: list[CaseResult] = []
        for family, number in self.cases:
            case = family.case(self.source.seed, number, self.source.reader)
            if isinstance(case, ProgramCase) and case.reference is None:
                trial = against_rewritings(
                    case, self.runner, RandomState([self.source.seed, number])
                )
            else:
                trial = self.runner.trial(case)
            origin = f"case {number} of the family `{family.name}` with seed {self.source.seed}"
            results.append(CaseResult.of(_name(family, number), family.name, origin, trial))
            if self.deadline.passed or (self.early.passed and trial.symptom.is_failure):
                break
        return results

    def lost(self, error: SolverError) -> list[CaseResult]:
        symptom = Symptom(FAILED, str(error))
        return [CaseResult(_name(f, number), f.name, "", symptom) for f, number in self.cases]


def _name(family: Family, number: int) -> str:
    return f"{family.name}-{number}"
