"""Certificates of general programs, through the commands."""

import json
import shutil
from dataclasses import replace

import numpy as np

from bench import api
from tests.command import bench, refusal, runs, says, write_stand_ins
from tests.shared import DATA

MOORE = DATA / "format-3" / "moore.mps"
POOR = says("status optimal", "x 1", "y 2")


def test_solve_writes_what_verify_accepts_for_that_program_alone(tmp_path):
    solved = bench("solve", MOORE, "--certificate", "proof.gz", cwd=tmp_path)
    assert solved.returncode == 0 and "checked: the optimum is -22" in solved.stdout
    assert "correct: by the certificate" in solved.stdout
    checked = bench("verify", MOORE, "--certificate", "proof.gz", "--json", cwd=tmp_path)
    found = json.loads(checked.stdout)
    assert (checked.returncode, found["optimal"], found["values"]) == (0, True, {"x": 2, "y": 2})
    other = bench("verify", MOORE.with_stem("items"), "--certificate", "proof.gz", cwd=tmp_path)
    assert other.returncode == 1 and other.stdout.startswith("refused")
    assert "not a certificate" in refusal(
        bench("verify", MOORE, "--certificate", MOORE, cwd=tmp_path)
    )


def test_a_certificate_never_overwrites_the_aux_file(tmp_path):
    shutil.copytree(MOORE.parent, tmp_path, dirs_exist_ok=True)
    result = bench("solve", "moore.mps", "--certificate", "moore.aux", cwd=tmp_path)
    assert "it is an input" in refusal(result)


def test_a_better_point_of_the_prover_convicts_the_solver(tmp_path):
    write_stand_ins(tmp_path, {"poor": POOR})
    result = bench("solve", MOORE, "--solver", "poor", "--certificate", "proof", cwd=tmp_path)
    assert result.returncode == 1 and "certificate has -22" in result.stdout


def test_compare_proves_keeps_the_proof_and_says_why_not(tmp_path):
    write_stand_ins(tmp_path, {"poor": POOR, "idle": says("status time_limit")})
    mixed = replace(api.read_program(MOORE), integer=np.array([False, True]))
    options = (
        "--instances",
        MOORE,
        api.export(mixed, tmp_path)[0],
        "--certify",
        "--out",
        "out",
        "--solvers",
    )
    result = bench("compare", *options, "idle", cwd=tmp_path)
    assert result.returncode == 0 and "certificate: 1 of 2 instances" in result.stdout
    assert "Not proved: model: no rule covers a continuous linking column" in result.stdout
    proof = tmp_path / "out" / "instances" / "moore" / "certificate.jsonl.gz"
    assert api.verify(MOORE, certificate=proof).objective == -22

    written = proof.stat().st_mtime_ns
    assert bench("compare", *options, "idle,poor", cwd=tmp_path).returncode == 1
    assert proof.stat().st_mtime_ns == written
    [poor] = [
        r for r in runs(tmp_path / "out") if (r["instance"], r["solver"]) == ("moore", "poor")
    ]
    assert (poor["verdict"], poor["reference_source"]) == ("wrong", "certificate")

    api.compare(instances=MOORE, solvers="generic", out=tmp_path / "plain")
    merged = api.merge(tmp_path / "plain", tmp_path / "out", out=tmp_path / "both")
    assert "moore optimum -22 -22" in " ".join(merged.report(tables="proofs").split())
    assert (tmp_path / "both" / proof.relative_to(tmp_path / "out")).exists()


def test_validate_finds_a_solver_that_is_wrong_on_every_rewriting(tmp_path):
    """The program is past the exact reference, and no run gives a solution to compare with."""
    n = 130
    program = api.from_arrays(
        np.ones((1, n)),
        row_upper=3,
        objective=-np.arange(n),
        column_upper=1,
        integer=True,
        follower_columns=[0],
        follower_rows=[0],
        follower_objective=[1],
    )
    options = {"instances": api.export(program, tmp_path)[0], "cases": 2, "shrink": 0}
    write_stand_ins(tmp_path, {"denies": says("status infeasible")})
    options["solver_files"] = tmp_path / "solvers.toml"
    assert not api.validate("denies", out=tmp_path / "plain", **options).failures
    found = api.validate("denies", out=tmp_path / "proved", certify=True, **options)
    assert [failure.result for failure in found.failures] == ["wrong", "wrong"]
