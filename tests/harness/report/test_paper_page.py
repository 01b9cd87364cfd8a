"""The commands of docs/paper.md, run as they stand but on one instance a class."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest

from tests.command import bench, runs
from tests.shared import ROOT

PAGE = (ROOT / "docs" / "paper.md").read_text()
EXAMPLE = ROOT / "examples" / "paper"


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, flags=re.S)


def test_the_page_shows_the_solver_file_as_it_is():
    [shown] = blocks("toml")
    assert (EXAMPLE / "solvers.toml").read_text().endswith(shown)


@pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")),
    reason="pdflatex and pdftotext are not installed",
)
def test_the_page_leads_from_a_solver_to_a_compiled_paper(tmp_path):
    folder = shutil.copytree(EXAMPLE, tmp_path / "study")
    script = "".join(blocks("sh")).replace("\\\n", "").replace("models 5", "models 1")
    for program, *arguments in map(shlex.split, script.splitlines()):
        if program == "bench":
            done = bench(*arguments, cwd=folder)
        else:
            command = [sys.executable if program == "python" else program, *arguments]
            options = {"capture_output": True, "text": True, "stdin": subprocess.DEVNULL}
            done = subprocess.run(command, cwd=folder, timeout=120, **options)
        assert done.returncode == 0, (arguments, done.stdout[-1000:], done.stderr)

    found = runs(folder / "runs")
    assert len(found) == 4 * 3 * 2
    assert {run["verdict"] for run in found} == {"correct"}
    assert not re.search("Overfull|undefined|too large", done.stdout)
    text = subprocess.check_output(
        ["pdftotext", "-layout", "paper.pdf", "-"], cwd=folder, text=True
    )
    assert len(re.findall(r"Table \d: ", text)) == 5
    for name in ("knapsack", "blocker", "shared", "dense"):
        assert re.search(rf"{name} +1 +depth-first +1 +0 ", text)
    assert "Time over the best time" in text and "Mean gap" in text
