"""The table of counts and means for each class of instances, or each value of another property."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from bench.common.text import counted
from bench.harness.grids.properties import CLASS, STORED, Value, value_of
from bench.harness.report import wording
from bench.harness.report.document import Cell, Column, Table, column
from bench.harness.report.means import Means, means_over, notes_on_means
from bench.harness.report.notes import caveats
from bench.harness.report.result_table import ResultTable
from bench.harness.report.view import NOT_STORED

ALL = "all"
UNKNOWN = "unknown"

_MOST_VALUES = 20  # A number with more values than this is grouped in ranges.
_MOST_SIDE_BY_SIDE = 2  # More solvers than this stand one below the other.


@dataclass(frozen=True)
class Group:
    """The instances with these `labels`, one for each property, and each solver's means on them."""

    labels: tuple[str, ...]
    size: int
    means: list[tuple[str, Means]]


def grouping(table: ResultTable) -> tuple[str, ...]:
    return table.view.by or (CLASS,)


def groups_of(table: ResultTable) -> list[Group]:
    """In order of their values, and then all instances. They are those that every solver ran."""
    keys = zip(*(_keys(table, name) for name in grouping(table)), strict=True)
    members = defaultdict(list)
    for instance, key in zip(table.common, keys, strict=True):
        members[key].append(instance)
    parts = [(tuple(label for _, label in key), members[key]) for key in sorted(members)]
    if len(parts) != 1:
        parts.append(((ALL,) * len(grouping(table)), table.common))
    return [Group(labels, len(names), means_over(table, names)) for labels, names in parts]


def _keys(table: ResultTable, name: str) -> list[tuple[float, str]]:
    """For each instance, the place and the label of its group."""
    values = [value_of(instance, table.instances[instance], name) for instance in table.common]
    in_ranges = len(set(values)) > _MOST_VALUES

    def key(value: Value) -> tuple[float, str]:
        if value is None:
            return math.inf, UNKNOWN if name in STORED else wording.NOTHING
        if isinstance(value, str | bool):
            return 0, wording.property_value(value)
        if in_ranges and isinstance(value, int) and value > 1:
            return _range_of(value)
        return value, wording.number(value)

    return list(map(key, values))


def _range_of(value: int) -> tuple[int, str]:
    """The range that holds a value, of 2–4, 5–9, 10–19, 20–49 and so on."""
    decade = 10 ** (len(str(value)) - 1)
    low, high = next((a, b) for a, b in ((1, 2), (2, 5), (5, 10)) if value < b * decade)
    return low * decade, f"{low * decade:,}–{high * decade - 1:,}"


def group_tables(table: ResultTable) -> Iterator[Table]:
    if not table.shown:
        return
    by, groups = grouping(table), groups_of(table)
    notes = [
        "Unconf. counts the solved instances whose claim nothing confirms.",
        *notes_on_means(table, (means for group in groups for _, means in group.means)),
        *_unknown(table),
        *caveats(table),
    ]
    name, title = "-".join(("by", *by)), f"Results by {' and '.join(by)}"
    if len(table.shown) <= _MOST_SIDE_BY_SIDE:
        keys, columns, height = _group_columns(by, groups, 1), _side_by_side(table, groups), 1
        rules = [len(groups) - 1]
    else:
        height = len(groups[0].means)
        solvers = [solver for group in groups for solver, _ in group.means]
        keys = [*_group_columns(by, groups, height), column("solver", solvers, left=True)]
        columns = _columns(table, [means for group in groups for _, means in group.means])
        rules = [height * k for k in range(len(groups))]
    yield Table(name, title, keys, columns, notes, frozenset(rules) - {0})


def _group_columns(by: Sequence[str], groups: Sequence[Group], height: int) -> list[Column]:
    """The keys of groups that take `height` rows each."""

    def spaced(texts: list[str]) -> list[str]:
        return [line for text in texts for line in (text, *[""] * (height - 1))]

    keys = [
        column(name, spaced([group.labels[k] for group in groups]), left=True)
        for k, name in enumerate(by)
    ]
    sizes = spaced([wording.number(group.size) for group in groups])
    return [*keys, Column("instances", list(map(Cell, sizes)), short="inst.")]


def _side_by_side(table: ResultTable, groups: Sequence[Group]) -> list[Column]:
    columns = []
    for k, (solver, _) in enumerate(groups[0].means):
        found = _columns(table, [group.means[k][1] for group in groups], solver)
        is_virtual = k == len(table.shown)
        columns += [c for c in found if not is_virtual or c.title in ("solved", "time (s)")]
    return columns


def _columns(table: ResultTable, rows: Sequence[Means], heading: str = "") -> list[Column]:
    cells = [means.cells(table) for means in rows]
    return [Column(title, [row[title] for row in cells], heading) for title in cells[0]]


def _unknown(table: ResultTable) -> Iterator[str]:
    for name in grouping(table):
        count = sum(name not in table.instances[instance].properties for instance in table.common)
        if count and name in STORED:
            yield f"The {name} of {counted(count, 'instance')} is {UNKNOWN}: {NOT_STORED}."
