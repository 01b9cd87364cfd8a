"""The main table, in the shape of the paper's Appendix A, and the speed-ups of tailored solvers."""

from collections.abc import Iterator, Sequence

from bench.harness.report import wording
from bench.harness.report.document import Cell, Column, Table
from bench.harness.report.instance_columns import instance_keys, optimum_columns
from bench.harness.report.notes import BORDERLINE, MIXED, UNCHECKED, absences, marks_of, notes
from bench.harness.report.proofs import proof_notes
from bench.harness.report.result_table import ResultTable
from bench.harness.report.series import LABELS, REFUTED, Series
from bench.harness.report.setting import backends
from bench.harness.report.slowdown import slowdown
from bench.solvers.catalog import BUILT_IN
from bench.solvers.outcome import Status

_TIME, _EFFORT = "Time (s)", "Search effort"


def slowdown_table(table: ResultTable) -> Table:
    """The baseline and the general-purpose solvers, or if there are none, the tailored ones."""
    general, tailored = _by_kind(table)
    only_tailored = bool(tailored and not general)
    compared = tailored if only_tailored else general
    solvers = [table.baseline, *compared] if table.baseline else table.shown
    columns, legend = optimum_columns(table), []
    values, sources = columns
    # One source for all goes into a note, which leaves room for the solvers' times.
    if len({cell.text for cell in sources.cells}) == 1 and sources.cells[0].text != wording.NOTHING:
        columns = [Column("optimum", values.cells, short="opt.")]
        legend.append(f"Source of the optima: {sources.cells[0].text}.")
    columns += [_column(table, name, time_cells(table, name), _TIME) for name in solvers]
    columns += _ratio_columns(table, compared, as_speed_up=only_tailored)
    if compared:
        legend.append(_ratio_note(table, as_speed_up=only_tailored))
    elif table.shown and not table.baseline:
        legend.append(f"No slowdowns: the baseline {table.manifest.baseline} has no runs here.")
    for name in solvers:
        efforts = [series.effort for series in table.column(name)]
        if any(effort is not None for effort in efforts):
            cells = [Cell(wording.number(x), short=wording.short_count(x)) for x in efforts]
            columns.append(_column(table, name, cells, _EFFORT))
    if columns[-1].group == _EFFORT:
        legend.append(
            "Search effort is each solver's own measure: outer iterations, nodes or sets."
        )
    title = f"Times and {'speed-ups' if only_tailored else 'slowdowns'}"
    legend += [*proof_notes(table), *notes(table, solvers), *absences(table)]
    return Table("slowdowns", title, _keys(table), columns, legend)


def speed_up_tables(table: ResultTable) -> Iterator[Table]:
    """The tailored solvers that the slowdown table leaves out."""
    general, tailored = _by_kind(table)
    if general and tailored:
        columns = [_column(table, name, time_cells(table, name), _TIME) for name in tailored]
        columns += _ratio_columns(table, tailored, as_speed_up=True)
        legend = [_ratio_note(table, as_speed_up=True), *notes(table, tailored)]
        yield Table("speedups", "Speed-ups of the tailored solvers", _keys(table), columns, legend)


def _by_kind(table: ResultTable) -> tuple[list[str], list[str]]:
    """The general-purpose and the tailored solvers, without the baseline."""
    built_in = {name: BUILT_IN.get(name.partition("@")[0]) for name in table.compared}
    tailored = [name for name, solver in built_in.items() if solver and solver.dialect is None]
    return [name for name in table.compared if name not in tailored], tailored


def _keys(table: ResultTable) -> list[Column]:
    return instance_keys(table.instances, list(table.instances))


def _column(table: ResultTable, solver: str, cells: list[Cell], group: str) -> Column:
    """A long name with nowhere to break has a short form, if no other name begins like it."""
    is_unique = sum(name.startswith(solver[:3]) for name in table.shown) == 1
    short = f"{solver[:3]}." if len(solver) > 5 and solver.isalnum() and is_unique else ""
    return Column(solver, cells, group, short=short)


def _ratio_columns(table: ResultTable, solvers: Sequence[str], as_speed_up: bool) -> list[Column]:
    baseline = table.manifest.baseline
    if as_speed_up:
        return [_column(table, s, ratio_cells(table, baseline, s), "Speed-up") for s in solvers]
    return [_column(table, s, ratio_cells(table, s, baseline), "Slowdown") for s in solvers]


def _ratio_note(table: ResultTable, as_speed_up: bool) -> str:
    if as_speed_up:
        return f"Speed-up is the time of {table.baseline} over the solver's."
    return f"Slowdown is time over that of {table.baseline}."


def time_cells(table: ResultTable, solver: str) -> list[Cell]:
    used = backends(table, solver)
    return [
        Cell(
            wording.seconds(series.seconds) if series.solved else LABELS[series.outcome],
            marks_of(table, series, used),
            highlighted=series.outcome in (*REFUTED, Status.ERROR),
            logs=_logs(series),
            short=wording.short_seconds(series.seconds) if series.solved else "",
        )
        for series in table.column(solver)
    ]


def _logs(series: Series) -> tuple[str, ...]:
    """The logs of a series, with that of its typical run first."""
    typical = series.typical_run
    return tuple(run.log for run in sorted(series.runs, key=lambda r: r is not typical) if run.log)


def ratio_cells(table: ResultTable, solver: str, other: str) -> list[Cell]:
    """The time of `solver` over that of `other`."""
    cells = []
    for series, base in zip(table.column(solver), table.column(other), strict=True):
        if factor := slowdown(series, base):
            marks = UNCHECKED * (series.unchecked or base.unchecked)
            marks += BORDERLINE * bool(series.borderline or base.borderline)
            cells.append(Cell(str(factor), marks + MIXED * (series.setting != base.setting)))
        else:
            cells.append(Cell(wording.NOTHING))
    return cells
