"""Small general programs are judged exactly, and no solver is confirmed by its twin."""

import json
import shutil

import pytest

from bench import api
from bench.harness.judging.verdicts import judge
from bench.harness.store.finding import Finding
from bench.harness.store.manifest import InstanceEntry, Limits, Machine, Manifest, SolverEntry
from bench.harness.store.record import Record
from bench.solvers.outcome import Status
from tests.command import bench, runs, says, write_stand_ins
from tests.shared import DATA, ROOT

DEPOT = DATA / "faults" / "name-colon" / "depot.mps"


def two_columns(matrix, **given):
    """The leader has the first column and maximises the second, which the follower minimises."""
    rest = {"objective": [0, -1], "follower_objective": [1], "integer": True, "column_upper": 5}
    rows = range(len(matrix))
    return api.from_arrays(matrix, follower_columns=[1], follower_rows=rows, **rest | given)


def verdicts(folder, program, **scripts):
    api.export(program, folder / "set", "model", "name")
    write_stand_ins(folder, scripts)
    bench("compare", "--instances", "set", "--solvers", ",".join(scripts), cwd=folder)
    found = runs(folder / "results" / "model")
    return {run["solver"]: (run["verdict"], run["reason"]) for run in found}


def test_a_solver_alone_is_judged_in_solve():
    answer = api.solve(api.read_program(DEPOT))
    assert (answer.verdict, answer.reference_source) == ("correct", "exact reference")


def test_a_feasible_answer_that_is_not_optimal_is_wrong(tmp_path):
    found = verdicts(
        tmp_path,
        two_columns([[1, -1]], row_upper=0),
        right=says("status: optimal", "z0 = 5", "z1 = 5"),
        short=says("status: optimal", "z0 = 4", "z1 = 4"),
    )
    assert found["right"] == ("correct", "")
    assert found["short"] == ("wrong", "'-4 is called optimal, but exact reference has -5")


def test_infeasibility_is_confirmed(tmp_path):
    program = two_columns([[2, 2]], row_lower=3, row_upper=3)
    assert verdicts(tmp_path, program, own=says("status: infeasible"))["own"][0] == "correct"


def test_no_closed_answer_is_right_where_the_leader_is_unbounded(tmp_path):
    found = verdicts(
        tmp_path,
        two_columns([[0, -1]], row_upper=-4, objective=[-1, 0], column_upper=[float("inf"), 5]),
        some=says("status: optimal", "z0 = 4", "z1 = 4"),
        none=says("status: infeasible"),
    )
    assert [(verdict, "unbounded" in why) for verdict, why in found.values()] == [
        ("wrong", True)
    ] * 2, found


def test_a_rounding_error_in_the_data_convicts_nobody(tmp_path):
    """The follower can play 1, but for the last digit of 0.1 + 0.2."""
    program = two_columns([[0, 0.3]], row_lower=0.1 + 0.2)
    assert verdicts(tmp_path, program, own=says("status: optimal", "z1 = 1"))["own"][0] != "wrong"


def test_a_table_that_differs_from_the_exact_reference_is_reported(tmp_path):
    (tmp_path / "optima.csv").write_text("instance,optimum\ndepot,-20\n")
    options = ("--solvers", "generic", "--optima", "optima.csv")
    result = bench("compare", "--instances", DEPOT, *options, cwd=tmp_path)
    assert result.returncode == 0
    assert "optima.csv has -20, but exact reference has -18" in result.stderr


def test_the_published_shrunk_cases_are_judged_by_the_exact_reference(tmp_path):
    models = sorted((ROOT / "results" / "published" / "validation").glob("*/shrunk/*/model.mps"))
    found = api.compare(instances=models, solvers="icut", out=tmp_path, time_limit=20).runs
    entries = json.loads((tmp_path / "manifest.json").read_text())["instances"]
    has_answer = found.instance.map(lambda name: not entries[name]["no_reference"])
    assert {entry["no_reference"] for entry in entries.values()} <= {
        "",
        "unbounded",
        "not attained",
    }
    taken = found[has_answer & (found.status != "unsupported")]
    assert len(taken) >= 10
    assert {*zip(taken.verdict, taken.reference_source, strict=True)} == {
        ("correct", "exact reference")
    }


@pytest.mark.parametrize(
    ("solvers", "verdict"),
    [
        (("icut", "icut-hc", "kkt"), "unchecked"),
        (("od-bbc", "od-milp", "od-bbc-lp"), "unchecked"),
        (("mibs", "tuned"), "unchecked"),
        (("icut", "kkt", "generic"), "correct"),
        (("tuned", "other"), "correct"),
    ],
)
def test_solvers_that_share_their_search_are_one_witness(solvers, verdict):
    entries = {"tuned": SolverEntry(search="mibs"), "other": SolverEntry()}
    manifest = Manifest("", "", Machine("", 1, 1, ""), Limits(1), "", entries)
    claim = {"status": Status.OPTIMAL, "check": Finding.FEASIBLE, "cost": 3.0, "gap": 0.0}
    claims = [Record(instance="a", solver=name, **claim) for name in solvers]
    assert {run.verdict for run in judge(claims, InstanceEntry(""), manifest)} == {verdict}


def test_stored_verdicts_that_rest_on_a_twin_or_a_misread_file_become_unchecked():
    found = api.read_results(DATA / "format-1-misread").runs
    assert {*found.verdict} == {"unchecked"}
    is_misread = found.reason.str.contains("about another program")
    assert [*is_misread] == [*(found.instance != "depot")]
    assert found.reason[~is_misread].str.contains("shares this solver's search").all()


@pytest.mark.parametrize("has_copies", [True, False])
def test_runs_on_a_misread_file_are_set_aside_on_a_resume(tmp_path, has_copies):
    out, given = tmp_path / "out", tmp_path / "set"
    shutil.copytree(DATA / "format-1-misread", out)
    given.mkdir()
    for file in out.glob("instances/*/given/*/*"):
        shutil.copy(file, given)
    if not has_copies:
        shutil.rmtree(out / "instances")
    options = {"solvers": "generic", "time_limit": 10}
    api.compare(instances=DEPOT, out=tmp_path / "here", **options)
    manifest = json.loads((out / "manifest.json").read_text())
    manifest["machine"] = json.loads((tmp_path / "here" / "manifest.json").read_text())["machine"]
    (out / "manifest.json").write_text(json.dumps(manifest))

    assert api.compare(instances=given, out=out, **options).exit_status == 0
    found = {(run["instance"], run["solver"]): run for run in runs(out)}
    assert len(found) == 12 and all((out / run["log"]).exists() for run in found.values())
    old, new = found["fixed-binary (misread)", "icut"], found["fixed-binary", "generic"]
    assert (float(old["objective"]), old["verdict"]) == (-5, "unchecked")
    assert (float(new["objective"]), new["verdict"]) == (-2, "correct")
    assert found["depot", "icut"]["reference_source"] == "exact reference"
    before = (out / "runs.csv").read_text()
    api.compare(instances=given, out=out, **options)
    assert (out / "runs.csv").read_text() == before
