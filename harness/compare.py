"""A comparison from end to end: probe, prepare, run whatever is missing."""

import hashlib
import os
from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import replace

from bench.common.errors import InputError, SolverError
from bench.common.notices import notify
from bench.common.text import counted, printable
from bench.harness.grids.unpacking import by_archive
from bench.harness.judging.known_solutions import with_evidence
from bench.harness.judging.stored import read_results
from bench.harness.judging.verdicts import judge, judge_all
from bench.harness.plan import Plan
from bench.harness.running.executor import Executor
from bench.harness.running.jobs import RunJob, placed
from bench.harness.running.pool import pool_for
from bench.harness.running.preparing import Preparation, is_proven_here
from bench.harness.running.probing import probe
from bench.harness.running.progress import run_with_progress
from bench.harness.running.slurm import on_cluster
from bench.harness.store.consistency import require_same
from bench.harness.store.folder import MANIFEST, RUNS, instance_folder
from bench.harness.store.manifest import Machine, Manifest, SolverEntry
from bench.harness.store.misread import set_aside, stored_files, with_misread_marked
from bench.harness.store.record import Record, Verdict
from bench.harness.store.results import Results
from bench.harness.store.sources import Given, add_sources
from bench.harness.store.store import Store, locked
from bench.mps_export.model_files import ModelFiles
from bench.solvers.built_in import BENCH_VERSION
from bench.solvers.outcome import Status
from bench.solvers.runtime.cleanup import cleaning_up


def compare(plan: Plan) -> tuple[Results, int]:
    """The plan's part of the folder, and the exit status."""
    digests = {case.name: case.digest() for case in plan.cases}
    owner = hashlib.sha256(os.fsencode(plan.folder.resolve())).hexdigest()[:16]
    with locked(plan.folder), cleaning_up(owner), _executor(plan) as executor:
        machine, solvers = probe(executor, plan.solvers, plan.settings.backend, plan.required)
        if (plan.folder / MANIFEST).exists() or (plan.folder / RUNS).exists():
            store = Store(_stored(plan, digests))
        else:
            fresh = Manifest(plan.title, BENCH_VERSION, machine, plan.limits, "")
            store = Store(Results(plan.folder, fresh, []))
        _admit(plan, store, machine, solvers, digests)
        set_aside(store, digests)
        add_sources(
            plan.folder,
            [(path, Given(c.name, digests[c.name])) for c in plan.cases for path in c.paths],
        )
        if plan.redo:
            notify("The old runs are deleted. If this command is cut short, resume without --redo.")
        unread = list(plan.unread)
        try:
            failures = _prepare(plan, store, executor, solvers, unread)
            failures += _run(plan, store, executor, solvers)
        finally:
            store.close()
    results = plan.select(store.results)
    _list_unread([by_archive(reason, plan.archives) for reason in dict.fromkeys(unread)], results)
    return results, _exit_status(plan, results.records, failures, bool(unread))


def _stored(plan: Plan, digests: Mapping[str, str]) -> Results:
    """Where the folder has lost its copies of the files, the plan's own show what was misread."""
    results, origins = read_results(plan.folder), {case.name: case.origin for case in plan.cases}

    def files_of(name: str) -> ModelFiles | None:
        is_same = digests.get(name) == results.manifest.instances[name].digest
        if is_same and isinstance(files := origins[name], ModelFiles):
            return None if stored_files(plan.folder, name) else files
        return None

    return with_misread_marked(results, files_of)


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


def _admit(
    plan: Plan,
    store: Store,
    machine: Machine,
    solvers: Mapping[str, SolverEntry],
    digests: Mapping[str, str],
) -> None:
    """Brings the manifest up to date, or refuses with the folder untouched."""

    def replaced(record: Record) -> bool:
        entry = solvers.get(record.solver)
        stale = record.solver in plan.redo or record.status is Status.UNAVAILABLE
        return stale and entry is not None and not entry.missing

    stored = store.results
    kept = [record for record in stored.records if not replaced(record)]
    require_same(replace(stored, records=kept), machine, plan.limits, solvers, digests)

    old = store.manifest
    changed = {
        name
        for name, entry in old.instances.items()
        if digests.get(name, entry.digest) != entry.digest
    }
    remaining = [record for record in kept if record.instance not in changed]
    if len(remaining) < len(stored.records):
        # In two steps, so that a crash leaves no old run pending or under the new manifest.
        store.save()
        store.replace_all(judge_all(remaining, old.instances))
        store.save()
    have_run = {record.solver for record in kept if record.status is not Status.UNAVAILABLE}
    entries = {**old.solvers, **{n: e for n, e in solvers.items() if n not in have_run}}
    order = solvers if solvers.keys() >= entries.keys() else entries
    store.manifest = replace(
        old,
        machine=machine,
        limits=plan.limits,
        baseline=plan.baseline_among(order, old.baseline),
        solvers={name: entries[name] for name in order},
        instances={name: entry for name, entry in old.instances.items() if name not in changed},
    )
    store.save()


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
            export,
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
        if case.name in entries and not is_proven_here(entries[case.name]):
            entries[case.name] = with_evidence(entries[case.name], case)
    keep()
    store.update(judge_all(store.results.records, store.manifest.instances))
    store.save()
    return failures


def _run(plan: Plan, store: Store, executor: Executor, solvers: Mapping[str, SolverEntry]) -> int:
    """Repeats come last, so that a slow spell of the machine does not fall on one solver."""
    manifest, folder, jobs, stored = store.manifest, plan.folder.absolute(), [], 0
    for repeat, case, solver in plan.runs():
        instance, entry = manifest.instances.get(case.name), solvers[solver.name]
        if store.has(case.name, solver.name, repeat):
            stored += not entry.missing
        elif instance is not None and entry.missing:
            absent = Record(
                instance=case.name,
                solver=solver.name,
                status=Status.UNAVAILABLE,
                finding=entry.missing,
            )
            _add(store, placed(absent, instance, repeat))
        elif instance is not None:
            settings, machine = plan.settings, manifest.machine
            jobs.append(
                RunJob(folder, case, instance, solver, entry.build, repeat, settings, machine)
            )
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


def _add(store: Store, record: Record) -> None:
    """A new run may change the verdicts on the other runs on its instance."""
    store.add(record)
    store.update(judge(store.runs_on(record.instance), store.manifest.instances[record.instance]))
