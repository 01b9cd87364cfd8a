"""A built-in solver's process, when the function in it misbehaves."""

import os
import signal
import time

import pytest

from bench.common.errors import SolverError
from bench.solvers.outcome import Outcome, Status
from bench.solvers.runtime.forked import run_function
from bench.solvers.settings import Settings


def run(solve, warm_up=int, **settings):
    return run_function(lambda _: solve(), warm_up, Settings(**settings))


def hog():
    held = b"x" * 2**30
    time.sleep(len(held))


@pytest.mark.parametrize(
    ("solve", "status", "reason"),
    [
        (lambda: time.sleep(100), Status.TIME_LIMIT, "killed"),
        (lambda: 1 / 0, Status.ERROR, "ZeroDivisionError"),
        (lambda: os.kill(os.getpid(), signal.SIGKILL), Status.ERROR, "signal 9"),
        (lambda: bytes(2**60), Status.OUT_OF_MEMORY, "allocation"),
    ],
)
def test_a_fault_becomes_a_status(solve, status, reason):
    outcome, _ = run(solve, time_limit=0.1)
    assert outcome.status is status and reason in outcome.reason
    assert outcome.signal == (9 if reason == "signal 9" else 0)


def test_the_memory_limit_stops_it():
    assert run(hog, memory_limit=2**29)[0].status is Status.OUT_OF_MEMORY


def test_being_terminated_from_outside_is_no_result():
    with pytest.raises(SolverError, match="from outside"):
        run(lambda: os.kill(os.getpid(), signal.SIGTERM))


def test_the_warm_up_is_off_the_clock_and_output_goes_to_the_log():
    def solve():
        os.write(1, b"from a library\n")
        return Outcome(Status.OPTIMAL, 1.0, blocked=(2,), details={"began": time.perf_counter()})

    outcome, log = run(solve, lambda: time.sleep(0.3))
    assert outcome.solve_s < time.perf_counter() - outcome.details["began"] + 0.3
    assert log.startswith("from a library\n") and "x2 1\n" in log


def test_progress_reaches_the_watcher_and_does_not_put_off_the_limit():
    def solve(settings):
        for bound in range(10**6):
            settings.watch(Outcome(Status.TIME_LIMIT, bound=bound))
            time.sleep(0.01)

    seen = []
    outcome, _ = run_function(solve, int, Settings(0.1, watch=seen.append))
    assert "killed" in outcome.reason
    assert [so_far.bound for so_far in seen[:3]] == [0, 1, 2]
