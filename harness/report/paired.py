"""Whether a solver is faster than the baseline: a paired test, and an interval for the speed-up."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean, stdev

from bench.harness.report import wording
from bench.harness.report.document import Cell, Column, Table, column
from bench.harness.report.notes import UNCHECKED, caveats, mixed_mark
from bench.harness.report.result_table import ResultTable
from bench.harness.report.series import SHORTEST_S, Series
from bench.harness.report.slowdown import Slowdown

CONFIDENCE = 0.95


@dataclass(frozen=True)
class SpeedUp:
    """The geometric mean of ratios of times, with Student's interval for its logarithm.

    `p` is that of Wilcoxon's two-sided signed-rank test on the logarithms.
    """

    mean: float
    interval: tuple[float, float] | None
    p: float | None


def speed_up(ratios: Sequence[float]) -> SpeedUp:
    logarithms = [math.log(ratio) for ratio in ratios]
    mean, count = fmean(logarithms), len(logarithms)
    if count < 2:
        return SpeedUp(math.exp(mean), None, None)
    from scipy import stats

    quantile = float(stats.t.ppf((1 + CONFIDENCE) / 2, count - 1))
    margin = quantile * stdev(logarithms) / math.sqrt(count)
    differences = [value for value in logarithms if value]
    p = float(stats.wilcoxon(differences).pvalue) if differences else 1.0
    return SpeedUp(math.exp(mean), (math.exp(mean - margin), math.exp(mean + margin)), p)


def pairs_of(table: ResultTable, solver: str) -> dict[str, tuple[Series, Series]]:
    """The series of the baseline and of the solver, on each instance that both ran."""
    columns = table.column(table.manifest.baseline), table.column(solver)
    return {
        instance: (base, other)
        for instance, base, other in zip(table.instances, *columns, strict=True)
        if base.comparable and other.comparable
    }


def paired_tables(table: ResultTable) -> Iterator[Table]:
    rows = {name: row for name in table.compared if (row := _row(table, name))}
    if not rows:
        return
    titles = next(iter(rows.values()))
    columns = [Column(title, [row[title] for row in rows.values()]) for title in titles]
    notes = [
        "A pair is an instance that at least one of the two solved. In a censored pair the other"
        f" is charged {table.limit_in_words}, which understates its time.",
        f"The speed-up is the geometric mean of the time of {table.baseline} over the solver's,"
        " with no shift; below 1, the solver is slower. The interval is Student's, on the"
        " logarithms.",
        "The p-value is from Wilcoxon's two-sided signed-rank test, with no correction for"
        " testing several solvers.",
    ]
    if any(UNCHECKED in row["speed-up"].marks for row in rows.values()):
        notes.append(f"{UNCHECKED} The mean includes a claim that nothing confirms.")
    keys, title = [column("solver", rows, left=True)], f"Paired comparison with {table.baseline}"
    yield Table("paired", title, keys, columns, [*notes, *caveats(table)])


def _row(table: ResultTable, solver: str) -> dict[str, Cell]:
    pairs = [(a, b) for a, b in pairs_of(table, solver).values() if a.solved or b.solved]
    if not pairs:
        return {}
    ratios = [max(a.charged_s, SHORTEST_S) / max(b.charged_s, SHORTEST_S) for a, b in pairs]
    found, interval = speed_up(ratios), wording.NOTHING
    if found.interval:
        low, high = found.interval
        interval = f"{Slowdown(low, '>').figure(3)} to {Slowdown(high, '<').figure(3)}"
    marks = UNCHECKED * any(a.unchecked or b.unchecked for a, b in pairs) + mixed_mark(table)
    return {
        "pairs": Cell(wording.number(len(pairs))),
        "censored": Cell(wording.number(sum(a.solved != b.solved for a, b in pairs))),
        "faster": Cell(wording.number(sum(ratio > 1 for ratio in ratios))),
        "slower": Cell(wording.number(sum(ratio < 1 for ratio in ratios))),
        "speed-up": Cell(Slowdown(found.mean).figure(3), marks),
        f"{CONFIDENCE:.0%} interval": Cell(interval),
        "p": Cell(wording.probability(found.p)),
    }
