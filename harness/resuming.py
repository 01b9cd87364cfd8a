"""Opening a result folder for a plan, and bringing its manifest up to date."""

from collections.abc import Mapping
from dataclasses import replace

from bench.harness.judging.stored import read_results
from bench.harness.judging.verdicts import judge_all
from bench.harness.plan import Plan
from bench.harness.store.consistency import require_same
from bench.harness.store.definitions import add_definitions
from bench.harness.store.folder import MANIFEST, RUNS
from bench.harness.store.manifest import Machine, Manifest, SolverEntry
from bench.harness.store.misread import set_aside, stored_files, with_misread_marked
from bench.harness.store.record import Record
from bench.harness.store.results import Results
from bench.harness.store.sources import Given, add_sources
from bench.harness.store.store import Store
from bench.mps_export.model_files import ModelFiles
from bench.solvers.built_in import BENCH_VERSION
from bench.solvers.outcome import Status


def open_store(
    plan: Plan, machine: Machine, solvers: Mapping[str, SolverEntry], digests: Mapping[str, str]
) -> Store:
    """The folder, ready for the plan's runs. The caller holds its lock."""
    if (plan.folder / MANIFEST).exists() or (plan.folder / RUNS).exists():
        store = Store(_stored(plan, digests))
    else:
        fresh = Manifest(plan.title, BENCH_VERSION, machine, plan.limits, "")
        store = Store(Results(plan.folder, fresh, []))
    _admit(plan, store, machine, solvers, digests)
    set_aside(store, digests)
    given = [(path, Given(c.name, digests[c.name])) for c in plan.cases for path in c.paths]
    add_sources(plan.folder, given)
    usable = [solver for solver in plan.solvers if not solvers[solver.name].missing]
    add_definitions(plan.folder, {solver.name: solver.definition for solver in usable})
    return store


def _stored(plan: Plan, digests: Mapping[str, str]) -> Results:
    """Where the folder has lost its copies of the files, the plan's own show what was misread."""
    results, origins = read_results(plan.folder), {case.name: case.origin for case in plan.cases}

    def files_of(name: str) -> ModelFiles | None:
        is_same = digests.get(name) == results.manifest.instances[name].digest
        if is_same and isinstance(files := origins[name], ModelFiles):
            return None if stored_files(plan.folder, name) else files
        return None

    return with_misread_marked(results, files_of)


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
        store.replace_all(judge_all(remaining, old.instances, old))
        store.save()
    have_run = {record.solver for record in kept if record.status is not Status.UNAVAILABLE}
    entries = {**old.solvers, **{n: e for n, e in solvers.items() if n not in have_run}}
    for name, entry in solvers.items():  # A user may state a solver's search afterwards.
        entries[name] = replace(entries[name], search=entry.search)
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
