"""How soon each solver has good solutions: the first one, and the primal integral."""

import math
from collections.abc import Callable, Iterator
from statistics import fmean, median

from bench.common.text import counted
from bench.harness.report import wording
from bench.harness.report.document import Cell, Column, Table, column
from bench.harness.report.gaps import at_limit
from bench.harness.report.means import SHIFT_S, shifted_geometric_mean
from bench.harness.report.notes import UNCHECKED, caveats, mixed_mark
from bench.harness.report.result_table import ResultTable
from bench.harness.report.series import Series
from bench.harness.store.record import Record

ONLY_THE_LAST = "Only a run's last solution is checked; earlier ones are as the solver states them."


def first_solution_s(series: Series) -> float:
    return _median(series, lambda run: run.first_solution_s)


def primal_integral(series: Series) -> float:
    return _median(series, lambda run: run.primal_integral)


def _median(series: Series, figure: Callable[[Record], float | None]) -> float:
    """A run without the figure had no solution until it ended. A fault is charged the limit."""
    if not (series.solved or series.stopped):
        return series.limit

    def seconds(run: Record) -> float:
        if (found := figure(run)) is None and run.solved:
            found = run.solve_s
        return series.limit if found is None else min(found, series.limit)

    return median(map(seconds, series.runs))


def reports_progress(table: ResultTable, solver: str) -> bool:
    return any(run.progress for series in table.column(solver) for run in series.runs)


def progress_tables(table: ResultTable) -> Iterator[Table]:
    runs = [run for series in table.series.values() for run in series.runs]
    if all(run.first_solution_s is None and run.primal_integral is None for run in runs):
        return
    instances = [
        name
        for name in table.common
        if not ((optimum := table.optimum(name)) and math.isinf(optimum.value))
    ]
    if not instances:
        return
    rows = [[table.series[instance, name] for instance in instances] for name in table.shown]

    marks = [UNCHECKED * any(s.unchecked or s.gap_unchecked for s in row) for row in rows]

    def cells(mean: Callable[[list[Series]], float | None]) -> list[Cell]:
        return [
            Cell(wording.seconds(mean(row)), mark + mixed_mark(table))
            for row, mark in zip(rows, marks, strict=True)
        ]

    first = cells(lambda row: shifted_geometric_mean(map(first_solution_s, row)))
    columns = [
        column("with a solution", (wording.number(sum(map(_has_solution, row))) for row in rows)),
        Column("first solution (s)", first),
        Column("primal integral (s)", cells(lambda row: fmean(map(primal_integral, row)))),
    ]
    notes = [
        f"Over the {counted(len(instances), 'instance')} that every solver ran and that may have a"
        f" solution. The time to the first is a geometric mean, shifted by {SHIFT_S:g} s. The"
        " primal integral (Berthold, 2013) is an arithmetic mean. A run that fails or finds no"
        f" solution is charged {table.limit_in_words} in both.",
        ONLY_THE_LAST,
        *silent_solvers(table),
    ]
    if any(UNCHECKED in cell.marks for cell in first):
        notes.append(f"{UNCHECKED} The mean includes a claim that nothing confirms.")
    keys = [column("solver", table.shown, left=True)]
    yield Table("progress", "Progress over time", keys, columns, [*notes, *caveats(table)])


def silent_solvers(table: ResultTable) -> Iterator[str]:
    if silent := [name for name in table.shown if not reports_progress(table, name)]:
        yield f"With no progress on record, only the end of a run counts: {', '.join(silent)}."


def _has_solution(series: Series) -> bool:
    if series.stopped and (run := series.typical_run):
        return at_limit(run, series.limit).objective is not None
    return series.solved
