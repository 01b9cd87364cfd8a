"""Solvers that are Python functions, each run in a real process."""

import os
import subprocess
import sys
import time
from functools import partial

import numpy as np
import pytest

from bench import api
from bench.api.options import solver_from, solvers_from
from bench.common.errors import InputError, SolverError
from bench.mps_export.model_files import Dialect
from bench.mps_export.writing import write_program
from bench.solvers.outcome import Status
from bench.solvers.settings import Settings
from tests.command import bench, eventually, processes_with, runs, unique_sleep
from tests.shared import DATA

EXAMPLES = DATA.parent.parent / "examples"


@pytest.fixture
def files(tmp_path, monkeypatch):
    """Moore and Bard's example: the optimum is -22, at x = 2 and y = 2."""
    monkeypatch.chdir(tmp_path)
    program = api.from_arrays(
        objective=[-1, -10],
        matrix=[[-25, 20], [1, 2], [2, -1], [-2, -10]],
        row_upper=[30, 10, 15, -15],
        column_upper=[10, 5],
        integer=[True, True],
        follower_columns=[1],
        follower_rows=[0, 1, 2, 3],
        follower_objective=[1],
        column_names=["x", "y"],
    )
    return write_program(program, tmp_path, "moore", [Dialect.NAME])[Dialect.NAME]


def run(files, function, **settings):
    return solver_from(function).run(files, Settings(**settings))


def answering(answer):
    return lambda program, time_limit: answer


@pytest.mark.parametrize("values", [{"y": 3, "x": 2}, [2, 3], np.array([2, 3]), {0: 2, 1: 3.0}])
def test_values_by_name_or_in_order_give_the_objective(files, values):
    outcome = run(files, answering({"status": "Time limit", "values": values})).outcome
    assert (outcome.status, outcome.objective) == (Status.TIME_LIMIT, -32)
    assert outcome.values == {"x": 2, "y": 3}


@pytest.mark.parametrize(
    ("answer", "reason"),
    [
        (None, "not a mapping with a `status`"),
        ({"status": "done"}, "choose from optimal"),
        ({"status": "optimal", "values": [1]}, "1 values for 2 columns"),
        ({"status": "optimal", "values": {"z": 1}}, "'z', which is not a column"),
        ({"status": "optimal", "values": [1, None]}, "value of y"),
        ({"status": "optimal", "values": "12"}, "not a mapping or a sequence"),
        ({"status": "optimal", "objective": float("nan")}, "objective is nan"),
    ],
)
def test_a_malformed_answer_is_an_error_with_its_cause(files, answer, reason):
    outcome = run(files, answering(answer)).outcome
    assert outcome.status is Status.ERROR and reason in outcome.reason


def test_it_gets_the_users_names_its_options_the_seed_and_a_callback(files):
    def solve(program, time_limit, seed, progress, depth):
        print(program.column_names, time_limit, seed, depth)
        progress(bound=-np.inf)
        progress(objective=np.int64(-12))
        return {"status": "optimal", "values": {"x": 2, "y[1]": 2}, "bound": -22, "efort": 1}

    result = run(files, partial(solve, depth=4), time_limit=9, seed=7, own_names={"y": "y[1]"})
    assert result.log.startswith("('x', 'y[1]') 9 7 4\n")
    assert result.outcome.values == {"x": 2, "y": 2} and "'efort'" in result.outcome.reason
    assert [point[1:] for point in result.outcome.progress] == [(-12, None), (-22, -22)]


@pytest.mark.parametrize(
    ("function", "reason"),
    [
        (lambda *_: sys.exit("no licence"), "SystemExit: no licence"),
        (lambda *_: input(), "Error"),
        (lambda *_: os._exit(4) if os.fork() else time.sleep(100), "exit status 4"),
    ],
)
def test_a_function_that_does_not_return(files, function, reason):
    outcome = run(files, function).outcome
    assert outcome.status is Status.ERROR and reason in outcome.reason


def test_a_killed_function_leaves_its_log_and_progress_and_no_process(files, tmp_path):
    seconds = unique_sleep(tmp_path)

    def solve(program, time_limit, progress):
        print("began")
        progress(5, 1)
        subprocess.run(["sleep", seconds])

    result = run(files, solve, time_limit=0.1)
    assert result.outcome.status is Status.TIME_LIMIT and "began" in result.log
    assert [point[1:] for point in result.outcome.progress] == [(5, 1)]
    eventually(lambda: not processes_with(seconds), 5)


def test_the_memory_of_its_subprocesses_counts(files):
    hog = [sys.executable, "-c", "import time; x = b'x' * 2**29; time.sleep(100)"]
    usual = run(files, answering({"status": "infeasible"})).outcome.peak_mb
    limit = int(usual + 200) * 2**20
    outcome = run(files, lambda *_: subprocess.run(hog), memory_limit=limit, time_limit=30).outcome
    assert outcome.status is Status.OUT_OF_MEMORY


def test_imports_are_off_the_clock_and_stay_out_of_this_process(files, tmp_path):
    note = "import time; time.sleep(0.2); at = time.perf_counter()\n"
    (tmp_path / "slow_inner.py").write_text(note)
    (tmp_path / "slow_outer.py").write_text(
        f"{note}def solve(program, time_limit):\n    import slow_inner\n"
        "    return {'status': 'infeasible', 'details': {'at': slow_inner.at}}"
    )
    outcome = run(files, {"slow": {"python": "slow_outer.py:solve"}}).outcome
    assert outcome.solve_s < time.perf_counter() - outcome.details["at"]
    assert "slow_outer" not in sys.modules


@pytest.mark.parametrize(
    ("module", "text", "cause"),
    [
        ("mine", "import not_there", "No module named 'not_there'"),
        ("mine", "def other(): ...", "no attribute 'solve'"),
        ("mine", "solve = 3", "not a function"),
        ("mine", "def solve(program): ...", r"cannot be called with \(program, time_limit, cuts"),
        ("mine", "def solve(program, time_limit, cut): ...", "cannot be called"),
        ("random", "def solve(*a, **k): ...", "name of another module"),
    ],
)
def test_a_function_that_cannot_run_says_why(tmp_path, module, text, cause):
    (tmp_path / f"{module}.py").write_text(text)
    keys = {"python": f"{module}:solve", "path": tmp_path, "options": {"cuts": True}}
    with pytest.raises(SolverError, match=cause):
        solver_from({"mine": keys}).identify("auto")


def test_names_of_solvers_given_in_python(files):
    def mine(program, time_limit, depth=1): ...

    given = ["icut, kkt", mine, partial(mine, depth=2), {"b": {"like": "mine"}, "m": "mibs"}]
    found = solvers_from(given)
    assert [solver.name for solver in found] == ["icut", "kkt", "mine", "mine-depth=2", "b", "m"]
    assert len({solver.search for solver in found[2:5]}) == 1 and found[5].search == "mibs"
    for wrong, cause in [
        ([answering(1), answering(2)], "two solvers are called 'lambda'"),
        ({"icut": mine}, "taken"),
        ({3: mine}, "a name is"),
        ([3], "a name or a function"),
        (partial(mine, depth=(x for x in ())), "cannot be sent"),
    ]:
        with pytest.raises(InputError, match=cause):
            solvers_from(wrong)


def test_a_function_that_calls_a_built_in_solver_is_its_twin(files):
    def solve(program, time_limit, solver=None):
        return {"status": "optimal", "values": api.solve(program, solver=solver).values}

    assert solver_from(solve).search == "icut"
    assert solver_from(partial(solve, solver="generic")).search == "generic"


NOTEBOOK = """
import dataclasses, enum, functools, numpy as np
from bench.api.options import solver_from
from bench.mps_export.model_files import locate
from bench.solvers.settings import Settings
from pathlib import Path
CELLS = '''
class Rule(enum.Enum):
    A = 1
@dataclasses.dataclass
class Point:
    x: float = 2
    @property
    def y(self): return LIMITS[0]
LIMITS, WORDS = np.array([2.0]), {"a", "b", "c"}
@functools.cache
def helper(): return [Point().x, Point().y + 0]
def solve(program, time_limit, rule=Rule.A):
    return {"status": "optimal", "values": helper(), "effort": len(WORDS)}
'''
def solver(cells):
    exec(cells, globals())
    return solver_from(solve)
edits = [("", ""), ("class R", "# moved\\nclass R")]
edits += [("= 2", "= 3"), ("[2.0]", "[1.0]"), ("+ 0", "+ 1")]
print(*(solver(CELLS.replace(*edit)).fingerprint() for edit in edits))
print(solver(CELLS).run(locate(Path("moore.mps")), Settings()).outcome.objective)
"""


def test_a_notebooks_function_runs_and_only_an_edit_changes_its_build(files):
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", NOTEBOOK], env={**os.environ, "PYTHONHASHSEED": seed}, text=True
        ).split()
        for seed in "12"
    )
    assert first == second and first[0] == first[1] and len(set(first[:5])) == 4
    assert first[5] == "-22.0"


def test_the_example_in_a_comparison(files, tmp_path):
    words = ["--solvers", "grid,grid-reversed,icut", "--solver-file", EXAMPLES / "solvers.toml"]
    result = bench("compare", "--instances", files.model, *words, "--out", "out", cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    answers = {(row["objective"], row["verdict"]) for row in runs(tmp_path / "out")}
    assert answers == {("-22.0", "correct")}
