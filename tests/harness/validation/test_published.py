"""The published bug reports hold, and can be sent as they are."""

import re
from pathlib import Path

import pytest

from bench.harness.validation.cases.families import Reader
from bench.harness.validation.sources.replay import Replay
from bench.mps_export.model_files import Dialect

PUBLISHED = Path(__file__).parents[3] / "results" / "published" / "validation"


@pytest.mark.parametrize("solver", ["mibs", "pao"])
def test_each_report_has_a_cause_and_states_the_exact_optimum(solver):
    replay = Replay.read(PUBLISHED / solver, Reader(tuple(Dialect), interdiction=True))
    summary = (PUBLISHED / solver / "summary.txt").read_text()
    for name, case in replay.cases.items():
        assert f"{name}:" in summary
        assert replay.causes[name].title in summary
        value, readme = case.expected.value, (PUBLISHED / solver / name / "README.md").read_text()
        assert ("is no bilevel" if value is None else f"optimum is {value:.10g}") in readme


def test_no_file_names_a_path_of_a_machine():
    for file in filter(Path.is_file, PUBLISHED.rglob("*")):
        assert not re.search(r"/(tmp|home|root|work)/", file.read_text()), file
