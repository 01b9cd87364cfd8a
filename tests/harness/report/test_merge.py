"""`bench merge`: what is joined, what is kept apart, and what is marked."""

import csv
import shutil
from dataclasses import replace

import pytest

from bench import api
from bench.harness.judging.stored import read_results
from bench.harness.report.contents import Contents
from bench.harness.report.diff import ChangeKind, Noise, find_differences
from bench.harness.report.result_table import result_table
from bench.harness.report.together import read_together
from bench.harness.store.definitions import add_definitions, read_definitions
from bench.harness.store.finding import Finding
from bench.harness.store.manifest import InstanceEntry, Limits, Machine, SolverEntry
from bench.solvers.outcome import Status
from tests.command import bench, refusal
from tests.harness.report import made_up
from tests.harness.report.made_up import STOPPED, cells, named, results, stored
from tests.shared import DATA

ELSEWHERE = {"machine": Machine("Slide rule", 1, 1, "Linux")}
OPEN = {"instances": {"one": InstanceEntry("digest")}}


def run(solver, seconds, instance="one", objective=4.0, **changes):
    fields = {"objective": objective, "cost": objective, "check": Finding.FEASIBLE} | changes
    return made_up.run(solver, seconds, instance, **fields)


@pytest.fixture
def merged(tmp_path):
    def merge(*parts):
        folders = [stored(part, tmp_path / name) for name, part in zip("ABC", parts, strict=False)]
        return read_results(api.merge(*folders, out=tmp_path / "all").folder)

    return merge


def test_the_runs_of_two_folders_judge_each_other(merged):
    found = merged(
        results([run("icut", 1.0)], **OPEN), results([run("mibs", 2.0, objective=5.0)], **OPEN)
    )
    assert [(r.solver, r.verdict) for r in found.records] == [
        ("icut", "unchecked"),
        ("mibs", "wrong"),
    ]
    assert (found.manifest.format, found.manifest.other_settings) == (1, {})


def test_a_copy_of_a_run_is_dropped_and_another_run_is_a_repeat(merged):
    first = results([run("mibs", 1.0)])
    found = merged(first, first, results([run("mibs", 2.0), run("mibs", 3.0, permutation=1)]))
    assert [(r.repeat, r.permutation, r.solve_s) for r in found.records] == [
        (1, 0, 1),
        (2, 0, 2),
        (1, 1, 3),
    ]


@pytest.mark.parametrize("other", [ELSEWHERE, {"limits": Limits(5.0)}])
def test_times_of_another_machine_or_limit_are_never_compared_unmarked(merged, other, caplog):
    found = merged(results([run("od-bbc", 1.0)]), results([run("mibs", 2.0)], **other))
    assert "is now" in caplog.text
    times = cells(named(found, "slowdowns"))
    assert times["Time (s)", "mibs"] + times["Slowdown", "mibs"] == ["2.00b", "2.0~"]
    assert cells(named(found, "paired"))["", "speed-up"] == ["0.500~"]
    for table in Contents().build(result_table(found)):
        assert any(note.startswith("~ The runs differ") for note in table.notes)
    comparison = api.read_results(found.folder)
    assert "The runs differ in machine or limits.</text>" in comparison.report("html")
    ours, theirs = csv.DictReader(comparison.report("csv").splitlines())
    assert [ours["machine"], ours["time_limit_s"]] != [theirs["machine"], theirs["time_limit_s"]]
    alone = comparison.report(solvers="mibs")
    assert "~" not in alone and ("Slide rule" in alone or "5 s a run" in alone)
    slower = replace(found, records=[replace(r, solve_s=4.5) for r in found.records])
    changes = find_differences(found, slower, Noise(0, 0)).changes
    assert [change.kind for change in changes] == [ChangeKind.SETTING]


def test_each_run_is_charged_its_own_limit(merged):
    short = results([made_up.run("mibs", 5.1, **STOPPED)], limits=Limits(5.0))
    found = merged(results([run("od-bbc", 1.0)]), short)
    assert cells(named(found, "slowdowns"))["Slowdown", "mibs"] == [">5.0~"]


def test_a_mixed_folder_cannot_be_resumed_but_can_be_merged_again(merged, tmp_path):
    found = merged(results([run("od-bbc", 1.0)]), results([run("mibs", 2.0)], **ELSEWHERE))
    before = (found.folder / "runs.csv").read_bytes()
    done = bench("compare", "--grid=small", "--solvers=enumeration", "--out=all", cwd=tmp_path)
    assert "merged from runs with different machines or limits" in refusal(done)
    assert (found.folder / "runs.csv").read_bytes() == before
    again = api.merge(tmp_path / "B", found.folder, out=tmp_path / "again").runs
    assert dict(zip(again.solver, again.setting, strict=True)) == {"mibs": "", "od-bbc": "b"}


@pytest.mark.parametrize(
    "other",
    [
        ELSEWHERE,
        {"solvers": {"mine": SolverEntry("2")}},
        {"solvers": {"mine": SolverEntry("1.2.3", build="edited")}},
    ],
)
def test_a_name_means_one_solver_and_its_namesake_is_no_witness(merged, other):
    found = merged(
        *(results([run("mine", 1.0 + k)], **OPEN, **other if k else {}) for k in range(2))
    )
    assert [(r.solver, r.verdict) for r in found.records] == [
        ("mine", "unchecked"),
        ("mine@B", "unchecked"),
    ]


def test_one_version_may_share_out_its_instances_among_machines(merged):
    built = {"solvers": {"mibs": SolverEntry("1.2.3", build="there")}}
    found = merged(
        results([run("mibs", 1.0, "a")]), results([run("mibs", 2.0, "b")], **ELSEWHERE, **built)
    )
    assert cells(named(found, "slowdowns"))["Time (s)", "mibs"] == ["1.00", "2.00b"]


@pytest.mark.parametrize("entry", [InstanceEntry("edited"), InstanceEntry("digest", misread="how")])
def test_runs_on_another_program_are_never_joined(merged, entry):
    ours = results([run("icut", 1.0)], **OPEN)
    theirs = results([run("icut", 2.0, objective=5.0)], instances={"one": entry})
    found = merged(ours, theirs)
    assert [(r.instance, r.verdict) for r in found.records] == [
        ("one", "unchecked"),
        ("one@B", "unchecked"),
    ]
    with pytest.raises(api.InputError, match="no run in common"):
        find_differences(ours, theirs, Noise(0, 0))


def test_given_optima_that_disagree_are_refused_and_nothing_is_written(merged, tmp_path):
    entries = (InstanceEntry("digest", optimum=x, optimum_source="optima.csv") for x in (4.0, None))
    with pytest.raises(api.InputError, match=r"'one' is inf .* is 4 "):
        merged(*(results([run("mibs", 1.0)], instances={"one": entry}) for entry in entries))
    assert sorted(path.name for path in tmp_path.iterdir()) == ["A", "B"]


def test_logs_and_instances_travel_but_no_file_from_outside(tmp_path):
    (tmp_path / "private.log").write_text("private")
    for name, seconds in (("A", 1.0), ("B", 2.0)):
        records = [run("mibs", seconds, log="x.log"), run("icut", 1.0, log="../private.log")]
        stored(results(records), tmp_path / name)
        (tmp_path / name / "x.log").write_text(name)
        (home := tmp_path / name / "instances" / "one").mkdir(parents=True)
        (home / "model.mps").write_text("model")
        add_definitions(tmp_path / name, {"icut": '{"binary": "mine"}'})
    done = bench("merge", "A", "B", "--out", "C", cwd=tmp_path)
    assert done.stdout.endswith("3 answers checked, 0 wrong.\n")
    files = {str(path.relative_to(tmp_path)): path.read_text() for path in tmp_path.glob("C/*/*/*")}
    assert files == {
        "C/logs/one/mibs.1.log": "A",
        "C/logs/one/mibs.2.log": "B",
        "C/instances/one/model.mps": "model",
    }
    assert read_definitions(tmp_path / "C") == {"icut": '{"binary": "mine"}'}
    assert "exists already" in refusal(bench("merge", "A", "B", "--out", "A", cwd=tmp_path))


def test_folders_of_format_1_merge_with_every_run_and_verdict(tmp_path):
    folders = [DATA / "format-1", DATA / "format-1-false-verdicts"]
    api.merge(folders, out=tmp_path / "all")

    def ran(*paths):
        found = (r for path in paths for r in read_results(path).records)
        return sorted(
            (r.solve_s or 0, r.verdict) for r in found if r.status is not Status.UNAVAILABLE
        )

    assert ran(tmp_path / "all") == ran(*folders)


def test_the_files_of_one_folder_show_what_another_misread(tmp_path):
    whole, bare = DATA / "format-1-misread", tmp_path / "bare"
    shutil.copytree(whole, bare, ignore=shutil.ignore_patterns("instances"))

    def misread(found):
        return {name for name, entry in found.manifest.instances.items() if entry.misread}

    assert misread(read_results(bare)) == set()
    first, second = read_together([bare, whole])
    assert misread(first) == misread(second) != set()
    assert {r.verdict for r in first.records if r.instance in misread(first)} == {"unchecked"}
    assert misread(read_results(api.merge(bare, whole, out=tmp_path / "all").folder)) == misread(
        second
    )
