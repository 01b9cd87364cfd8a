"""Removing the processes, containers and temporary folders that a command has left behind.

They end by themselves when the command dies. This is for what survives even that: a solver whose
stopwatch was killed too, or a container that was made and never started.
"""

import os
import shutil
import signal
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from bench.common.errors import SolverError
from bench.solvers.runtime.ownership import OWNER_VARIABLE, abandoned_folders, owner, set_owner


@contextmanager
def cleaning_up(name: str | None = None) -> Iterator[None]:
    """Removes what the block leaves behind, and first what an earlier owner `name` left.

    It also removes the folders of any command that was killed before it could do so.
    """
    if name is not None:
        set_owner(name)
        _remove_owned()
    for folder, its_owner in abandoned_folders():
        # While a solver survives, its folder is what tells a resume to look for it.
        if not _processes_of(its_owner):
            shutil.rmtree(folder, ignore_errors=True)
    try:
        yield
    finally:
        _remove_owned()


def _remove_owned() -> None:
    # Every external run has a folder while it lasts, so a clean end costs only this listing.
    folders = list(Path(tempfile.gettempdir()).glob(f"bench-{owner()}-*"))
    if not folders:
        return
    from bench.solvers.runtime.container import remove_containers  # Docker is slow to import.

    for process in _processes_of(owner()):
        with suppress(OSError):
            os.kill(process, signal.SIGKILL)
    with suppress(SolverError):
        remove_containers(owner())
    for folder in folders:
        shutil.rmtree(folder, ignore_errors=True)


def _processes_of(name: str) -> list[int]:
    mark, found = f"{OWNER_VARIABLE}={name}".encode(), []
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if mark in (process / "environ").read_bytes().split(b"\0"):
                found.append(int(process.name))
    return found
