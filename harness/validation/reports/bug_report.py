"""A folder that holds all that a solver's authors need to see a failure for themselves."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from bench.common.files import write_text
from bench.harness.reference import Answer
from bench.harness.validation.cases.mmclbp_case import MmclbpCase
from bench.harness.validation.explaining.big_m import explain_by_tolerance
from bench.harness.validation.explaining.wording import WORDING
from bench.harness.validation.reports.algebra import algebra
from bench.harness.validation.reports.command import LOCAL, Commands
from bench.harness.validation.symptom import HANG
from bench.harness.validation.trial import Trial
from bench.mmclbp.instance_json import write_instance
from bench.mps_export.words import spell

OPTIMAL, FEASIBLE = "optimal.sol", "feasible.sol"

_MOST_SHOWN = 12
_MOST_STEPS = 40
_HANG_LOG_LINES = 100
_MMCLBP = (
    "The leader blocks sites (`x`) at least cost. The follower opens unblocked sites (`y`) within"
    " its budget to maximise the weighted scores (`r`) of the customers, and the leader's row"
    " `target` limits that sum."
)


@dataclass(frozen=True)
class BugReports:
    """Writes bug reports below `root`. `title` names the solver and its build."""

    root: Path
    title: str
    commands: Commands

    def write(self, name: str, trial: Trial, origin: str, cures: Sequence[str] = ()) -> None:
        """`origin` says where the case came from. Each of the `cures` mends it."""
        folder, case, expected = self.root / name, trial.case, trial.case.expected
        case.file_format.write(case.program, folder)
        if isinstance(case, MmclbpCase):
            write_instance(folder / "instance.json", case.problem.instance)
        if expected.solution is not None:
            lines = [f"# Objective value = {expected.value!r}"] * (expected.value is not None)
            lines += [f"{column} {value!r}" for column, value in expected.solution.items()]
            file = OPTIMAL if expected.answer is Answer.OPTIMAL else FEASIBLE
            write_text(folder / file, "\n".join(lines) + "\n")
        write_text(folder / "command.sh", self.commands.script(trial.run.command))
        if self.commands.local:
            write_text(self.root / LOCAL, self.commands.local)
        write_text(folder / "solver.log", self.commands.without_paths(_log(trial)))
        paragraphs = [
            f"# A failure of {_code(self.title)}",
            *_case(trial),
            *map(self.commands.without_paths, _what_happened(trial)),
            *_right_answer(trial),
            *_cures(cures),
            "## Origin",
            origin,
        ]
        write_text(folder / "README.md", "\n\n".join(filter(None, paragraphs)) + "\n")


def _case(trial: Trial) -> Iterator[str]:
    case = trial.case
    yield "## The case"
    words = [f"`model.mps` and `model.aux` hold it ({case.size})."]
    if case.file_format.interdiction:
        words.append("They are in the interdiction dialect, and stand for this program.")
    if isinstance(case, MmclbpCase):
        words += [f"They are written with {', '.join(case.variations)}."] * bool(case.variations)
        words.append(_MMCLBP)
    yield " ".join(words)
    if max(case.program.matrix.shape) <= _MOST_SHOWN:
        yield _block(algebra(case.program))
        yield "Among the follower's optimal replies, the one that is best for the leader counts."


def _what_happened(trial: Trial) -> Iterator[str]:
    record, values = trial.record, trial.run.outcome.values
    facts = {"objective": record.objective, "bound": record.bound}
    said = [f"status {record.status}"]
    said += [f"{name} {value:.10g}" for name, value in facts.items() if value is not None]
    yield "## What happened"
    yield (
        "`sh command.sh` runs the solver, and `solver.log` is what it printed: "
        + ", ".join(said)
        + "."
    )
    lines = [f"{trial.symptom.result}: {record.reason or trial.symptom.words}"]
    if trial.symptom == HANG:
        lines = [
            f"no answer after {record.solve_s:.1f} s, of which {record.cpu_s:.1f} s on the CPU"
        ]
    names = trial.case.program.column_names
    if values is not None and len(names) <= _MOST_SHOWN:
        lines.append("its point: " + ", ".join(f"{n} = {spell(values.get(n, 0))}" for n in names))
    yield _block([" ".join(line.split()) for line in lines])
    if values is not None:
        yield explain_by_tolerance(trial.case.program, values)


def _right_answer(trial: Trial) -> Iterator[str]:
    expected = trial.case.expected
    check = "`bench verify model.mps --solution {}` checks it."
    yield "## The right answer"
    if expected.answer is Answer.OPTIMAL and expected.solution is not None:
        point = ", ".join(f"{name} = {value:.10g}" for name, value in expected.solution.items())
        where = f", at {point}" * (len(expected.solution) <= _MOST_SHOWN)
        yield f"The optimum is {expected.value:.10g}{where}. {check.format(OPTIMAL)}"
    elif expected.answer is Answer.INFEASIBLE:
        yield "There is no bilevel feasible solution."
    elif expected.answer is Answer.UNBOUNDED:
        yield "The leader's objective is unbounded over the bilevel feasible solutions."
    elif expected.value is not None:
        yield f"There is a solution of value {expected.value:.10g}. {check.format(FEASIBLE)}"
    else:
        yield "It is not known."
    steps = list(expected.steps)
    if len(steps) > _MOST_STEPS:
        steps[_MOST_STEPS - 2 : -1] = [f"(and {len(steps) - _MOST_STEPS + 1} more decisions)"]
    yield "\n".join(f"- {step}" for step in steps)


def _cures(cures: Sequence[str]) -> Iterator[str]:
    if cures:
        yield "## What makes it go away"
        yield "Each of these changes alone lets the solver give the right answer."
        yield "\n".join(
            f"- {words.title}: {words.cure}." + " This changes the program." * (not words.is_exact)
            for words in (WORDING[name] for name in cures)
        )


def _log(trial: Trial) -> str:
    """A hang can print the same lines without end."""
    lines, kept = trial.run.log.splitlines(keepends=True), _HANG_LOG_LINES
    if trial.symptom == HANG and len(lines) > 2 * kept:
        lines[kept:-kept] = ["[lines left out]\n"]
    return "".join(lines)


def _block(lines: Sequence[str]) -> str:
    return "\n".join(f"    {line}" for line in lines)


def _code(text: str) -> str:
    """Markdown that shows `text` as it is."""
    fence = "`" * (text.count("`") + 1)
    return f"{fence} {text} {fence}" if "`" in text else f"`{text}`"
