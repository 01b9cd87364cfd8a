"""A report as one tidy table: a row for each instance and solver, unrounded."""

import csv
import io
import math
from collections.abc import Iterable, Iterator
from statistics import median

from bench.common.text import printable
from bench.harness.report import published
from bench.harness.report.gaps import at_limit
from bench.harness.report.groups import groups_of
from bench.harness.report.notes import caveats, remarks
from bench.harness.report.paper_table import published_rows
from bench.harness.report.result_table import ResultTable
from bench.harness.report.series import LABELS
from bench.harness.report.setting import backends, describe_machine
from bench.harness.report.slowdown import slowdown
from bench.harness.store.runs_csv import as_text
from bench.solvers.outcome import Status

Row = dict[str, object]

_COLUMNS = (
    *("instance", "m", "n", "seed", "budget", "beta", "d0", "sense", "optimum", "optimum_source"),
    *("optimum_confirmed", "solver", "outcome", "unchecked", "repeats", "median_s", "fastest_s"),
    *("slowest_s", "baseline", "slowdown", "slowdown_bound", "effort", "objective", "bound", "gap"),
    *("notes", "origin", "machine", "bench_version", "solver_version", "backend", "image_digest"),
    *("time_limit_s", "memory_limit_bytes", "jobs"),
)
_BOUNDS = {">": "lower", "<": "upper", "": None}
_OUTCOMES = {outcome: outcome for outcome in LABELS} | {Status.OPTIMAL: "solved", None: "missing"}


def write(table: ResultTable, paper: bool) -> str:
    """A row for each instance and solver or, in a view by properties, each group and solver."""
    if table.view.by:
        return _tidy(table.view.by, list(_group_rows(table)))
    return _tidy(_COLUMNS, [*_our_rows(table), *(_paper_rows(table) if paper else ())])


def write_rows(rows: Iterable[Iterable[object]]) -> str:
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return out.getvalue()


def _tidy(first: Iterable[str], rows: list[Row]) -> str:
    columns = dict.fromkeys([*first, *(name for row in rows for name in row)])
    return write_rows([columns, *(map(row.get, columns) for row in rows)])


def _group_rows(table: ResultTable) -> Iterator[Row]:
    notes = " ".join(caveats(table))
    for group in groups_of(table):
        for solver, means in group.means:
            yield dict(zip(table.view.by, group.labels, strict=True)) | {
                "solver": solver,
                "instances": means.instances,
                "solved": means.solved,
                "unconfirmed": means.unconfirmed,
                "shifted_mean_s": means.seconds,
                "shifted_mean_nodes": means.nodes,
                "mean_gap": means.gap,
                "notes": notes,
            }


def _cell(value: object) -> object:
    return as_text(printable(value)) if isinstance(value, str) else value


def _instance(table: ResultTable, name: str) -> Row:
    entry = table.instances[name]
    fields = {field: getattr(entry, field) for field in ("m", "n", "seed", "budget", "beta", "d0")}
    if entry.side is not None:
        fields["side"] = entry.side
    return {"instance": name, "sense": "max" if entry.maximize else "min", **fields}


def _our_rows(table: ResultTable) -> Iterator[Row]:
    manifest = table.manifest
    used = {solver: backends(table, solver) for solver in table.solvers}
    settings: dict[str, Row] = {
        letter: {
            "origin": "measured",
            "baseline": manifest.baseline,
            "machine": describe_machine(setting.machine),
            "bench_version": manifest.bench_version,
            "time_limit_s": setting.limits.time_s,
            "memory_limit_bytes": setting.limits.memory_bytes,
            "jobs": setting.limits.jobs,
        }
        for letter, setting in manifest.settings.items()
    }
    for instance, entry in table.instances.items():
        shared = _instance(table, instance) | entry.properties
        if optimum := table.optimum(instance):
            shared["optimum"] = optimum.value if math.isfinite(optimum.value) else "infeasible"
            shared |= {"optimum_source": optimum.source, "optimum_confirmed": optimum.confirmed}
        if entry.misread:
            shared["misread"] = entry.misread
        for solver in table.solvers:
            setting = settings[table.series[instance, solver].setting]
            yield setting | shared | _solver(table, instance, solver, used[solver])


def _solver(table: ResultTable, instance: str, solver: str, used: list[str]) -> Row:
    series, entry = table.series[instance, solver], table.solvers[solver]
    row: Row = {
        "solver": solver,
        "solver_version": entry.version,
        "image_digest": entry.image_digest,
        "backend": " ".join(series.backends),
        "outcome": _OUTCOMES[series.outcome],
        "repeats": len(series.runs) if series.ran else 0,
        "effort": series.effort,
        "gap": series.final_gap if series.stopped else None,
        "notes": "; ".join(reason for _, reason in remarks(series, used)) or entry.missing,
    }
    if series.solved:
        row |= {"unchecked": series.unchecked, "median_s": series.seconds}
        if series.times:
            row |= {"fastest_s": series.times[0], "slowest_s": series.slowest}
    if (series.solved or series.stopped) and (run := series.typical_run):
        _, objective, bound = at_limit(run, series.limit)
        row |= {"objective": objective, "bound": bound}
        for name in ("first_solution_s", "primal_integral"):
            if known := [x for each in series.runs if (x := getattr(each, name)) is not None]:
                row[name] = median(known)
    if series.borderline:
        row["borderline"] = True
    base = table.series.get((instance, table.baseline or ""))
    if base and solver != table.baseline and (factor := slowdown(series, base)):
        if series.setting != base.setting:
            row["slowdown_across_settings"] = True
        row |= {"slowdown": factor.ratio, "slowdown_bound": _BOUNDS[factor.relation]}
    return row | {f"detail_{name}": value for name, value in series.details.items()}


def _paper_rows(table: ResultTable) -> Iterator[Row]:
    for instance, row in published_rows(table).items():
        for solver, figures in row.figures.items():
            yield _instance(table, instance) | {
                "origin": "paper",
                "machine": published.MACHINE,
                "time_limit_s": published.LIMIT_S,
                "optimum": row.optimum,
                "solver": solver,
                "solver_version": published.VERSIONS[solver],
                "outcome": _OUTCOMES[Status.OPTIMAL if figures.seconds else Status.TIME_LIMIT],
                "median_s": figures.seconds,
                "baseline": published.SOLVERS[0],
                "slowdown": figures.slowdown,
                "effort": figures.effort,
                "notes": f"From another machine: {published.CREDIT}",
            }
