"""Choosing solvers, a baseline and instances, through `bench.api`."""

import csv
import json

import pytest

from bench import api
from bench.harness.grids.case import Case
from bench.harness.grids.properties import mmclbp_properties
from bench.harness.judging.verdicts import judge
from bench.harness.store.finding import Finding
from bench.harness.store.manifest import InstanceEntry
from bench.mps_export.model_files import Dialect
from bench.mps_export.writing import write_program
from tests.harness.report.made_up import (
    BORDERLINE,
    WRONG,
    cells,
    generated,
    named,
    results,
    run,
    stored,
)
from tests.harness.report.test_statistics import CLASSES, RECORDS
from tests.mps_export.programs import ladder


@pytest.fixture
def comparison(tmp_path):
    wrong = [run("hcpp", 1.0, name, **WRONG) for name in CLASSES]
    return api.read_results(stored(results(RECORDS + wrong, instances=CLASSES), tmp_path / "runs"))


def rows(comparison, **view):
    return list(csv.DictReader(comparison.report("csv", **view).splitlines()))


def test_a_view_holds_for_the_runs_the_report_and_the_exit_status(comparison):
    chosen = comparison.select(solvers="od-bbc", baseline="mibs", where="class == kp")
    assert (comparison.exit_status, chosen.exit_status, len(chosen.runs)) == (1, 0, 4)
    assert [(row["instance"], row["solver"], row["slowdown"]) for row in rows(chosen)][:2] == [
        ("a", "mibs", ""),
        ("a", "od-bbc", "0.125"),
    ]
    assert "class == kp" in chosen.report() and "hcpp" not in chosen.report()
    assert {row["instance"] for row in rows(chosen, where="rows < 10 or rows > 500")} == {"b"}
    assert rows(comparison, solvers=["mibs", "hcpp"])[0]["baseline"] == "mibs"


def test_csv_by_a_property_has_a_row_for_each_group_and_solver(comparison):
    found = rows(comparison, by="class", solvers="od-bbc")
    assert [row["class"] for row in found] == ["clique", "kp", "all"]
    assert float(found[1]["shifted_mean_s"]) == pytest.approx(3)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"solvers": "cplex"}, "no solver 'cplex'; choose from od-bbc, mibs, hcpp"),
        ({"baseline": "cplex"}, "no solver 'cplex'"),
        ({"by": "colour"}, "--by: unknown property 'colour'"),
        ({"where": "rows > 100"}, "no instance meets"),
        ({"where": "interdiction"}, "no interdiction of 'a': the folder is from a release"),
        ({"tables": "best"}, "unknown table 'best'"),
        ({"tables": "variability"}, "these runs give no such table"),
    ],
)
def test_a_view_that_cannot_be_shown_is_refused(comparison, options, cause):
    with pytest.raises(api.InputError, match=cause):
        comparison.report(**options)


def test_a_hidden_solver_still_overrules_an_optimum():
    entry = InstanceEntry("", optimum=5.0, optimum_source="optima.csv")
    records = [run("mibs", 1.0, check=Finding.FEASIBLE, cost=4.0), run("hcpp", 1.0, **WRONG)]
    found = results(judge(records[:1], entry) + records[1:], instances={"one": entry})
    assert cells(named(found, "slowdowns", solvers=("hcpp",)))["", "optimum"] == ["4?"]


def test_borderline_answers_count_as_solved_on_request_and_every_table_says_so(tmp_path):
    records = [run("od-bbc", 1.0, name) for name in "ab"]
    records += [
        run("mibs", 3.0, "a", reference=4.0, **BORDERLINE),
        run("mibs", 3.0, "b", **BORDERLINE),
    ]
    found = results(records)
    assert cells(named(found, "means"))["", "solved"][1] == "0"
    times = cells(named(found, "slowdowns", count_borderline=True))
    assert times["Time (s)", "mibs"] == ["3.00^", "3.00^?"]
    for name in ("by", "outcomes", "means", "paired"):
        notes = named(found, name, count_borderline=True).notes
        assert "Borderline answers count as solved (2 in all)." in notes
    report = api.read_results(stored(found, tmp_path / "runs")).report(count_borderline=True)
    assert report.endswith("4 answers checked, 0 wrong, 2 borderline.\n")


def test_properties_that_were_not_stored_are_found_where_the_folder_shows_them(tmp_path):
    files = write_program(ladder(), tmp_path, "kept", [Dialect.NAME])[Dialect.NAME]
    kept, drawn = Case("kept", files), Case("drawn", api.Source(m=6, n=25))
    kept.store(tmp_path / "instances" / "kept" / "given")
    sources = {"../models/ladders/kept.mps": {"instance": "kept", "digest": kept.digest()}}
    (tmp_path / "sources.json").write_text(json.dumps(sources))
    instances = {
        "kept": InstanceEntry(kept.digest()),
        "lost": InstanceEntry("digest"),
        "drawn": generated(6, 25, digest=drawn.digest()),
    }
    found = results([run("mibs", 1.0, name) for name in instances], tmp_path, instances=instances)
    table = named(found, "by", by=("class", "rows"))
    assert cells(table)["", "class"] == ["generated", "ladders", "unknown", "all"]
    count = mmclbp_properties(api.generate(6, 25))["rows"]
    assert cells(table)["", "rows"] == [str(count), "2", "unknown", "all"]
    assert any(note.startswith("The class of 1 instance is unknown: ") for note in table.notes)
