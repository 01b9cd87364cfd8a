"""Counts, means, curves and the paper's figures, against values worked out by hand."""

import csv

import pytest

from bench.common.errors import InputError
from bench.harness.report.curves import performance_ratios, solved_times
from bench.harness.report.paper_table import paper_table
from bench.harness.report.published import published_row
from bench.harness.report.result_table import result_table
from bench.solvers.interface import Run
from bench.solvers.outcome import Outcome, Progress, Status
from tests.harness.report.made_up import (
    STOPPED,
    UNCHECKED,
    WRONG,
    cells,
    generated,
    named,
    results,
    run,
)
from tests.shared import DATA

RECORDS = [
    *(run("od-bbc", 3.0, name) for name in ("a", "b", "c", "only here")),
    run("mibs", 1.5, "a"),
    run("mibs", 61.0, "b", **STOPPED | {"objective": 8.0, "bound": 2.0}),
    run("mibs", 0.001, "c", **WRONG),
]


def test_failures_are_charged_at_the_limit_on_the_instances_that_all_ran():
    outcomes, means, gaps = (
        cells(named(results(RECORDS), x)) for x in ("outcomes", "means", "gaps")
    )
    counts = [outcomes["", title][1] for title in ("solved", "TL", "WRONG", "not run")]
    assert counts == ["1", "1", "1", "1"]
    assert means["", "shifted mean time (s)"] == [
        "3.00",
        f"{(2.5 * 61 * 61) ** (1 / 3) - 1:.2f}",
        f"{(2.5 * 4 * 4) ** (1 / 3) - 1:.2f}",
    ]
    assert means["Mean slowdown", "both solved"][1] == "0.50 (1)"
    assert means["Mean slowdown", "with bounds"][1] == ">3.1 (2)"
    assert gaps["", "gap"] == ["75.0%?"]


@pytest.mark.parametrize(
    ("objective", "bound", "gap"),
    [
        (6.0, 8.0, "25.0%"),
        (-6.0, -8.0, "25.0%"),
        (None, 2.0, "100.0%"),
        (4.0, float("-inf"), "100.0%"),
        (4.0, -3.0, "100.0%"),
    ],
)
def test_a_gap_holds_for_either_sense_and_is_never_made_up(objective, bound, gap):
    stopped = run("mibs", 61.0, status=Status.TIME_LIMIT, objective=objective, bound=bound)
    assert cells(named(results([stopped]), "gaps"))["", "gap"] == [gap]


def test_a_time_out_with_no_solution_is_in_the_mean_gap():
    records = [
        run("mibs", 1.0, "a"),
        run("mibs", 61.0, "b", status=Status.TIME_LIMIT, objective=10.0, bound=8.0),
        run("mibs", 61.0, "c", **STOPPED),
        run("mibs", 1.0, "d", **WRONG),
    ]
    means = cells(named(results(records), "means"))
    assert means["", "mean gap at TL"] == ["60.0% (2)"]
    assert means["", "mean gap"] == ["55.0%"]


@pytest.mark.parametrize(
    ("progress", "shown"),
    [((), ["–", "100.0%"]), ((Progress(30, 8, 6), Progress(61, 4, 4)), ["8", "25.0%?"])],
)
def test_an_answer_after_the_limit_gives_no_gap_at_the_limit(progress, shown):
    late = Run(Outcome(Status.OPTIMAL, solve_s=61.0), "", "").within(60.0).outcome
    record = run(
        "mibs", 61.0, status=late.status, finding=late.reason, bound=4.0, progress=progress
    )
    gaps = cells(named(results([record]), "gaps"))
    assert gaps["", "objective"] + gaps["", "gap"] == shown


def test_an_unconfirmed_claim_is_marked_in_the_means():
    found = results([run("od-bbc", 3.0), run("mibs", 1.0, **UNCHECKED)])
    means = cells(named(found, "means"))
    assert means["", "shifted mean time (s)"] == ["3.00", "1.00?", "1.00?"]
    assert means["Mean slowdown", "both solved"][1] == "0.33 (1)?"
    assert cells(named(found, "paired"))["", "speed-up"] == ["3.00?"]


def test_a_solver_with_counters_but_no_parts_of_its_time_has_no_breakdown():
    with pytest.raises(InputError, match="no such table"):
        named(results([run("mibs", 1.0, details={"leader_columns": 5})]), "breakdown")


def test_a_wrong_answer_is_neither_on_a_curve_nor_the_best_time():
    times = solved_times(result_table(results(RECORDS)))
    assert times == [{"od-bbc": 3.0, "mibs": 1.5}, {"od-bbc": 3.0}, {"od-bbc": 3.0}]
    assert performance_ratios(times) == [{"od-bbc": 2, "mibs": 1}, {"od-bbc": 1}, {"od-bbc": 1}]


def test_means_over_seeds_and_the_breakdown_go_by_setting():
    instances = {
        f"{beta}/{seed}": generated(25, 100, seed, beta=beta, optimum=optimum, d0=10.0 + seed)
        for beta, optima in ((0.6, (10, 11, 11)), (0.9, (3, 3, 4)))
        for seed, optimum in enumerate(optima)
    }
    records = [
        run("od-bbc", 2.0 * k, name, effort=k, details={"master_s": k / 2, "benders_cuts": 10 * k})
        for k, name in enumerate(list(instances)[:5], 1)
    ]
    records.append(run("od-bbc", 61.0, "0.9/2", **STOPPED))
    found = results(records, instances=instances)
    means, parts = cells(named(found, "seeds")), cells(named(found, "breakdown"))
    assert means["", "beta"] == ["0.6", "0.9"]
    assert means["", "D0"] == ["11.00", "11.00"]
    assert means["", "optimum"] == ["10.67", "3.33"]
    assert means["od-bbc", "time (s)"] == ["4.00", ">26.00"]
    assert means["od-bbc", "effort"] == ["2.00", "–"]
    assert parts["Time (s)", "master"] == ["1.00 (25%)", "2.25 (25%)"]
    assert parts["Counters", "benders cuts"] == ["20", "45"]


def test_the_paper_stands_only_beside_its_own_instances():
    others = {
        "seed": generated(10, 500, 1),
        "beta": generated(10, 500, beta=0.8),
        "budget": generated(10, 500, budget=3),
    }
    with pytest.raises(InputError, match="none of these instances"):
        paper_table(result_table(results([], instances=others)))
    records = [run("mibs", 9.0, "seed"), run("mibs", 2.0, "same")]
    table = paper_table(
        result_table(results(records, instances=others | {"same": generated(10, 500)}))
    )
    assert cells(table)["Time here (s)", "mibs"] == ["2.00"]
    assert cells(table)["Paper, other machine (s)", "mibs"] == ["55.91"]
    assert "another machine" in table.notes[0]


def test_the_carried_figures_agree_with_the_published_optima():
    lines = (DATA / "published-optima.csv").read_text().splitlines()
    rows = [row for row in csv.DictReader(lines) if row["grid"] == "paper"]
    found = [published_row(generated(int(row["m"]), int(row["n"]))) for row in rows]
    assert len(found) == 9
    assert [(row.optimum, row.figures["od-bbc"].effort) for row in found] == [
        (int(row["optimum"]), int(row["od_bbc_iterations"])) for row in rows
    ]
