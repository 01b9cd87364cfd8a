"""Any solver on one general program."""

from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from bench.common.errors import Interrupted
from bench.common.text import printable
from bench.harness.judging.certificates import ProgramCheck
from bench.harness.judging.verdicts import judge
from bench.harness.prepared import PreparedProgram
from bench.harness.running.proving import certified
from bench.harness.solving.one_run import entry_for, judged, run_alone
from bench.harness.store.finding import Finding
from bench.harness.store.record import Record, Verdict
from bench.mps_export.program import BilevelProgram
from bench.solvers.interface import Solver
from bench.solvers.outcome import Outcome, Status
from bench.solvers.settings import Settings

_FIGURES = ("solver", "status", "objective", "bound", "solve_s")
_JUDGEMENT = ("verdict", "verdict_reason", "reference_source")


@dataclass(frozen=True)
class ProgramAnswer:
    """A solver's answer on a general program. What the solver did not give is None.

    `values` has the columns that are not zero, and `finding` is what the check made of them.
    `reason` is what the check saw, or why the solver failed. `verdict` rests on the optimum of
    `reference_source`, if there is one, and `verdict_reason` explains it. `certificate` is what
    the certificate proves, if one was asked for.
    """

    solver: str
    status: Status
    objective: float | None
    bound: float | None
    solve_s: float | None
    values: dict[str, float] | None
    finding: Finding
    reason: str
    verdict: Verdict
    verdict_reason: str = ""
    reference_source: str = ""
    certificate: ProgramCheck | None = None

    @property
    def feasible(self) -> bool:
        return self.finding is Finding.FEASIBLE

    @property
    def wrong(self) -> bool:
        return self.verdict is Verdict.WRONG

    def as_json(self) -> dict[str, Any]:
        """What `bench solve MODEL --json` prints."""
        figures = {name: getattr(self, name) for name in _FIGURES}
        found = {"check": self.finding, "reason": self.reason, "values": self.values}
        proof = {"certificate": asdict(self.certificate)} if self.certificate else {}
        return figures | found | proof | {name: getattr(self, name) for name in _JUDGEMENT}

    def __str__(self) -> str:
        figures = {name: getattr(self, name) for name in _FIGURES}
        figures["solve_s"] = self.solve_s and round(self.solve_s, 3)
        lines = [f"{name:<10} {_spelt(x)}" for name, x in figures.items() if x is not None]
        lines.insert(1, f"{'position':<10} optimistic: the follower's ties go the leader's way")
        if self.status.is_closed or self.wrong:
            why = self.verdict_reason or f"by the {self.reference_source}"
            lines.append(f"{'verdict':<10} {self.verdict}: {printable(why)}")
        if self.certificate is not None:
            found = "checked" if self.certificate.valid else "none"
            lines.append(f"{'proof':<10} {found}: {self.certificate.reason}")
        if self.values is not None:
            lines.append(f"{'solution':<10} {self.finding}{self.reason and ': '}{self.reason}")
            lines += [f"  {printable(name)} = {_spelt(x)}" for name, x in self.values.items()]
        return "\n".join(lines)


def solve_program(
    program: BilevelProgram, solver: Solver, settings: Settings, certificate: Path | None = None
) -> ProgramAnswer:
    prepared = PreparedProgram(program)
    try:
        outcome = run_alone(prepared, solver, settings)
    except Interrupted as interruption:
        so_far: Outcome = interruption.best
        raise Interrupted(_answer(so_far, judged(prepared, solver, so_far, settings))) from None
    if certificate is None:
        return _answer(outcome, judged(prepared, solver, outcome, settings))
    record = prepared.record("", solver, outcome, settings.time_limit)
    entry = entry_for(prepared, outcome)
    try:
        entry, check = certified(entry, program, certificate, outcome.values, settings.time_limit)
    except KeyboardInterrupt:
        raise Interrupted(_answer(outcome, judge([record], entry)[0])) from None
    return replace(_answer(outcome, judge([record], entry)[0]), certificate=check)


def _answer(outcome: Outcome, record: Record) -> ProgramAnswer:
    values = outcome.values
    return ProgramAnswer(
        solver=record.solver,
        status=record.status,
        objective=record.objective,
        bound=record.bound,
        solve_s=record.solve_s,
        values=None if values is None else {name: float(x) for name, x in values.items() if x},
        finding=record.check,
        reason=record.finding,
        verdict=record.verdict,
        verdict_reason=record.reason,
        reference_source=record.reference_source,
    )


def _spelt(figure: object) -> str:
    return f"{figure:.10g}" if isinstance(figure, float) else printable(figure)
