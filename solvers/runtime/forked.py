"""Running a solver that is a Python function in a process of its own, under limits."""

import ctypes
import math
import os
import resource
import struct
import sys
import tempfile
import time
import traceback
from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import IO

from bench.common.files import MIB
from bench.solvers.outcome import Outcome, Progress, Status
from bench.solvers.progress import Trace, with_progress
from bench.solvers.runtime.child import Child, describe_exit
from bench.solvers.runtime.descendants import ending_group, private_bytes_below, resident_bytes
from bench.solvers.settings import Settings

_SAMPLE_S = 0.05
_LONGEST_WARM_UP_S = 300
_STARTED = "started"
_POINT = struct.Struct("3d")
_OUT_OF_MEMORY = Outcome(Status.OUT_OF_MEMORY, reason="passed the memory limit")

Send = Callable[[object], None]


@dataclass(frozen=True)
class _SoFar:
    outcome: Outcome


def run_function(
    solve: Callable[[Settings], Outcome],
    warm_up: Callable[[], object],
    settings: Settings,
    may_start_processes: bool = False,
) -> tuple[Outcome, str]:
    """The measured outcome of `solve`, and what it printed. `warm_up` is off the clock."""
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as points:
        child = Child(partial(_measure, solve, warm_up, settings, output, points))
        monitor = _Monitor(child, settings, may_start_processes)
        try:
            with ending_group(child.pid) if may_start_processes else nullcontext():
                outcome, wall_s = monitor.wait()
        finally:
            exit_status, usage = child.end()
        log, reported = _head_and_tail(output), _read_points(points)

    if outcome is None:
        reason, signal = describe_exit(exit_status), max(-exit_status, 0)
        outcome = Outcome(Status.ERROR, reason=reason, signal=signal)
    peak = max(usage.ru_maxrss * 1024, monitor.peak_bytes)
    if peak > settings.memory_limit:
        outcome = _OUT_OF_MEMORY
    if outcome.solve_s is None:
        outcome = replace(outcome, solve_s=wall_s, cpu_s=usage.ru_utime + usage.ru_stime)
    outcome = with_progress(replace(outcome, peak_mb=peak / MIB), reported)
    return outcome, log + _account(outcome)


def _measure(
    solve: Callable[[Settings], Outcome],
    warm_up: Callable[[], object],
    settings: Settings,
    output: IO[bytes],
    points: IO[bytes],
    send: Send,
) -> None:
    """The child's side. Its progress goes to a file, which wakes nobody and outlasts a kill."""
    os.dup2(output.fileno(), 1)
    os.dup2(output.fileno(), 2)
    # By lines, so that a run that is killed leaves its log.
    sys.stdout = sys.stderr = os.fdopen(1, "w", 1, errors="backslashreplace", closefd=False)
    trace = Trace()

    def watch(so_far: Outcome) -> None:
        if trace.add(time.perf_counter() - wall, so_far.objective, so_far.bound):
            packed = _POINT.pack(*(math.nan if x is None else x for x in trace.points[-1]))
            os.pwrite(points.fileno(), packed, (len(trace.points) - 1) * _POINT.size)
        if settings.watch is not None:
            send(_SoFar(so_far))

    watched = replace(settings, watch=watch)
    warm_up()
    send(_STARTED)
    wall, cpu = time.perf_counter(), _cpu_s()
    outcome = _attempt(partial(solve, watched))
    outcome = replace(outcome, solve_s=time.perf_counter() - wall, cpu_s=_cpu_s() - cpu)
    with suppress(OSError, ValueError):
        sys.stdout.flush()
    ctypes.CDLL(None).fflush(None)
    send(outcome)


def _attempt(solve: Callable[[], Outcome]) -> Outcome:
    try:
        return solve()
    except MemoryError:
        return Outcome(Status.OUT_OF_MEMORY, reason="an allocation failed")
    except (Exception, SystemExit) as error:
        traceback.print_exc()
        return Outcome(Status.ERROR, reason=f"{type(error).__name__}: {error}")


def _cpu_s() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


@dataclass
class _Monitor:
    """The parent's side, which holds the child to the limits."""

    child: Child
    settings: Settings
    counts_descendants: bool
    peak_bytes: int = 0

    def wait(self) -> tuple[Outcome | None, float]:
        """The child's outcome, or None if it died, and the seconds since its warm-up."""
        start, allowed_s, has_started = time.perf_counter(), float(_LONGEST_WARM_UP_S), False
        while True:
            is_alive = self._sample()
            if self.peak_bytes > self.settings.memory_limit:
                return _OUT_OF_MEMORY, (time.perf_counter() - start) * has_started
            if self.child.messages.poll(_SAMPLE_S):
                message: _SoFar | Outcome | str | None = self.child.receive()
                if isinstance(message, str):
                    start, allowed_s = time.perf_counter(), self.settings.kill_after
                    has_started = True
                elif not isinstance(message, _SoFar):
                    return message, (time.perf_counter() - start) * has_started
                elif self.settings.watch is not None:
                    self.settings.watch(message.outcome)
            elif not is_alive:  # A process that it forked may hold the pipe open.
                return None, (time.perf_counter() - start) * has_started
            if (elapsed := time.perf_counter() - start) > allowed_s and has_started:
                reason = "killed for running past the limit"
                return Outcome(Status.TIME_LIMIT, reason=reason), elapsed
            if elapsed > allowed_s:
                return Outcome(Status.ERROR, reason=f"it did not load within {allowed_s:g} s"), 0.0

    def _sample(self) -> bool:
        """Notes the memory in use. False if the child has ended."""
        pid = self.child.pid
        below = private_bytes_below(pid) if self.counts_descendants else 0
        self.peak_bytes = max(self.peak_bytes, resident_bytes(pid) + below)
        return os.waitid(os.P_PID, pid, os.WEXITED | os.WNOHANG | os.WNOWAIT) is None


def _head_and_tail(output: IO[bytes]) -> str:
    size = output.seek(0, os.SEEK_END)
    output.seek(0)
    kept = output.read(MIB)
    if (left_out := size - 2 * MIB) > 0:
        output.seek(-MIB, os.SEEK_END)
        kept += f"\n[... {left_out} bytes left out ...]\n".encode()
    text = (kept + output.read(MIB)).decode(errors="replace")
    return text if text.endswith("\n") or not text else text + "\n"


def _read_points(points: IO[bytes]) -> list[Progress]:
    """A value that is missing reads as NaN."""
    points.seek(0)
    data = points.read()
    whole = data[: len(data) - len(data) % _POINT.size]
    return [Progress(*numbers) for numbers in _POINT.iter_unpack(whole)]


def _account(outcome: Outcome) -> str:
    """The answer, with the column names of the exported model."""
    values = outcome.values or {f"x{site}": 1 for site in outcome.blocked or ()}
    facts = {name: getattr(outcome, name) for name in ("status", "reason", "objective", "bound")}
    lines = [f"# {name}: {fact}" for name, fact in facts.items() if fact not in (None, "")]
    lines += [f"{name} {value!r}" for name, value in values.items() if value]
    return "\n".join(lines) + "\n"
