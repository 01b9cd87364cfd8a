"""Running a solver on generated cases."""

import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice, pairwise

from numpy.random import RandomState

from bench.common.errors import SolverError
from bench.common.notices import notify
from bench.harness.running.executor import Executor
from bench.harness.running.progress import run_with_progress
from bench.harness.validation.cases.families import Family, Reader, dealt
from bench.harness.validation.cases.mmclbp_case import Case
from bench.harness.validation.cases.program_case import ProgramCase
from bench.harness.validation.results import CaseResult
from bench.harness.validation.runner import Runner
from bench.harness.validation.sources.rewritten import against_rewritings
from bench.harness.validation.symptom import FAILED, HANG, Symptom
from bench.solvers.settings import Deadline

HOPELESS = 20
"""If so many cases fail before any gets an answer, the solver is not set up rightly."""
_HOPELESS_HANGS = 4
_BATCH = 20
_SHARE_OF_CASES = 0.4
"""Of the time that is left, once a case has failed. The rest is for explaining the failures."""


@dataclass(frozen=True)
class Planned:
    """A case that is yet to be drawn. A neighbour of another case has that as its `parent`."""

    family: str
    number: int
    origin: str
    draw: Callable[[], Case]
    parent: str | None = None

    @property
    def name(self) -> str:
        return f"{self.family}-{self.number}"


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

    def plan(self) -> Iterator[Planned]:
        """Without end."""
        for family, number in dealt([f for f in self.chosen if f.applies_to(self.reader)]):
            origin = f"case {number} of the family `{family.name}` with seed {self.seed}"
            draw = partial(family.case, self.seed, number, self.reader)
            yield Planned(family.name, number, origin, draw)

    def run(
        self, runner: Runner, executor: Executor, deadline: Deadline
    ) -> Iterator[tuple[int, CaseResult]]:
        return run_cases(list(islice(self.plan(), self.count)), runner, executor, deadline)


def run_cases(
    cases: Sequence[Planned],
    runner: Runner,
    executor: Executor,
    deadline: Deadline,
    are_first: bool = True,
) -> Iterator[tuple[int, CaseResult]]:
    """Each case's place and result. If they `are_first`, the solver may be given up early."""
    # The first go one by one, so that the runner soon knows the solver's usual time.
    count, single = len(cases), HOPELESS * are_first
    starts = [*range(min(single, count)), *range(single, count, _BATCH), count]
    early = Deadline(_SHARE_OF_CASES * deadline.remaining)
    jobs = [_Batch(cases[a:b], runner, deadline, early) for a, b in pairwise(starts)]
    symptoms: list[Symptom] = []
    sizes = [len(job.cases) for job in jobs]
    for place, ended in run_with_progress(executor, jobs, "Cases", sizes):
        results = jobs[place].lost(ended) if isinstance(ended, SolverError) else ended
        for k, result in enumerate(results):
            runner.observe(result.timing)
            symptoms.append(result.symptom)
            yield starts[place] + k, result
        if are_first and len(symptoms) < count and is_hopeless(symptoms):
            notify(f"The first {len(symptoms)} cases all failed, so the others were not run.")
            return
        if deadline.passed or (early.passed and any(s.is_failure for s in symptoms)):
            return


def is_hopeless(symptoms: Sequence[Symptom]) -> bool:
    return all(symptom.result == FAILED for symptom in symptoms) and (
        len(symptoms) >= HOPELESS or symptoms.count(HANG) >= _HOPELESS_HANGS
    )


@dataclass(frozen=True)
class _Batch:
    """A job of several cases, since a new process costs more than a tiny case does."""

    cases: Sequence[Planned]
    runner: Runner
    deadline: Deadline
    early: Deadline

    def __str__(self) -> str:
        return self.cases[0].name

    def __call__(self) -> list[CaseResult]:
        results: list[CaseResult] = []
        for planned in self.cases:
            case = planned.draw()
            if isinstance(case, ProgramCase) and case.reference is None:
                random = RandomState(zlib.crc32(planned.origin.encode()))
                trial = against_rewritings(case, self.runner, random)
            else:
                trial = self.runner.trial(case)
            result = CaseResult.of(planned.name, planned.family, planned.origin, trial)
            results.append(replace(result, parent=planned.parent))
            if self.deadline.passed or (self.early.passed and trial.symptom.is_failure):
                break
        return results

    def lost(self, error: SolverError) -> list[CaseResult]:
        symptom = Symptom(FAILED, str(error))
        return [CaseResult(planned.name, planned.family, "", symptom) for planned in self.cases]
