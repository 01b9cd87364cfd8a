"""How a run ended, in terms that do not depend on the case."""

import re
from dataclasses import dataclass

from bench.common.text import printable
from bench.harness.reference import Answer
from bench.harness.store.finding import Finding
from bench.harness.store.record import Record, Verdict
from bench.harness.validation.cases.mmclbp_case import Case
from bench.harness.validation.cases.program_case import ProgramCase
from bench.solvers.outcome import Outcome, Status

FAILED = "failed"
"""The run crashed, printed no status, or ran out of time or memory."""

RESULTS = (
    Verdict.CORRECT,
    Verdict.WRONG,
    Verdict.BORDERLINE,
    FAILED,
    Status.UNSUPPORTED,
    Verdict.UNCHECKED,
)
"""The columns of the table: the verdict on an answer, or else why there is none."""


@dataclass(frozen=True, order=True)
class Symptom:
    """One of the `RESULTS`, and the `words` that tell apart the ways of coming to it."""

    result: str
    words: str = ""

    def __str__(self) -> str:
        return f"{self.result}{self.words and ': '}{self.words}"

    @property
    def is_failure(self) -> bool:
        return self.result in (Verdict.WRONG, Verdict.BORDERLINE, FAILED)


CORRECT = Symptom(Verdict.CORRECT)
HANG = Symptom(FAILED, "out of time")
SLOW = Symptom(Verdict.UNCHECKED, "it reached the time limit")


def symptom_of(record: Record, outcome: Outcome, case: Case, blames_reply: bool) -> Symptom:
    """From a judged run. The check `blames_reply` if it found the follower a better one."""
    expected, said = case.expected, outcome.reason
    if record.verdict is Verdict.WRONG:
        return Symptom(Verdict.WRONG, _fault(record, expected.answer, blames_reply))
    if record.status is Status.TIME_LIMIT:
        return SLOW if isinstance(case, ProgramCase) and case.may_be_slow else HANG
    if record.status is Status.OUT_OF_MEMORY:
        return Symptom(FAILED, "out of memory")
    if record.status in (Status.ERROR, Status.UNAVAILABLE):
        if expected.answer is Answer.UNBOUNDED and not outcome.signal:
            return Symptom(Status.UNSUPPORTED, "an error, on a program that is unbounded")
        return Symptom(FAILED, gist(said))
    if record.verdict is Verdict.BORDERLINE:
        if record.check is Finding.BORDERLINE:
            return Symptom(Verdict.BORDERLINE, "a solution that holds only within its tolerance")
        return Symptom(Verdict.BORDERLINE, "an optimum or bound that is off within a tolerance")
    if record.status is Status.UNSUPPORTED:
        return Symptom(Status.UNSUPPORTED, gist(said))
    # With no reference, a solution that holds and that nothing beats is all that can be asked.
    if record.verdict is Verdict.UNCHECKED and (
        expected.answer or record.check != Finding.FEASIBLE
    ):
        return Symptom(Verdict.UNCHECKED, gist(record.reason))
    return CORRECT


def _fault(record: Record, answer: Answer | None, blames_reply: bool) -> str:
    if record.check is Finding.INFEASIBLE:
        return "the follower's reply is not optimal" if blames_reply else "an infeasible solution"
    if record.check is Finding.MISPRICED:
        return "an objective that is not its solution's"
    if record.status is Status.INFEASIBLE:
        return "a feasible case is called infeasible"
    if answer is Answer.UNBOUNDED:
        return "an unbounded case is called optimal"
    return "a false optimum or bound"


def gist(reason: str) -> str:
    """A solver's error message without the names, numbers and paths that differ between cases."""
    reason = re.sub(
        r"no status was found in the output; its last line is .(.*).$",
        r"no status after: \1",
        reason,
    )
    reason = printable(reason).partition(";")[0]
    if killed := re.match(r"killed by signal [^:]*", reason):
        return killed[0]
    ending = re.match(r"exit status \d+", reason)
    head = ending[0] if ending else ""
    tail = re.sub(r"(?<!\w)(['\"]).*?\1|[^\s(]*[\d/][^\s),:]*", "…", reason[len(head) :])
    return " ".join((head + tail).split())[:120]
