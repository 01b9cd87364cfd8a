"""Which solvers are twins: one witness to an optimum."""

import pytest

from bench.solvers.catalog import BUILT_IN, all_solvers, find_solvers
from bench.solvers.searches import search_of_name
from tests.command import toml_table


def search(folder, **keys):
    folder.mkdir(exist_ok=True)
    (folder / "s.toml").write_text(toml_table("[solvers.mine]", keys))
    return find_solvers(["mine"], [folder / "s.toml"])[0].search


def command(text):
    binary, *arguments = text.split("|")
    return {"binary": binary, "arguments": [*arguments, "{mps}"]}


def test_built_in_twins_and_their_stored_names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    groups = {}
    for name, solver in all_solvers().items():
        assert search_of_name(name) == solver.search != ""
        groups.setdefault(solver.search, set()).add(name)
    twins = [names for names in groups.values() if len(names) > 1]
    assert twins == [{n for n in BUILT_IN if n.startswith("od-")}, {"icut", "icut-hc", "kkt"}]
    assert search_of_name("mine") == ""


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"like": "mibs", "binary": "other/build"}, "mibs"),
        ({"like": "hcpp", "extra_arguments": ["-setting", 4]}, "hcpp"),
        (command("/opt/dist/bin/mibs"), "mibs"),
        (command("renamed|-MibS_auxiliaryInfoFile|{aux}"), "mibs"),
        (command("sh|-c|nice /opt/bin/mibs -Alps_instance $0"), "mibs"),
        ({"image": "bench/mibs:1.1", "arguments": []}, "mibs"),
        (command("./bilevel|-mpsfile"), "hcpp"),
        (command("bench|solve"), "icut"),
        (command("python3|-m|bench|solve|--solver|kkt"), "icut"),
        (command("/venv/bin/bench|solve|--solver=generic"), "generic"),
        ({**command("fork"), "search": "icut-hc"}, "icut"),
    ],
)
def test_a_command_that_runs_a_known_solver_is_its_twin(tmp_path, keys, expected):
    assert search(tmp_path, **keys) == expected


def test_a_shell_script_is_read_but_for_its_comments(tmp_path):
    (tmp_path / "wrap").write_text('#!/bin/sh\nexec /opt/bin/mibs "$@"\n')
    (tmp_path / "own").write_text('#!/bin/sh\n# faster than mibs\nexec ./mine "$@"\n')
    assert search(tmp_path, **command("./wrap")) == "mibs"
    assert search(tmp_path, **command("./own")) != "mibs"


@pytest.mark.parametrize(
    ("one", "other", "twins"),
    [
        ("v1/solver|--cuts", "/opt/v2/solver", True),
        ("python3|{here}/a.py|--fast", ".venv/bin/python3.12|-u|-X|utf8|{here}/a.py", True),
        ("python3|-m|a", "./a.py", True),
        ("timeout|60|./a", "env|A=1|./a", True),
        ("python3|{here}/a.py", "python3|{here}/b.py", False),
        ("python3|-m|a", "python3|-m|b", False),
        ("java|-Xmx1g|-jar|a.jar", "java|-Xmx1g|-jar|b.jar", False),
        ("sh|-c|./a $0", "sh|-c|./b $0", False),
        ("sh|-c|cd x && ./a -1 $0", "sh|-c|./a -2 $0", True),
        ("sh|-c|echo 1", "sh|-c|echo 2", False),
        ("./a", "./b", False),
        ("./icut", "bench|solve", False),
    ],
)
def test_commands_in_different_folders(tmp_path, one, other, twins):
    first, second = search(tmp_path / "1", **command(one)), search(tmp_path / "2", **command(other))
    assert (first == second) is twins


def test_tags_of_an_image_are_twins_and_a_user_can_name_a_twin(tmp_path):
    old, new, other = (search(tmp_path, image=i, arguments=[]) for i in ("x/a:1", "a:2", "x/b:1"))
    assert old == new != other
    tables = {"a": {**command("./fork"), "search": "b"}, "b": command("./original")}
    (tmp_path / "s.toml").write_text("".join(toml_table(f"[solvers.{n}]", tables[n]) for n in "ab"))
    assert len({solver.search for solver in find_solvers("ab", [tmp_path / "s.toml"])}) == 1


@pytest.mark.parametrize("keys", [{"python": "a:f"}, command("python3|{here}/a.py")])
def test_python_code_that_calls_a_built_in_solver(tmp_path, keys):
    for call, expected in [
        ("numpy.linalg.solve(a, b)  # not api.solve(p)", "program:a"),
        ("api.solve(p); api.compare(solvers=['mibs'])", "icut"),
        ("api.solve(p, solver='generic')", "generic"),
    ]:
        (tmp_path / "a.py").write_text(f"from bench import api\ndef f(p, t):\n    {call}\n")
        assert search(tmp_path, **keys) == expected


def test_a_setting_that_chooses_another_built_in_solver_is_that_ones_twin(tmp_path):
    tables = {
        "a": command("bench|solve"),
        "b": {"like": "a", "extra_arguments": ["--solver=generic"]},
    }
    (tmp_path / "s.toml").write_text("".join(toml_table(f"[solvers.{n}]", tables[n]) for n in "ab"))
    assert [s.search for s in find_solvers("ab", [tmp_path / "s.toml"])] == ["icut", "generic"]
