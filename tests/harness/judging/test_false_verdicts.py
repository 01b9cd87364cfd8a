"""Small inputs on which a careless check gives a false verdict, through the whole command."""

import json

import pytest

from tests.command import bench, runs, says, write_stand_ins
from tests.shared import DATA

FAULTS = DATA / "faults"


def compare(folder, *arguments):
    result = bench("compare", *arguments, "--out", "out", cwd=folder)
    return result, {run["solver"]: run for run in runs(folder / "out")}


def test_a_rounded_optimum_convicts_nobody(tmp_path):
    _, found = compare(tmp_path, "--instances", FAULTS / "rounded-optimum", "--solvers", "generic")
    assert (found["generic"]["verdict"], found["generic"]["reference"]) == ("correct", "1234574.0")


@pytest.mark.parametrize(
    ("instance", "solver", "reason"),
    [
        ("dear-site", "withinc", "the bound 11 passes the optimum: enumeration has 7"),
        ("dear-site", "badfollower", "r0 = 55 is above its upper bound of 1"),
        ("very-dear-site", "misprice", "the objective is 0, but its blocking costs 7"),
    ],
)
def test_a_large_number_hides_no_lie(tmp_path, instance, solver, reason):
    folder = FAULTS / "lying-solvers"
    options = ("--solvers", solver, "--solver-file", folder / "solvers.toml")
    result, found = compare(tmp_path, "--instances", folder / f"{instance}.json", *options)
    assert (result.returncode, found[solver]["verdict"]) == (1, "wrong")
    assert found[solver]["reason"] == reason


@pytest.mark.parametrize(
    ("folder", "solution", "options", "status", "words"),
    [
        ("printed-digits", "fractional.sol", (), 1, "infeasible: x = 123456.4 is not an integer"),
        ("printed-digits", "bad-reply.json", ("--time-limit", "0.000001"), 3, "undecided"),
        ("printed-digits", "bad-reply.json", (), 1, "infeasible: the follower's reply"),
        ("mibs-output", "out.sol", (), 0, "objective: -13.3333"),
        ("mibs-1.1-output", "old.log", (), 0, "objective: -12"),
    ],
)
def test_verify(folder, solution, options, status, words):
    [model] = (FAULTS / folder).glob("*.mps")
    result = bench("verify", model, "--solution", solution, *options, cwd=FAULTS / folder)
    assert result.returncode == status and words in result.stdout


def test_a_stated_gap_is_not_wrong_and_proves_nothing(tmp_path):
    dear = says("status optimal", "objective 2000007", "x0 1", "x1 1", "x2 1", "x3 1")
    instance = json.loads((FAULTS / "lying-solvers/dear-site.json").read_text())
    (tmp_path / "i.json").write_text(json.dumps(instance | {"blocking_costs": [1e6, 1e6, 6, 1]}))
    for k, (keys, verdict) in enumerate(
        [
            ({"gap": 1e-6}, "borderline"),
            ({"absolute_gap": 1}, "borderline"),
            ({"gap": 1e-7}, "wrong"),
        ]
    ):
        write_stand_ins(tmp_path, {f"s{k}": dear}, **keys)
        _, found = compare(tmp_path, "--instances", "i.json", "--solvers", f"s{k},enumeration")
        assert found[f"s{k}"]["verdict"] == verdict
        assert found["enumeration"]["verdict"] == "unchecked"


def beyond_the_exact_reference(source, folder):
    """Copies a model's folder, and gives the model more columns than the exact reference takes."""
    folder.mkdir(parents=True)
    for file in (*source.glob("*.mps"), *source.glob("*.aux")):
        idle = "".join(
            f" idle{j} {objective_of(file)} 0\n" for j in range(200) if file.suffix == ".mps"
        )
        (folder / file.name).write_text(file.read_text().replace("\nRHS\n", f"\n{idle}RHS\n"))
    return folder


def objective_of(model):
    return next(line.split()[1] for line in model.read_text().splitlines() if line[:2] == " N")


def result_json(path, status, objective, x, y):
    path.parent.mkdir(parents=True, exist_ok=True)
    decisions = {"upper_level_decisions": {"x": x}, "lower_level_decisions": {"y": y}}
    path.write_text(json.dumps({"status": status, "objective_value": objective, **decisions}))


@pytest.fixture
def bobilib(tmp_path):
    """min 1234574 x with x in {1, 2} and y = x, and a solver that calls x = 2 optimal."""
    beyond_the_exact_reference(FAULTS / "rounded-optimum", tmp_path / "models")
    write_stand_ins(tmp_path, {"dear": says("status optimal", "objective 2469148", "x 2", "y 2")})

    def judged(*options):
        result, found = compare(tmp_path, "--instances", "models", "--solvers", "dear", *options)
        return found["dear"]["verdict"], found["dear"]["reason"] + result.stderr

    return judged


def test_the_point_of_an_open_instance_convicts_once_it_is_verified(tmp_path, bobilib):
    file = tmp_path / "solutions" / "class" / "k.res.json"
    assert bobilib()[0] == "unchecked"
    result_json(file, "open with feasible point", 1234574, 1, 3)
    verdict, words = bobilib("--optima", "solutions")
    assert verdict == "unchecked" and "the follower's reply is not optimal" in words
    result_json(file, "open with feasible point", 1234574, 1, 1)
    verdict, words = bobilib("--optima", "solutions")
    assert verdict == "wrong" and "the solution in res.json has 1234574" in words
    assert bobilib()[0] == "unchecked"


def test_an_optimum_that_its_own_point_does_not_attain_convicts_nobody(tmp_path, bobilib):
    result_json(tmp_path / "models" / "k.res.json", "optimal", 5, 2, 2)
    verdict, words = bobilib()
    assert verdict == "unchecked" and "does not attain it" in words


@pytest.mark.parametrize(
    ("cell", "verdict"),
    [("2.46915E+06", "correct"), ("2469150", "unchecked"), ("2469147", "wrong")],
)
def test_a_table_has_the_digits_that_it_shows(tmp_path, bobilib, cell, verdict):
    (tmp_path / "optima.csv").write_text(f"instance,optimum\nk,{cell}\n")
    assert bobilib("--optima", "optima.csv")[0] == verdict


def test_an_optimum_goes_to_no_namesake(tmp_path):
    folders = [
        beyond_the_exact_reference(FAULTS / "same-file-name" / n, tmp_path / n) for n in "ab"
    ]
    (tmp_path / "optima.csv").write_text("instance,optimum\nmodel,-1e9\n")
    options = ("--instances", *folders, "--solvers", "generic", "--optima", "optima.csv")
    result, _ = compare(tmp_path, *options)
    assert result.returncode == 0 and "unclear which model" in result.stderr
    (tmp_path / "optima.csv").write_text("instance,optimum\nb/model,-1e9\n")
    compare(tmp_path, *options)
    assert [run["verdict"] for run in runs(tmp_path / "out")] == ["unchecked", "wrong"]


@pytest.mark.parametrize("error", ["TypeError", "EOFError"])
def test_an_unexpected_error_does_not_pass_for_a_wrong_answer(tmp_path, error):
    (tmp_path / "tabulate.py").write_text(f"raise {error}('planted')")
    result = bench("solvers", cwd=tmp_path, cold=True)
    assert result.returncode == 3
    assert f"unexpected {error} in tabulate.py, line 1: planted" in result.stderr
