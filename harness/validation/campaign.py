"""A validation from end to end: run the cases, find the causes, write the reports."""

import json
import math
import shutil
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Protocol

from bench.common.errors import SolverError
from bench.common.files import write_text
from bench.harness.running.executor import Executor
from bench.harness.running.pool import pool_for
from bench.harness.running.probing import probe
from bench.harness.store.manifest import SolverEntry
from bench.harness.validation.cases.families import GENERAL, Reader, find_families
from bench.harness.validation.explaining.investigation import Investigation
from bench.harness.validation.reports.bug_report import BugReports
from bench.harness.validation.reports.command import Commands
from bench.harness.validation.reports.folder import JUNIT, SUMMARY, SUMMARY_JSON, claim_folder
from bench.harness.validation.reports.for_machines import as_json, as_junit
from bench.harness.validation.reports.summary import as_text, shrunk_size
from bench.harness.validation.results import CaseResult, Cause, Results
from bench.harness.validation.runner import Runner
from bench.harness.validation.sources.adaptive import Adaptive
from bench.harness.validation.sources.generated import Generated
from bench.harness.validation.sources.replay import Replay
from bench.harness.validation.sources.rewritten import Rewritings
from bench.solvers.built_in import BENCH_VERSION
from bench.solvers.interface import Solver
from bench.solvers.runtime.cleanup import cleaning_up
from bench.solvers.settings import Deadline, Settings

DEFAULT_CASES = 4000
MOST_CASES = 10**6
_MOST_CASES_A_SECOND = 200


@dataclass(frozen=True)
class Campaign:
    """A validation's options. The cases are those stored in `replay`, or else generated.

    With `instances`, they are rewritings of those models, which `certify` has proved first.
    Of each cause, `most_shrunk` cases are shrunk. `build` describes the solver's build in words.
    """

    solver: Solver
    settings: Settings
    families: Sequence[str] | None = None
    instances: Sequence[Path] = ()
    replay: Path | None = None
    cases: int | None = None
    time_budget: float = math.inf
    seed: int = 0
    most_shrunk: int = 2
    jobs: int = 1
    out: Path | None = None
    build: str = ""
    certify: bool = False

    @property
    def has_default_size(self) -> bool:
        return self.cases is None and math.isinf(self.time_budget)


class Validation(Results):
    """The result of a validation, with its summary in each format."""

    @property
    def text(self) -> str:
        return as_text(self)

    def as_json(self) -> dict[str, Any]:
        return as_json(self)

    def as_junit(self) -> str:
        return as_junit(self)

    def __repr__(self) -> str:
        return self.text


class _Source(Protocol):
    @property
    def families(self) -> Mapping[str, bool]:
        """The rows of the table, and whether each applies to the solver."""

    def run(
        self, runner: Runner, executor: Executor, deadline: Deadline
    ) -> Iterator[tuple[int, CaseResult]]:
        """Each case's place in the source's order, and its result, as they end."""


def validate(campaign: Campaign) -> Validation:
    solver, settings, deadline = campaign.solver, campaign.settings, Deadline(campaign.time_budget)
    source, runner = _source(campaign), Runner(solver, settings)
    former = source.causes if isinstance(source, Replay) else None
    with cleaning_up(), pool_for([solver], campaign.jobs, lambda _: None) as pool:
        _, entries = probe(pool, [solver], settings.backend, [solver.name])
        title, reports = _title(solver, entries[solver.name], campaign.build), None
        if former is None or campaign.out is not None:
            folder = claim_folder(campaign.out, solver.name)
            reports = BugReports(folder, title, Commands(solver, settings))
        investigation, placed = Investigation(runner, pool, deadline), {}
        cases = investigation.book.cases
        if isinstance(source, Generated) and source.families.get(GENERAL):
            source = Adaptive(source, investigation, campaign.has_default_size)
        for place, result in source.run(runner, pool, deadline):
            placed[place] = cases[result.name] = result
            _report_found(result, reports)  # At once, so that an interrupt loses none.
        for place in sorted(placed):  # They ended in another order.
            cases[placed[place].name] = cases.pop(placed[place].name)
        investigation.confirm_hangs()
        causes = investigation.causes(campaign.most_shrunk) if former is None else []
    validation = Validation(
        title,
        campaign.seed,
        settings.time_limit,
        source.families,
        list(cases.values()),
        causes,
        None if reports is None else reports.root,
        former,
    )
    if reports is not None:
        for result in (r for r in placed.values() if r is not cases[r.name]):
            shutil.rmtree(reports.root / _found(result), ignore_errors=True)
            _report_found(cases[result.name], reports)
        _report_shrunk(causes, reports)
        write_text(reports.root / SUMMARY_JSON, json.dumps(validation.as_json(), indent=1) + "\n")
        write_text(reports.root / JUNIT, validation.as_junit())
        write_text(reports.root / SUMMARY, validation.text)
    return validation


def _source(campaign: Campaign) -> _Source:
    solver, count = campaign.solver, campaign.cases
    reader = Reader(solver.dialects, solver.reads_interdiction)
    if campaign.replay is not None:
        return Replay.read(campaign.replay, reader)
    if count is None and campaign.time_budget < math.inf:
        count = min(
            MOST_CASES, math.ceil(campaign.time_budget * campaign.jobs) * _MOST_CASES_A_SECOND
        )
    if campaign.instances:
        if not reader.dialects:
            raise SolverError(f"{solver.name} reads no MPS files, so it cannot take rewritten ones")
        models = Rewritings.read(campaign.instances, count, campaign.seed)
        return replace(models, certify=campaign.certify)
    generated = Generated(
        find_families(campaign.families), count or DEFAULT_CASES, campaign.seed, reader
    )
    if not any(generated.families.values()):
        raise SolverError(f"none of these families applies to {solver.name}")
    return generated


def _report_found(case: CaseResult, reports: BugReports | None) -> None:
    if reports is not None and case.trial is not None:
        reports.write(_found(case), case.trial, _origin(case))


def _found(case: CaseResult) -> str:
    return f"found/{case.name.replace('/', '-')}"


def _report_shrunk(causes: Sequence[Cause], reports: BugReports) -> None:
    for cause in causes:
        for shrunk in cause.shrunk:
            origin = f"{_origin(shrunk.original)} It was shrunk to {shrunk_size(shrunk)}."
            cures = shrunk.telling_cures(cause.features)
            reports.write(f"shrunk/{shrunk.original.name}", shrunk.trial, origin, cures)


def _origin(case: CaseResult) -> str:
    return f"bench {BENCH_VERSION} found this with `bench validate`, as {case.origin}."


def _title(solver: Solver, entry: SolverEntry, build: str) -> str:
    details = ", ".join(filter(None, (build, entry.backend, f"build {entry.build}")))
    return " ".join(f"{solver.name} {entry.version} ({details})".split())
