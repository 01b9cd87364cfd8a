"""Groups, the paired test, progress and variability, against cases worked out by hand."""

import math

import pytest

from bench.harness.report import curves
from bench.harness.report.paired import speed_up
from bench.harness.report.result_table import result_table
from bench.harness.store.manifest import InstanceEntry
from bench.solvers.outcome import Progress, Status
from tests.harness.report.made_up import STOPPED, UNCHECKED, WRONG, cells, named, results, run

CLASSES = {
    name: InstanceEntry("", properties={"class": its_class, "rows": rows, "zero_sum": rows > 9})
    for name, its_class, rows in (("a", "kp", 100), ("b", "kp", 9), ("c", "clique", 9))
}
RECORDS = [
    run("od-bbc", 1.0, "a", effort=0),
    run("od-bbc", 7.0, "b", effort=300),
    run("od-bbc", 61.0, "c", status=Status.TIME_LIMIT, objective=10.0, bound=7.0),
    run("mibs", 8.0, "a", effort=800),
    run("mibs", 3.0, "b", effort=2400, **UNCHECKED),
    run("mibs", 61.0, "c", **STOPPED),
]


def test_the_means_of_each_class():
    found = cells(named(results(RECORDS, instances=CLASSES), "by"))
    assert found["", "class"] == ["clique", "kp", "all"]
    assert found["", "instances"] == ["1", "2", "3"]
    assert found["mibs", "solved"] == ["0", "2", "2"]
    assert found["mibs", "unconf."] == ["0", "1", "1"]
    # √(2·8) − 1 and ∛(2·8·61) − 1; √(9·4) − 1 and ∛(9·4·61) − 1; √(2·4) − 1 and ∛(2·4·61) − 1.
    assert found["od-bbc", "time (s)"] == ["60.00", "3.00", "8.92"]
    assert found["mibs", "time (s)"] == ["60.00", "5.00?", "12.00?"]
    assert found["virtual best", "time (s)"] == ["60.00", "1.83?", "6.87?"]
    # √(100·400) − 100 and √(900·2500) − 100.
    assert found["od-bbc", "nodes"] == ["–", "100", "100"]
    assert found["mibs", "nodes"] == ["–", "1,400?", "1,400?"]
    assert found["od-bbc", "gap"] == ["30.0%", "0.0%", "10.0%"]
    assert found["mibs", "gap"] == ["100.0%", "0.0%?", "33.3%?"]


def test_more_solvers_stand_one_below_the_other():
    third = [run("hcpp", 0.5, name) for name in "ac"]
    table = named(results(RECORDS + third, instances=CLASSES), "by")
    found = cells(table)
    assert found["", "class"][::4] == ["clique", "kp", "all"]
    assert found["", "solver"][:4] == ["od-bbc", "mibs", "hcpp", "virtual best"]
    assert found["", "solved"][-4:] == ["1", "1", "2", "2"]
    assert "Left out: 1 of the instances, which not every solver ran." in table.notes


def test_groups_go_by_value_and_many_values_by_range():
    found = cells(named(results(RECORDS, instances=CLASSES), "by", by=("rows", "zero_sum")))
    assert (found["", "rows"], found["", "zero_sum"]) == (["9", "100", "all"], ["no", "yes", "all"])
    many = {str(k): InstanceEntry("", properties={"rows": k}) for k in range(30)}
    records = [run("mibs", 1.0, name) for name in many]
    found = cells(named(results(records, instances=many), "by", by=("rows",)))
    assert found["", "rows"] == ["0", "1", "2–4", "5–9", "10–19", "20–49", "all"]
    assert found["", "instances"] == ["1", "1", "3", "5", "10", "10", "30"]


def test_a_speed_up_with_its_interval_and_its_test():
    # The logarithms to base 2 are 1 to 5: mean 3, variance 2.5, and t(4, 0.975) = 2.776445.
    found, margin = speed_up([2, 4, 8, 16, 32]), 2.776445 * math.sqrt(2.5 / 5)
    assert found.mean == pytest.approx(8)
    assert found.interval == pytest.approx((2 ** (3 - margin), 2 ** (3 + margin)))
    # Of the 32 patterns of signs, 2 are as one-sided; 6 are if the second rank changes sides.
    assert found.p == pytest.approx(2 / 32)
    assert speed_up([2, 1 / 4, 8, 16, 32, 1]).p == pytest.approx(6 / 32)
    assert (speed_up([1, 1]).p, speed_up([3]).interval) == (1, None)


def test_a_pair_is_an_instance_that_one_of_the_two_solved():
    more = [run("od-bbc", 15.0, "d"), run("mibs", 0.1, "d", **WRONG)]
    found = cells(named(results(RECORDS + more), "paired"))
    counts = [found["", title] for title in ("pairs", "censored", "faster", "slower")]
    assert counts == [["3"], ["1"], ["1"], ["2"]]
    assert found["", "speed-up"] == ["0.418?"]  # ∛(1/8 · 7/3 · 15/60)


def test_the_orders_of_an_instance_are_one_instance_and_show_its_variability():
    times = {"a": (1.0, 3.0, 8.0), "b": (7.0, 15.0, None)}
    records = [
        run("mibs", time or 61.0, name, permutation=order, **({} if time else STOPPED))
        for name, row in times.items()
        for order, time in enumerate(row)
    ]
    table = named(results(records), "slowdowns")
    assert cells(table)["Time (s)", "mibs"] == ["3.00", "15.00+"]
    assert "Times are medians of 3 runs, in 3 orders of rows and columns." in table.notes
    assert cells(named(results(records), "outcomes"))["", "solved"] == ["2"]
    # The means are √(2·8) − 1, √(4·16) − 1 and √(9·61) − 1. The ratios are 8 and over 60/7.
    found = [cell for [cell] in cells(named(results(records), "variability")).values()]
    assert found == ["mibs", "2", "3", "1", "2", "1", "3.00", "22.43", ">8.2", ">8.5"]


STEPS = (Progress(1.0, 10.0, None), Progress(2.0, 10.0, 5.0), Progress(4.0, 8.0, 6.0))
TRACED = [
    run("mibs", 10.0, "a", progress=STEPS, first_solution_s=1.0, primal_integral=4.0),
    run("mibs", 61.0, "b", progress=STEPS, **STOPPED),
    run("od-bbc", 3.0, "a"),
    run("od-bbc", 2.0, "b", progress=STEPS[:2], first_solution_s=1.0, primal_integral=1.0, **WRONG),
]


def test_the_first_solution_and_the_primal_integral():
    table = named(results(TRACED), "progress")
    found = cells(table)
    assert found["", "with a solution"] == ["1", "1"]
    assert found["", "first solution (s)"] == ["10.05", "14.62"]  # √(2·61) − 1 and √(4·61) − 1
    assert found["", "primal integral (s)"] == ["32.00", "31.50"]
    assert any("last solution is checked" in note for note in table.notes)


def test_the_mean_gap_against_time():
    found = curves.gap_against_time(result_table(results(TRACED)))

    def gaps(solver, *times):
        return [[gap for at, gap in found[solver] if at <= time][-1] for time in times]

    assert gaps("mibs", 1.5, 3, 9, 11, 60) == [1, 0.75, 0.625, 0.5, 0.5]
    assert gaps("od-bbc", 2.5, 4, 60) == [1, 0.5, 0.5]


def test_the_distribution_of_final_gaps():
    table = result_table(results(RECORDS))
    assert curves.cumulative(table, curves.final_gaps(table), 3) == {
        "od-bbc": [(0, 2 / 3), (0.3, 1)],
        "mibs": [(0, 2 / 3), (1, 1)],
    }
