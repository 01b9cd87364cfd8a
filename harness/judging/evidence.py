"""The verdict rules: what the evidence on an instance says of one run."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from bench.harness.judging.margins import Margin, Value, margin
from bench.harness.judging.primal_integral import primal_integral
from bench.harness.reference import Answer
from bench.harness.store.finding import Finding
from bench.harness.store.manifest import InstanceEntry, Manifest
from bench.harness.store.record import Record, Verdict
from bench.mps_export.words import spell_apart
from bench.solvers.logs import mibs
from bench.solvers.outcome import Status
from bench.solvers.searches import search_of_name

Objection = tuple[Verdict, str]


class Evidence:
    """All that is known of one instance's optimum. Values are turned so that lower is better."""

    def __init__(
        self, runs: Sequence[Record], instance: InstanceEntry, manifest: Manifest | None = None
    ) -> None:
        self.instance, self._solvers = instance, manifest.solvers if manifest else {}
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
        if instance.proof is not None and (cost := instance.proof.objective) is not None:
            solutions.append(Value(self.sign * cost, math.ulp(cost), "the certificate's solution"))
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
            if instance.no_reference not in (Answer.UNBOUNDED, Answer.NOT_ATTAINED)
        ]

    def in_own_sense(self, value: Value) -> Value:
        return value if math.isinf(value.value) else replace(value, value=self.sign * value.value)

    def reference_for(self, run: Record) -> Value | None:
        """The known optimum, or else that of a solver with another search."""
        if self.known and self.known.source != run.solver:
            return self.known
        search = self._search(run.solver)
        return next((proof for proof in self.proofs if self._search(proof.source) != search), None)

    def _search(self, solver: str) -> str:
        entry = self._solvers.get(solver)
        return (entry and entry.search) or search_of_name(solver) or solver

    def _without_reference(self, run: Record) -> str:
        twin = next((proof.source for proof in self.proofs if proof.source != run.solver), None)
        if self.instance.no_reference == Answer.NOT_ATTAINED:
            return "the infimum is not attained, so no solution is exactly optimal"
        agrees = f": {twin} agrees, but it shares this solver's search" if twin else ""
        return f"there is no reference to settle the claim{agrees}"

    def integral(self, run: Record, time_limit: float) -> float | None:
        """The primal integral, unless no solution is known or the run's were not timed."""
        has_run = run.status not in (Status.UNSUPPORTED, Status.UNAVAILABLE)
        if not has_run or self.best is None or math.isinf(self.best.value):
            return None
        if run.cost is None:  # Incumbents count only if the last of them was handed over.
            return time_limit
        if not run.progress:
            return None
        best, claim = self.in_own_sense(self.best).value, self._claim(run)
        # What rounding leaves between two equal values must not add up over a long limit.
        if claim and run.objective is not None and not self._beaten(claim):
            best = run.objective
        return primal_integral(run.progress, best, time_limit)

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
            return Verdict.UNCHECKED, self.overruled or self._without_reference(run)
        remarks = self.overruled or run.finding, self._rounded_reference(run, reference)
        return Verdict.CORRECT, "; ".join(filter(None, remarks))

    def _objections(self, run: Record) -> Iterator[Objection]:
        best, known, exact = self.best, self.known, self.instance.no_reference
        if exact == Answer.UNBOUNDED and run.status.is_closed:
            yield Verdict.WRONG, f"called {run.status}, but the leader's objective is unbounded"
        if exact == Answer.NOT_ATTAINED and run.status is Status.INFEASIBLE:
            yield Verdict.WRONG, "called infeasible, but the exact reference has a solution"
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
        exact = Evidence([], replace(self.instance, optimum=strict, strict_optimum=None))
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
