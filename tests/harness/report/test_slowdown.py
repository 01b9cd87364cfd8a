"""Slowdowns, and the bounds on them, say only what is true."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bench.harness.report.series import summarise
from bench.harness.report.slowdown import Slowdown, mean_slowdown, slowdown
from bench.solvers.outcome import Status
from tests.harness.report.made_up import BORDERLINE, ERROR, LIMIT, STOPPED, WRONG, repeats, run


def series(*times):
    return summarise(repeats("any", times), LIMIT)


@pytest.mark.parametrize(
    ("times", "baseline", "shown"),
    [
        ([1.0, 9.0, 3.0], [0.5, 50.0, 0.1], "6.0"),
        ([42.0], [0.01], "4,200"),
        ([0.01], [42.0], "0.00024"),
        ([1.0], [2.0], "0.50"),
        ([None], [0.7], ">85"),
        ([None], [0.1], ">600"),
        ([0.7], [None], "<0.012"),
        ([20.0], [None], "<0.34"),
        ([1.0, 2.0, None], [1.0], "2.0"),
        ([10.0, None], [1.0], ">35"),
        ([None], [None], "None"),
        ([1.0], [0.0001, None, None], "<0.017"),
    ],
)
def test_a_slowdown_is_the_ratio_of_medians_with_stopped_runs_at_the_limit(times, baseline, shown):
    assert str(slowdown(series(*times), series(*baseline))) == shown


@given(st.floats(1e-9, 1e9), st.sampled_from("<>"))
def test_a_printed_bound_is_true_and_close(ratio, relation):
    printed = float(str(Slowdown(ratio, relation))[1:].replace(",", ""))
    if relation == ">":
        assert 0.89 * ratio <= printed <= ratio * (1 + 1e-9)
    else:
        assert ratio * (1 - 1e-9) <= printed <= 1.12 * ratio


@pytest.mark.parametrize("fault", [WRONG, BORDERLINE, ERROR, STOPPED | WRONG])
def test_one_faulty_repeat_leaves_no_time_on_either_side(fault):
    spoilt = summarise([*repeats("any", [1.0, 1.0]), run("any", 1.0, repeat=3, **fault)], LIMIT)
    assert (spoilt.solved, spoilt.seconds, spoilt.effort) == (False, None, None)
    assert slowdown(spoilt, series(1.0)) is None
    assert slowdown(series(1.0), spoilt) is None


@pytest.mark.parametrize("seconds", [None, 0.0, float("nan"), -1.0])
def test_a_missing_time_gives_no_slowdown(seconds):
    untimed = summarise([run("any", seconds)], LIMIT)
    assert untimed.outcome is Status.OPTIMAL
    assert slowdown(untimed, series(1.0)) is None
    assert slowdown(series(1.0), untimed) is None


def test_a_mean_keeps_a_bound_only_if_all_point_one_way():
    assert str(mean_slowdown([Slowdown(2), Slowdown(800, ">")])) == ">40"
    assert mean_slowdown([Slowdown(0.5, "<"), Slowdown(800, ">")]) is None
