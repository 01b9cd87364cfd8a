"""The tables that sum up each solver over all instances."""

from collections import Counter
from collections.abc import Iterator

from bench.common.text import counted
from bench.harness.report import wording
from bench.harness.report.document import Cell, Column, Table, column
from bench.harness.report.gaps import at_limit, is_late
from bench.harness.report.instance_columns import instance_keys
from bench.harness.report.means import mean_gap_at_limit, means_over, notes_on_means
from bench.harness.report.notes import UNCHECKED, caveats, mixed_mark
from bench.harness.report.result_table import ResultTable
from bench.harness.report.series import LABELS, Series
from bench.harness.report.slowdown import Slowdown, mean_slowdown, slowdown
from bench.harness.store.record import Verdict
from bench.solvers.outcome import Status


def outcome_tables(table: ResultTable) -> Iterator[Table]:
    if not table.shown:
        return
    found = [table.column(name) for name in table.shown]
    counts = [Counter(series.outcome for series in one) for one in found]
    always = (Status.OPTIMAL, Status.TIME_LIMIT, Verdict.WRONG)
    columns = [
        column(LABELS[outcome], (wording.number(count[outcome]) for count in counts))
        for outcome in (*always, *(outcome for outcome in LABELS if outcome not in always))
        if outcome in always or any(count[outcome] for count in counts)
    ]
    if any(unchecked := [sum(series.unchecked for series in one) for one in found]):
        columns.insert(1, column("of which unconfirmed", map(wording.number, unchecked)))
    title = f"Outcomes on {counted(len(table.instances), 'instance')}"
    keys = [column("solver", table.shown, left=True)]
    yield Table("outcomes", title, keys, columns, caveats(table))


def mean_tables(table: ResultTable) -> Iterator[Table]:
    if not table.shown:
        return
    names, means = zip(*means_over(table, table.common), strict=True)
    cells = [each.cells(table) for each in means]
    # The virtual best has only the first few figures.
    rest = [Cell(wording.NOTHING)] * (len(names) - len(table.shown))
    found = [table.column(name) for name in table.shown]
    titles = {"time (s)": "shifted mean time (s)", "nodes": "nodes", "gap": "mean gap"}
    columns = [Column("solved", [row["solved"] for row in cells])]
    columns += [Column(title, [row[key] for row in cells]) for key, title in titles.items()]
    columns += [
        Column("mean gap at TL", [*map(mean_gap_at_limit, found), *rest]),
        Column("peak memory (MB)", [*map(_peak_memory, found), *rest]),
    ]
    notes = notes_on_means(table, means)
    if table.compared:
        slowdowns = _mean_slowdowns(table)
        columns += [
            Column(title, each + rest, "Mean slowdown") for title, each in slowdowns.items()
        ]
        notes.append(f"Slowdowns are geometric means, against {table.baseline}.")
    notes.append("In parentheses: the number of instances behind a mean.")
    title = f"Means over {counted(len(table.common), 'instance')}"
    keys = [column("solver", names, left=True)]
    yield Table("means", title, keys, columns, [*notes, *caveats(table)])


def _peak_memory(found: list[Series]) -> Cell:
    peaks = [run.peak_mb for series in found for run in series.runs if run.peak_mb is not None]
    return Cell(f"{max(peaks):,.0f}" if peaks else wording.NOTHING)


def _mean_slowdowns(table: ResultTable) -> dict[str, list[Cell]]:
    def describe(factors: list[tuple[Slowdown, bool]]) -> Cell:
        if not (mean := mean_slowdown([factor for factor, _ in factors])):
            return Cell(wording.NOTHING)
        marks = UNCHECKED * any(unchecked for _, unchecked in factors) + mixed_mark(table)
        return Cell(f"{mean} ({len(factors):,})", marks)

    baseline = table.column(table.manifest.baseline)
    exact, bounded = [], []
    for name in table.shown:
        pairs = zip(table.column(name), baseline, strict=True) if name != table.baseline else ()
        factors = [(f, a.unchecked or b.unchecked) for a, b in pairs if (f := slowdown(a, b))]
        exact.append(describe([each for each in factors if not each[0].relation]))
        bounded.append(describe(factors))
    return {"both solved": exact} | ({"with bounds": bounded} if bounded != exact else {})


def gap_tables(table: ResultTable) -> Iterator[Table]:
    stopped = [
        (instance, name, series, run)
        for instance in table.instances
        for name in table.shown
        if (series := table.series[instance, name]).stopped and (run := series.typical_run)
    ]
    if not stopped:
        return
    instances, solvers, found, runs = zip(*stopped, strict=True)
    ends = [at_limit(run, series.limit) for run, series in zip(runs, found, strict=True)]
    gaps = [
        Cell(wording.percent(s.final_gap), UNCHECKED * s.gap_unchecked + s.setting * table.is_mixed)
        for s in found
    ]
    keys = [*instance_keys(table.instances, instances), column("solver", solvers, left=True)]
    columns = [
        column("objective", (wording.number(end.objective) for end in ends)),
        column("bound", (wording.number(end.bound) for end in ends)),
        Column("gap", gaps),
    ]
    notes = [
        "The gap is the distance from objective to bound, over the larger of their magnitudes. It"
        " is at most 100%, which it is without a solution or a bound."
    ]
    if any(series.gap_unchecked for series in found):
        notes.append(f"{UNCHECKED} The solution behind the gap is unchecked.")
    if late := [f"{run.solver} on {run.instance}" for run in runs if is_late(run)]:
        notes.append(f"An answer that came after the limit does not count: {wording.listed(late)}.")
    yield Table("gaps", "Gaps at the time limit", keys, columns, [*notes, *caveats(table)])
