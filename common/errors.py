"""The errors that reach a user as one line, with no traceback."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class InputError(ValueError):
    """Bad input or usage (exit status 2). The message names the file and the cause."""


class SolverError(RuntimeError):
    """A solver failed or cannot run here (exit status 3)."""


class NotInstalled(SolverError):
    """A solver's image, or the engine that would run it, is not there."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a search. `best` is what the call would have returned at a time limit."""

    def __init__(self, best: Any) -> None:
        super().__init__()
        self.best = best


@contextmanager
def noting(faults: list[str] | None) -> Iterator[None]:
    """Adds an InputError of the block to `faults` and goes on. With no list, it is raised."""
    try:
        yield
    except InputError as error:
        if faults is None:
            raise
        faults.append(str(error))
