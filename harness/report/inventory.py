"""The table of `bench info`: a row of properties for each instance, and the files that failed."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from bench.common.errors import noting
from bench.common.text import counted
from bench.harness.grids.classes import classes_of
from bench.harness.grids.inspecting import entry_of
from bench.harness.grids.instance_files import readable_files
from bench.harness.grids.instance_names import named_for, without_copies
from bench.harness.grids.known_optima import with_known_optima
from bench.harness.grids.properties import CLASS, STORED, Value, value_of
from bench.harness.grids.unpacking import by_archive, unpacked
from bench.harness.grids.where import parse_where
from bench.harness.report import as_csv, wording
from bench.harness.report.document import Cell, Column, Table, column
from bench.harness.report.rendering import WRITERS, Format

COLUMNS = ("instance", *STORED, "m", "n", "path")

# The heading and the title of each property that the table shows.
_SHOWN = {
    "leader_columns": ("Columns", "leader"),
    "follower_columns": ("Columns", "follower"),
    "linking_columns": ("Columns", "linking"),
    "rows": ("Rows", "all"),
    "coupling_rows": ("Rows", "coupling"),
    "leader_type": ("Type", "leader"),
    "follower_type": ("Type", "follower"),
    "zero_sum": ("", "zero-sum"),
    "interdiction": ("", "interdiction"),
}
_SHORT = {"binary": "bin.", "integer": "int.", "continuous": "cont."}
_SHORT_TITLES = {"leader": "L", "follower": "F", "linking": "link.", "coupling": "cpl."}
_SHORT_TITLES |= {"interdiction": "itd."}


@dataclass(frozen=True)
class Inventory:
    """A row of `COLUMNS` for each instance, and why each other file could not be read."""

    rows: list[dict[str, Value]]
    unread: list[str]


def take_inventory(paths: Sequence[Path], optima: Path | None, condition: str) -> Inventory:
    where = parse_where(condition) if condition else None
    rows, unread = [], list[str]()
    with unpacked(paths) as folders:
        grid = readable_files(paths, folders)
        cases = without_copies(named_for(Path(os.devnull), grid.cases))
        with_known_optima(cases, optima, unread)  # Names a table that could give no class.
        classes = classes_of(cases, optima)
        for case in cases:
            entry = None
            with noting(unread):
                entry = entry_of(case, classes[case.name])
            if entry and (where is None or where.holds(case.name, entry)):
                row = {name: value_of(case.name, entry, name) for name in COLUMNS}
                rows.append(row | {"path": str(case.paths[0])})
    reasons = [*grid.unread, *(by_archive(reason, folders) for reason in unread)]
    return Inventory(rows, list(dict.fromkeys(reasons)))


def write_inventory(rows: Sequence[dict[str, Value]], format: str) -> str:
    if format == Format.CSV:
        return as_csv.write_rows([COLUMNS, *(row.values() for row in rows)])
    return str(WRITERS[Format(format)].write_tables([_table(rows)]))


def _table(rows: Sequence[dict[str, Value]]) -> Table:
    def cells(name: str) -> list[Cell]:
        texts = (wording.property_value(row[name]) for row in rows)
        return [Cell(text, short=_SHORT.get(text, "")) for text in texts]

    columns = [column(CLASS, (str(row[CLASS]) for row in rows), left=True)]
    columns += [
        Column(title, cells(name), group, STORED[name] is not int, _SHORT_TITLES.get(title, ""))
        for name, (group, title) in _SHOWN.items()
    ]
    keys = [column("instance", (str(row["instance"]) for row in rows), left=True)]
    notes = [f"For --where and --by: {', '.join(STORED)}."]
    return Table("instances", counted(len(rows), "instance"), keys, columns, notes)
