"""What a solver comes to over a set of instances: counts and means."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean

from bench.harness.report import wording
from bench.harness.report.document import Cell
from bench.harness.report.notes import UNCHECKED, mixed_mark
from bench.harness.report.result_table import ResultTable
from bench.harness.report.series import Series

SHIFT_S = 1.0
SHIFT_NODES = 100.0
VIRTUAL_BEST = "virtual best"


def shifted_geometric_mean(values: Iterable[float], shift: float = SHIFT_S) -> float | None:
    logarithms = [math.log1p(value / shift) for value in values]
    return shift * math.expm1(fmean(logarithms)) if logarithms else None


@dataclass(frozen=True)
class Means:
    """A solver's figures over some instances. `nodes` is over those that every solver solved.

    `unconfirmed` counts the solved ones that nothing confirms. A gap is in doubt if any of them
    is in it, or an objective whose solution was not checked.
    """

    instances: int
    solved: int
    unconfirmed: int
    seconds: float | None
    nodes: float | None
    gap: float | None
    gap_in_doubt: bool

    def cells(self, table: ResultTable) -> dict[str, Cell]:
        """By the title of a column."""
        mixed, doubt = mixed_mark(table), UNCHECKED * bool(self.unconfirmed)
        nodes = wording.number(None if self.nodes is None else round(self.nodes))
        return {
            "solved": Cell(wording.number(self.solved), mixed),
            "unconf.": Cell(wording.number(self.unconfirmed)),
            "time (s)": Cell(wording.seconds(self.seconds), doubt + mixed),
            "nodes": Cell(nodes, doubt * (self.nodes is not None)),
            "gap": Cell(wording.percent(self.gap), UNCHECKED * self.gap_in_doubt + mixed),
        }


def means_over(table: ResultTable, instances: Sequence[str]) -> list[tuple[str, Means]]:
    """Of each solver and then, if there are several, of the virtual best. All ran the instances."""
    rows = [[table.series[instance, name] for name in table.shown] for instance in instances]
    closed = [row for row in rows if all(series.solved for series in row)]
    found = [
        (name, _means([row[k] for row in rows], [row[k].effort for row in closed]))
        for k, name in enumerate(table.shown)
    ]
    if len(found) > 1:
        found.append((VIRTUAL_BEST, _means([min(row, key=_rank) for row in rows], [])))
    return found


def _rank(series: Series) -> tuple[bool, float, float]:
    return not series.solved, series.final_gap, series.charged_s


def _means(found: Sequence[Series], efforts: Sequence[int | None]) -> Means:
    known = [effort for effort in efforts if effort is not None and effort >= 0]
    return Means(
        instances=len(found),
        solved=sum(series.solved for series in found),
        unconfirmed=sum(series.unchecked for series in found),
        seconds=shifted_geometric_mean(series.charged_s for series in found),
        nodes=shifted_geometric_mean(known, SHIFT_NODES) if len(known) == len(efforts) else None,
        gap=fmean(series.final_gap for series in found) if found else None,
        gap_in_doubt=any(series.unchecked or series.gap_unchecked for series in found),
    )


def mean_gap_at_limit(found: Iterable[Series]) -> Cell:
    """The mean over the time-outs alone, with their number."""
    stopped = [series for series in found if series.stopped]
    if not stopped:
        return Cell(wording.NOTHING)
    mean = wording.percent(fmean(series.final_gap for series in stopped))
    return Cell(f"{mean} ({len(stopped):,})", UNCHECKED * any(s.gap_unchecked for s in stopped))


def notes_on_means(table: ResultTable, shown: Iterable[Means]) -> list[str]:
    notes = [
        f"Time and nodes are geometric means, shifted by {SHIFT_S:g} s and {SHIFT_NODES:g}. An"
        f" instance that is not solved is charged {table.limit_in_words}. Nodes are each solver's"
        " own measure of effort, on the instances that all solved.",
        "The mean gap counts a solved instance as 0, and a failure or a time-out that lacks a"
        " solution or a bound as 100%.",
    ]
    if len(table.shown) > 1:
        notes.append(f"The {VIRTUAL_BEST} takes the best solver on each instance.")
    if any(means.gap_in_doubt for means in shown):
        notes.append(f"{UNCHECKED} The mean includes a claim that nothing confirms.")
    if left_out := len(table.instances) - len(table.common):
        notes.append(f"Left out: {left_out:,} of the instances, which not every solver ran.")
    return notes
