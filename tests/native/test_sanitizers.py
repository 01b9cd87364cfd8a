"""The C++ code, but for its bindings, under the address and undefined-behaviour sanitizers."""

import json
import os
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from tests.command import eventually
from tests.shared import ROOT

NATIVE = ROOT / "native"
DRIVERS = Path(__file__).parent
SANITIZERS = ("-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all")


def build(folder, main, *flags, sources=()):
    compiler = shutil.which(os.environ.get("CXX", "c++"))
    if compiler is None:
        pytest.skip("there is no C++ compiler")
    # As one file, the templates that the sources have in common are compiled once.
    included = [word for source in sources for word in ("-include", source)]
    program = folder / main.stem
    command = [compiler, "-std=c++17", *SANITIZERS, *flags, *included, main, "-o", program]
    subprocess.run(command, check=True)
    return program


def assert_silent(driver):
    run = subprocess.run([driver], capture_output=True, text=True, timeout=600)
    assert (run.returncode, run.stdout, run.stderr) == (0, "", "")


def test_the_hitting_set_solver(tmp_path):
    """Every width and bound, with threads, time limits and a full pool. It takes the portable
    code, which the other tests never reach on a processor with AVX2."""
    folder = NATIVE / "hitting_set"
    flags = ["-pthread", "-DBENCH_PORTABLE_ONLY", f"-I{folder}"]
    sources = sorted(set(folder.rglob("*.cpp")) - {folder / "bindings.cpp"})
    assert_silent(build(tmp_path, DRIVERS / "hitting_set_driver.cpp", *flags, sources=sources))


def test_the_core(tmp_path):
    folder = NATIVE / "core"
    flags = ["-D_GLIBCXX_ASSERTIONS", f"-I{folder}"]
    sources = sorted(set(folder.glob("*.cpp")) - {folder / "bindings.cpp"})
    assert_silent(build(tmp_path, DRIVERS / "core_driver.cpp", *flags, sources=sources))


def test_icut(tmp_path):
    """The subproblem solver against enumeration, and each cut against all feasible points."""
    folder = NATIVE / "icut"
    flags = ["-D_GLIBCXX_ASSERTIONS", f"-I{folder}"]
    sources = sorted(set(folder.glob("*.cpp")) - {folder / "bindings.cpp"})
    assert_silent(build(tmp_path, DRIVERS / "icut_driver.cpp", *flags, sources=sources))


def test_the_launcher(tmp_path):
    """Each way that a run ends, and output that is cut. One test, so that it is compiled once."""
    launcher = build(tmp_path, NATIVE / "stopwatch" / "main.cpp", "-D_GLIBCXX_ASSERTIONS")

    def run(*command, seconds="inf", memory=2**32, tail=1000, meanwhile=lambda process: None):
        arguments = map(str, (launcher, seconds, memory, tail, "solution", *command))
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        with subprocess.Popen(list(arguments), cwd=tmp_path, text=True, **pipes) as process:
            meanwhile(process)
            output, errors = process.stdout.read(), process.stderr.read()
        assert process.returncode == 0, errors
        report = json.loads(errors)  # A sanitizer's finding would be there too.
        return report["stopped_for"], report["exit_status"], output

    def shell(script, **options):
        return run("sh", "-c", script, **options)

    assert shell("echo out; echo err >&2; exit 7") == ("", 7, "out\nerr\n")
    assert shell("kill -SEGV $$") == ("", -signal.SIGSEGV, "")
    assert run("./absent")[:2] == ("", 127)
    assert shell("setsid sleep 500 & sleep 500", seconds=0.1) == ("time", 0, "")
    assert shell("sleep 500", memory=1) == ("memory", 0, "")
    assert shell("sleep 500", meanwhile=lambda process: process.stdin.close())[0] == "abandoned"

    def terminate(process):
        eventually((tmp_path / "began").exists)
        process.terminate()

    assert shell("touch began; sleep 500", meanwhile=terminate)[0] == "abandoned"

    # A process's name stands in /proc/PID/stat, which the launcher parses.
    (tmp_path / "a) 1 (%s\nb").symlink_to(shutil.which("sh"))
    assert run("./a) 1 (%s\nb", "-c", "while :; do :; done", memory=1)[0] == "memory"

    for tail in (0, 1, 1000, 10**5):
        for script in ("seq 200000", "seq 200000 | tr -d '\\n'"):
            *_, output = shell(script, tail=tail)
            head, note, end = output.partition("\n[... ")
            count, _, end = end.partition(" bytes left out ...]\n")
            whole = subprocess.check_output(script, shell=True, text=True)
            assert note and whole == head + whole[len(head) : len(head) + int(count)] + end

    assert shell("printf log; echo x 1 > solution") == ("", 0, "log\nx 1\n")
