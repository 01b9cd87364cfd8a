"""Results arranged by instance and solver, with a series in every place."""

import math
from dataclasses import dataclass

from bench.harness.report.series import Series, State, all_series
from bench.harness.results.manifest import InstanceEntry, Manifest, SolverEntry
from bench.harness.results.record import Record, Verdict
from bench.harness.results.results import Results
from bench.solvers.outcome import Status


@dataclass(frozen=True)
class Optimum:
    """An infinite `value` means infeasible. An unconfirmed one is a solver's own word."""

    value: float
    source: str
    error: float = 0.0
    confirmed: bool = True

    def agrees_with(self, other: "Optimum") -> bool:
        """Beyond the printing `error`, only fractional values get a MIP solver's tolerance."""
        if math.isinf(self.value) or math.isinf(other.value):
            return math.isinf(self.value) and math.isinf(other.value)
        whole = self.value % 1 == other.value % 1 == 0
        printing = self.error + other.error
        return math.isclose(self.value, other.value, rel_tol=0 if whole else 1e-6, abs_tol=printing)


@dataclass(frozen=True)
class Comparison:
    """`active` lists the solvers that ran at all."""

    manifest: Manifest
    records: list[Record]
    instances: dict[str, InstanceEntry]
    solvers: dict[str, SolverEntry]
    active: list[str]
    series: dict[tuple[str, str], Series]

    @property
    def baseline(self) -> str | None:
        return self.manifest.baseline if self.manifest.baseline in self.active else None

    @property
    def rivals(self) -> list[str]:
        """The solvers that have a slowdown."""
        return [name for name in self.active if name != self.baseline] if self.baseline else []

    def column(self, solver: str) -> list[Series]:
        return [self.series[instance, solver] for instance in self.instances]

    def optimum(self, instance: str) -> Optimum | None:
        entry = self.instances[instance]
        if entry.optimum_source:
            value = math.inf if entry.optimum is None else entry.optimum
            return Optimum(value, entry.optimum_source, entry.optimum_error)
        runs = [run for name in self.active for run in self.series[instance, name].solved_runs]
        for run in runs:
            if run.verdict is Verdict.CORRECT and run.reference is not None:
                return Optimum(run.reference, run.reference_source, run.rounding)
        claims = [claim for run in runs if (claim := _claim(run))]
        return claims[0] if claims and all(map(claims[0].agrees_with, claims)) else None


def _claim(run: Record) -> Optimum | None:
    value = math.inf if run.status is Status.INFEASIBLE else run.objective
    return None if value is None else Optimum(value, run.solver, run.rounding, confirmed=False)


def arrange(results: Results) -> Comparison:
    """In the manifest's order. A run that the manifest does not list is shown all the same."""
    instances = dict(results.manifest.instances)
    solvers = dict(results.manifest.solvers)
    for run in results.records:
        if run.instance not in instances:
            instances[run.instance] = InstanceEntry("", run.m, run.n, run.seed)
        if run.solver not in solvers:
            solvers[run.solver] = SolverEntry()
    series = all_series(results)
    for solver, entry in solvers.items():
        absent = Series(State.UNAVAILABLE if entry.missing else State.MISSING)
        for instance in instances:
            series.setdefault((instance, solver), absent)
    ran = {solver for (_, solver), found in series.items() if found.ran}
    active = [solver for solver in solvers if solver in ran]
    return Comparison(results.manifest, results.records, instances, solvers, active, series)
