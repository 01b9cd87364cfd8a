"""Our figures beside the paper's, on the instances that both have."""

from bench.common.errors import InputError
from bench.harness.report import published, wording
from bench.harness.report.document import Cell, Column, Table, column
from bench.harness.report.instance_columns import instance_keys, optimum_columns
from bench.harness.report.notes import caveats
from bench.harness.report.published import PublishedRow, published_row
from bench.harness.report.result_table import ResultTable
from bench.harness.report.series import STOPPED
from bench.harness.report.slowdown_table import ratio_cells, time_cells


def published_rows(table: ResultTable) -> dict[str, PublishedRow]:
    rows = {name: row for name, e in table.instances.items() if (row := published_row(e))}
    if not rows:
        raise InputError(
            "--paper: none of these instances is in the paper's Appendix A, which is `--grid paper`"
        )
    return rows


def paper_table(table: ResultTable) -> Table:
    rows = published_rows(table)
    places = [place for place, name in enumerate(table.instances) if name in rows]
    ours = [name for name in published.SOLVERS if name in table.active]
    baseline, *others = published.SOLVERS

    def here(title: str, cells: list[Cell], group: str) -> Column:
        return Column(title, [cells[place] for place in places], group)

    def figures(name: str) -> list[published.Figures]:
        return [row.figures[name] for row in rows.values()]

    columns = [
        here("here", optimum_columns(table)[0].cells, "Optimum"),
        column("paper", (str(row.optimum) for row in rows.values()), "Optimum"),
    ]
    columns += [here(name, time_cells(table, name), "Time here (s)") for name in ours]
    for name in published.SOLVERS:
        times = (f"{f.seconds:.2f}" if f.seconds else STOPPED for f in figures(name))
        columns.append(column(name, times, "Paper, other machine (s)"))
    columns += [
        here(name, ratio_cells(table, name, baseline), "Slowdown here")
        for name in others
        if name in ours and baseline in ours
    ]
    for name in others:
        factors = (wording.number(f.slowdown) for f in figures(name))
        columns.append(column(name, factors, "Slowdown, paper"))
    for name in ours:
        efforts = (wording.number(table.series[row, name].effort) for row in rows)
        columns.append(column(name, efforts, "Effort here"))
    for name in published.SOLVERS:
        efforts = (wording.number(f.effort) for f in figures(name))
        columns.append(column(name, efforts, "Effort, paper"))
    notes = [
        f"The paper's figures come from another machine ({published.MACHINE}; od-bbc"
        f" {published.VERSIONS['od-bbc']}; mibs {published.VERSIONS['mibs']}; limit"
        f" {published.LIMIT_S:g} s), so its times cannot be compared with ours directly."
        f" Slowdowns are against {baseline} on the same machine.",
        f"Source: {published.CREDIT}.",
    ]
    keys = instance_keys(table.instances, list(rows))
    return Table("paper", "Beside the paper", keys, columns, [*notes, *caveats(table)])
