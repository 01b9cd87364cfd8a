"""From checked runs to verdicts. Values are turned so that lower is better."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from bench.harness.results.manifest import InstanceEntry
from bench.harness.results.record import Check, Record, Verdict
from bench.mmclbp.instance import TOLERANCE
from bench.solvers.outcome import Status

_MIP_TOLERANCE = 1e-6


@dataclass(frozen=True)
class _Evidence:
    """A value that some solution has, or infinity for "no solution exists"."""

    value: float
    error: float
    source: str


def judge_all(records: Iterable[Record], instances: Mapping[str, InstanceEntry]) -> list[Record]:
    by_instance = defaultdict(list)
    for record in records:
        by_instance[record.instance].append(record)
    return [run for name, runs in by_instance.items() for run in judge(runs, instances[name])]


def judge(runs: Sequence[Record], instance: InstanceEntry) -> list[Record]:
    """The runs on one instance, each with its verdict and reference."""
    court = _Court(runs, instance)
    judged = []
    for run in runs:
        reference = court.reference_for(run)
        verdict, reason = court.verdict(run, reference)
        value, source = (
            (court.sign * reference.value, reference.source) if reference else (None, "")
        )
        if value is not None and math.isinf(value):
            value = math.inf
        judged.append(
            replace(run, verdict=verdict, reason=reason, reference=value, reference_source=source)
        )
    return judged


class _Court:
    def __init__(self, runs: Sequence[Record], instance: InstanceEntry) -> None:
        self.instance = instance
        self.sign = -1 if instance.maximize else 1
        verified = [
            (run, _Evidence(self.sign * run.cost, run.cost_error, run.solver))
            for run in runs
            if run.check is Check.FEASIBLE and run.cost is not None
        ]
        solutions = [solution for _, solution in verified]
        self.known, self.overruled = None, ""
        if instance.optimum_source:
            value = math.inf if instance.optimum is None else self.sign * instance.optimum
            known = _Evidence(value, instance.optimum_error, instance.optimum_source)
            # A verified solution outranks any figure that we were told.
            if any(self._beats(solution, known.value, known.error) for solution in solutions):
                self.overruled = f"{self._cite(known)}, which a verified solution beats"
            else:
                self.known = known
        attained = [*filter(None, [self.known]), *solutions]
        self.best = min(attained, key=lambda found: found.value + found.error, default=None)
        self.proofs = [
            solution
            for run, solution in verified
            if run.status is Status.OPTIMAL and not self._beaten(solution.value, solution.error)
        ]

    def reference_for(self, run: Record) -> _Evidence | None:
        candidates = [*filter(None, [self.known]), *self.proofs]
        return next((proof for proof in candidates if proof.source != run.solver), None)

    def verdict(self, run: Record, reference: _Evidence | None) -> tuple[Verdict, str]:
        if run.check in (Check.INFEASIBLE, Check.MISPRICED):
            return Verdict.WRONG, run.finding
        if objection := self._objection(run):
            if self._right_without_tolerance(run):
                return Verdict.BORDERLINE, f"{objection}, but only within the target's tolerance"
            return Verdict.WRONG, objection
        if run.check is Check.BORDERLINE:
            return Verdict.BORDERLINE, run.finding

        closed = run.status in (Status.OPTIMAL, Status.INFEASIBLE)
        if run.check is not Check.FEASIBLE and run.status is not Status.INFEASIBLE:
            return Verdict.UNCHECKED, run.finding or "it gave no solution"
        if closed and reference is None:
            return Verdict.UNCHECKED, self.overruled or "there is no reference to settle the claim"
        return Verdict.CORRECT, self.overruled or run.finding

    def _objection(self, run: Record) -> str:
        best = self.best
        if run.status is Status.INFEASIBLE:
            if best is not None and best.value < math.inf:
                return f"called infeasible, but {self._cite(best)}"
            return "called infeasible, but blocking all is feasible" if self.instance.m else ""

        claim = self._claim(run)
        if claim is not None and best is not None:
            stated = f"{self.sign * claim.value:.10g}"
            if run.status is Status.OPTIMAL and self._beaten(claim.value, claim.error):
                return f"{stated} is called optimal, but {self._cite(best)}"
            # A borderline solution may well cost less than any feasible one.
            impossible = self.known and self._beats(claim, self.known.value, self.known.error)
            if self.known and impossible and run.check is not Check.BORDERLINE:
                return f"no solution has {stated}: {self._cite(self.known)}"
        if run.bound is not None and best is not None:
            error = run.rounding + _MIP_TOLERANCE * abs(run.bound)
            if self._beaten(self.sign * run.bound, error):
                return f"the bound {run.bound:.10g} passes the optimum: {self._cite(best)}"
        return ""

    def _claim(self, run: Record) -> _Evidence | None:
        if run.cost is not None:
            return _Evidence(self.sign * run.cost, run.cost_error, run.solver)
        if run.objective is not None:
            return _Evidence(self.sign * run.objective, run.rounding, run.solver)
        return None

    def _right_without_tolerance(self, run: Record) -> bool:
        """The files state the target alone, so a solver that reads them may hold to it strictly."""
        strict = self.instance.strict_optimum
        if strict is None or not run.reads_files or run.check is not Check.FEASIBLE:
            return False
        exact = replace(self.instance, optimum=strict, strict_optimum=None)
        return not _Court([], exact)._objection(replace(run, cost=max(run.cost or 0, strict)))

    def _beaten(self, value: float, error: float) -> bool:
        return self.best is not None and self._beats(self.best, value, error)

    def _beats(self, found: _Evidence, value: float, error: float) -> bool:
        if math.isinf(found.value) or math.isinf(value):
            return found.value < value
        # A blocking's cost is a plain sum. A general program's rests on solvers' tolerances.
        size = max(abs(found.value), abs(value))
        slack = TOLERANCE * size if self.instance.m else _MIP_TOLERANCE * max(size, 1)
        return found.value < value - slack - error - found.error

    def _cite(self, evidence: _Evidence) -> str:
        if math.isinf(evidence.value):
            return f"{evidence.source} has it as infeasible"
        return f"{evidence.source} has {self.sign * evidence.value:.10g}"
