"""The marks in the tables, and the reasons that stand below them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from bench.common.text import counted
from bench.harness.report.result_table import ResultTable
from bench.harness.report.series import FAULTS, LABELS, Series, outcome_of
from bench.harness.report.setting import backends, describe_setting
from bench.harness.report.wording import listed
from bench.harness.store.record import Record, Verdict
from bench.solvers.outcome import Status

UNCHECKED = "?"
OTHER_BACKEND = "*"
WAITED = "!"
PARTLY_STOPPED = "+"
BORDERLINE = "^"
MIXED = "~"
MISREAD = "#"

_ORDER = [*FAULTS, BORDERLINE, UNCHECKED, PARTLY_STOPPED, WAITED, OTHER_BACKEND]
_NOTE_STARTS: dict[str, str] = {
    **{fault: f"{LABELS[fault]}:" for fault in FAULTS},
    Status.OUT_OF_MEMORY: "OOM (out of memory):",
    Status.UNSUPPORTED: "unsup. (unsupported):",
    UNCHECKED: "? (unchecked):",
    BORDERLINE: "^ (borderline):",
}

# Below this many seconds, the clocks' coarseness and one cold read explain the difference.
_WAIT_S = 0.25
_WAIT_FACTOR = 1.5


def waited(run: Record) -> bool:
    """Whether wall time far exceeds CPU time."""
    if run.solve_s is None or run.cpu_s is None:
        return False
    return run.solve_s > max(_WAIT_FACTOR * run.cpu_s, run.cpu_s + _WAIT_S)


def remarks(series: Series, usual_backends: list[str]) -> Iterator[tuple[str, str]]:
    """The marks of a series, each with its reason. A fault's mark is its outcome."""
    total = len(series.runs)
    unit = "runs" if total and series.runs[-1].permutation else "repeats"
    for fault in FAULTS if series.outcome in FAULTS else ():
        if runs := [run for run in series.runs if outcome_of(run) is fault]:
            share = f" ({len(runs)} of {total} {unit})" if total > 1 else ""
            yield fault, reason_of(runs[0]) + share
    if not (series.solved or series.stopped):
        return
    if series.borderline:
        yield BORDERLINE, " ".join(series.borderline[0].split())
    if series.unchecked:
        unchecked = [run for run in series.solved_runs if run.verdict is Verdict.UNCHECKED]
        yield UNCHECKED, reason_of(unchecked[0])
    if total > 1 and 0 < (stopped := sum(not run.solved for run in series.runs)) < total:
        yield PARTLY_STOPPED, f"{stopped} of {total} {unit} stopped at the limit"
    if any(map(waited, series.runs)):
        yield WAITED, "wall time far exceeds CPU time, so the machine may have been busy"
    if others := [name for name in series.backends if name != usual_backends[0]]:
        yield OTHER_BACKEND, f"the back end was {' and '.join(others)}, not {usual_backends[0]}"


def reason_of(run: Record) -> str:
    return " ".join((run.reason or run.finding).split()) or "no reason was recorded"


def marks_of(table: ResultTable, series: Series, usual_backends: list[str]) -> str:
    """The marks beside a time. In a mixed table, the last is the letter of the run's setting."""
    marks = "".join(mark for mark, _ in remarks(series, usual_backends) if mark not in FAULTS)
    return marks + series.setting * (table.is_mixed and series.ran)


def mixed_mark(table: ResultTable) -> str:
    return MIXED * table.is_mixed


def notes(table: ResultTable, solvers: Sequence[str]) -> list[str]:
    """The notes of a table with these solvers' times on each instance."""
    return [*_legend(table, solvers), *caveats(table), *_reasons(table, solvers)]


def caveats(table: ResultTable) -> list[str]:
    """The notes that every table carries, since each may be printed alone."""
    found = []
    if table.is_mixed:
        settings = (
            f"{letter or 'No letter'}: {describe_setting(setting)}."
            for letter, setting in table.settings.items()
        )
        found.append(
            f"{MIXED} The runs differ in machine or limits, so their times are not comparable."
            f" {' '.join(settings)}"
        )
    if table.view.count_borderline:
        count = sum(len(series.borderline) for series in table.series.values())
        found.append(f"Borderline answers count as solved ({count:,} in all).")
    misread = defaultdict(list)
    for name, entry in table.instances.items():
        if entry.misread:
            misread[" ".join(entry.misread.split())].append(name)
    return found + [
        f"{MISREAD} {listed(names)}: the runs are about another program than the file means: {how}"
        for how, names in misread.items()
    ]


def _legend(table: ResultTable, solvers: Sequence[str]) -> Iterator[str]:
    found = [series for name in solvers for series in table.column(name) if series.ran]
    counts = sorted({len(series.runs) for series in found})
    if counts and counts[-1] > 1:
        span = f"{counts[0]} to " * (len(counts) > 1) + str(counts[-1])
        if (orders := len({run.permutation for series in found for run in series.runs})) > 1:
            yield f"Times are medians of {span} runs, in {orders} orders of rows and columns."
        else:
            yield f"Times are medians of {span} repeats."
    baseline = table.column(table.baseline) if table.baseline else []
    if any(series.stopped for series in (*found, *baseline)):
        bounds = "; > and < mark the bounds that follow from it" * bool(table.compared)
        yield f"TL: stopped at {table.limit_in_words}{bounds}."


def _reasons(table: ResultTable, solvers: Sequence[str]) -> Iterator[str]:
    places = defaultdict(list)
    for solver in solvers:
        used = backends(table, solver)
        for instance in table.instances:
            for mark, reason in remarks(table.series[instance, solver], used):
                places[mark, solver, reason].append(instance)
    for mark, solver, reason in sorted(places, key=lambda key: _ORDER.index(key[0])):
        where = listed(places[mark, solver, reason])
        yield f"{_NOTE_STARTS.get(mark, mark)} {solver} on {where}: {reason}"


def absences(table: ResultTable) -> Iterator[str]:
    for solver, entry in table.solvers.items():
        absent = [s for s in table.column(solver) if s.outcome is Status.UNAVAILABLE]
        if absent:
            yield f"n/a: {solver}: {entry.missing or reason_of(absent[0].runs[0])}"
        refused = [s for s in table.column(solver) if s.outcome is Status.UNSUPPORTED]
        if refused and solver not in table.shown:
            reason = reason_of(refused[0].runs[0])
            verb = "settles" if reason.startswith("undecided") else "takes"
            yield f"{solver} {verb} none of these instances: {reason}"
    if missing := sum(series.outcome is None for series in table.series.values()):
        yield f"not run: the folder has no run for {counted(missing, 'cell')} of the table."
