"""The cases of a grid with their classes, as far as they meet a condition."""

from dataclasses import replace
from pathlib import Path

from bench.common.errors import InputError, noting
from bench.harness.grids.case import Case
from bench.harness.grids.classes import classes_of
from bench.harness.grids.inspecting import entry_of
from bench.harness.grids.named import Grid
from bench.harness.grids.properties import CLASS
from bench.harness.grids.where import Where
from bench.harness.store.folder import MANIFEST, read_manifest
from bench.harness.store.manifest import InstanceEntry


def with_classes(grid: Grid, optima: Path | None) -> Grid:
    classes = classes_of(grid.cases, optima)
    return replace(grid, cases=tuple(replace(c, its_class=classes[c.name]) for c in grid.cases))


def selected(grid: Grid, where: Where, folder: Path) -> Grid:
    """A file is read only if the result folder does not have its properties already."""
    stored = read_manifest(folder).instances if (folder / MANIFEST).exists() else {}

    def entry(case: Case) -> InstanceEntry:
        known = stored.get(case.name)
        if known and known.properties and not known.misread and known.digest == case.digest():
            return replace(known, properties=known.properties | {CLASS: case.its_class})
        if where.properties <= {CLASS}:
            return InstanceEntry("", properties={CLASS: case.its_class})
        return entry_of(case, case.its_class)

    entries, unread = [], list(grid.unread)
    for case in grid.cases:
        with noting(unread if case.paths else None):
            entries.append((case, entry(case)))
    if not (cases := tuple(case for case, found in entries if where.holds(case.name, found))):
        raise InputError(unread[0] if not entries else "no instance meets the condition of --where")
    return replace(grid, cases=cases, unread=tuple(unread))
