"""Unpacked copies of the archives that `--instances` names, for the length of one command."""

import fcntl
import shutil
import socket
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from bench.common.archives import GIB, is_archive, unpack
from bench.common.errors import InputError
from bench.common.files import make_folder

MAX_ARCHIVE_BYTES = 16 * GIB

_LOCK = "lock"


@contextmanager
def unpacked(paths: Sequence[Path], parent: Path | None = None) -> Iterator[dict[Path, Path]]:
    """The folder of each archive among `paths`, below `parent` or else the temporary folder.

    An error about an unpacked file names it by its archive, as in `set.zip/a/model.mps`.
    """
    archives = [path for path in dict.fromkeys(paths) if is_archive(path) and not path.is_dir()]
    if not archives:
        yield {}
        return
    with _scratch_folder(parent or Path(tempfile.gettempdir())) as scratch:
        folders = {archive: scratch / f"{k}.unpacked" for k, archive in enumerate(archives)}
        try:
            for archive, folder in folders.items():
                unpack(archive, folder, MAX_ARCHIVE_BYTES)
            yield folders
        except InputError as error:
            raise InputError(by_archive(str(error), folders)) from None


def by_archive(message: str, folders: Mapping[Path, Path]) -> str:
    """The message with each archive's name in place of the folder that it was unpacked to."""
    for archive, folder in folders.items():
        message = message.replace(str(folder), str(archive))
    return message


@contextmanager
def _scratch_folder(parent: Path) -> Iterator[Path]:
    """A folder that is locked while in use, so that one left by a killed command can be told."""
    # On some cluster file systems, a lock is seen only on the host that holds it.
    prefix = f".bench-archives-{socket.gethostname()}-"
    make_folder(parent)
    for path in parent.glob(f"{prefix}*/{_LOCK}"):
        with suppress(OSError), path.open("r+b") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            shutil.rmtree(path.parent, ignore_errors=True)
    folder = Path(tempfile.mkdtemp(prefix=prefix, dir=parent)).resolve()
    try:
        # The file gets its name once it is locked, so no other command finds it free.
        with (folder / "new").open("wb") as held:
            fcntl.flock(held, fcntl.LOCK_EX)
            (folder / "new").rename(folder / _LOCK)
            yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
