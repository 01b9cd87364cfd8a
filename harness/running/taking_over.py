"""Taking over the runs of another folder that ended within its time limit, and so within ours."""

import shutil
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from bench.common.errors import InputError
from bench.common.files import make_folder, writing
from bench.harness.store.consistency import differences
from bench.harness.store.folder import RUN_FILES, slug, store_run
from bench.harness.store.manifest import Limits, Machine, Manifest
from bench.harness.store.record import Key, Record
from bench.harness.store.results import Results
from bench.solvers.outcome import Status


def check_source(source: Results, machine: Machine, limits: Limits) -> None:
    """Refuses a folder whose runs differ from the new ones in more than a shorter time limit."""
    manifest, cause = source.manifest, ""
    if manifest.other_settings:
        cause = "it was merged from runs on several machines or with several limits"
    elif changes := differences(manifest.machine, machine):
        cause = f"they are from another machine ({changes})"
    elif changes := differences(replace(manifest.limits, time_s=limits.time_s), limits):
        cause = f"they had other limits ({changes})"
    elif manifest.limits.time_s > limits.time_s:
        cause = f"their time limit of {manifest.limits.time_s:g} s is the longer one"
    if cause:
        raise InputError(f"{source.folder}: its runs cannot be taken over, for {cause}")


def taken_over(
    source: Results, wanted: Iterable[Key], manifest: Manifest, folder: Path
) -> Iterator[Record]:
    """Copies each wanted run that ended in time, with the same build on the same instance."""
    runs, old = {run.key: run for run in source.records}, source.manifest
    for run in filter(None, map(runs.get, wanted)):
        was, instance = old.instances[run.instance], manifest.instances[run.instance]
        solver = manifest.solvers[run.solver]
        is_same = (was.digest, was.misread) == (instance.digest, "")
        is_same &= replace(old.solvers[run.solver], search=solver.search) == solver
        has_ended = run.status not in (Status.TIME_LIMIT, Status.UNAVAILABLE)
        if is_same and has_ended and (run.solve_s or 0) <= old.limits.time_s:
            stem = f"logs/{slug(run.instance)}/{slug(run.solver)}.{run.number}"
            make_folder((folder / stem).parent)
            for name in (stem + ending for ending in RUN_FILES):
                if (source.folder / name).is_file():
                    with writing(folder / name):
                        shutil.copyfile(source.folder / name, folder / name)
            copy = replace(run, log=f"{stem}.log")
            store_run(folder, copy)
            yield copy
