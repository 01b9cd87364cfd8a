"""How much a time varies: among an instance's runs, and with the order of rows and columns."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import geometric_mean

from bench.harness.report import wording
from bench.harness.report.document import Cell, Column, Table, column
from bench.harness.report.instance_columns import instance_keys
from bench.harness.report.means import SHIFT_S, shifted_geometric_mean
from bench.harness.report.notes import UNCHECKED, caveats
from bench.harness.report.result_table import ResultTable
from bench.harness.report.series import FAULTS, SHORTEST_S, STOPPED, Series, summarise
from bench.harness.report.slowdown import Slowdown


def spread_tables(table: ResultTable) -> Iterator[Table]:
    columns = [
        column(name, map(_spread, table.column(name)))
        for name in table.shown
        if any(len(series.times) > 1 for series in table.column(name))
    ]
    if columns:
        keys = instance_keys(table.instances, list(table.instances))
        yield Table("spread", "Fastest and slowest run (s)", keys, columns, caveats(table))


def _spread(series: Series) -> str:
    if len(series.times) < 2 or not any(run.solved for run in series.runs):
        return wording.NOTHING
    slowest = STOPPED if series.slowest is None else wording.seconds(series.slowest)
    return f"{wording.seconds(series.times[0])}–{slowest}"


def by_order(series: Series) -> dict[int, Series]:
    """The repeats in each order of rows and columns, as a series of their own."""
    runs = defaultdict(list)
    for run in series.runs:
        runs[run.permutation].append(run)
    return {order: summarise(repeats, series.limit) for order, repeats in runs.items()}


def variability_tables(table: ResultTable) -> Iterator[Table]:
    rows = {name: row for name in table.shown if (row := _row(table.column(name)))}
    if not rows:
        return
    columns = [
        Column(title, [row[group, title] for row in rows.values()], group)
        for group, title in next(iter(rows.values()))
    ]
    notes = [
        "Each solver is summed up once for each order, over the instances that it ran in all its"
        f" orders. The time is a geometric mean, shifted by {SHIFT_S:g} s; a run that is not solved"
        f" is charged {table.limit_in_words}.",
        "Slowest over fastest compares the orders on one instance, as a geometric mean and at its"
        " largest. Erratic counts the instances that were solved in some orders only.",
    ]
    if any(cell.marks for column in columns for cell in column.cells):
        notes.append(f"{UNCHECKED} The mean includes a claim that nothing confirms.")
    keys, title = [column("solver", rows, left=True)], "Variability over orders of rows and columns"
    yield Table("variability", title, keys, columns, [*notes, *caveats(table)])


def _row(found: list[Series]) -> dict[tuple[str, str], Cell]:
    orders = sorted({run.permutation for series in found for run in series.runs})
    if len(orders) < 2:
        return {}
    split = (by_order(series) for series in found)
    instances = [[each[k] for k in orders] for each in split if len(each) == len(orders)]
    if not instances:
        return {}
    columns = list(zip(*instances, strict=True))
    solved = sorted(sum(series.solved for series in one) for one in columns)
    means = sorted(shifted_geometric_mean(s.charged_s for s in one) or 0 for one in columns)
    counts = [sum(series.solved for series in row) for row in instances]
    ratios = [ratio for row in instances if (ratio := _slowest_over_fastest(row))]
    typical = largest = wording.NOTHING
    if ratios:
        bound = ">" * any(ratio.relation for ratio in ratios)
        typical = str(Slowdown(geometric_mean(ratio.ratio for ratio in ratios), bound))
        largest = str(Slowdown(max(ratio.ratio for ratio in ratios), bound))
    doubt = UNCHECKED * any(series.unchecked for row in instances for series in row)
    return {
        ("", "instances"): Cell(wording.number(len(instances))),
        ("", "orders"): Cell(wording.number(len(orders))),
        ("Solved", "fewest"): Cell(wording.number(solved[0])),
        ("Solved", "most"): Cell(wording.number(solved[-1])),
        ("Solved", "erratic"): Cell(wording.number(sum(0 < n < len(orders) for n in counts))),
        ("Mean time (s)", "best"): Cell(wording.seconds(means[0]), doubt),
        ("Mean time (s)", "worst"): Cell(wording.seconds(means[-1]), doubt),
        ("Slowest over fastest", "mean"): Cell(typical, doubt),
        ("Slowest over fastest", "largest"): Cell(largest),
    }


def _slowest_over_fastest(orders: list[Series]) -> Slowdown | None:
    """A lower bound if an order was stopped, and None after a fault or if all were stopped."""
    if any(series.outcome in FAULTS for series in orders) or not any(s.solved for s in orders):
        return None
    times = [max(series.charged_s, SHORTEST_S) for series in orders]
    return Slowdown(max(times) / min(times), ">" * any(series.stopped for series in orders))
