"""The files of a result folder, and reading them.

A run is stored the moment it ends, as a file of its own in `pending/`, and is merged into
`runs.csv` later. So a reader takes both.
"""

import hashlib
import re
from contextlib import suppress
from pathlib import Path

import msgspec

from bench.common.collector import collector_paused
from bench.common.errors import InputError
from bench.common.files import MIB, convert, make_folder, read_json, write_text
from bench.harness.store.manifest import FORMAT, MIXED_FORMAT, Manifest
from bench.harness.store.record import Record
from bench.harness.store.results import Results
from bench.harness.store.runs_csv import format_records, read_records

MANIFEST = "manifest.json"
RUNS = "runs.csv"
PENDING = "pending"
RUN_FILES = (".log", ".command", ".solution.json")
"""The endings of a run's files in `logs/`."""


def slug(name: str) -> str:
    """A file name that is safe anywhere, and another for every name."""
    plain = re.sub(r"^[.-]|[^A-Za-z0-9._-]", "_", name)[:80]
    if plain == name:
        return name
    return f"{plain}~{hashlib.sha256(name.encode(errors='surrogatepass')).hexdigest()[:8]}"


def instance_folder(folder: Path, instance: str) -> Path:
    return folder / "instances" / slug(instance)


def pending_file(folder: Path, record: Record) -> Path:
    return folder / PENDING / f"{slug(record.instance)}+{slug(record.solver)}+{record.number}.csv"


def store_run(folder: Path, record: Record) -> None:
    make_folder(folder / PENDING)
    write_text(pending_file(folder, record), format_records([record]))


def write_manifest(folder: Path, manifest: Manifest) -> None:
    text = msgspec.json.format(msgspec.json.encode(manifest)).decode()
    write_text(folder / MANIFEST, text + "\n")


def write_runs(folder: Path, records: list[Record]) -> None:
    write_text(folder / RUNS, format_records(records))


def read_pending(folder: Path) -> dict[Path, list[Record]]:
    pending = {}
    for path in sorted((folder / PENDING).glob("[!.]*.csv")):
        try:
            pending[path] = read_records(path)
        except InputError:
            if path.exists():  # If not, a running command has just merged it.
                raise
    return pending


def read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST
    if not path.exists():
        raise InputError(f"{folder}: not a result folder, for it has no {MANIFEST}")
    data = read_json(path, 256 * MIB)
    with suppress(TypeError, KeyError):
        if data["format"] > (MIXED_FORMAT if data.get("other_settings") else FORMAT):
            raise InputError(f"{path}: format {data['format']} needs a newer release of bench")
    return convert(data, Manifest, path)


def lacks_column(folder: Path, name: str) -> bool:
    """Whether `runs.csv` is from a release that did not have this column."""
    with suppress(OSError), (folder / RUNS).open("rb") as file:
        return name.encode() not in file.readline().replace(b"\0", b"")
    return False


@collector_paused()
def read_folder(folder: Path) -> tuple[Results, bool]:
    """The stored runs, and whether any of them is pending."""
    # In this order, a merge by a running command hides no run and no name from us.
    pending = [record for records in read_pending(folder).values() for record in records]
    merged = read_records(folder / RUNS) if (folder / RUNS).exists() else []
    manifest = read_manifest(folder)
    records = {record.key: record for record in merged}
    if len(records) < len(merged):
        raise InputError(f"{folder / RUNS}: a run is there more than once")
    settings = manifest.settings
    for record in (*merged, *pending):
        is_named = record.instance in manifest.instances and record.solver in manifest.solvers
        if not is_named or record.setting not in settings:
            run = f"{record.solver!r} on {record.instance!r}"
            raise InputError(f"{folder / MANIFEST}: it does not know the run of {run}")
    for record in pending:
        records.setdefault(record.key, record)
    return Results(folder, manifest, list(records.values())), bool(pending)
