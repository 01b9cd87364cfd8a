"""The script of a bug report, for each way in which a solver is started."""

import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from bench.harness.validation.cases.families import FAMILIES, Reader
from bench.harness.validation.reports.bug_report import BugReports
from bench.harness.validation.reports.command import Commands
from bench.harness.validation.trial import judged, run_on
from bench.solvers.catalog import BUILT_IN
from bench.solvers.external.layout import Layout
from bench.solvers.external.solver_file import read_solvers
from bench.solvers.settings import Settings

SETTINGS = Settings(30)
REPORT = "found/it's a report"


def rerun(folder, solver):
    """What the script prints. No file of the report may name a path of this machine."""
    case = FAMILIES["plain"].case(0, 1, Reader(solver.dialects))
    trial = judged(case, solver, run_on(case, solver, SETTINGS), 30)
    BugReports(folder, "", Commands(solver, SETTINGS)).write(REPORT, trial, "")
    for file in (folder / REPORT).iterdir():
        assert str(folder.parent.parent.parent) + "/" not in file.read_text(), file.name
    path = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    command = ["sh", folder / REPORT / "command.sh"]
    return subprocess.check_output(command, text=True, env={**os.environ, "PATH": path})


def stand_in(folder, arguments):
    program = folder / "stand in"
    program.write_text('#!/bin/sh\nhead -n 1 "${1#*=}"\nshift\nprintf "[%s]" "$@" "$(pwd -P)"')
    program.chmod(0o755)
    (folder / "s.toml").write_text(f'[solvers.s]\nbinary = "stand in"\narguments = {arguments}')
    return read_solvers(folder / "s.toml")[0]


def test_arguments_stay_text_and_the_files_are_the_reports_own(tmp_path):
    solver = stand_in(tmp_path, ["--aux={aux}", "$(echo no); *", "", "-p={here}/s.toml"])
    printed = f"@NUMVARS\n[$(echo no); *][][-p={tmp_path}/s.toml][{tmp_path}/{REPORT}]"
    assert rerun(tmp_path, solver) == printed


def test_an_argument_may_hold_the_words_that_mark_a_container(tmp_path):
    words = ["a  # in the image b", "  # in the image sha256:12"]
    assert f"[{words[0]}][{words[1]}]" in rerun(tmp_path, stand_in(tmp_path, ["{aux}", *words]))


def test_a_solver_with_a_licence_starts_in_its_own_folder(tmp_path):
    (tmp_path / "licence").touch()
    solver = replace(stand_in(tmp_path, ["{aux}"]), layout=Layout("stand in", (".",), "licence"))
    assert rerun(tmp_path, solver) == f"@NUMVARS\n[{tmp_path}]"


@pytest.mark.parametrize("name", ["enumeration", "generic"])
def test_a_built_in_solver_is_run_by_bench_solve(tmp_path, name):
    assert "optimal" in rerun(tmp_path, BUILT_IN[name])


def test_a_container_gets_the_reports_folder_as_its_inputs(tmp_path):
    command = "/opt/solve /bench/inputs/model.mps  # in the image sha256:12"
    assert (
        Commands(stand_in(tmp_path, []), SETTINGS)
        .script(command)
        .endswith(
            ' -v "$PWD":/bench/inputs:ro --tmpfs /bench/scratch'
            " --entrypoint /opt/solve sha256:12 /bench/inputs/model.mps\n"
        )
    )
