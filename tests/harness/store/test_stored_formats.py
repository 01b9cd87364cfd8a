"""What a released bench stored opens whole. Never regenerate `tests/data/format-1`."""

import csv
import shutil
from collections import Counter
from dataclasses import replace

import pytest

from bench import api
from bench.harness.judging.stored import read_results
from bench.harness.judging.verdicts import judge_all
from bench.harness.report.rendering import Format, render
from bench.harness.store.folder import read_folder
from bench.harness.store.runs_csv import format_records, read_records
from bench.harness.store.store import Store
from bench.mmclbp.generator import generate
from bench.solvers.certificate import check_certificate
from bench.solvers.outcome import Progress
from tests.command import runs
from tests.harness.report.made_up import run
from tests.shared import DATA, ROOT

FORMAT_1 = DATA / "format-1"


def test_a_result_folder_of_format_1_keeps_every_cell():
    results = read_results(FORMAT_1)
    written = csv.DictReader(format_records(results.records).splitlines())
    for stored, again in zip(runs(FORMAT_1), written, strict=True):
        assert stored.items() <= again.items()
    verdicts = Counter(record.verdict for record in results.records)
    assert verdicts == {"correct": 22, "wrong": 1, "borderline": 1, "unchecked": 12}
    assert results.manifest.solvers["mibs"].version == "1.2.2"


def test_a_certificate_of_format_1_holds():
    assert check_certificate(FORMAT_1 / "certificate.json", generate(10, 50)).objective == 4


@pytest.mark.parametrize("grid", ["small", "paper", "general", "main", "frontier", "speedup"])
def test_published_reports_follow_from_their_runs(grid):
    folder = ROOT / "results" / "published" / grid
    results = read_results(folder)
    assert (
        judge_all(results.records, results.manifest.instances, results.manifest) == results.records
    )
    report = render(results, Format.MARKDOWN, paper=grid == "paper")
    assert report == (folder / "report.md").read_text()


def test_a_false_verdict_of_format_1_is_corrected_and_no_other():
    results = read_results(DATA / "format-1-false-verdicts")
    stored = [run["verdict"] for run in runs(results.folder)]
    changes = [
        (run.instance, run.solver, was, run.verdict)
        for run, was in zip(results.records, stored, strict=True)
        if run.verdict != was
    ]
    assert changes == [
        ("dear-site", "withinc", "correct", "wrong"),
        ("instance", "mibs", "wrong", "borderline"),
        ("k", "mibs", "wrong", "correct"),
    ]


def test_a_row_does_not_change_by_being_read_and_written(tmp_path):
    progress = tuple(Progress(k, 7, None) for k in range(20_000))
    record = run("mibs", 2, objective=4, details={"cuts": 3626, "lp_s": 1.0}, progress=progress)
    (tmp_path / "runs.csv").write_text(text := format_records([record]))
    assert read_records(tmp_path / "runs.csv") == [record]
    assert format_records(read_records(tmp_path / "runs.csv")) == text
    assert '""cuts"": 3626, ""lp_s"": 1.0' in text


def test_runs_that_have_not_changed_keep_their_file(tmp_path):
    folder = shutil.copytree(FORMAT_1, tmp_path / "old")
    store = Store(read_folder(folder)[0])
    store.close()
    assert (folder / "runs.csv").read_bytes() == (FORMAT_1 / "runs.csv").read_bytes()
    store.add(replace(store.results.records[0], repeat=9))
    store.close()
    assert len(runs(folder)) == len(runs(FORMAT_1)) + 1


def test_the_readme_shows_the_reports_own_tables():
    readme, published = (ROOT / "README.md").read_text(), ROOT / "results" / "published"
    small, general = (api.read_results(published / name) for name in ("small", "general"))
    assert small.report("markdown", tables="slowdowns,speedups") in readme
    assert general.report("markdown", tables="by", by="class") in readme
