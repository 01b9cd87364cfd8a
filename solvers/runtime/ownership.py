"""The owner: a label on every process, container and temporary folder that a command starts."""

import fcntl
import os
import tempfile
import uuid
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from bench.common.errors import InputError

OWNER_VARIABLE = "BENCH_OWNER"
OWNER_LABEL = "bench.owner"

_MACHINE = f"_{zlib.crc32(os.fsencode(os.uname().nodename)):08x}"
"""It ends a folder's name. On a shared disk, one machine may not see another's locks."""

_owner = uuid.uuid4().hex[:16]


def owner() -> str:
    return _owner


def set_owner(name: str) -> None:
    global _owner
    _owner = name


@contextmanager
def temporary_folder() -> Iterator[Path]:
    """A folder that is locked while it is in use. The kernel lifts the lock if the process dies."""
    try:
        while True:
            with (
                tempfile.TemporaryDirectory(_MACHINE, f"bench-{_owner}-") as name,
                _locked(Path(name), fcntl.LOCK_SH),
            ):
                if Path(name).exists():  # Or another command removed it before it was locked.
                    yield Path(name)
                    return
    except OSError as error:
        raise InputError(f"{error.filename or 'the temporary folder'}: {error.strerror}") from None


def abandoned_folders() -> Iterator[tuple[Path, str]]:
    """This user's temporary folders that no process is using, each with its owner."""
    for folder in Path(tempfile.gettempdir()).glob(f"bench-*-*{_MACHINE}"):
        with suppress(OSError), _locked(folder, fcntl.LOCK_EX | fcntl.LOCK_NB) as is_free:
            if is_free and folder.lstat().st_uid == os.getuid():
                yield folder, folder.name.removeprefix("bench-").rpartition("-")[0]


@contextmanager
def _locked(folder: Path, kind: int) -> Iterator[bool]:
    """Whether the lock was had. On a file system without locks, no folder counts as abandoned."""
    with ExitStack() as stack:
        is_locked = False
        with suppress(OSError):
            descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)
            stack.callback(os.close, descriptor)
            fcntl.flock(descriptor, kind)
            is_locked = True
        yield is_locked
