"""`bench compare` as users call it."""

import csv
import json
import os
import shutil

import pytest

from bench.harness.grids.named import GRIDS
from tests.command import bench, refusal, runs, says, write_grid, write_stand_ins
from tests.shared import DATA, shared

BUILT_IN = ["od-bbc", "od-milp", "enumeration", "hitting-set", "icut-hc", "generic"]
NO_EXTERNALS = {"BENCH_MIBS": "/absent", "BENCH_HCPP": "/absent"}


def test_the_small_grid_is_all_correct_and_missing_solvers_are_no_failure(tmp_path):
    result = bench("compare", "--grid", "small", cwd=tmp_path, env=NO_EXTERNALS)
    folder = tmp_path / "results" / "small"
    ran = [run for run in runs(folder) if run["status"] != "unavailable"]
    assert result.returncode == 0
    assert [run["solver"] for run in ran] == BUILT_IN * 9
    for run in ran:
        assert (run["status"], run["verdict"]) == ("optimal", "correct")
        assert run["objective"] == run["reference"] and run["reference_source"] != run["solver"]
        assert min(float(run[name]) for name in ("solve_s", "cpu_s", "peak_mb")) > 0
        assert (folder / run["log"]).exists()
    lines = result.stdout.splitlines()
    assert lines[-1] == "54 answers checked, 0 wrong." and max(map(len, lines)) <= 100
    assert "n/a" in result.stdout
    assert list(ran[0])[:17] == [
        *("instance", "m", "n", "seed", "solver", "repeat", "status", "verdict", "reason"),
        *("objective", "bound", "reference", "reference_source"),
        *("solve_s", "cpu_s", "peak_mb", "effort"),
    ]


@pytest.mark.parametrize("name", ["validation", "paper", "main"])
def test_named_grids_hold_the_published_instances(name):
    with (DATA / "published-optima.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["grid"] == name]
    published = {tuple(int(row[key]) for key in ("m", "n", "seed")) for row in rows}
    assert {(c.origin.m, c.origin.n, c.origin.seed) for c in GRIDS[name].cases} == published


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--grid huge", "unknown grid 'huge'"),
        ("--grid small --solvers cplex", "unknown solver 'cplex'"),
        ("--grid small --out file/below", "file/below: cannot be written"),
        ("--grid small --time-limit soon", "--time-limit"),
        ("--grid small --memory-limit 4", "--memory-limit"),
        (f"--grid small --jobs {os.cpu_count() + 1}", "unfair"),
        ("--grid small --instances file", "either"),
        ("--instances absent.mps", "absent.mps: no such file"),
        ("--instances file --solvers enumeration", "file: not valid JSON"),
    ],
)
def test_bad_input_gets_one_line(tmp_path, arguments, cause):
    (tmp_path / "file").write_text("words")
    assert cause in refusal(bench("compare", *arguments.split(), cwd=tmp_path))


def test_a_solver_that_is_named_must_be_there(tmp_path):
    result = bench(
        "compare", "--grid", "small", "--solvers", "mibs", cwd=tmp_path, env=NO_EXTERNALS
    )
    assert "mibs cannot run" in refusal(result, 3)


def test_past_enumeration_the_reference_is_another_proof_or_a_certificate(tmp_path):
    grid = write_grid(tmp_path, {"m": 26, "n": 20, "budget": 2})

    def references(*arguments):
        bench("compare", "--grid", grid, "--out", "out", *arguments, cwd=tmp_path)
        return [(r["status"], r["verdict"], r["reference_source"]) for r in runs(tmp_path / "out")]

    assert references("--solvers", "hitting-set") == [("optimal", "unchecked", "")]
    assert references("--solvers", "hitting-set,od-milp,enumeration") == [
        ("optimal", "correct", "od-milp"),
        ("optimal", "correct", "hitting-set"),
        ("unsupported", "unchecked", "hitting-set"),
    ]
    assert references("--solvers", "hitting-set", "--certify")[0][2] == "certificate"


def test_small_models_are_judged_exactly_and_agree_with_their_known_optima(tmp_path):
    models = tmp_path / "models"
    models.mkdir()
    for name in ("moore90.mps", "moore90.aux", "moore90.res.json", "knapsack.mps", "knapsack.aux"):
        shutil.copy(shared(f"bilevel/{name}"), models)
    (models / "optima.csv").write_text("Instance;Optimum\nknapsack.mps;2,0\nother;\n")
    write_stand_ins(tmp_path, {"denies": says("status infeasible")})
    result = bench("compare", "--instances", models, cwd=tmp_path, env=NO_EXTERNALS)
    found = [
        (run["instance"], run["solver"], run["verdict"], run["reference"], run["reference_source"])
        for run in runs(tmp_path / "results" / "models")
        if run["status"] not in ("unavailable", "unsupported")
    ]
    assert result.returncode == 1 and "kkt takes none of these instances" in result.stdout
    assert "about the same program" not in result.stderr
    general = ("icut", "icut-hc", "generic")
    assert found == [
        *(("knapsack", name, "correct", "2.0", "exact reference") for name in general),
        ("knapsack", "denies", "wrong", "2.0", "exact reference"),
        *(("moore90", name, "correct", "-22.0", "exact reference") for name in general),
        ("moore90", "denies", "wrong", "-22.0", "exact reference"),
    ]


def test_odd_names_stay_text_and_inside_the_folder(tmp_path):
    names = ["=1+1", "<script>", "a_b&c%", "../../up"]
    write_stand_ins(tmp_path, dict.fromkeys(names, says("status time_limit")))
    grid = write_grid(tmp_path, *({"m": 5, "n": 9, "name": name} for name in names), solvers=names)
    for _ in range(2):
        assert bench("compare", "--grid", grid, "--out", "out", cwd=tmp_path).returncode == 0
    rows = runs(tmp_path / "out")
    assert len(rows) == len({row["log"] for row in rows}) == 16
    assert {row["solver"] for row in rows} == {"'=1+1", *names[1:]}
    assert list(json.loads((tmp_path / "out/manifest.json").read_text())["instances"]) == names
    assert sorted(path.name for path in tmp_path.iterdir()) == ["grid.toml", "out", "solvers.toml"]
