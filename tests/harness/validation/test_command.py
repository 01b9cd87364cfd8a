"""`bench validate` as a user runs it, on the toy solver and on stand-ins with planted faults."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from bench.mmclbp.instance_json import read_instance
from bench.mps_export.model_files import locate
from bench.mps_export.reading import read_program
from tests.definition import feasible_blockings

EXAMPLES = Path(__file__).parents[3] / "examples"
IGNORES_OPTIMALITY = ("in optimal_replies(replies, costs) if", "in replies if")
OFF_BY_ONE = ("int(self.upper[column]) + 1)", "int(self.upper[column]))")
MISREADS_SENSE = ('entries["OS"][0]', "1")
START = "    main(*sys.argv[1:])"


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def stand_in(old, new):
    """The toy solver with one change, in `solvers.toml` as `stand-in`."""
    source = (EXAMPLES / "toy_solver.py").read_text()
    assert source.count(old) == 1
    Path("toy_solver.py").write_text(source.replace(old, new))
    table = (EXAMPLES / "solvers.toml").read_text().replace("solvers.toy", "solvers.stand-in")
    table = table.replace('"python3"', f'"{sys.executable}"')
    Path("solvers.toml").write_text(table.replace("arguments = [", 'arguments = ["-IS", '))


def bench(line, *more):
    command = [sys.executable, "-m", "bench", *line.split(), *more]
    return subprocess.run(command, capture_output=True, text=True, timeout=900)


def validate(options):
    return bench(f"validate --solver stand-in --out out {options}")


def row(done, family):
    [header] = re.findall(r"^family .*", done.stdout, re.MULTILINE)
    [line] = re.findall(rf"^{family} +\d.*", done.stdout, re.MULTILINE)
    return dict(zip(header.split()[1:], map(int, line.split()[1:]), strict=True))


def rerun(folder):
    return subprocess.run(["sh", folder / "command.sh"], capture_output=True, text=True).stdout


def test_the_honest_solver_passes():
    done = bench("validate --solver toy --cases 26 --solver-file", EXAMPLES / "solvers.toml")
    assert done.returncode == 0, done.stdout + done.stderr
    assert row(done, "total")["correct"] == 26
    assert done.stdout.splitlines()[-1].startswith("total")
    assert re.search(r"^other-dialect +n/a", done.stdout, re.MULTILINE)
    [summary] = Path("results/validate-toy").iterdir()
    assert summary.read_text() == done.stdout


def test_ignoring_the_followers_optimality_is_caught_and_shrunk():
    stand_in(*IGNORES_OPTIMALITY)
    done = validate("--families integer --cases 3 --shrink 1")
    assert done.returncode == 1
    assert row(done, "integer")["wrong"] == 3
    assert "2 not shrunk (see --shrink)" in done.stdout
    assert len(list(Path("out/found").iterdir())) == 3

    [folder] = Path("out/shrunk").iterdir()
    assert len(read_program(locate(folder / "model.mps")).column_names) == 2
    assert "the follower's reply is not optimal" in (folder / "README.md").read_text()
    assert rerun(folder) == (folder / "solver.log").read_text()
    assert bench(f"verify {folder}/model.mps --solution {folder}/optimal.sol").returncode == 0


def test_a_bound_that_is_off_by_one_is_caught():
    stand_in(*OFF_BY_ONE)
    done = validate("--families plain --cases 2 --shrink 0")
    assert done.returncode == 1
    assert row(done, "plain")["wrong"] == 2


def test_an_objective_that_is_off_by_one_is_caught_and_shrunk():
    stand_in("{total(model.costs, best)!r}", "{total(model.costs, best) + 1}")
    done = validate("--families plain --cases 1")
    assert "1 wrong: an objective that is not its solution's" in done.stdout
    instance = read_instance(Path("out/shrunk/plain-1/instance.json"))
    assert (instance.num_sites, instance.num_customers) == (1, 1)
    readme = Path("out/shrunk/plain-1/README.md").read_text()
    assert f"The optimum is {min(feasible_blockings(instance).values()):g}." in readme


def test_misreading_the_sense_is_caught_just_where_the_follower_maximises():
    stand_in(*MISREADS_SENSE)
    done = validate("--families plain,sense-flipped --cases 6 --shrink 0")
    assert done.returncode == 1
    assert row(done, "plain")["wrong"] == row(done, "sense-flipped")["correct"] == 3
    assert Path("out/found/plain-1/model.aux").read_text().endswith("OS -1\n")


def test_what_the_stated_tolerance_allows_is_borderline_and_not_wrong():
    stand_in("+ 1e-13", "+ 9e-7")
    done = validate("--families small-weights --cases 8 --shrink 0")
    assert done.returncode == 0
    assert row(done, "total")["borderline"] > 0


def test_a_solver_that_always_crashes_is_given_up():
    stand_in(START, "    sys.exit(7)")
    done = validate("--cases 500 --shrink 0")
    assert done.returncode == 3
    assert "20 failed: exit status 7" in done.stdout
    assert "the others were not run" in done.stderr


def test_a_hang_is_reported_and_not_shrunk():
    stand_in(START, "    __import__('time').sleep(60)")
    done = validate("--cases 1 --time-limit 0.1")
    assert done.returncode == 3
    assert "1 failed: out of time" in done.stdout
    assert not Path("out/shrunk").exists()


def test_a_failure_that_does_not_recur_is_said_to_be_so():
    once = f"    open({str(Path('ran').absolute())!r}, 'x')\n    sys.exit(7)"
    stand_in(START, once)
    assert "found/plain-1: it did not fail like that again" in validate("--cases 1").stdout


def test_a_solver_that_takes_no_case_has_not_passed():
    stand_in(START, "    print('Cannot handle this')")
    done = validate("--cases 2")
    assert (done.returncode, row(done, "total")["unsupported"]) == (3, 2)


def test_a_tailored_solver_gets_the_families_that_need_no_files():
    Path("results/validate-enumeration").mkdir(parents=True)
    Path("results/validate-enumeration/notes").touch()
    done = bench("validate --solver enumeration --cases 12")
    assert (done.returncode, row(done, "total")["correct"]) == (0, 12)
    assert done.stdout.count("n/a") == 8
    assert Path("results/validate-enumeration-2/summary.txt").exists()


@pytest.mark.parametrize(("out", "cause"), [(".", "not empty"), ("solvers.toml/x", "be written")])
def test_a_folder_that_will_not_do_is_refused_before_any_run(out, cause):
    stand_in(START, f"    open({str(Path('ran').absolute())!r}, 'w')")
    done = bench(f"validate --solver stand-in --out {out}")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert cause in done.stderr
    assert not Path("ran").exists()


def test_a_solver_that_is_not_there_leaves_no_folder():
    Path("solvers.toml").write_text('[solvers.stand-in]\nbinary = "./gone"\narguments = []')
    done = validate("")
    assert done.returncode == 3
    assert "stand-in cannot run" in done.stderr
    assert not Path("out").exists()


@pytest.mark.skipif("BENCH_MIBS" not in os.environ, reason="BENCH_MIBS does not name a MibS")
def test_mibs_is_right_on_plain_cases_and_borderline_under_small_weights():
    done = bench("validate --solver mibs --families plain,small-weights --cases 16 --shrink 1")
    assert row(done, "plain")["correct"] == 8
    assert row(done, "small-weights")["borderline"] > 0
    folder = next(Path("results/validate-mibs/shrunk").iterdir())
    assert "Welcome to MibS" in rerun(folder)
