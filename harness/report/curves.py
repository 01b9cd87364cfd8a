"""The numbers behind the plots. Each curve is a step function, given by its points of change."""

from collections import Counter
from itertools import accumulate

import numpy as np

from bench.harness.report.gaps import NO_SOLUTION, progress_until, relative_gap
from bench.harness.report.result_table import ResultTable
from bench.harness.report.series import SHORTEST_S, Series

Curve = list[tuple[float, float]]

_SAMPLES = 200


def solved_times(table: ResultTable) -> list[dict[str, float]]:
    """For each instance that every solver ran, the times of the solvers that solved it."""
    return [
        {
            name: max(series.charged_s, SHORTEST_S)
            for name in table.shown
            if (series := table.series[instance, name]).solved
        }
        for instance in table.common
    ]


def performance_ratios(times: list[dict[str, float]]) -> list[dict[str, float]]:
    """Each time over the best one on its instance."""
    return [{name: time / min(row.values()) for name, time in row.items()} for row in times]


def final_gaps(table: ResultTable) -> list[dict[str, float]]:
    return [{name: table.series[i, name].final_gap for name in table.shown} for i in table.common]


def cumulative(
    table: ResultTable, rows: list[dict[str, float]], total: int = 1
) -> dict[str, Curve]:
    """For each solver and each of its values, the rows with at most that value, over `total`."""
    curves = {}
    for name in table.shown:
        counts = sorted(Counter(row[name] for row in rows if name in row).items())
        sums = accumulate(count for _, count in counts)
        curves[name] = [(x, y / total) for (x, _), y in zip(counts, sums, strict=True)]
    return curves


def gap_against_time(table: ResultTable) -> dict[str, Curve]:
    """Each solver's mean gap over the instances that all ran, at times evenly spaced in logarithm.

    An instance's runs share its weight.
    """
    changes = {
        name: np.array([c for i in table.common for c in _changes(table.series[i, name])])
        for name in table.shown
    }
    end = table.longest_limit
    first = min((found[:, 0].min() for found in changes.values() if found.size), default=end)
    times = np.geomspace(max(first, end * 1e-6) / 2, end, _SAMPLES)
    curves = {}
    for name, found in changes.items():
        seconds, steps = found.reshape(-1, 2).T
        sums = np.bincount(np.searchsorted(times, seconds), steps, _SAMPLES).cumsum()[:_SAMPLES]
        gaps = (NO_SOLUTION + sums / len(table.common)).clip(0, NO_SOLUTION).round(12)
        curves[name] = list(zip(times.tolist(), gaps.tolist(), strict=True))
    return curves


def _changes(series: Series) -> list[tuple[float, float]]:
    """When the series' mean gap changes, and by how much. After a fault it never does."""
    changes = []
    for run in series.runs if series.solved or series.stopped else ():
        end = min(run.solve_s or 0, series.limit) if run.solved else series.limit
        points = [(p.seconds, relative_gap(p.objective, p.bound)) for p in progress_until(run, end)]
        before = NO_SOLUTION
        for seconds, gap in [*points, (end, 0.0)] if run.solved else points:
            changes.append((seconds, (gap - before) / len(series.runs)))
            before = gap
    return changes
