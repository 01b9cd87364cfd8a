"""The table that `bench compare` prints."""

import re
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rich.cells import cell_len

from bench.harness.judging.verdicts import judge
from bench.harness.report.contents import Contents
from bench.harness.report.published import published_row
from bench.harness.report.rendering import Format, render
from bench.harness.report.result_table import result_table
from bench.harness.report.slowdown_table import slowdown_table
from bench.harness.store.finding import Finding
from bench.harness.store.manifest import InstanceEntry, Limits, SolverEntry
from bench.solvers.outcome import Status
from tests.harness.report import made_up
from tests.harness.report.made_up import cells, generated, named, repeats, results, run
from tests.shared import ROOT


def table(records, **changes):
    return slowdown_table(result_table(results(records, **changes)))


def text(found):
    return render(found, Format.TEXT, summary=False)


def test_the_whole_text_of_a_small_table():
    records = [
        run("od-bbc", 0.5, "a", backend="scip"),
        run("mibs", 12.0, "a", effort=1393),
        run("od-bbc", 0.7, "b", backend="scip"),
        run("mibs", 61.0, "b", **made_up.STOPPED),
    ]
    solvers = {
        "od-bbc": SolverEntry("0.1", backend="SCIP 10.0.2"),
        "mibs": SolverEntry("1.2.2"),
        "hcpp": SolverEntry(missing="ask its authors"),
    }
    instances = {"a": generated(10, 50), "b": generated(10, 5000)}
    assert text(results(records, solvers=solvers, instances=instances)).splitlines() == [
        "made up",
        "",
        "Machine   Abacus 3000, 8 cores, 16 GB, Linux",
        "Versions  bench 0.1.0; od-bbc 0.1 on scip; mibs 1.2.2; SCIP 10.0.2",
        "Limits    60 s a run, no memory limit, one thread, 1 run at a time",
        "",
        "Times and slowdowns",
        "",
        "                     Time (s)        Slowdown   Search effort",
        "                     -------------   --------   -------------",
        " m      n  optimum   od-bbc   mibs       mibs   od-bbc   mibs",
        "------------------   -------------   --------   -------------",
        "10     50        4     0.50  12.00         24       12  1,393",
        "10  5,000        4     0.70     TL        >85       12      –",
        "",
        "Source of the optima: enumeration.",
        "Slowdown is time over that of od-bbc.",
        "Search effort is each solver's own measure: outer iterations, nodes or sets.",
        "TL: stopped at the limit of 60 s; > and < mark the bounds that follow from it.",
        "n/a: hcpp: ask its authors",
        "",
        "3 answers checked, 0 wrong.",
    ]


@pytest.mark.parametrize(
    ("fault", "shown", "last"),
    [
        (made_up.WRONG, "WRONG", "2 answers checked, 1 wrong."),
        (made_up.BORDERLINE, "borderline", "2 answers checked, 0 wrong, 1 borderline."),
        (made_up.UNCHECKED, "7.25?", "1 answer checked, 0 wrong; 1 more could not be confirmed."),
        (made_up.ERROR, "error", "1 answer checked, 0 wrong."),
        (made_up.NO_MEMORY, "OOM", "1 answer checked, 0 wrong."),
    ],
)
def test_each_fault_has_its_mark_its_reason_and_its_count(fault, shown, last):
    records = [run("od-bbc", 1.0), run("mibs", 7.25, **fault)]
    assert cells(table(records))["Time (s)", "mibs"] == [shown]
    assert f"mibs on one: {fault['reason']}\n" in text(results(records))
    assert text(results(records)).splitlines()[-1] == last


def test_a_solver_that_takes_no_instance_has_a_line_unless_it_is_alone():
    refusal, reason = run("mibs", 7.25, **made_up.UNSUPPORTED), made_up.UNSUPPORTED["reason"]
    records = [run("od-bbc", 1.0), refusal]
    assert ("Time (s)", "mibs") not in cells(table(records))
    assert f"mibs takes none of these instances: {reason}\n" in text(results(records))
    assert cells(table([refusal]))["Time (s)", "mibs"] == ["unsup."]
    assert f"mibs on one: {reason}\n" in text(results([refusal]))


@pytest.mark.parametrize("format", Format)
@pytest.mark.parametrize("fault", [made_up.WRONG, made_up.BORDERLINE])
def test_the_time_of_a_refuted_answer_is_nowhere_in_a_report(format, fault):
    records = [run("od-bbc", 1.0), *repeats("mibs", [37.77, 37.77])]
    assert "37.77" in render(results(records), format, summary=False)
    records.append(run("mibs", 37.77, repeat=3, **fault))
    assert "37.77" not in render(results(records), format)


def test_repeats_show_median_and_spread():
    records = [*repeats("od-bbc", [3.0, 1.0, 2.0]), *repeats("mibs", [5.0, None, 8.0])]
    found, spread = cells(table(records)), cells(named(results(records), "spread"))
    assert found["Time (s)", "od-bbc"] + found["Time (s)", "mibs"] == ["2.00", "8.00+"]
    assert spread["", "od-bbc"] == ["1.00–3.00"]
    assert spread["", "mibs"] == ["5.00–TL"]


def test_a_run_that_waited_for_the_processor_is_marked():
    times = {"busy": (4.0, 1.0), "quiet": (4.0, 3.9), "brief": (0.03, 0.01)}
    found = table([run("od-bbc", wall, name, cpu_s=cpu) for name, (wall, cpu) in times.items()])
    assert cells(found)["Time (s)", "od-bbc"] == ["4.00!", "4.00", "0.030"]
    assert any("on busy: wall time far exceeds CPU time" in note for note in found.notes)


def test_a_cell_on_another_back_end_is_marked():
    used = {"a": "gurobi", "b": "gurobi", "c": "scip"}
    found = table([run("od-milp", 1.0, name, backend=backend) for name, backend in used.items()])
    assert cells(found)["Time (s)", "od-milp"] == ["1.00", "1.00", "1.00*"]
    assert "* od-milp on c: the back end was scip, not gurobi" in found.notes


def test_missing_runs_and_a_missing_baseline_are_said():
    found = table([run("mibs", 1.0, "a"), run("hcpp", 1.0, "b")])
    assert cells(found)["Time (s)", "mibs"] == ["1.00", "not run"]
    assert not any(column.group == "Slowdown" for column in found.columns)
    assert "No slowdowns: the baseline od-bbc has no runs here." in found.notes


@pytest.mark.parametrize(("told", "shown"), [(4.0, "4"), (5.0, "4?"), (None, "4?"), (3.0, "3")])
def test_a_known_optimum_that_a_verified_solution_beats_is_not_shown(told, shown):
    entry = InstanceEntry("", optimum=told, optimum_source="optima.csv")
    judged = judge([run("mibs", 1.0, check=Finding.FEASIBLE, cost=4.0)], entry)
    assert cells(table(judged, instances={"one": entry}))["", "optimum"] == [shown]


def test_the_optimum_says_how_well_it_is_known():
    instances = {
        "empty": InstanceEntry("", optimum_source="optima.csv"),
        "profit": InstanceEntry("", maximize=True, optimum=-22.5, optimum_source="optima.csv"),
        **dict.fromkeys(["proved", "claimed", "disputed", "refuted"], InstanceEntry("")),
    }
    records = [
        run("mibs", 1.0, "empty", status=Status.INFEASIBLE, objective=None),
        run("mibs", 1.0, "proved", reference=4.0, reference_source="generic"),
        run("mibs", 1.0, "claimed", **made_up.UNCHECKED),
        run("mibs", 1.0, "disputed", **made_up.UNCHECKED),
        run("hcpp", 1.0, "disputed", objective=5.0, **made_up.UNCHECKED),
        run("mibs", 1.0, "refuted", **made_up.WRONG),
    ]
    found = cells(table(records, instances=instances))
    assert found["Optimum", "value"] == ["infeasible", "max -22.5", "4", "4?", "–", "–"]
    assert found["Optimum", "source"][2:4] == ["generic", "mibs"]


def test_rows_show_the_parameters_that_tell_them_apart():
    def keys(*entries):
        instances = {f"i{k}": entry for k, entry in enumerate(entries)}
        return [column.title for column in table([], instances=instances).keys]

    assert keys(generated(10, 50), generated(10, 50, 1, beta=0.8))[2:] == ["budget", "beta", "seed"]
    assert keys(generated(10, 50), generated(10, 50)) == ["instance"]


def test_the_papers_figures_fit_one_table_with_every_general_purpose_solver():
    records, instances = [], made_up.paper_grid()
    for name, entry in instances.items():
        figures = published_row(entry).figures
        figures |= {"icut-hc": figures["hcpp"], "generic": figures["mibs"]}
        for solver in ("od-bbc", "icut-hc", "generic", "mibs", "hcpp"):
            seconds, effort = figures[solver].seconds, figures[solver].effort
            ending = {"effort": effort} if seconds else made_up.STOPPED
            records.append(run(solver, seconds or 601.0, name, **ending))
        records.append(run("hitting-set", 0.002, name))
    found = results(records, instances=instances, limits=Limits(600.0))
    lines = render(found, Format.TEXT, tables=["slowdowns"]).splitlines()
    assert max(map(len, lines)) <= 100
    assert re.split(r"  +", lines[2].strip()) == ["Time (s)", "Slowdown", "Search effort"]
    [row] = [line.split() for line in lines if line.split()[:2] == ["15", "50"]]
    assert (
        " ".join(row[2:]) == "4 0.11 3.47 120 120 3.47 32 1,093 1,093 32 34 1,462 125k 125k 1,462"
    )
    assert "opt. is optimum, gen. is generic." in lines
    assert cells(named(found, "speedups"))["Speed-up", "hitting-set"][-1] == "1,630"
    assert "1/" not in render(found, Format.TEXT)


def test_tailored_solvers_alone_have_one_table_of_speed_ups():
    found = results([run("od-bbc", 42.0), run("hitting-set", 0.01)])
    assert cells(named(found, "slowdowns"))["Speed-up", "hitting-set"] == ["4,200"]
    assert text(found).count("Time (s)") == 1


def test_runs_on_a_misread_file_are_marked_in_every_table():
    entry = InstanceEntry("", misread="its sense was lost")
    records = [run(name, 1.0, **made_up.UNCHECKED) for name in ("od-bbc", "mibs")]
    found = results(records, instances={"one": entry})
    assert cells(named(found, "slowdowns"))["", "instance"] == ["one#"]
    for each in Contents().build(result_table(found)):
        assert any(note.endswith("means: its sense was lost") for note in each.notes)


names = st.text(min_size=1, max_size=120) | st.sampled_from(["w" * 150, "東" * 60, "a b-" * 30])


@settings(max_examples=40)
@given(st.sets(names, min_size=1, max_size=3), st.lists(names, max_size=7, unique=True))
def test_no_line_passes_100_columns_or_holds_a_control_character(instances, solvers):
    entries = {name: InstanceEntry("", optimum=1.0, optimum_source=name) for name in instances}
    found = made_up.eventful(entries, ["od-bbc", *solvers], repeat=2)
    for line in render(found, Format.TEXT).split("\n"):
        assert cell_len(line) <= 100
        assert line.isprintable()


def test_the_table_of_compare_loads_no_heavy_library():
    script = (
        "import sys; from tests.harness.report.made_up import *;"
        "from bench.harness.report.rendering import *;"
        "found = eventful(paper_grid()); html_table(found);"
        "render(found, Format.TEXT, paper=True, summary=False);"
        "print(*sorted({'pandas', 'matplotlib', 'scipy'} & set(sys.modules)), end='.')"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True) == "."
