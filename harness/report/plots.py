"""The plots of a report, each with the data that it shows."""

import math
from collections.abc import Iterator, Sequence
from itertools import cycle

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter, PercentFormatter

from bench.common.figures import BLUE, PALETTE, RED, add_grid, encode, new_figure
from bench.common.text import counted, printable
from bench.harness.report import curves, layout
from bench.harness.report.curves import Curve
from bench.harness.report.document import Plot
from bench.harness.report.paired import pairs_of
from bench.harness.report.progress import ONLY_THE_LAST, reports_progress, silent_solvers
from bench.harness.report.result_table import ResultTable
from bench.harness.report.series import SHORTEST_S
from bench.harness.store.folder import slug

_SIZE = (4.0, 2.8)  # Inches. The labels stay legible with two plots across a page.
_DASHES = ("-", "--", "-.", ":")  # They tell the curves apart in print.
_SHORT_NAME = 12  # Three such names fit in a line of the legend.
_MOST_VECTOR_POINTS = 2000  # More would make a scatter's file large and slow to open.


def draw(table: ResultTable, format: str) -> list[Plot]:
    """Every plot that has something to show, as "svg" or "pdf"."""
    over = f"Over the {counted(len(table.common), 'instance')} that every solver ran."
    plots: list[Plot] = []
    if any(times := curves.solved_times(table)):
        plots += _profile(table, format, over, times), _solved(table, format, over, times)
    if any(table.series[i, name].stopped for i in table.common for name in table.shown):
        plots.append(_final_gaps(table, format, over))
    if table.common and any(reports_progress(table, name) for name in table.shown):
        plots.append(_gap_against_time(table, format, over))
    return plots + [plot for name in table.compared for plot in _scatter(table, format, name)]


def _profile(table: ResultTable, format: str, over: str, times: list[dict[str, float]]) -> Plot:
    ratios = curves.performance_ratios(times)
    found = curves.cumulative(table, ratios, len(times))
    widest = max(ratio for row in ratios for ratio in row.values())
    with new_figure(*_SIZE) as figure:
        axes = _steps(table, figure, found, 1 / 1.15, 2 * widest)
        _logarithmic(axes.xaxis)
        _shares(axes, "Time over the best time", "Share of instances")
        content = encode(figure, format, "profile")
    caption = f"Dolan–Moré performance profile. {over}"
    return Plot("profile", caption, content, _data(found, "ratio", "share"))


def _solved(table: ResultTable, format: str, over: str, times: list[dict[str, float]]) -> Plot:
    found = curves.cumulative(table, times)
    seconds = [time for row in times for time in row.values()]
    with new_figure(*_SIZE) as figure:
        axes = _steps(table, figure, found, min(seconds) / 2, max(table.longest_limit, *seconds))
        _logarithmic(axes.xaxis)
        axes.set(xlabel="Time (s)", ylabel="Instances solved", ylim=(0, 1.03 * len(times)))
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
        content = encode(figure, format, "solved")
    caption = f"Instances solved within a given time. {over}"
    return Plot("solved", caption, content, _data(found, "seconds", "solved"))


def _final_gaps(table: ResultTable, format: str, over: str) -> Plot:
    found = curves.cumulative(table, curves.final_gaps(table), len(table.common))
    with new_figure(*_SIZE) as figure:
        axes = _steps(table, figure, found, 0, 1)
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        _shares(axes, "Final gap", "Share of instances")
        content = encode(figure, format, "gaps")
    caption = f"Instances that end within a given gap. No solution counts as 100%. {over}"
    return Plot("gaps", caption, content, _data(found, "gap", "share"))


def _gap_against_time(table: ResultTable, format: str, over: str) -> Plot:
    found = curves.gap_against_time(table)
    start = min(curve[0][0] for curve in found.values())
    with new_figure(*_SIZE) as figure:
        axes = _steps(table, figure, found, start, table.longest_limit, first=1)
        _logarithmic(axes.xaxis)
        _shares(axes, "Time (s)", "Mean gap")
        content = encode(figure, format, "progress")
    caption = " ".join(["The mean gap against time.", over, ONLY_THE_LAST, *silent_solvers(table)])
    return Plot("progress", caption, content, _data(found, "seconds", "mean_gap"))


def _scatter(table: ResultTable, format: str, solver: str) -> Iterator[Plot]:
    pairs, baseline = pairs_of(table, solver), table.manifest.baseline
    if not any(a.solved or b.solved for a, b in pairs.values()):
        return
    points: dict[bool, Curve] = {True: [], False: []}
    for a, b in pairs.values():
        point = max(a.charged_s, SHORTEST_S), max(b.charged_s, SHORTEST_S)
        points[a.solved and b.solved].append(point)
    times = [time for found in points.values() for point in found for time in point]
    ends, name = (min(times) / 2, max(times) * 2), f"scatter-{slug(solver)}"
    with new_figure(*_SIZE) as figure:
        axes = _axes(table, figure)
        axes.plot(ends, ends, color="0.6", linewidth=0.8)
        shown = {}
        for label, found, marker, colour in (
            ("both solved", points[True], "o", BLUE),
            ("unsolved, at the limit", points[False], "^", RED),
        ):
            if found:
                [shown[label]] = axes.plot(*zip(*found, strict=True), marker, color=colour)
                shown[label].set(markersize=4, fillstyle="none")
                shown[label].set_rasterized(len(pairs) > _MOST_VECTOR_POINTS)
        axes.set(xlim=ends, xlabel=f"Time of {printable(baseline)} (s)")
        axes.set(ylim=ends, ylabel=f"Time of {printable(solver)} (s)")
        _logarithmic(axes.xaxis)
        _logarithmic(axes.yaxis)
        _legend(axes, list(shown.values()), list(shown))
        content = encode(figure, format, name)
    data: list[Sequence[object]] = [
        ("instance", "baseline", "baseline_s", "baseline_solved", "solver", "solver_s", "solved"),
        *(
            (instance, baseline, a.charged_s, a.solved, solver, b.charged_s, b.solved)
            for instance, (a, b) in pairs.items()
        ),
    ]
    caption = f"A point for each instance. Below the diagonal, {solver} is faster than {baseline}."
    yield Plot(name, caption, content, data)


def _data(found: dict[str, Curve], x: str, y: str) -> list[Sequence[object]]:
    return [("solver", x, y), *((name, *point) for name, curve in found.items() for point in curve)]


def _axes(table: ResultTable, figure: Figure) -> Axes:
    """Axes that carry the caveats themselves, since a plot travels without its report."""
    axes = figure.subplots()
    add_grid(axes)
    series = table.series.values()
    caveats = {
        "The runs differ in machine or limits.": table.is_mixed,
        "Borderline answers count as solved.": any(each.borderline for each in series),
        "Some claims are unconfirmed.": any(each.unchecked for each in series),
    }
    if holding := [text for text, holds in caveats.items() if holds]:
        axes.set_title("\n".join(holding), loc="left", fontsize=7, color="0.35")
    return axes


def _steps(
    table: ResultTable,
    figure: Figure,
    found: dict[str, Curve],
    start: float,
    end: float,
    first: float = 0,
) -> Axes:
    """Draws each curve from `start`, where its height is `first`, to `end`."""
    axes, lines = _axes(table, figure), []
    for curve, colour, dash in zip(found.values(), cycle(PALETTE), cycle(_DASHES)):
        points = [(start, first), *curve]
        x, y = zip(*points, (end, points[-1][1]), strict=True)
        lines += axes.step(x, y, where="post", color=colour, linestyle=dash, clip_on=False)
    axes.set(xlim=(start, end))
    _legend(axes, lines, list(found))
    return axes


def _legend(axes: Axes, handles: Sequence[Artist], names: Sequence[str]) -> None:
    # The texts are set afterwards because some versions drop a label that starts with "_".
    legend = axes.legend(
        handles,
        ["-"] * len(handles),
        loc="upper center",
        bbox_to_anchor=(0.45, -0.2),
        ncols=3 if max(map(len, names)) <= _SHORT_NAME else 2,
        columnspacing=1.2,
    )
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text("\n".join(layout.fold(printable(name), 24)))


def _shares(axes: Axes, x: str, y: str) -> None:
    axes.set(xlabel=x, ylabel=y, ylim=(0, 1.03))
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def _logarithmic(axis: Axis) -> None:
    start, end = axis.get_view_interval()
    axis.axes.set(**{"xscale" if axis is axis.axes.xaxis else "yscale": "log"})
    axis.set_major_formatter(FuncFormatter(_tick))
    axis.set_minor_formatter(FuncFormatter(_tick) if end < 10 * start else NullFormatter())


def _tick(value: float, _place: int) -> str:
    """A tick label. It needs no mathtext, which is off so that names stay text."""
    power = round(math.log10(value))
    if -3 <= power <= 3 or not math.isclose(value, 10**power):
        return f"{value:,.6g}"
    return "10" + str(power).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
