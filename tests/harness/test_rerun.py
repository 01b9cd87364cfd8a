"""Permutations, selections, reruns and longer limits, through the whole command."""

import json
import os
import pty
import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bench import api
from bench.harness.judging.primal_integral import primal_integral
from bench.mps_export.permutation import permuted
from bench.solvers.outcome import Progress
from tests.command import bench, refusal, runs, says, write_grid, write_stand_ins
from tests.shared import DATA, ROOT

FAULTS = DATA / "faults"
DEPOT = FAULTS / "name-colon" / "depot.mps"
BEST = says("status optimal", "pick 1", "load 4")


def compare(folder, *options, out="out"):
    return bench("compare", *options, "--out", out, cwd=folder)


def answers(folder):
    names = ("instance", "solver", "repeat", "permutation", "verdict", "reference")
    return [[run[name] for name in names] for run in runs(folder)]


def test_the_primal_integral_by_hand():
    """2 s with nothing, 1 s with the wrong sign, 3 s at a gap of 1/2, and 2 s at 1/5."""
    steps = [(1, None), (2, 3), (3, -5), (6, -8), (8, -10), (11, -10)]
    progress = [Progress(seconds, objective, None) for seconds, objective in steps]
    assert primal_integral(progress, -10, 10) == pytest.approx(2 + 1 + 1.5 + 0.4)
    assert primal_integral(progress, -10, 4) == pytest.approx(3.5)
    assert primal_integral([Progress(1, 0, None)], 0, 10) == 1


def test_progress_is_stored_in_the_users_own_sense(tmp_path):
    write_stand_ins(tmp_path, {"idle": says("status time_limit")})
    model = FAULTS / "pulp-maximize" / "model.mps"
    compare(tmp_path, "--instances", model, "--solvers", "generic,idle", "--time-limit", 20)
    solved, idle = runs(tmp_path / "out")
    assert json.loads(solved["progress"])[-1][1:] == [7, 7]
    first, integral = float(solved["first_solution_s"]), float(solved["primal_integral"])
    assert 0 < first <= integral <= float(solved["solve_s"])
    assert (idle["first_solution_s"], float(idle["primal_integral"])) == ("", 20)


@given(st.integers(1, 10**6))
def test_a_permuted_program_is_the_same_by_name(seed):
    def by_name(p):
        columns, rows = p.column_names, p.row_names
        parts = (p.column_lower, p.column_upper, p.integer, p.objective)
        return (
            {(rows[i], columns[j]): a for (i, j), a in p.matrix.todok().items()},
            {*zip(columns, *parts, strict=True), *zip(rows, p.row_lower, p.row_upper, strict=True)},
            {columns[j]: d for j, d in zip(p.follower_columns, p.follower_objective, strict=True)},
            {rows[i] for i in p.follower_rows},
        )

    program = api.read_program(FAULTS / "interdiction-objective" / "model.mps")
    assert by_name(permuted(program, seed)) == by_name(program)


def test_permutations_are_runs_of_one_instance(tmp_path):
    (tmp_path / "solvers.toml").write_text(
        '[solvers.echo]\nbinary = "/bin/sh"\n'
        'arguments = ["-c", "echo seed {seed}; cksum < $0; echo status time_limit", "{mps}"]\n'
    )
    model = FAULTS / "interdiction-objective" / "model.mps"
    options = ("--instances", model, "--solvers", "generic,echo", "--permutations")
    assert compare(tmp_path, *options, 2).returncode == 0
    assert "has 4 of the runs" in compare(tmp_path, *options, 3).stderr
    found = runs(tmp_path / "out")
    assert [(run["permutation"], run["verdict"]) for run in found[:3]] == [
        (k, "correct") for k in "012"
    ]
    logs = [(tmp_path / "out" / run["log"]).read_text().splitlines() for run in found[3:]]
    assert [log[0] for log in logs] == ["seed 0", "seed 1", "seed 2"]
    assert len({log[1] for log in logs}) == 3


def test_where_selects_before_anything_is_run(tmp_path):
    options = ("--instances", DEPOT, FAULTS / "interdiction-objective", "--solvers", "generic")
    assert "no instance meets" in refusal(compare(tmp_path, *options, "--where", "rows > 99"))
    compare(tmp_path, *options, "--where", "linking_columns <= 100 and interdiction")
    [entry] = json.loads((tmp_path / "out/manifest.json").read_text())["instances"].values()
    assert entry["properties"].items() >= {
        ("class", "interdiction-objective"),
        ("linking_columns", 3),
    }


def test_a_rerun_needs_only_the_folder(tmp_path):
    shutil.copytree(ROOT / "examples" / "island", tmp_path / "set")
    shutil.copytree(DEPOT.parent, tmp_path / "set", dirs_exist_ok=True)
    island = {"sites": "set/sites.csv", "customers": "set/customers.csv", "budget": 4}
    grid = write_grid(tmp_path, {"m": 5, "n": 9, "beta": 0.5}, island, {"file": "set/depot.mps"})
    options = ("--solvers", "generic,hitting-set", "--repeat", 2, "--time-limit", 33)
    compare(tmp_path, "--grid", grid, *options)
    shutil.rmtree(tmp_path / "set")
    assert compare(tmp_path, "--rerun", "out", out="new").returncode == 0
    assert answers(tmp_path / "new") == answers(tmp_path / "out") != []
    old, new = (json.loads((tmp_path / n / "manifest.json").read_text()) for n in ("out", "new"))
    assert old == new
    assert "another folder" in refusal(compare(tmp_path, "--rerun", "out"))


@pytest.mark.parametrize("folder", [DATA / "format-1-misread", ROOT / "results/published/small"])
def test_an_older_folder_is_rerun(tmp_path, folder):
    again = api.compare(rerun=folder, out=tmp_path, solvers="generic").runs
    assert {*again.instance} == {*api.read_results(folder).runs.instance}
    assert {*again.verdict} == {"correct"}


def test_a_stored_solver_runs_only_with_consent(tmp_path):
    mark = tmp_path / "has-run"
    write_stand_ins(tmp_path, {"own": f"touch {mark}; {BEST}"})
    compare(tmp_path, "--instances", DEPOT, "--solvers", "own")
    mark.unlink()
    assert f"touch {mark}" in refusal(compare(tmp_path, "--rerun", "out", out="new"))
    for typed, status in ((b"\n", 2), (b"y\n", 0)):
        assert not mark.exists()
        keyboard, terminal = pty.openpty()
        os.write(keyboard, typed)
        result = bench("compare", "--rerun", "out", "--out", "new", cwd=tmp_path, stdin=terminal)
        os.close(keyboard), os.close(terminal)
        assert result.returncode == status and f"touch {mark}" in result.stderr
    for out, consent in (("a", ["--trust"]), ("b", ["--solver-file", "solvers.toml"])):
        compare(tmp_path, "--rerun", "out", *consent, out=out)
        assert answers(tmp_path / out) == answers(tmp_path / "out")


def test_a_longer_limit_takes_over_the_runs_that_ended(tmp_path):
    scripts = {"quick": BEST, "slow": says("status time_limit")}
    write_stand_ins(tmp_path, {n: f"echo {n} >> {tmp_path}/calls; {s}" for n, s in scripts.items()})
    options = ("--instances", DEPOT, "--solvers", "quick,slow", "--time-limit")
    compare(tmp_path, *options, 20)
    assert "--take-over out" in refusal(compare(tmp_path, *options, 40))
    assert "the longer one" in refusal(
        compare(tmp_path, *options, 9, "--take-over", "out", out="a")
    )
    compare(tmp_path, *options, 40, "--take-over", "out", out="new")
    assert (tmp_path / "calls").read_text().split() == ["quick", "slow", "slow"]
    old, new = runs(tmp_path / "out")[0], runs(tmp_path / "new")[0]
    assert new["solve_s"] == old["solve_s"] and (tmp_path / "new" / new["log"]).exists()

    write_stand_ins(tmp_path, {"quick": says("status time_limit"), "slow": BEST})
    edited = compare(tmp_path, *options, 40, "--take-over", "out", out="edited")
    assert "0 runs taken over" in edited.stderr
