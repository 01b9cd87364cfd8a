"""Real processes and real containers that misbehave."""

import signal

import psutil
import pytest

from tests.command import (
    bench,
    eventually,
    processes_with,
    runs,
    says,
    start,
    unique_sleep,
    write_grid,
    write_stand_ins,
)

TINY = {"m": 6, "n": 25}
BLOCKS_ALL = says("status time_limit", "objective 6", *(f"x{i} 1" for i in range(6)))


def compare(folder, solvers, *options):
    grid = write_grid(folder, TINY)
    return "compare", "--grid", grid, "--solvers", ",".join(solvers), "--out", "out", *options


def test_each_fault_gets_its_status_and_the_other_runs_go_on(tmp_path, place):
    sleep = unique_sleep(tmp_path)
    scripts = {
        "hangs": f"trap '' TERM INT; echo 'bound 1'; sleep {sleep}",
        "forks": f"for i in 1 2 3; do (setsid sleep {sleep} &) ; done; sleep {sleep}",
        "leaves-a-daemon": f"(setsid sleep {sleep} &); {BLOCKS_ALL}",
        "floods": "echo first; yes 'the same line again'",
        "floods-and-answers": f"echo first; yes flood | head -n 2000000; {BLOCKS_ALL}",
        "crashes": f"{says('status optimal', 'objective 1')}; kill -SEGV $$",
        "crashes-behind-a-wrapper": f"{says('status optimal', 'x0 1')}; exit 139",
        "exits-in-silence": "exit 0",
        "late": f"sleep 2.2; {says('status infeasible')}",
    }
    write_stand_ins(tmp_path, scripts, **place)
    result = bench(*compare(tmp_path, [*scripts, "hitting-set"], "--time-limit", 2), cwd=tmp_path)

    by_solver = {run["solver"]: run for run in runs(tmp_path / "out")}
    assert {name: (run["status"], run["verdict"]) for name, run in by_solver.items()} == {
        "hangs": ("time_limit", "unchecked"),
        "forks": ("time_limit", "unchecked"),
        "leaves-a-daemon": ("time_limit", "correct"),
        "floods": ("time_limit", "unchecked"),
        "floods-and-answers": ("time_limit", "correct"),
        "crashes": ("error", "unchecked"),
        "crashes-behind-a-wrapper": ("error", "unchecked"),
        "exits-in-silence": ("error", "unchecked"),
        "late": ("time_limit", "unchecked"),
        "hitting-set": ("optimal", "correct"),
    }
    assert result.returncode == 3
    assert "signal 11" in by_solver["crashes"]["reason"]
    assert by_solver["crashes"]["objective"] == ""
    assert not processes_with(sleep)
    log = (tmp_path / "out" / by_solver["floods-and-answers"]["log"]).read_text()
    assert log.startswith("first\n") and log.endswith("x5 1\n") and len(log) < 2**21
    assert "bytes left out" in log


def test_the_memory_limit_holds_for_the_whole_tree(tmp_path, place):
    """Each child alone stays under the limit."""
    hog = "dd if=/dev/zero of=/dev/null bs=40M"
    scripts = {
        "many": f"{hog} & {hog} & {hog} & sleep 2; exit 1",
        "one": f"{hog} count=3 2>/dev/null; {BLOCKS_ALL}",
    }
    write_stand_ins(tmp_path, scripts, **place)
    bench(*compare(tmp_path, scripts, "--memory-limit", "80M"), cwd=tmp_path)
    many, one = runs(tmp_path / "out")
    assert (many["status"], one["status"]) == ("out_of_memory", "time_limit")
    assert 40 < float(one["peak_mb"]) < 80


def test_cpu_time_counts_children_that_nobody_waits_for(tmp_path, place):
    spin = "i=0; while [ $i -lt 100000 ]; do i=$((i+1)); done; times; touch done"
    scripts = {"orphans": f"( ({spin}) & ); until [ -e done ]; do sleep 0.1; done; {BLOCKS_ALL}"}
    write_stand_ins(tmp_path, scripts, **place)
    bench(*compare(tmp_path, scripts, "--time-limit", 30), cwd=tmp_path)
    [run] = runs(tmp_path / "out")
    own_account = (tmp_path / "out" / run["log"]).read_text().split()[0]
    assert float(run["cpu_s"]) >= float(own_account.removeprefix("0m").removesuffix("s")) > 0


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_nothing_outlives_the_command(tmp_path, place, number, request):
    sleep = unique_sleep(tmp_path)
    write_stand_ins(tmp_path, {"hangs": f"(setsid sleep {sleep} &); sleep {sleep}"}, **place)
    containers = request.getfixturevalue("containers") if place else list
    command = start(*compare(tmp_path, ["hangs"]), cwd=tmp_path, env={"TMPDIR": str(tmp_path)})
    eventually(lambda: len(processes_with(sleep)) == 2)
    command.send_signal(number)
    _, err = command.communicate(timeout=60)
    if number == signal.SIGKILL:
        eventually(lambda: not processes_with(sleep) and not containers())
    else:
        assert command.returncode == 128 + number and "Traceback" not in err
        assert not processes_with(sleep) and not containers()
        assert not list(tmp_path.glob("bench-*"))
    assert runs(tmp_path / "out") == []


def test_a_resume_kills_what_survived_its_stopwatch(tmp_path):
    sleep, flag = unique_sleep(tmp_path), tmp_path / "second"
    write_stand_ins(tmp_path, {"once": f"[ -e {flag} ] || exec sleep {sleep}; {BLOCKS_ALL}"})
    command = start(*compare(tmp_path, ["once"]), cwd=tmp_path)
    eventually(lambda: processes_with(sleep))
    tree = [psutil.Process(command.pid), *processes_with(sleep)[0].parents()[:2]]
    for send in (psutil.Process.suspend, psutil.Process.kill):
        for process in reversed(tree):
            send(process)
    command.communicate()
    assert processes_with(sleep)

    flag.touch()
    assert bench(*compare(tmp_path, ["once"]), cwd=tmp_path).returncode == 0
    assert not processes_with(sleep)


def test_a_container_is_confined(tmp_path, base_image, containers):
    script = (
        "echo user $(id -u); echo cores $(nproc); echo network $(ls /sys/class/net);"
        " touch $1 2>&- || echo inputs read-only; touch /x 2>&- || echo root read-only;"
        " touch here && echo scratch writable; grep -c ROWS $1"
    )
    write_stand_ins(tmp_path, {"looks": script}, image=base_image)
    bench(*compare(tmp_path, ["looks"]), cwd=tmp_path, umask=0o077)
    [run] = runs(tmp_path / "out")
    assert (tmp_path / "out" / run["log"]).read_text().splitlines() == [
        *("user 65534", "cores 1", "network lo"),
        *("inputs read-only", "root read-only", "scratch writable", "1"),
    ]
    assert not containers()
