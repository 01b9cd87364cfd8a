"""Stored runs on files of which an earlier release made another program than we do."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from bench.common.errors import InputError
from bench.common.files import writing
from bench.common.notices import notify
from bench.harness.store.folder import instance_folder, slug
from bench.harness.store.record import Record
from bench.harness.store.results import Results
from bench.harness.store.store import Store
from bench.mps_export.model_files import ModelFiles
from bench.mps_export.remarks import READING

SET_ASIDE = " (misread)"
"""The ending of the name under which such runs are kept once the file is run again."""


def stored_files(folder: Path, instance: str) -> ModelFiles | None:
    """The folder's copies of a general program's files."""
    given = instance_folder(folder, instance) / "given"
    model, aux = (next((given / part).glob("[!.]*"), None) for part in ("model", "aux"))
    return ModelFiles(model, aux) if model and aux else None


def with_misread_marked(results: Results, files_of: Callable[[str], ModelFiles | None]) -> Results:
    """The results with `misread` set wherever an instance's files show that it applies."""
    entries = dict(results.manifest.instances)
    for name, entry in entries.items():
        is_in_doubt = entry.reading < READING and entry.m is None and not entry.misread
        if is_in_doubt and (files := files_of(name)):
            from bench.mps_export.reading import revision_of

            with suppress(InputError):
                entries[name] = replace(entry, misread=revision_of(files))
    return replace(results, manifest=replace(results.manifest, instances=entries))


def set_aside(store: Store, names: Collection[str]) -> None:
    """Moves the misread instances among `names` to other names, with their runs and files.

    A command that is cut short between the steps leaves a folder in which they can be repeated.
    """
    entries = store.manifest.instances
    if not (moved := {n: n + SET_ASIDE for n in names if n in entries and entries[n].misread}):
        return
    records = [_renamed(run, moved.get(run.instance)) for run in store.results.records]
    with_runs = {run.instance for run in records}
    added = {new: entries[old] for old, new in moved.items() if new in with_runs}
    store.manifest = replace(store.manifest, instances=entries | added)
    store.replace_all(records)
    store.save()
    for old, new in moved.items():
        for part in (store.folder / "instances", store.folder / "logs"):
            if new in added and (part / slug(old)).exists() and not (part / slug(new)).exists():
                with writing(part):
                    (part / slug(old)).rename(part / slug(new))
        if new in added:
            notify(
                f"The stored runs on {old} are about another program: {entries[old].misread}."
                f" They are kept as {new!r}, and the file is run anew."
            )
    kept = {name: entry for name, entry in store.manifest.instances.items() if name not in moved}
    store.manifest = replace(store.manifest, instances=kept)
    store.save()


def _renamed(run: Record, name: str | None) -> Record:
    if name is None:
        return run
    return replace(run, instance=name, log=run.log and f"logs/{slug(name)}/{Path(run.log).name}")
