"""A real Slurm, on the partition that BENCH_TEST_PARTITION names."""

import os
import signal
import subprocess

import pytest

from tests.command import (
    bench,
    eventually,
    refusal,
    runs,
    says,
    start,
    write_grid,
    write_stand_ins,
)

PARTITION = os.environ.get("BENCH_TEST_PARTITION")
COMPARE = ("compare", "--grid", "grid.toml", "--out", "out", "--memory-limit", "1G", "--slurm")
needs_slurm = pytest.mark.skipif(not PARTITION, reason="BENCH_TEST_PARTITION names no partition")


def queued(folder):
    listing = subprocess.check_output(["squeue", "--noheader", "--format=%Z"], text=True)
    return str(folder) in listing


def test_without_slurm_it_says_so(tmp_path):
    write_grid(tmp_path, {"m": 5, "n": 9})
    assert "not on PATH" in refusal(bench(*COMPARE, "any", cwd=tmp_path, env={"PATH": ""}), 3)


@needs_slurm
def test_an_unknown_partition_gets_one_line(tmp_path):
    write_grid(tmp_path, {"m": 5, "n": 9})
    assert "partition" in refusal(bench(*COMPARE, "absent", cwd=tmp_path), 3)


@needs_slurm
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_runs_are_collected_and_resumed(tmp_path, number):
    script = f"touch {tmp_path}/began; [ -e {tmp_path}/go ] || sleep 500; echo job $SLURM_JOB_ID:"
    write_stand_ins(tmp_path, {"waits": f"{script}; {says('status time_limit')}"})
    write_grid(tmp_path, {"m": 6, "n": 25}, solvers=["od-bbc", "waits", "generic"])
    command = start(*COMPARE, PARTITION, "--jobs", 1, cwd=tmp_path)
    eventually((tmp_path / "began").exists, 180)
    command.send_signal(number)
    command.communicate()
    assert queued(tmp_path) == (number == signal.SIGKILL)

    (tmp_path / "go").touch()
    result = bench(*COMPARE, PARTITION, cwd=tmp_path)
    assert result.returncode == 0 and "has 1 of the runs already" in result.stderr
    rows = runs(tmp_path / "out")
    assert [(run["status"], run["verdict"]) for run in rows] == [
        ("optimal", "correct"),
        ("time_limit", "unchecked"),
        ("optimal", "correct"),
    ]
    assert (tmp_path / "out" / rows[1]["log"]).read_text().split()[1][:-1].isdigit()
    assert not queued(tmp_path)
