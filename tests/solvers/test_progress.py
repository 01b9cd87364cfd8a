"""The incumbents and bounds of a run over time, from each kind of solver."""

import os
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bench.harness.prepared import load_instance
from bench.mmclbp.source import Source
from bench.mps_export.model_files import ModelFiles
from bench.solvers.catalog import find_solvers, users_solvers
from bench.solvers.logs import hcpp, mibs
from bench.solvers.outcome import Outcome, Progress, Status
from bench.solvers.progress import MOST_POINTS, with_progress
from bench.solvers.settings import Settings
from tests.shared import DATA, shared


def changes(points, end_s):
    return with_progress(Outcome(Status.TIME_LIMIT, solve_s=end_s), points).progress


def integral(points, end_s):
    times = [point.seconds for point in points] + [end_s]
    return sum(p.objective * (b - a) for p, (a, b) in zip(points, pairwise(times), strict=True))


@settings(max_examples=30, deadline=None)
@given(st.randoms(use_true_random=True), st.integers(1, 3000), st.integers(0, 200))
def test_thinning_keeps_the_first_solution_and_the_last_state(random, count, without):
    times = sorted(round(random.uniform(0, 10) ** 3, 6) for _ in range(without + count))
    points = [Progress(t, None if k < without else 10**4 - k, k) for k, t in enumerate(times)]
    kept = changes(points, 1000)
    assert len(kept) <= MOST_POINTS and {points[without], points[-1]} <= {*kept} <= {*points}
    assert list(kept) == sorted(kept, key=points.index)
    solved = [point for point in kept if point.objective is not None]
    assert 1 - 1e-9 <= integral(solved, 1000) / integral(points[without:], 1000) < 1.02


def test_the_answer_is_the_last_state_and_nothing_is_later():
    reported = [Progress(1, None, 2), Progress(2, 9, None), Progress(3, 9, 2), Progress(7, 8, None)]
    outcome = with_progress(Outcome(Status.OPTIMAL, 4, 4, solve_s=5), reported)
    assert outcome.progress == ((1, None, 2), (2, 9, 2), (5, 4, 4))


def test_mibs_prints_whole_seconds_of_cpu_time():
    text = (DATA / "logs/mibs/optimal.log").read_text()
    points = changes(mibs.read_progress(text, 6.0, 3.0), 6)
    first = next(point for point in points if point.objective is not None)
    assert points[0][1:] == (None, 1.00098) and 0 < points[0].seconds < 2
    assert first[1:] == (4, 3.04762) and 4 < first.seconds < 6
    text = (DATA / "logs/mibs/time-limit-incumbent-interdiction.log").read_text()
    objectives = [point.objective for point in changes(mibs.read_progress(text, 9, 9), 9)]
    assert objectives[:5] == [-27, -31, -33, -35, -36]


def test_hcpp_in_the_models_sense_over_two_calls_of_cplex():
    def read(name):
        return changes(hcpp.read_progress(shared(f"logs/hcpp/{name}.log").read_text(), 0, 0), 4000)

    points = read("time-limit-incumbent")
    assert [point.bound for point in points[:3]] == [725.416, 662.8, 646]
    assert points[3] == (0.04, 634.44, 646)
    assert points[-1][1:] == (640.6, 643) and points[-1].seconds > 1.37 + 0.77
    assert {point.objective for point in read("time-limit-no-solution")} == {None}
    assert read("optimal-maximising-leader")[-1] == (0.01, 239, 239)
    assert read("optimal-with-cplex-error")[-1][1:] == (248.8, 279.8974)


def test_a_users_patterns(tmp_path):
    (tmp_path / "s.toml").write_text(r"""
        [solvers.a]
        binary = "sh"
        arguments = ["-c", "sleep .05; printf '%s\n' '0.01 9' 'lb 2 at .03' 'status optimal' 'x 1'"]
        answer.progress = [
            '^(?P<seconds>[\d.]+) (?P<objective>\S+)',
            'lb (?P<bound>\S+) at (?P<seconds>\S+)',
        ]
    """)
    solver = users_solvers([tmp_path / "s.toml"])["a"]
    outcome = solver.run(ModelFiles(*[tmp_path / "s.toml"] * 2), Settings()).outcome
    assert outcome.progress == ((0.01, 9, None), (0.03, 9, 2)) and outcome.values == {"x": 1}


@pytest.mark.parametrize("name", ["od-bbc", "hitting-set", "enumeration", "mibs"])
def test_a_real_runs_progress_closes_in_on_its_answer(tmp_path, name):
    if name == "mibs" and "BENCH_MIBS" not in os.environ:
        pytest.skip("needs MibS in BENCH_MIBS")
    prepared = load_instance(Source(m=8, n=50, seed=0), None, 60)
    prepared.export(tmp_path)
    outcome = prepared.run(find_solvers([name])[0], tmp_path, Settings(60, backend="scip")).outcome
    *earlier, last = outcome.progress
    assert last[1:] == (5, 5) and last.seconds <= outcome.solve_s
    assert earlier or name in ("enumeration", "hitting-set")
    for before, after in pairwise(outcome.progress):
        assert before.seconds <= after.seconds and before.bound <= after.bound
        assert before.objective is None or before.objective >= after.objective
