"""Records as CSV, unrounded, with text that a spreadsheet will not run."""

import csv
import io
import json
from collections.abc import Iterable
from dataclasses import fields
from itertools import compress
from pathlib import Path
from typing import Any

from bench.common.errors import InputError
from bench.common.files import MIB, convert, read_text
from bench.harness.store.record import Record

COLUMNS = [field.name for field in fields(Record)]
_TEXT = {field.name for field in fields(Record) if field.type is str}
_REAL = {field.name for field in fields(Record) if field.type in (float, float | None)}
_MAX_BYTES = 1024 * MIB

# The apostrophe is among them so that the escape can be undone.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", " ", "'")


def as_text(text: str) -> str:
    """A cell that a spreadsheet shows as text even if it looks like a formula."""
    return "'" + text if text.startswith(_FORMULA_STARTS) else text


def format_records(records: Iterable[Record]) -> str:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(COLUMNS)
    writer.writerows([_cell(name, getattr(record, name)) for name in COLUMNS] for record in records)
    return out.getvalue()


def _cell(name: str, value: Any) -> object:
    """A number is written as it will be read, so that a row never changes by being rewritten."""
    if value is None:
        return None
    if name in _REAL:
        return float(value)
    if name == "progress":
        value = tuple([None if x is None else float(x) for x in point] for point in value)
    if isinstance(value, dict | tuple):
        return json.dumps(value) if value else ""
    return as_text(value) if isinstance(value, str) else value


def read_records(path: Path) -> list[Record]:
    csv.field_size_limit(_MAX_BYTES)  # A long run's progress passes the default.
    reader = csv.reader(io.StringIO(read_text(path, _MAX_BYTES)), strict=True)
    records = []
    try:
        names = next(reader, [])
        for row in filter(None, reader):
            where = f"{path}, line {reader.line_num}"
            if len(row) != len(names):
                raise InputError(f"{where}: the row does not have one cell a column")
            if cells := dict(compress(zip(names, row, strict=True), row)):
                records.append(convert(_decoded(cells), Record, where))
    except (csv.Error, json.JSONDecodeError) as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}") from None
    return records


def _decoded(cells: dict[str, Any]) -> dict[str, Any]:
    for name in _TEXT & cells.keys():
        cells[name] = cells[name].removeprefix("'")
    for name in cells.keys() & {"details", "progress"}:
        cells[name] = json.loads(cells[name])
    return cells
