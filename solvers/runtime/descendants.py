"""The processes that a forked solver starts: their memory, and their end."""

import resource
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def ending_group(leader: int) -> Iterator[None]:
    """Kills the process group of `leader` after the block, even if this process is killed in it."""
    # The shell reads until its input closes, which it does in either case.
    guard = ["/bin/sh", "-c", f"read line; kill -s KILL -- -{leader}"]
    with subprocess.Popen(
        guard, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL, start_new_session=True
    ):
        yield


def resident_bytes(pid: int) -> int:
    """The memory of one process: 0 once it has ended."""
    with suppress(OSError):
        return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * resource.getpagesize()
    return 0


def private_bytes_below(pid: int) -> int:
    """The memory of a process's descendants, without the pages that they share with others."""
    total = 0
    with suppress(OSError):
        for thread in Path(f"/proc/{pid}/task").iterdir():
            for child in map(int, (thread / "children").read_text().split()):
                total += _private_bytes(child) + private_bytes_below(child)
    return total


def _private_bytes(pid: int) -> int:
    with suppress(OSError):
        lines = Path(f"/proc/{pid}/smaps_rollup").read_text().splitlines()
        return 1024 * sum(int(line.split()[1]) for line in lines if line.startswith("Private_"))
    return 0
