"""One line of progress on standard error, such as the bound and best objective of a solve."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from bench.solvers.outcome import Outcome

_QUIET_S = 1.0
_LOG_EVERY_S = 10.0
_CLEAR = "\r\x1b[K"


@contextmanager
def progress_line() -> Iterator[Callable[[Outcome], None]]:
    """A function for `Settings.watch`."""
    with status_line() as show:
        yield lambda so_far: show(_figures(so_far))


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """A terminal gets one line that is rewritten, and a log a new line now and then.

    Short work prints nothing.
    """
    start = time.monotonic()
    is_terminal, next_line, shown = sys.stderr.isatty(), _QUIET_S, False

    def watch(text: str) -> None:
        nonlocal next_line, shown
        if (elapsed := time.monotonic() - start) >= next_line:
            line = f"{elapsed:.0f} s: {text}"
            print(
                _CLEAR + line if is_terminal else line + "\n", end="", file=sys.stderr, flush=True
            )
            next_line, shown = elapsed + (0.1 if is_terminal else _LOG_EVERY_S), True

    try:
        yield watch
    finally:
        if shown and is_terminal:
            print(_CLEAR, end="", file=sys.stderr, flush=True)


def _figures(so_far: Outcome) -> str:
    best, bound = so_far.objective, so_far.bound
    parts = ["no solution yet" if best is None else f"best {best:.10g}"]
    if bound is not None:
        parts.append(f"bound {bound:.10g}")
    if best is not None and bound is not None and best != bound:
        parts.append(f"gap {abs(best - bound) / max(abs(best), abs(bound)):.1%}")
    return ", ".join(parts)
