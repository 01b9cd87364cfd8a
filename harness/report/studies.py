"""The tables of means over seeds, and the breakdown of each solver's time."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from statistics import fmean

from bench.harness.report import wording
from bench.harness.report.document import Cell, Column, Table, column
from bench.harness.report.instance_columns import instance_keys, parameter_keys
from bench.harness.report.means import mean_gap_at_limit
from bench.harness.report.notes import UNCHECKED, caveats, mixed_mark
from bench.harness.report.result_table import ResultTable
from bench.harness.report.series import FAULTS, LABELS, Series
from bench.harness.store.folder import slug


def seed_tables(table: ResultTable) -> Iterator[Table]:
    if _is_generated(table):
        yield from _seed_means(table, *_rows(table))


def breakdown_tables(table: ResultTable) -> Iterator[Table]:
    """One for each solver that reports parts of its time."""
    for solver in table.active:
        runs = (run for series in table.column(solver) for run in series.solved_runs)
        if any(name.endswith("_s") for run in runs for name in run.details):
            yield _breakdown(table, solver, *_rows(table))


def _is_generated(table: ResultTable) -> bool:
    return bool(table.instances) and all(e.seed is not None for e in table.instances.values())


def _rows(table: ResultTable) -> tuple[list[list[str]], list[Column]]:
    """The instances of each row, and the key columns."""
    if _is_generated(table):
        families = _families(table)
        return families, parameter_keys([table.instances[family[0]] for family in families])
    names = list(table.instances)
    return [[name] for name in names], instance_keys(table.instances, names)


def _families(table: ResultTable) -> list[list[str]]:
    """The instances grouped so that those in a group differ only in their seed."""
    families = defaultdict(list)
    for name, entry in table.instances.items():
        setting = (entry.m, entry.n, entry.budget, entry.beta)
        families[name if None in (*setting, entry.seed) else (*setting, entry.side)].append(name)
    return list(families.values())


def _mean(values: Iterable[float | None]) -> float | None:
    """The mean, or None if a value is missing: that of the rest would be misleading."""
    given = list(values)
    known = [value for value in given if value is not None and math.isfinite(value)]
    return fmean(known) if known and len(known) == len(given) else None


def _series(table: ResultTable, solver: str, families: list[list[str]]) -> list[list[Series]]:
    return [[table.series[instance, solver] for instance in family] for family in families]


def _seed_means(
    table: ResultTable, families: list[list[str]], keys: list[Column]
) -> Iterator[Table]:
    if len(keys) == 2 and all(len(family) == 1 for family in families):
        return
    d0 = (_mean(table.instances[name].d0 for name in family) for family in families)
    columns = [
        column("seeds", (str(len(family)) for family in families)),
        column("D0", map(wording.mean, d0)),
        Column("optimum", [_mean_optimum(table, family) for family in families]),
    ]
    for solver in table.active:
        rows = _series(table, solver, families)
        columns += [
            column("solved", (str(sum(s.solved for s in row)) for row in rows), solver),
            Column("time (s)", [Cell(_mean_time(r), _marks(table, r)) for r in rows], solver),
            column("effort", (wording.mean(_mean(s.effort for s in row)) for row in rows), solver),
        ]
        if any(series.stopped for row in rows for series in row):
            columns.append(Column("gap at TL", list(map(mean_gap_at_limit, rows)), solver))
    note = (
        "Arithmetic means, given only where every seed has a value. A mean time with > has"
        " time-outs in it, charged at the limit. One with ? includes an unconfirmed claim."
    )
    yield Table("seeds", "Means over seeds", keys, columns, [note, *caveats(table)])


def _mean_optimum(table: ResultTable, family: list[str]) -> Cell:
    optima = [table.optimum(instance) for instance in family]
    mean = _mean(optimum.value if optimum else None for optimum in optima)
    doubtful = mean is not None and not all(optimum and optimum.confirmed for optimum in optima)
    return Cell(wording.mean(mean), UNCHECKED * doubtful)


def _marks(table: ResultTable, row: list[Series]) -> str:
    return UNCHECKED * any(series.unchecked for series in row) + mixed_mark(table)


def _mean_time(row: list[Series]) -> str:
    for fault in FAULTS:
        if any(series.outcome is fault for series in row):
            return LABELS[fault]
    mean = _mean(series.seconds for series in row)
    if mean and any(series.stopped for series in row):
        return wording.more_seconds_than(mean)
    return wording.seconds(mean)


def _breakdown(
    table: ResultTable, solver: str, families: list[list[str]], keys: list[Column]
) -> Table:
    solved = [[s for s in row if s.solved] for row in _series(table, solver, families)]
    details = [[series.details for series in row] for row in solved]
    names = dict.fromkeys(name for row in details for found in row for name in found)
    totals = [_mean(series.seconds for series in row) for row in solved]
    marks = (_marks(table, row) for row in solved)
    parts, counters = [], []
    for name in names:
        means = [_mean(found.get(name) for found in row) for row in details]
        title = name.removesuffix("_s").replace("_", " ")
        if name.endswith("_s"):
            parts.append(column(title, map(_part, means, totals), "Time (s)"))
        else:
            integral = all(mean is None or mean.is_integer() for mean in means)
            counters.append(
                column(title, map(wording.number if integral else wording.mean, means), "Counters")
            )
    columns = [
        column("solved", (str(len(row)) for row in solved)),
        Column("total", list(map(Cell, map(wording.seconds, totals), marks)), "Time (s)"),
        *parts,
        *counters,
    ]
    title = f"Breakdown of {solver}: means over the solved instances"
    return Table(f"breakdown-{slug(solver)}", title, keys, columns, caveats(table))


def _part(part: float | None, total: float | None) -> str:
    if part is None or not total:
        return wording.seconds(part)
    return f"{wording.seconds(part)} ({part / total:.0%})"
