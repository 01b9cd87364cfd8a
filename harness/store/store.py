"""A result folder while one command writes to it."""

import errno
import fcntl
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from bench.common.errors import InputError
from bench.common.files import make_folder, writing
from bench.harness.store.folder import (
    MANIFEST,
    PENDING,
    RUNS,
    pending_file,
    read_pending,
    write_manifest,
    write_runs,
)
from bench.harness.store.record import Key, Record
from bench.harness.store.results import Results
from bench.harness.store.runs_csv import read_records


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """A POSIX lock: it ends with this process, is not handed to forks, and works over NFS."""
    make_folder(folder)
    with writing(folder):
        lock = (folder / ".lock").open("ab")
    with lock:
        try:
            fcntl.lockf(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            busy = error.errno in (errno.EACCES, errno.EAGAIN)
            cause = "another bench command is using it" if busy else f"no lock ({error.strerror})"
            raise InputError(f"{folder}: {cause}") from None
        yield


class Store:
    """Holds the folder's content. The caller holds its lock, and judges the records."""

    def __init__(self, stored: Results) -> None:
        if stored.manifest.other_settings:
            raise InputError(
                f"{stored.folder}: it was merged from runs with different machines or limits, so no"
                " run can be added; choose another --out, and merge that folder with this one"
            )
        self.folder, self.manifest = stored.folder, stored.manifest
        self._saved = read_records(self.folder / RUNS) if (self.folder / RUNS).exists() else None
        self._runs: dict[str, dict[Key, Record]] = defaultdict(dict)
        self.update(stored.records)
        # A job of a dead command may have stored a run since the folder was read. That file stays.
        pending = read_pending(self.folder).items()
        self._pending = [path for path, runs in pending if all(self.has(*r.key) for r in runs)]
        self._next_save = 0.0
        for place in (f".{MANIFEST}", f".{RUNS}", f"{PENDING}/.*", "logs/*/.*", "instances/**/.*"):
            for partial in self.folder.glob(f"{place}.[0-9]*.partial"):
                partial.unlink(missing_ok=True)

    @property
    def results(self) -> Results:
        """With the records in the order of the manifest."""
        records = [run for name in self.manifest.instances for run in self.runs_on(name)]
        return Results(self.folder, self.manifest, records)

    def runs_on(self, instance: str) -> list[Record]:
        solvers = {name: k for k, name in enumerate(self.manifest.solvers)}
        runs = self._runs[instance].values()
        return sorted(runs, key=lambda run: (solvers[run.solver], run.permutation, run.repeat))

    def has(self, instance: str, solver: str, repeat: int, permutation: int = 0) -> bool:
        return (instance, solver, repeat, permutation) in self._runs[instance]

    def add(self, record: Record) -> None:
        """Its pending file goes with the next save."""
        self.update([record])
        self._pending.append(pending_file(self.folder, record))

    def update(self, records: Iterable[Record]) -> None:
        for record in records:
            self._runs[record.instance][record.key] = record

    def replace_all(self, records: Iterable[Record]) -> None:
        self._runs.clear()
        self.update(records)

    def save_soon(self) -> None:
        """Every run is safe in `pending/`, so rewriting a long `runs.csv` can wait its turn."""
        if time.monotonic() >= self._next_save:
            self.save()

    def save(self) -> None:
        """A `runs.csv` that holds these very runs is left as it is."""
        start = time.monotonic()
        write_manifest(self.folder, self.manifest)
        if (records := self.results.records) != self._saved:
            write_runs(self.folder, records)
            self._saved = records
        while self._pending:
            self._pending.pop().unlink(missing_ok=True)
        self._next_save = time.monotonic() + 20 * (time.monotonic() - start)

    def close(self) -> None:
        self.save()
        with suppress(OSError):
            (self.folder / PENDING).rmdir()
