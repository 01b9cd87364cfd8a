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
    confirmed: bool = True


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
            return Optimum(value, entry.optimum_source)
        runs = [run for name in self.active for run in self.series[instance, name].runs]
        claims = [
            (run, claim)
            for run in runs
            if run.solved and (claim := _claim(run)) is not None
            if self.series[instance, run.solver].state is not State.WRONG
        ]
        for run, _ in claims:
            if run.verdict is Verdict.CORRECT and run.reference is not None:
                return Optimum(run.reference, run.reference_source)
        if claims and all(same_value(claim, claims[0][1]) for _, claim in claims):
            return Optimum(claims[0][1], claims[0][0].solver, confirmed=False)
        return None


def _claim(run: Record) -> float | None:
    return math.inf if run.status is Status.INFEASIBLE else run.objective


def same_value(a: float, b: float) -> bool:
    """Equal to the six digits that external solvers print."""
    return math.isclose(a, b, rel_tol=1e-5) or (math.isinf(a) and math.isinf(b))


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
