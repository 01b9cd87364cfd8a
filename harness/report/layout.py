"""Fitting a table to a width: by folding names, by crowding, and last by stacking panels."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from rich.cells import cell_len, chop_cells

from bench.common.text import printable
from bench.harness.report.document import Column, Table, groups


class Spacing(NamedTuple):
    """The spaces between the columns of one group, and between groups."""

    gap: int
    group_gap: int


ROOMY, TIGHT, TIGHTEST = Spacing(2, 3), Spacing(1, 3), Spacing(1, 2)

_TITLE_WIDTH = 14
_LEAST_TITLE_WIDTH = 5
_CELL_WIDTH = 36
_PIECE = r"[^ _/-]*[_/-]? *"


def fold(text: str, width: int) -> list[str]:
    """Lines of at most `width` terminal cells, broken at spaces where there are any."""
    return _fold(text, width, r"[^ ]* *")


def _fold(text: str, width: int, word: str) -> list[str]:
    if cell_len(text) <= width:
        return [text]
    lines = [""]
    for piece in re.findall(word, text):
        if cell_len(lines[-1] + piece.rstrip(" ")) <= width:
            lines[-1] += piece
        else:
            lines += chop_cells(piece.rstrip(" "), width) or [""]
            lines[-1] += " " * piece.endswith(" ")
    return [line.rstrip(" ") for line in lines if line.strip(" ")]


def paragraphs(notes: Sequence[str]) -> list[str]:
    """The notes with plain sentences run together. One that starts with a mark keeps its line."""
    found: list[str] = []
    for is_prose, run in groupby(notes, lambda note: note[:1].isupper() and note.endswith(".")):
        members = list(run)
        found += [" ".join(members)] if is_prose else members
    return found


def folded(table: Table, clean: Callable[[str], str] = printable) -> Table:
    """The table with clean text in its columns, and line breaks in what is long."""

    def lines(text: str, width: int) -> str:
        return "\n".join(_fold(clean(text), width, _PIECE))

    def fit(column: Column) -> Column:
        cells = [
            cell
            if (text := lines(cell.text, _CELL_WIDTH)) == cell.text
            else replace(cell, text=text)
            for cell in column.cells
        ]
        title = lines(column.title, _TITLE_WIDTH)
        return replace(column, title=title, cells=cells, group=lines(column.group, _CELL_WIDTH))

    return replace(table, keys=[*map(fit, table.keys)], columns=[*map(fit, table.columns)])


def crowded(table: Table, width: int) -> tuple[Table, Spacing]:
    """The roomiest form of a folded table that fits in one panel, or else the table as it is."""
    for form, spacing in _forms(table):
        if room_for(form.keys + form.columns, spacing) <= width + spacing.group_gap:
            return form, spacing
    return table, ROOMY


def _forms(table: Table) -> Iterator[tuple[Table, Spacing]]:
    def changed(change: Callable[[Column], Column]) -> Table:
        return replace(
            table, keys=[*map(change, table.keys)], columns=[*map(change, table.columns)]
        )

    yield from ((table, spacing) for spacing in (ROOMY, TIGHT, TIGHTEST))
    narrow = changed(_narrow)
    yield from ((narrow, spacing) for spacing in (ROOMY, TIGHT, TIGHTEST))
    names = {c.short: c.title for c in table.keys + table.columns if c.short}
    legend = [", ".join(f"{short} is {name}" for short, name in names.items()) + "."] * bool(names)
    for change in (_short_title, lambda column: _short_title(_short_cells(column))):
        short = replace(changed(change), notes=[*legend, *table.notes])
        yield from ((short, spacing) for spacing in (TIGHT, TIGHTEST))


def _narrow(column: Column) -> Column:
    """The column with its title broken between words, to be no wider than its cells."""
    lines = column.title.split("\n")
    pieces = [piece for line in lines for piece in re.findall(_PIECE, line)]
    width = max(_cells_width(column), _LEAST_TITLE_WIDTH, *(cell_len(p.strip()) for p in pieces))
    return replace(column, title="\n".join(p for x in lines for p in _fold(x, width, _PIECE)))


def _short_title(column: Column) -> Column:
    return _narrow(replace(column, title=column.short or column.title))


def _short_cells(column: Column) -> Column:
    return replace(column, cells=[replace(c, text=c.short) if c.short else c for c in column.cells])


def text_width(text: str) -> int:
    if text.isascii() and "\n" not in text:
        return len(text)
    return max(map(cell_len, text.split("\n")))


def marks_width(column: Column) -> int:
    return max(map(len, {cell.marks for cell in column.cells}), default=0)


def _cells_width(column: Column) -> int:
    return max(map(text_width, {cell.text for cell in column.cells}), default=0)


def column_widths(group: list[Column], spacing: Spacing) -> list[int]:
    """The widths of a group's columns. The first grows if the heading needs more room."""
    widths = [max(text_width(c.title), _cells_width(c)) + marks_width(c) for c in group]
    widths[0] += max(0, text_width(group[0].group) - span(widths, spacing))
    return widths


def span(widths: list[int], spacing: Spacing) -> int:
    return sum(widths) + spacing.gap * (len(widths) - 1)


def panels(table: Table, width: int, spacing: Spacing = ROOMY) -> list[list[Column]]:
    """The table split into panels of at most `width`, each of which repeats the keys.

    A group is halved if it is too wide for any panel, or would leave the last one nearly empty.
    """

    def need(columns: list[Column]) -> int:
        return room_for(columns, spacing)

    if need(table.keys + table.columns) <= width + spacing.group_gap:
        return [table.keys + table.columns]
    room = width + spacing.group_gap - need(table.keys)
    found: list[list[Column]] = [[]]
    waiting = groups(table.columns)
    while waiting:
        group = waiting.pop(0)
        if need(found[-1] + group) <= room:
            found[-1] += group
        elif len(group) > 1 and (need(group) > room or 3 * need(found[-1]) < room):
            half = (len(group) + 1) // 2
            waiting[:0] = group[:half], group[half:]
        else:
            found.append(group)
    return [table.keys + columns for columns in found if columns]


def room_for(columns: list[Column], spacing: Spacing) -> int:
    spans = (span(column_widths(group, spacing), spacing) for group in groups(columns))
    return sum(width + spacing.group_gap for width in spans)
