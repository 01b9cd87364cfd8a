"""Runs that were made under different conditions never share a folder."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from bench.common.errors import InputError
from bench.harness.store.manifest import Limits, Machine, SolverEntry
from bench.harness.store.results import Results
from bench.solvers.outcome import Status


def differences(old: Any, new: Any) -> str:
    """The fields in which two dataclasses of one kind differ, in words."""
    before, after = asdict(old), asdict(new)
    changed = [name for name in before if before[name] != after[name]]
    return ", ".join(f"{name} {before[name]!r} is now {after[name]!r}" for name in changed)


def require_same(
    stored: Results,
    machine: Machine,
    limits: Limits,
    solvers: Mapping[str, SolverEntry],
    digests: Mapping[str, str],
) -> None:
    """Refuses a machine, limits, solvers or instances that differ from those of the stored runs."""
    manifest = stored.manifest
    runs = [record for record in stored.records if record.status is not Status.UNAVAILABLE]

    def refuse(what: str, otherwise: str = "") -> InputError:
        return InputError(f"{stored.folder}: {what}; choose another --out{otherwise}")

    if manifest.other_settings:
        raise refuse("it was merged from runs on several machines or with several limits")
    if runs and (changes := differences(manifest.machine, machine)):
        raise refuse(f"its runs are from another machine ({changes})")
    if runs and (changes := differences(manifest.limits, limits)):
        is_longer = limits.time_s > manifest.limits.time_s
        advice = f", with --take-over {stored.folder} to keep the runs that ended in time"
        raise refuse(f"its runs had other limits ({changes})", advice * is_longer)
    for name in {run.instance for run in runs} & digests.keys():
        if manifest.instances[name].digest != digests[name]:
            raise refuse(f"the instance {name!r} has changed since its runs")
    changed = {
        name: changes
        for name, entry in solvers.items()
        if not entry.missing and any(run.solver == name for run in runs)
        if (changes := differences(replace(manifest.solvers[name], search=entry.search), entry))
    }
    for name, changes in changed.items():
        redo = f", or replace the stored runs with --redo {','.join(changed)}"
        raise refuse(f"the solver {name!r} has changed since its runs ({changes})", redo)
