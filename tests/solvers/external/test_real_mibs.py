"""A real MibS, wherever `bench solvers` finds one."""

import json

import pytest

from bench.harness.running.probing import identify_all
from bench.solvers.external.supported import MIBS
from tests.command import bench, runs, toml_table, write_grid
from tests.shared import DATA


@pytest.fixture(autouse=True)
def _needs_mibs():
    if missing := identify_all([MIBS], "auto")[0]["mibs"].missing:
        pytest.skip(f"there is no MibS here: {missing}")


def test_it_is_right_in_both_dialects(tmp_path):
    keys = {"like": "mibs", "dialect": "index"}
    (tmp_path / "solvers.toml").write_text(toml_table("[solvers.mibs-index]", keys))
    grid = write_grid(tmp_path, {"m": [6, 8, 10], "n": 25}, solvers=["mibs", "mibs-index"])
    assert bench("compare", "--grid", grid, "--out", "out", cwd=tmp_path).returncode == 0
    assert [(r["status"], r["verdict"]) for r in runs(tmp_path / "out")] == [
        ("optimal", "correct")
    ] * 6


def test_its_answer_under_small_weights_is_borderline(tmp_path):
    instance = DATA / "hard-cases" / "small-weights.json"
    bench("compare", "--instances", instance, "--solvers", "mibs", "--out", "out", cwd=tmp_path)
    [run] = runs(tmp_path / "out")
    assert (run["objective"], run["reference"], run["verdict"]) == ("0.0", "0.00524", "borderline")


def test_it_closes_the_gap(tmp_path):
    instance = DATA / "faults" / "within-gap" / "instance.json"
    bench("compare", "--instances", instance, "--solvers", "mibs", "--out", "out", cwd=tmp_path)
    [run] = runs(tmp_path / "out")
    assert (run["cost"], run["verdict"]) == ("30000020.0", "correct")


@pytest.mark.parametrize(
    ("name", "expected"),
    [("short-limit-false-timeout", ("optimal", -1)), ("continuous-linking", ("unsupported", None))],
)
def test_a_short_limit_and_a_refusal_are_not_held_against_it(name, expected):
    words = ("solve", "model.mps", "--solver", "mibs", "--time-limit", 3, "--json")
    found = json.loads(bench(*words, cwd=DATA / "faults" / name).stdout)
    assert (found["status"], found["objective"]) == expected


def test_the_fault_in_the_readme(tmp_path):
    model = DATA / "mibs-faults" / "large-coefficients" / "model.mps"
    found = json.loads(bench("solve", model, "--solver", "mibs", "--json", cwd=tmp_path).stdout)
    assert (found["status"], found["objective"], found["verdict"]) == ("optimal", 1, "wrong")
