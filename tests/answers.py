"""Holding a solver's answer against the definition, and interrupting a solver."""

import os
import signal
import subprocess
from contextlib import contextmanager

import pytest

from bench.mmclbp.problem import Problem
from bench.solvers.outcome import Status
from tests.definition import feasible_blockings, xi_table


def posed(instance):
    return Problem(instance, xi_table(instance)[()])


def assert_optimal(instance, outcome):
    costs = feasible_blockings(instance)
    assert outcome.status is Status.OPTIMAL
    assert outcome.blocked in costs
    optimum = pytest.approx(min(costs.values()), rel=1e-9, abs=0)
    assert costs[outcome.blocked] == optimum
    assert outcome.objective == optimum
    assert outcome.bound == optimum


@contextmanager
def interrupted_soon():
    """Ctrl-C from another process, because a solver may hold the GIL."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(["sh", "-c", f"sleep 0.3; kill -INT {os.getpid()}"]) as sender:
        try:
            with pytest.raises(KeyboardInterrupt):
                yield
        finally:
            sender.kill()
            signal.signal(signal.SIGINT, previous)
