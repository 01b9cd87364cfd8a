"""A user's definitions: `like`, what counts as the build, and a definition that was stored."""

import json
import sys
from functools import partial

import pytest

from bench.api.options import solver_from
from bench.common.errors import InputError, SolverError
from bench.mps_export.model_files import ModelFiles
from bench.solvers.catalog import users_solvers
from bench.solvers.settings import Settings
from bench.solvers.users import command_of, solver_from_definition
from tests.command import toml_table


def solvers(folder, *more_files, **tables):
    folder.mkdir(exist_ok=True)
    text = "".join(
        keys if isinstance(keys, str) else toml_table(f"[solvers.{name}]", keys)
        for name, keys in tables.items()
    )
    (folder / "s.toml").write_text(text)
    return users_solvers([folder / "s.toml", *more_files])


def test_like_extends_a_users_program_in_another_file(tmp_path):
    base = {"binary": "echo", "arguments": ["{here}"], "extra_arguments": ["-a"], "digits": 9}
    solvers(tmp_path / "1", base=base)
    found = solvers(
        tmp_path / "2",
        tmp_path / "1/s.toml",
        third={"like": "second", "binary": "./other", "arguments": []},
        second={"like": "base", "extra_arguments": ["{here}", "--seed={seed}"]},
    )
    files = ModelFiles(*[tmp_path / "1/s.toml"] * 2)
    log = found["second"].run(files, Settings(seed=5)).log
    assert log == f"{tmp_path}/1 -a {tmp_path}/2 --seed=5\n"
    assert (found["third"].arguments, found["third"].precision.significant) == ((), 9)
    assert len({solver.search for solver in found.values()}) == 1


def test_like_merges_a_functions_options(tmp_path):
    text = '[solvers.a]\npython = "m:f"\noptions = {x = 1, y = 2}\n'
    found = solvers(tmp_path, a=text, b='[solvers.b]\nlike = "a"\noptions.y = inf\n')
    assert found["b"].options == {"x": 1, "y": float("inf")}
    assert found["b"].search == found["a"].search


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"a": {"like": "b"}, "b": {"like": "a"}}, "circle"),
        ({"a": {"like": "icut"}}, "`like` names 'icut'; choose from mibs, hcpp"),
        ({"a": {"python": "solve"}}, "module:function"),
        ({"a": {"python": "m:f", "arguments": []}}, "`arguments` is for a program"),
        ({"a": {"like": "mibs", "path": "x"}}, "`path` is for a Python function"),
        ({"a": '[solvers.a]\npython = "m:f"\noptions.day = 2020-01-01'}, "`options` take"),
        ({"a": "[solvers.a]\nlike = 'mibs'\nanswer.progress = '(a) (b)'"}, "named groups"),
    ],
)
def test_a_faulty_definition_is_refused(tmp_path, tables, cause):
    with pytest.raises(InputError, match=f"s.toml.*{cause}"):
        solvers(tmp_path, **tables)


MODULES = {
    "main.py": "import json, numpy, helper\ndef solve(p, t):\n    from pack.cuts import gomory",
    "helper.py": "import main",
    "pack/__init__.py": "",
    "pack/cuts/gomory.py": "from .. import lp\nfrom .rows import *",
    "pack/cuts/rows.py": "",
    "pack/lp.py": "",
    "data/deep/table.csv": "",
    "a.ini": "",
}
UNUSED = ("other.py", "pack/other.py", "data/.swap", "data/out/runs.csv", "data/__pycache__/x")


@pytest.mark.parametrize(
    "keys",
    [
        {"python": "main:solve"},
        {"binary": sys.executable, "arguments": ["{here}/main.py"]},
        {"binary": sys.executable, "arguments": ["-m", "main"]},
    ],
)
def test_an_edit_to_an_imported_module_or_a_source_is_a_new_build(tmp_path, monkeypatch, keys):
    def append(name, text):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        with (tmp_path / name).open("a") as file:
            file.write(text + "\n")

    if "-m" in keys.get("arguments", ()):
        monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    for name, text in MODULES.items():
        append(name, text)
    solver = solvers(tmp_path, a={**keys, "sources": ["data", "*.ini"]})["a"]
    builds = [solver.fingerprint()]
    for name in UNUSED:
        append(name, "x = 1")
    assert solver.fingerprint() == builds[0]
    for name in MODULES:
        append(name, "x = 1")
        builds.append(solver.fingerprint())
    assert len(set(builds)) == len(builds)
    (tmp_path / "a.ini").unlink()
    with pytest.raises(SolverError, match=r"\*\.ini does not exist"):
        solver.fingerprint()


def test_an_edit_to_a_module_that_a_lambda_calls_is_a_new_build(tmp_path, monkeypatch):
    (tmp_path / "called_by_lambda.py").write_text("def solve(p, t, depth): ...")
    monkeypatch.syspath_prepend(tmp_path)
    import called_by_lambda as module

    wrapped = solver_from(lambda p, t: module.solve(p, t, 1))
    bound = solver_from(partial(module.solve, depth=1))
    assert wrapped.search == bound.search
    assert json.loads(bound.definition)["python"] == "called_by_lambda:solve"
    before = wrapped.fingerprint(), bound.fingerprint()
    (tmp_path / "called_by_lambda.py").write_text("def solve(p, t, depth): return 1")
    assert not {*before} & {wrapped.fingerprint(), bound.fingerprint()}


def test_a_programs_fingerprint_is_the_one_that_stored_folders_hold(tmp_path):
    (tmp_path / "program").write_text("#!/bin/sh\n")
    (tmp_path / "program").chmod(0o755)
    text = "[solvers.a]\nbinary = 'program'\narguments = ['{mps}', 1]\nanswer.optimal = 'Done'\n"
    found = solvers(tmp_path, a=text, b={"like": "mibs", "binary": "program", "gap": 0.1})
    assert [solver.fingerprint() for solver in found.values()] == [
        "cce87395888f2343",
        "4b5b59bfb1acc790",
    ]


def test_a_stored_definition_gives_the_solver_again_and_runs_nothing(tmp_path):
    (tmp_path / "m.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')\ndef f(p, t, x): ...")
    found = solvers(
        tmp_path,
        a='[solvers.a]\npython = "m:f"\noptions.x = inf\nsources = ["m.py"]\n',
        b={"binary": "touch", "arguments": ["{here}/ran", "\x1b[2K\r"], "search": "kkt"},
        c={"like": "b", "binary": "echo", "dialect": "index", "gap": 0.5},
        d={"like": "mibs", "binary": "echo", "extra_arguments": ["-x"]},
    )
    again = {name: solver_from_definition(name, s.definition, "dir") for name, s in found.items()}
    shown = {name: command_of(solver) for name, solver in again.items()}
    assert shown["a"].endswith(f"m:f(program, time_limit, x=inf), from {tmp_path}")
    assert shown["b"].endswith(rf"touch {tmp_path}/ran '\x1b[2K\r'")
    assert not (tmp_path / "ran").exists()
    for name, solver in found.items():
        assert (again[name].fingerprint(), again[name].search) == (
            solver.fingerprint(),
            solver.search,
        )


@pytest.mark.parametrize(
    ("definition", "cause"),
    [
        ("", "no definition is stored"),
        ("[]", "no definition is stored"),
        ('{"binary": 3}', "binary"),
        ('{"like": "a"}', "circle"),
        ('{"in_memory": "__main__:f"}', "give that function again"),
    ],
)
def test_a_definition_that_cannot_be_used_says_why(definition, cause):
    with pytest.raises(InputError, match=f"dir, solver 'a'.*{cause}"):
        solver_from_definition("a", definition, "dir")
