"""Ordinary files that a careless reader takes for another program, through the whole command."""

import json
import os
import shutil
import zipfile

import pytest

from bench import api
from tests.command import bench, refusal, runs, says, write_stand_ins
from tests.shared import DATA, shared

FAULTS = DATA / "faults"
DEPOT = FAULTS / "name-colon"
needs_mibs = pytest.mark.skipif(not os.environ.get("BENCH_MIBS"), reason="BENCH_MIBS is not set")


def compare(folder, *paths, solvers="generic"):
    result = bench(
        "compare", "--instances", *paths, "--solvers", solvers, "--out", "out", cwd=folder
    )
    return result, {run["instance"]: float(run["objective"]) for run in runs(folder / "out")}


def depot(folder, model="depot.mps", aux="depot.aux", label=""):
    for name, source in ((model, "depot.mps"), (aux, "depot.aux")):
        if name:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            text = (DEPOT / source).read_text()
            (folder / name).write_text(text + label * (name == aux))


@pytest.mark.parametrize(
    ("model", "optimum", "notice"),
    [
        ("interdiction-objective/model.mps", 2, "not zero-sum"),
        ("fixed-binary/model.mps", -2, ""),
        ("pulp-maximize/model.mps", 7, "*SENSE:Maximize"),
        ("name-colon/depot.mps", -18, ""),
        ("lp-brackets/depot.lp", -18, ""),
    ],
)
def test_each_file_gives_its_optimum(tmp_path, model, optimum, notice):
    solved = bench("solve", FAULTS / model, "--json", cwd=tmp_path)
    assert json.loads(solved.stdout)["objective"] == optimum
    compared, found = compare(tmp_path, FAULTS / model)
    assert (compared.returncode, [*found.values()]) == (0, [optimum])
    for result in (solved, compared):
        assert result.stderr.count(notice) == 1 if notice else model not in result.stderr


def test_solve_says_that_the_position_is_optimistic(tmp_path):
    assert "optimistic" in bench("solve", DEPOT / "depot.mps", cwd=tmp_path).stdout


def test_a_stochastic_program_is_refused_as_one(tmp_path):
    result = bench("solve", FAULTS / "stochastic" / "depot.mps", cwd=tmp_path)
    assert "stochastic programs are not read" in refusal(result)


@pytest.mark.parametrize("by_glob", [False, True])
def test_a_side_file_is_left_out_with_a_notice(tmp_path, by_glob):
    folder = FAULTS / "stray-json"
    result, found = compare(tmp_path, *(sorted(folder.iterdir()) if by_glob else [folder]))
    assert (result.returncode, found) == (0, {"depot": -18})
    assert "depot.json is not an instance" in result.stderr


@pytest.mark.parametrize("given", [["."], ["depot.mps"], ["greedy", "lazy/depot.aux"]])
def test_each_aux_file_in_a_subfolder_is_an_instance(tmp_path, given):
    result, found = compare(tmp_path, *(FAULTS / "aux-in-subfolders" / path for path in given))
    assert (result.returncode, found) == (0, {"greedy/depot.aux": -18, "lazy/depot.aux": 0})


def test_solve_asks_which_of_two_aux_files_and_takes_a_single_one(tmp_path):
    result = bench("solve", FAULTS / "aux-in-subfolders" / "depot.mps", cwd=tmp_path)
    assert "name one with --aux" in refusal(result)
    depot(tmp_path, aux="aux/depot.aux")
    assert api.solve(api.read_program(tmp_path / "depot.mps")).objective == -18


@pytest.mark.parametrize(
    ("model", "aux", "label", "name"),
    [
        ("mps/depot.mps", "aux/depot.aux", "", "depot"),
        ("depot.mps", "other.aux", "@MPS\ndepot.mps\n", "other"),
        ("a/b/big.mps", "c/other.txt", "@MPS\n..\\a\\b\\big.mps.gz\n", "other"),
        ("a/b/big.mps", "c/other.aux", "@MPS big.mps\n", "other"),
        ("depot.mps", "depot.txt.1", "", "depot"),
        ("n" * 240 + ".mps", "n" * 240 + ".aux", "", "n" * 240),
    ],
    ids=range(6),
)
def test_an_aux_file_finds_its_model(tmp_path, model, aux, label, name):
    depot(tmp_path / "set", model, aux, label)
    result, found = compare(tmp_path, "set")
    assert (result.returncode, found) == (0, {name: -18})


def test_an_optimum_beside_a_model_is_not_that_of_an_aux_file_apart(tmp_path):
    shutil.copytree(FAULTS / "aux-in-subfolders", tmp_path / "set")
    (tmp_path / "set" / "optima.csv").write_text("instance,optimum\ndepot,-18\n")
    result, _ = compare(tmp_path, "set")
    assert (result.returncode, "optima.csv" in result.stderr + result.stdout) == (0, False)


def test_an_aux_file_never_takes_the_model_of_another_folders_aux_file(tmp_path):
    depot(tmp_path / "set" / "a")
    depot(tmp_path / "set" / "b", model="")
    result, found = compare(tmp_path, "set")
    assert found == {"depot": -18} and "No model was found for the aux file" in result.stderr


@pytest.mark.parametrize("packed", [False, True])
def test_odd_files_are_listed_and_the_rest_is_run(tmp_path, packed):
    for name in ("good", "cut", "result"):
        depot(tmp_path / "set", f"{name}.mps", f"{name}.aux")
    depot(tmp_path / "set", "alone.mps", "")
    (tmp_path / "set" / "cut.mps").write_text("NAME\nROWS\n")
    (tmp_path / "set" / "result.res.json").write_text("{")
    (tmp_path / "set" / "broken.json").write_text('{"coverage": [')
    with zipfile.ZipFile(tmp_path / "set.zip", "w") as archive:
        for file in (tmp_path / "set").iterdir():
            archive.write(file, file.name)
    given = "set.zip" if packed else "set"
    result, found = compare(tmp_path, given)
    assert (result.returncode, found) == (2, {"good": -18, "result": -18})
    assert "good" in result.stdout and "4 files could not be read" in result.stderr
    for name in ("alone.mps", "cut.mps", "result.res.json", "broken.json"):
        assert f"{given}/{name}" in result.stderr


def test_a_result_file_may_have_no_status(tmp_path):
    solution = {"upper_level_decisions": {"pick": 1}, "lower_level_decisions": {"load": 4}}
    (tmp_path / "a.res.json").write_text(json.dumps({"status": "", **solution}))
    assert api.verify(DEPOT / "depot.mps", tmp_path / "a.res.json").cost == -18


def test_a_refusal_has_the_users_name_of_a_column(tmp_path):
    result = bench("solve", FAULTS / "lp-brackets/depot.lp", "--solver", "kkt", cwd=tmp_path)
    assert "load[0,1] is an integer" in result.stderr


@pytest.mark.parametrize("solver", ["generic", "own", pytest.param("mibs", marks=needs_mibs)])
def test_a_stored_log_verifies_against_the_users_file(tmp_path, solver):
    """The leader maximises and has a constant, and c1 is the name of the first column."""
    text = (FAULTS / "lp-brackets" / "depot.lp").read_text().replace("pick[0]", "c1")
    text = text.replace("Minimize\n  2 c1 - 5 load[0,1]", "Maximize\n - 2 c1 + 5 load[0,1] + 3")
    (tmp_path / "depot.lp").write_text(text)
    shutil.copy(FAULTS / "lp-brackets" / "depot.aux", tmp_path)
    script = says("status: optimal", "objective: -18", "c_0 = 1", "c_1 = 4")
    write_stand_ins(tmp_path, {"own": script})
    assert compare(tmp_path, "depot.lp", solvers=solver)[1] == {"depot": 21}
    [run] = runs(tmp_path / "out")
    if solver == "mibs":  # Its log alone must do.
        (tmp_path / "out" / run["log"]).with_suffix(".solution.json").unlink()
    result = bench("verify", "depot.lp", "--solution", f"out/{run['log']}", cwd=tmp_path)
    assert (result.returncode, result.stdout.splitlines()[-1]) == (0, "objective: 21")


@pytest.mark.parametrize(("name", "optimum"), [("2AP05-14", -68), ("2AP05-24", -76)])
def test_assignment_interdiction_has_the_optimum_of_bobilib(name, optimum):
    program = api.read_program(shared(f"benchmark/inter-assig/{name}.mps.gz"))
    assert api.solve(program, time_limit=60).objective == optimum


@pytest.mark.parametrize("name", ["b", "b[0]"])
@pytest.mark.parametrize("solver", ["own", pytest.param("mibs", marks=needs_mibs)])
def test_a_solver_that_reads_the_interdiction_dialect_is_given_it(tmp_path, solver, name):
    shutil.copy(FAULTS / "interdiction-objective" / "model.aux", tmp_path)
    text = (FAULTS / "interdiction-objective" / "model.mps").read_text()
    (tmp_path / "model.mps").write_text(text.replace(" b ", f" {name} "))
    a, c = ("a", "c") if name == "b" else ("c3", "c5")
    answer = says("status optimal", f"interdict_{c} 1", f"{a} 1")
    write_stand_ins(
        tmp_path, {"own": f"grep -q interdict $1 || {{ {answer}; }}"}, interdiction=True
    )
    options = ("--solvers", solver, "--permutations", 3, "--out", "out")
    bench("compare", "--instances", "model.mps", *options, cwd=tmp_path)
    for run in runs(tmp_path / "out"):
        assert (run["verdict"], float(run["cost"])) == ("correct", 2)
        log = tmp_path / "out" / run["log"]
        assert solver == "own" or "is an interdiction problem" in log.read_text()
        assert api.verify(tmp_path / "model.mps", log).cost == 2
