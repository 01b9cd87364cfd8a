"""A comparison from end to end: probe, prepare, run whatever is missing."""

import hashlib
import os
from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import replace

from bench.common.errors import InputError, SolverError
from bench.common.notices import notify
from bench.common.text import counted, printable
from bench.harness.grids.properties import CLASS
from bench.harness.grids.unpacking import by_archive
from bench.harness.judging.known_solutions import report_disagreement, with_evidence
from bench.harness.judging.stored import read_results
from bench.harness.judging.verdicts import judge, judge_all
from bench.harness.plan import Plan
from bench.harness.resuming import open_store
from bench.harness.running.executor import Executor
from bench.harness.running.jobs import RunJob, placed
from bench.harness.running.pool import pool_for
from bench.harness.running.preparing import LEAST_ALLOWANCE_S, Preparation
from bench.harness.running.probing import probe
from bench.harness.running.progress import run_with_progress
from bench.harness.running.proving import Proving
from bench.harness.running.slurm import on_cluster
from bench.harness.running.taking_over import check_source, taken_over
from bench.harness.store.folder import instance_folder
from bench.harness.store.manifest import (
    SolverEntry,
    is_proven_here,
)
from bench.harness.store.record import Record, Verdict
from bench.harness.store.results import Results
from bench.harness.store.store import Store, locked
from bench.solvers.outcome import Status
from bench.solvers.runtime.cleanup import cleaning_up


def compare(plan: Plan) -> tuple[Results, int]:
    """The plan's part of the folder, and the exit status."""
    digests = {case.name: case.digest() for case in plan.cases}
    owner = hashlib.sha256(os.fsencode(plan.folder.resolve())).hexdigest()[:16]
    source = None if plan.take_over is None else read_results(plan.take_over)
    with locked(plan.folder), cleaning_up(owner), _executor(plan) as executor:
        machine, solvers = probe(executor, plan.solvers, plan.settings.backend, plan.required)
        if source is not None:
            check_source(source, machine, plan.limits)
        store = open_store(plan, machine, solvers, digests)
        if plan.redo:
            notify("The old runs are deleted. If this command is cut short, resume without --redo.")
        unread = list(plan.unread)
        try:
            failures = _prepare(plan, store, executor, solvers, unread)
            if source is not None:
                _take_over(plan, store, source)
            failures += _run(plan, store, executor, solvers)
            failures += _prove(plan, store, executor) if plan.certify else 0
        finally:
            store.close()
    results = plan.select(store.results)
    _list_unread([by_archive(reason, plan.archives) for reason in dict.fromkeys(unread)], results)
    return results, _exit_status(plan, results.records, failures, bool(unread))


def _list_unread(reasons: list[str], results: Results) -> None:
    if reasons and results.manifest.instances:
        notify(f"{counted(len(reasons), 'file')} could not be read, and the rest were run:")
    for reason in reasons[: None if results.manifest.instances else -1]:
        notify(printable(reason))
    if reasons and not results.manifest.instances:
        raise InputError(reasons[-1])


def _exit_status(plan: Plan, records: list[Record], failures: int, has_unread: bool) -> int:
    """`failures` counts the jobs that stored nothing."""
    if any(record.verdict is Verdict.WRONG for record in records):
        return 1
    if has_unread:
        return 2
    crashed = any(record.status in (Status.ERROR, Status.OUT_OF_MEMORY) for record in records)
    have_run = {record.solver for record in records if record.status is not Status.UNSUPPORTED}
    return 3 if failures or crashed or set(plan.required) - have_run else 0


def _executor(plan: Plan) -> AbstractContextManager[Executor]:
    if plan.cluster is not None:
        return on_cluster(plan.cluster, plan.folder.absolute(), plan.settings)
    return pool_for(plan.solvers, plan.jobs, notify)


def _prepare(
    plan: Plan,
    store: Store,
    executor: Executor,
    solvers: Mapping[str, SolverEntry],
    unread: list[str],
) -> int:
    """The number of jobs that failed. Files that cannot be read are added to `unread`."""
    export = any(s.dialect and not solvers[s.name].missing for s in plan.solvers)
    entries = dict(store.manifest.instances)
    jobs = [
        Preparation(
            case,
            instance_folder(plan.folder.absolute(), case.name),
            entries.get(case.name),
            plan.permutations * export,
            plan.certify,
            plan.settings.time_limit,
        )
        for case in plan.cases
    ]
    jobs, failures = [job for job in jobs if job.needed], 0
    order = dict.fromkeys([*entries, *(case.name for case in plan.cases)])

    def keep() -> None:
        instances = {name: entries[name] for name in order if name in entries}
        store.manifest = replace(store.manifest, instances=instances)

    for place, result in run_with_progress(executor, jobs, "Preparing"):
        if isinstance(result, SolverError):
            failures += 1
        elif result.entry is None:
            unread += result.notices
        else:
            for notice in result.notices:
                notify(by_archive(notice, plan.archives))
            entries[jobs[place].case.name] = result.entry
            keep()
            store.save_soon()
    for case in plan.cases:
        if (entry := entries.get(case.name)) is None:
            continue
        if is_proven_here(entry):
            report_disagreement(entry, case)
        else:
            entry = with_evidence(entry, case)
        entries[case.name] = replace(entry, properties=entry.properties | {CLASS: case.its_class})
    keep()
    store.update(judge_all(store.results.records, store.manifest.instances, store.manifest))
    store.save()
    return failures


def _take_over(plan: Plan, store: Store, source: Results) -> None:
    keys = [(case.name, solver.name, r, p) for r, p, case, solver in plan.runs()]
    wanted = [key for key in keys if key[0] in store.manifest.instances and not store.has(*key)]
    wanted = [key for key in wanted if key[1] not in plan.redo]
    records = list(taken_over(source, wanted, store.manifest, plan.folder))
    for record in records:
        _add(store, record)
    notify(f"{counted(len(records), 'run')} taken over from {source.folder}.")


def _run(plan: Plan, store: Store, executor: Executor, solvers: Mapping[str, SolverEntry]) -> int:
    """Repeats come last, so that a slow spell of the machine does not fall on one solver."""
    manifest, folder, jobs, stored = store.manifest, plan.folder.absolute(), [], 0
    for repeat, permutation, case, solver in plan.runs():
        instance, entry = manifest.instances.get(case.name), solvers[solver.name]
        if store.has(case.name, solver.name, repeat, permutation):
            stored += not entry.missing
        elif instance is not None and entry.missing:
            absent = Record(
                instance=case.name,
                solver=solver.name,
                status=Status.UNAVAILABLE,
                finding=entry.missing,
            )
            _add(store, placed(absent, instance, repeat, permutation))
        elif instance is not None:
            rest = entry.build, repeat, permutation, plan.settings, manifest.machine
            jobs.append(RunJob(folder, case, instance, solver, *rest))
    if stored:
        notify(f"{plan.folder} has {stored:,} of the runs already; {len(jobs):,} are left.")

    failures = 0
    for _, result in run_with_progress(executor, jobs, "Running"):
        if isinstance(result, SolverError):
            failures += 1
        else:
            _add(store, result)
            store.save_soon()
    return failures


def _prove(plan: Plan, store: Store, executor: Executor) -> int:
    """General programs are proved after the runs, so that the best solution is in hand."""
    folder, entries, failures = plan.folder.absolute(), store.manifest.instances, 0
    seconds = plan.proof_limit or max(plan.settings.time_limit, LEAST_ALLOWANCE_S)
    jobs = [
        Proving(folder, case, entries[case.name], store.runs_on(case.name), seconds)
        for case in plan.cases
        if case.name in entries
    ]
    jobs = [job for job in jobs if job.needed]
    for place, entry in run_with_progress(executor, jobs, "Proving"):
        if isinstance(entry, SolverError):
            failures += 1
            continue
        case = jobs[place].case
        if is_proven_here(entry) and not is_proven_here(jobs[place].entry):
            report_disagreement(entry, case)
        instances = store.manifest.instances | {case.name: entry}
        store.manifest = replace(store.manifest, instances=instances)
        store.update(judge(store.runs_on(case.name), entry, store.manifest))
        store.save_soon()
    return failures


def _add(store: Store, record: Record) -> None:
    """A new run may change the verdicts on the other runs on its instance."""
    store.add(record)
    name, manifest = record.instance, store.manifest
    store.update(judge(store.runs_on(name), manifest.instances[name], manifest))
