"""What changed between two result folders, and which of the changes are regressions."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

from bench.common.errors import InputError
from bench.common.text import counted
from bench.harness.report import wording
from bench.harness.report.as_text import paragraph
from bench.harness.report.instance_columns import describe_optimum
from bench.harness.report.notes import reason_of, waited
from bench.harness.report.result_table import ResultTable, result_table
from bench.harness.report.series import FAULTS, LABELS, REFUTED, Series
from bench.harness.report.setting import describe_limits, describe_machine
from bench.harness.report.slowdown import Slowdown
from bench.harness.store.record import Verdict
from bench.harness.store.results import Results
from bench.solvers.outcome import Status

_RANK = {outcome: rank for rank, outcome in enumerate(LABELS)}


class ChangeKind(StrEnum):
    """The kind of a change. Each value is the heading of a section of the output."""

    SETTING = "Setting"
    REGRESSION = "Regressions"
    IMPROVEMENT = "Improvements"
    OTHER = "Other changes"
    STILL_WRONG = "Wrong on both sides"
    NOT_COMPARED = "Not compared"


@dataclass(frozen=True)
class Change:
    kind: ChangeKind
    text: str


@dataclass(frozen=True)
class Noise:
    """The thresholds for a change of median time: a share of the smaller one, and seconds."""

    relative: float
    absolute_s: float

    def __post_init__(self) -> None:
        for name, value in (("relative", self.relative), ("absolute", self.absolute_s)):
            if not 0 <= value < math.inf:
                raise InputError(f"--{name} must be a number of 0 or more, not {value}")

    def separates(self, fast: Series, slow: Series) -> bool:
        """Whether no repeats overlap, and the medians differ by more than floors and spread.

        The spread is that of `fast`: times that are both far worse and erratic must not pass.
        """
        if fast.seconds is None or slow.seconds is None:
            return False
        spread = fast.times[-1] - fast.times[0]
        floor = max(self.absolute_s, self.relative * fast.seconds, spread)
        return slow.seconds - fast.seconds > floor and slow.times[0] > fast.times[-1]


@dataclass(frozen=True)
class Difference:
    """All changes, and the number of (instance, solver) pairs that ran on both sides."""

    changes: list[Change]
    compared: int

    @property
    def regressions(self) -> int:
        return sum(change.kind is ChangeKind.REGRESSION for change in self.changes)


def find_differences(old_results: Results, new_results: Results, noise: Noise) -> Difference:
    old, new = result_table(old_results), result_table(new_results)
    changes = list(_settings(old, new))
    timed = not changes
    changes += _versions(old, new)
    shared = [name for name in new.instances if name in old.instances]
    same = {name for name in shared if old.instances[name].program == new.instances[name].program}
    for name in shared:
        if name in same:
            changes += _optima(old, new, name)
        else:
            cause = "the instance itself differs"
            if old.instances[name].digest == new.instances[name].digest:
                misread = old.instances[name].misread or new.instances[name].misread
                cause = f"its file was read as two different programs: {misread}"
            changes.append(Change(ChangeKind.NOT_COMPARED, f"{name}: {cause}"))
    pairs = [key for key in new.series if key[0] in same and key in old.series]
    pairs = [key for key in pairs if old.series[key].ran]
    for key in pairs:
        if change := _change(old.series[key], new.series[key], noise if timed else None):
            changes.append(Change(change.kind, f"{key[1]} on {key[0]}: {change.text}"))
    changes += _unpaired(old, new, set(pairs), set(shared) - same)
    difference = Difference(changes, sum(new.series[key].ran for key in pairs))
    if not difference.compared and not difference.regressions:
        raise InputError(
            f"{old_results.folder} and {new_results.folder} have no run in common"
            + (": their instances differ under the same names" if shared and not same else "")
        )
    return difference


def _settings(old: ResultTable, new: ResultTable) -> Iterator[Change]:
    """Changes of machine or limits, which keep times from being compared."""
    if mixed := [label for label, side in (("OLD", old), ("NEW", new)) if side.is_mixed]:
        text = f"The machines or limits differ within {' and '.join(mixed)}"
        yield Change(ChangeKind.SETTING, f"{text}, so times are not judged.")
        return
    [before], [after] = old.settings.values(), new.settings.values()
    texts = []
    if before.machine != after.machine:
        texts.append(("machines", *map(describe_machine, (before.machine, after.machine))))
    if before.limits != after.limits:
        texts.append(("limits", *map(describe_limits, (before.limits, after.limits))))
    for what, was, now in texts:
        text = f"The {what} differ, so times are not judged. Old: {was}. New: {now}."
        yield Change(ChangeKind.SETTING, text)


def _versions(old: ResultTable, new: ResultTable) -> Iterator[Change]:
    for name in new.active:
        if name in old.active:
            before, after = old.solvers[name], new.solvers[name]
            if before.version != after.version:
                text = f"{name}: version {before.version} -> {after.version}"
                yield Change(ChangeKind.SETTING, text)
            elif (before.build, before.image_digest) != (after.build, after.image_digest):
                yield Change(ChangeKind.SETTING, f"{name}: another build or other options")


def _optima(old: ResultTable, new: ResultTable, instance: str) -> Iterator[Change]:
    before, after = old.optimum(instance), new.optimum(instance)
    if before and after and not before.agrees_with(after):
        was, now = (f"{describe_optimum(side)} ({side.source})" for side in (before, after))
        yield Change(ChangeKind.REGRESSION, f"{instance}: the optimum changed: {was} -> {now}")


def _unpaired(
    old: ResultTable, new: ResultTable, pairs: set[tuple[str, str]], altered: set[str]
) -> Iterator[Change]:
    """Runs with no counterpart. A wrong answer among the new ones needs none to be a regression."""
    for label, side in (("OLD", old), ("NEW", new)):
        for solver in side.active:
            alone = [
                name
                for name in side.instances
                if side.series[name, solver].ran and (name, solver) not in pairs
            ]
            if names := [name for name in alone if name not in altered]:
                text = f"{solver} only in {label}: {wording.listed(names)}"
                yield Change(ChangeKind.NOT_COMPARED, text)
            for name in alone if side is new else ():
                if (series := new.series[name, solver]).outcome in REFUTED:
                    yield Change(ChangeKind.REGRESSION, f"{solver} on {name}: {_describe(series)}")


def _change(old: Series, new: Series, noise: Noise | None) -> Change | None:
    """The change between two series, if any. `noise` is None if times cannot be compared."""
    text = f"{_describe(old)} -> {_describe(new)}"
    if old.backends != new.backends and old.backends and new.backends:
        text += f"; back end {' and '.join(old.backends)} -> {' and '.join(new.backends)}"
    if old.outcome is not new.outcome:
        return Change(_judge_outcomes(old, new, noise), text)
    if new.outcome is Verdict.WRONG:
        return Change(ChangeKind.STILL_WRONG, _describe(new))
    if noise and old.solved and old.seconds and new.seconds:
        fast, slow = (old, new) if old.seconds < new.seconds else (new, old)
        if noise.separates(fast, slow):
            kind = ChangeKind.REGRESSION if slow is new else ChangeKind.IMPROVEMENT
            busy = "; wall time far exceeds CPU time" * any(map(waited, slow.runs))
            factor = Slowdown(new.seconds / old.seconds)
            return Change(kind, f"{text}; {factor} times the old time{busy}")
    if (_run_labels(old), old.backends) != (_run_labels(new), new.backends):
        return Change(ChangeKind.OTHER, text)
    return None


def _judge_outcomes(old: Series, new: Series, noise: Noise | None) -> ChangeKind:
    if not new.ran:
        return ChangeKind.REGRESSION
    worse = _RANK[new.outcome] < _RANK[old.outcome]
    outcomes = {old.outcome, new.outcome}
    if outcomes <= {Status.OPTIMAL, Status.TIME_LIMIT, Status.OUT_OF_MEMORY}:
        # Whether a run meets a limit depends on the machine, and near the limit on chance.
        fast, slow = (old, new) if worse else (new, old)
        if noise is None or not (Status.OUT_OF_MEMORY in outcomes or noise.separates(fast, slow)):
            return ChangeKind.OTHER
    if worse:
        return ChangeKind.REGRESSION
    return ChangeKind.OTHER if new.outcome in FAULTS else ChangeKind.IMPROVEMENT


def _run_labels(series: Series) -> list[str]:
    return sorted({f"{run.status}, {run.verdict}" for run in series.runs})


def _describe(series: Series) -> str:
    if not series.ran:
        return series.outcome or LABELS[None]
    text = " and ".join(_run_labels(series))
    if series.solved:
        return f"{text}, {wording.seconds(series.seconds)} s"
    if series.outcome in FAULTS and series.typical_run:
        return f"{text} ({reason_of(series.typical_run)})"
    return text


def describe_difference(difference: Difference) -> str:
    lines = []
    for kind in ChangeKind:
        if texts := [change.text for change in difference.changes if change.kind is kind]:
            lines += [kind.value, *(line for text in texts for line in paragraph(f"- {text}")), ""]
    pairs = counted(difference.compared, "pair")
    regressions = counted(difference.regressions, "regression")
    return "\n".join([*lines, f"{pairs} of instance and solver compared, {regressions}.\n"])
