"""One judged run of a solver on a case."""

from dataclasses import dataclass, replace

from bench.harness.judging.checking import check_time_limit
from bench.harness.judging.verdicts import judge
from bench.harness.prepared import PreparedProblem, PreparedProgram
from bench.harness.reference import Answer
from bench.harness.store.finding import Finding
from bench.harness.store.manifest import InstanceEntry
from bench.harness.store.record import Record, Verdict
from bench.harness.validation.cases.mmclbp_case import Case
from bench.harness.validation.cases.program_case import ProgramCase
from bench.harness.validation.symptom import Symptom, symptom_of
from bench.mmclbp.problem import Problem
from bench.solvers.interface import Run, Solver
from bench.solvers.outcome import Status
from bench.solvers.runtime.ownership import temporary_folder
from bench.solvers.settings import Settings

_REFERENCE = "the exact reference"
_OTHER_RUN = "a verified solution"


@dataclass(frozen=True)
class Timing:
    """The times of a run that gave an answer."""

    wall_s: float
    cpu_s: float
    is_tiny: bool


@dataclass(frozen=True)
class Trial:
    """A run and its verdict. Unless it ran `in_full`, a hang was stopped short of the limit."""

    case: Case
    run: Run
    record: Record
    in_full: bool = False
    blames_reply: bool = False

    @property
    def symptom(self) -> Symptom:
        return symptom_of(self.record, self.run.outcome, self.case, self.blames_reply)

    @property
    def timing(self) -> Timing | None:
        record = self.record
        if not record.status.is_closed or is_drawn_large(self.case):
            return None
        return Timing(record.solve_s or 0.0, record.cpu_s or 0.0, is_tiny(self.case))


def is_tiny(case: Case) -> bool:
    """An exported MMCLBP or a real model takes a solver far longer than a generated program."""
    return isinstance(case, ProgramCase) and case.is_tiny


def is_drawn_large(case: Case) -> bool:
    return isinstance(case, ProgramCase) and case.is_drawn_large


def run_on(case: Case, solver: Solver, settings: Settings) -> Run:
    if solver.dialect is None:
        assert isinstance(case.content, Problem)
        return solver.run(case.content, settings)
    with temporary_folder() as folder:
        return solver.run(case.file_format.write(case.program, folder), settings)


def judged(case: Case, solver: Solver, run: Run, time_limit: float) -> Trial:
    content = case.content
    prepared = (
        PreparedProblem(content) if isinstance(content, Problem) else PreparedProgram(content)
    )
    record = prepared.record("case", solver, run.outcome, time_limit)
    blames_reply = (
        record.check is Finding.INFEASIBLE
        and prepared.check(run.outcome, solver, check_time_limit(time_limit)).blames_reply
    )
    record = _with_verdict(case, record, prepared.least_cost)
    return Trial(case, run, record, blames_reply=blames_reply)


def _with_verdict(case: Case, record: Record, least_cost: float) -> Record:
    content, expected = case.content, case.expected
    if isinstance(content, Problem):
        m, n = content.instance.num_sites, content.instance.num_customers
        entry = InstanceEntry("", m=m, n=n, strict_optimum=expected.strict_value)
    else:
        entry = InstanceEntry("", maximize=content.maximize)
    entry, others = replace(entry, least_cost=least_cost), []
    if expected.answer in (Answer.OPTIMAL, Answer.INFEASIBLE):
        entry = replace(entry, optimum=expected.value, optimum_source=_REFERENCE)
    elif expected.value is not None:
        found = Record(instance="case", solver=_OTHER_RUN, status=Status.TIME_LIMIT)
        others = [replace(found, check=Finding.FEASIBLE, cost=expected.value)]
    record = judge([record, *others], entry)[0]
    is_closed = record.status in (Status.OPTIMAL, Status.INFEASIBLE)
    if expected.answer is Answer.UNBOUNDED and is_closed and record.verdict is not Verdict.WRONG:
        reason = f"called {record.status}, but the leader's objective is unbounded"
        return replace(record, verdict=Verdict.WRONG, reason=reason)
    return record
