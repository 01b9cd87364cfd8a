"""`bench report` and `bench diff` on folders on the disk."""

import pytest
import typer
from typer.testing import CliRunner

from bench.cli.diff import diff
from bench.cli.report import report
from bench.common.errors import InputError
from tests.harness.report.made_up import ERROR, WRONG, results, run, stored

app = typer.Typer()
app.command()(report)
app.command()(diff)


def bench(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture
def folder(tmp_path):
    return stored(results([run("od-bbc", 1.0), run("mibs", 2.0)]), tmp_path / "runs")


@pytest.mark.parametrize(
    ("name", "options", "start"),
    [
        ("r.TEX", [], "\\documentclass"),
        ("r.md", [], "# made up"),
        ("r.csv", [], "instance,m,n"),
        ("r.txt", [], "made up"),
        ("r.csv", ["--format", "html"], "<!DOCTYPE html>"),
    ],
)
def test_the_format_is_the_option_or_else_the_ending(folder, tmp_path, name, options, start):
    done = bench("report", folder, "--out", tmp_path / "new" / name, *options)
    assert (done.exit_code, done.stdout) == (0, "")
    assert (tmp_path / "new" / name).read_text(encoding="utf-8").startswith(start)


def test_plots_are_written_or_their_absence_is_said(folder, tmp_path):
    bench("report", folder, "--plots", tmp_path / "figures")
    found = {path.name: path.read_bytes()[:5] for path in (tmp_path / "figures").iterdir()}
    assert {name: start for name, start in found.items() if name.endswith(".pdf")} == {
        f"{name}.pdf": b"%PDF-" for name in ("profile", "solved", "scatter-mibs")
    }
    data = (tmp_path / "figures" / "profile.csv").read_text()
    assert data == "solver,ratio,share\nod-bbc,1.0,1.0\nmibs,2.0,1.0\n"
    unsolved = stored(results([run("mibs", 1.0, **ERROR)]), tmp_path / "unsolved")
    assert "No plots" in bench("report", unsolved, "--plots", tmp_path / "none").stderr


@pytest.mark.parametrize("name", ["runs.csv", "manifest.json", ".", "runs.csv/below", "x" * 300])
def test_an_output_that_cannot_or_must_not_be_written_is_refused(folder, name):
    before = bench("report", folder).stdout
    with pytest.raises(InputError):
        bench("report", folder, "--out", f"{folder}/{name}")
    assert bench("report", folder).stdout == before


def test_a_wrong_answer_is_reported_with_status_1(tmp_path):
    done = bench("report", stored(results([run("mibs", 1.0, **WRONG)]), tmp_path / "runs"))
    assert (done.exit_code, done.stdout.splitlines()[-1]) == (1, "1 answer checked, 1 wrong.")


def test_diff_exits_with_1_on_a_regression_beyond_its_floors(folder, tmp_path):
    slower = stored(results([run("od-bbc", 1.0), run("mibs", 3.0)]), tmp_path / "slower")
    done = bench("diff", folder, slower)
    assert done.exit_code == 1
    assert "1.5 times the old time" in done.stdout
    assert bench("diff", slower, folder).exit_code == 0
    assert bench("diff", folder, slower, "--relative", 0.6).exit_code == 0
    assert bench("diff", folder, slower, "--absolute", 2).exit_code == 0
