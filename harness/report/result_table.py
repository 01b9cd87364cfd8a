"""The result table: a series of runs for each instance and solver."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from bench.common.collector import collector_paused
from bench.harness.judging.margins import Margin, Value, margin
from bench.harness.judging.verdicts import standing_optimum
from bench.harness.report.series import Series, summarise
from bench.harness.report.view import WHOLE, View, viewed_manifest
from bench.harness.report.wording import number
from bench.harness.store.manifest import InstanceEntry, Manifest, Setting, SolverEntry
from bench.harness.store.record import Record, Verdict
from bench.harness.store.results import Results
from bench.solvers.outcome import Status


@dataclass(frozen=True)
class Optimum(Value):
    """An optimal value in the leader's sense. Not `confirmed` if only its solver claims it."""

    confirmed: bool = True

    def agrees_with(self, other: "Optimum") -> bool:
        """Whether the two differ by no more than their digits and a solver's tolerance explain."""
        lower, higher = sorted((self, other), key=lambda optimum: optimum.value)
        return margin(lower, higher, InstanceEntry("")) is not Margin.CLEAR


@dataclass(frozen=True)
class ResultTable:
    """The `series` by (instance, solver), and the `active` solvers: those that ran at all.

    The `witnesses` of an instance's optimum are all its series, even those that the view hides.
    """

    folder: Path
    manifest: Manifest
    active: list[str]
    series: dict[tuple[str, str], Series]
    witnesses: dict[str, list[Series]]
    records: list[Record]
    view: View
    _optima: dict[str, Optimum | None] = field(default_factory=dict)

    @property
    def instances(self) -> dict[str, InstanceEntry]:
        return self.manifest.instances

    @property
    def solvers(self) -> dict[str, SolverEntry]:
        return self.manifest.solvers

    @cached_property
    def shown(self) -> list[str]:
        """The active solvers, without those that took no instance if another one did."""
        took = [
            name
            for name in self.active
            if any(s.ran and s.outcome is not Status.UNSUPPORTED for s in self.column(name))
        ]
        return took or self.active

    @property
    def baseline(self) -> str | None:
        return self.manifest.baseline if self.manifest.baseline in self.shown else None

    @property
    def compared(self) -> list[str]:
        """The shown solvers other than the baseline, or none if the baseline did not run."""
        return [name for name in self.shown if name != self.baseline] if self.baseline else []

    @cached_property
    def common(self) -> list[str]:
        """The instances that every solver ran. A mean over others would favour some solver."""
        return [
            instance
            for instance in self.instances
            if all(self.series[instance, name].comparable for name in self.shown)
        ]

    @cached_property
    def settings(self) -> dict[str, Setting]:
        """The machines and limits that these runs had, by their letter."""
        used = {series.setting for series in self.series.values() if series.ran} or {""}
        return {key: setting for key, setting in self.manifest.settings.items() if key in used}

    @property
    def is_mixed(self) -> bool:
        return len(self.settings) > 1

    @property
    def longest_limit(self) -> float:
        return max(setting.limits.time_s for setting in self.settings.values())

    @property
    def limit_in_words(self) -> str:
        limits = sorted({setting.limits.time_s for setting in self.settings.values()})
        return f"the limit of {' or '.join(map(number, limits))} s"

    def column(self, solver: str) -> list[Series]:
        return self._columns[solver]

    @cached_property
    def _columns(self) -> dict[str, list[Series]]:
        return {name: [self.series[i, name] for i in self.instances] for name in self.solvers}

    def optimum(self, instance: str) -> Optimum | None:
        """The known optimum, else a confirmed one, else the value that all solvers claim."""
        if instance not in self._optima:
            self._optima[instance] = self._find_optimum(instance)
        return self._optima[instance]

    def _find_optimum(self, instance: str) -> Optimum | None:
        found = self.witnesses.get(instance, [])
        runs = [run for series in found for run in series.runs]
        if known := standing_optimum(runs, self.instances[instance]):
            return Optimum(known.value, known.error, known.source)
        runs = [run for series in found for run in series.solved_runs]
        for run in runs:
            if run.verdict is Verdict.CORRECT and run.reference is not None:
                return Optimum(run.reference, run.rounding, run.reference_source)
        claims = [claim for run in runs if (claim := _claim(run))]
        return claims[0] if claims and all(map(claims[0].agrees_with, claims)) else None


def _claim(run: Record) -> Optimum | None:
    value = math.inf if run.status is Status.INFEASIBLE else run.objective
    return None if value is None else Optimum(value, run.rounding, run.solver, confirmed=False)


@collector_paused()
def result_table(results: Results, view: View = WHOLE) -> ResultTable:
    manifest = viewed_manifest(results, view)
    limits = {key: setting.limits.time_s for key, setting in manifest.settings.items()}
    runs_of = defaultdict(list)
    for run in results.records:
        if run.instance in manifest.instances:
            runs_of[run.instance, run.solver].append(run)
    series, witnesses = {}, defaultdict(list)
    for (instance, solver), runs in runs_of.items():
        found = summarise(runs, limits[runs[0].setting], view.count_borderline)
        witnesses[instance].append(found)
        if solver in manifest.solvers:
            series[instance, solver] = found
    records = [run for key in series for run in runs_of[key]]
    for solver, entry in manifest.solvers.items():
        absent = Series(Status.UNAVAILABLE if entry.missing else None)
        for instance in manifest.instances:
            series.setdefault((instance, solver), absent)
    ran = {solver for (_, solver), found in series.items() if found.ran}
    active = [name for name in manifest.solvers if name in ran]
    return ResultTable(results.folder, manifest, active, series, witnesses, records, view)
