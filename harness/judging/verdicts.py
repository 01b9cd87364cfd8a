"""The verdict rules: from the checked runs on an instance to a verdict on each."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from bench.harness.judging.margins import Margin, Value, margin
from bench.harness.store.finding import Finding
from bench.harness.store.manifest import InstanceEntry
from bench.harness.store.record import Record, Verdict
from bench.mps_export.words import spell_apart
from bench.solvers.logs import mibs
from bench.solvers.outcome import Status

Objection = tuple[Verdict, str]


def judge_all(records: Iterable[Record], instances: Mapping[str, InstanceEntry]) -> list[Record]:
    by_instance = defaultdict(list)
    for record in records:
        by_instance[record.instance].append(record)
    return [run for name, runs in by_instance.items() for run in judge(runs, instances[name])]


def judge(runs: Sequence[Record], instance: InstanceEntry) -> list[Record]:
    """The runs on one instance, each with its verdict and reference."""
    if instance.misread:
        reason = f"it is about another program than the files mean: {instance.misread}"
        unjudged = {"verdict": Verdict.UNCHECKED, "reference": None, "reference_source": ""}
        return [replace(run, reason=reason, **unjudged) for run in runs]  # type: ignore[arg-type]
    evidence = _Evidence(runs, instance)
    judged = []
    for run in runs:
        reference = evidence.reference_for(run)
        verdict, reason = evidence.verdict(run, reference)
        own = reference and evidence.in_own_sense(reference)
        value, source = (own.value, own.source) if own else (None, "")
        judged.append(
            replace(run, verdict=verdict, reason=reason, reference=value, reference_source=source)
        )
    return judged


def standing_optimum(runs: Sequence[Record], instance: InstanceEntry) -> Value | None:
    """The known optimum in the leader's own sense, unless a verified solution overrules it."""
    evidence = _Evidence(runs, instance)
    return None if instance.misread else evidence.known and evidence.in_own_sense(evidence.known)


class _Evidence:
    """All that is known of one instance's optimum. Values are turned so that lower is better."""

    def __init__(self, runs: Sequence[Record], instance: InstanceEntry) -> None:
        self.instance = instance
        self.sign = -1 if instance.maximize else 1
        verified = [
            (run, Value(self.sign * run.cost, run.cost_error, run.solver))
            for run in runs
            if run.check is Finding.FEASIBLE and run.cost is not None
        ]
        solutions = [solution for _, solution in verified]
        given = instance.incumbent
        if given is not None and given.finding is Finding.FEASIBLE and given.cost is not None:
            solutions.append(Value(self.sign * given.cost, given.error, "the solution in res.json"))
        self.known, self.overruled = None, ""
        if instance.optimum_source:
            value = math.inf if instance.optimum is None else self.sign * instance.optimum
            known = Value(value, instance.optimum_error, instance.optimum_source)
            # A verified solution outranks any figure that we were told.
            if any(margin(solution, known, instance) for solution in solutions):
                self.overruled = f"{self._cite(known)}, which a verified solution beats"
            else:
                self.known = known
        attained = [*filter(None, [self.known]), *solutions]
        self.best = min(attained, key=lambda found: found.value + found.error, default=None)
        self.proofs = [
            solution
            for run, solution in verified
            if run.status is Status.OPTIMAL and not run.gap and not self._beaten(solution)
        ]

    def in_own_sense(self, value: Value) -> Value:
        return value if math.isinf(value.value) else replace(value, value=self.sign * value.value)

    def reference_for(self, run: Record) -> Value | None:
        candidates = [*filter(None, [self.known]), *self.proofs]
        return next((proof for proof in candidates if proof.source != run.solver), None)

    def verdict(self, run: Record, reference: Value | None) -> tuple[Verdict, str]:
        if run.check in (Finding.INFEASIBLE, Finding.MISPRICED):
            return Verdict.WRONG, run.finding
        objections = list(self._objections(run))
        if reason := next((why for verdict, why in objections if verdict is Verdict.WRONG), ""):
            if self._right_without_tolerance(run):
                return Verdict.BORDERLINE, f"{reason}, but only within the target's tolerance"
            return Verdict.WRONG, reason
        if run.check is Finding.UNDECIDED:
            return Verdict.UNCHECKED, run.finding
        if run.check is Finding.BORDERLINE:
            return Verdict.BORDERLINE, run.finding
        if objections:
            return objections[0]

        if run.check is not Finding.FEASIBLE and run.status is not Status.INFEASIBLE:
            return Verdict.UNCHECKED, run.finding or "it gave no solution"
        if run.status.is_closed and reference is None:
            return Verdict.UNCHECKED, self.overruled or "there is no reference to settle the claim"
        remarks = self.overruled or run.finding, self._rounded_reference(run, reference)
        return Verdict.CORRECT, "; ".join(filter(None, remarks))

    def _objections(self, run: Record) -> Iterator[Objection]:
        best, known = self.best, self.known
        if run.status is Status.INFEASIBLE:
            if best is not None and best.value < math.inf:
                yield Verdict.WRONG, f"called infeasible, but {self._cite(best)}"
            elif self.instance.m:
                yield Verdict.WRONG, "called infeasible, but blocking all is feasible"
            return
        if (claim := self._claim(run)) is not None:
            if run.status is Status.OPTIMAL:
                yield from self._if_beaten(run, claim, "{} is called optimal, but {}")
            # A borderline solution may well cost less than any feasible one.
            if known and run.check is not Finding.BORDERLINE:
                reason = f"no solution has {self._spell(claim, known)}: {self._cite(known, claim)}"
                yield from _graded(margin(claim, known, self.instance), reason)
        if run.bound is not None:
            error = run.rounding if run.bound_rounding is None else run.bound_rounding
            bound = Value(self.sign * run.bound, error, run.solver, is_priced=False)
            yield from self._if_beaten(run, bound, "the bound {} passes the optimum: {}")

    def _if_beaten(self, run: Record, claim: Value, wording: str) -> Iterator[Objection]:
        """The objection to a `claim` that nothing is better, if something is."""
        if self.best is None or not (lead := self._beaten(claim)):
            return
        reason = wording.format(self._spell(claim, self.best), self._cite(self.best, claim))
        gap = _gap(run)
        if gap and self._beaten(replace(claim, error=claim.error + gap)) is not Margin.CLEAR:
            yield Verdict.BORDERLINE, f"{reason}, which is within the solver's gap"
        elif lead is Margin.WITHIN_TOLERANCE and self.best is self.known and self.known.error:
            yield Verdict.UNCHECKED, f"{reason}, a figure that may be off by that much"
        else:
            yield from _graded(lead, reason)

    def _claim(self, run: Record) -> Value | None:
        if run.cost is not None:
            return Value(self.sign * run.cost, run.cost_error, run.solver)
        if run.objective is not None:
            return Value(self.sign * run.objective, run.rounding, run.solver, is_priced=False)
        return None

    def _right_without_tolerance(self, run: Record) -> bool:
        """The files state the target alone, so a solver that reads them may hold to it strictly."""
        strict = self.instance.strict_optimum
        if strict is None or not run.reads_files or run.check is not Finding.FEASIBLE:
            return False
        exact = _Evidence([], replace(self.instance, optimum=strict, strict_optimum=None))
        objections = exact._objections(replace(run, cost=max(run.cost or 0, strict)))
        return all(verdict is not Verdict.WRONG for verdict, _ in objections)

    def _rounded_reference(self, run: Record, reference: Value | None) -> str:
        """A remark where a claim of optimality is confirmed only to the reference's digits."""
        claim = self._claim(run)
        if run.status is not Status.OPTIMAL or claim is None or reference is not self.known:
            return ""
        if reference is None or not margin(replace(reference, error=0), claim, self.instance):
            return ""
        return f"optimal as far as the digits show: {self._cite(reference)} ± {reference.error:.1g}"

    def _beaten(self, value: Value) -> Margin:
        return Margin.NONE if self.best is None else margin(self.best, value, self.instance)

    def _spell(self, value: Value, beside: Value | None) -> str:
        other = math.nan if beside is None else self.sign * beside.value
        return spell_apart(self.sign * value.value, other)[0]

    def _cite(self, value: Value, beside: Value | None = None) -> str:
        if math.isinf(value.value):
            return f"{value.source} has it as infeasible"
        return f"{value.source} has {self._spell(value, beside)}"


def _graded(lead: Margin, reason: str) -> Iterator[Objection]:
    if lead is Margin.CLEAR:
        yield Verdict.WRONG, reason
    elif lead is Margin.WITHIN_TOLERANCE:
        yield Verdict.BORDERLINE, f"{reason}, which is within a MIP solver's tolerance"


def _gap(run: Record) -> float:
    """Where a stored run of MibS has no gap, MibS ran with its default one."""
    if run.gap is None and run.solver == "mibs" and run.status is Status.OPTIMAL:
        return mibs.DEFAULT_GAP * abs(run.objective or 0)
    return run.gap or 0.0
