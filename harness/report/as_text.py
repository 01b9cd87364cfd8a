"""A report for a terminal."""

from collections.abc import Iterator
from itertools import zip_longest

from rich.cells import cell_len

from bench.common.text import printable
from bench.harness.report import layout
from bench.harness.report.document import Column, Document, Table, groups

WIDTH = 100

# Lines of text, all of the given width.
_Box = tuple[list[str], int]


def write(document: Document) -> str:
    indent = max(len(label) for label, _ in document.setting) + 2
    blocks = [
        paragraph(document.title),
        [line for label, text in document.setting for line in _labelled(label, text, indent)],
    ]
    for table in document.tables:
        blocks += _table(table)
    blocks.append([document.tally])
    return _joined(blocks)


def write_tables(tables: list[Table]) -> str:
    return _joined([block for table in tables for block in _table(table)])


def _joined(blocks: list[list[str]]) -> str:
    return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"


def paragraph(text: str) -> list[str]:
    first, *rest = layout.fold(printable(text), WIDTH - 2) or [""]
    return [first, *("  " + line for line in rest)]


def _labelled(label: str, text: str, indent: int) -> Iterator[str]:
    for index, line in enumerate(layout.fold(printable(text), WIDTH - indent)):
        yield ("" if index else label).ljust(indent) + line


def _table(table: Table) -> Iterator[list[str]]:
    yield paragraph(table.title)
    table, spacing = layout.crowded(layout.folded(table), WIDTH)
    for panel in layout.panels(table, WIDTH, spacing):
        yield _panel(panel, spacing, table.rules)
    yield [line for note in table.notes for line in paragraph(note)]


def _panel(columns: list[Column], spacing: layout.Spacing, ruled: frozenset[int]) -> list[str]:
    titles: list[_Box] = []
    headings, rules, bodies = [], [], []
    for group in groups(columns):
        widths = layout.column_widths(group, spacing)
        span = layout.span(widths, spacing)
        heading = group[0].group
        lines = [*heading.split("\n"), "-" * span] if heading else []
        headings.append(([line + " " * (span - cell_len(line)) for line in lines], span))
        rules.append("-" * span)
        for place, (column, width) in enumerate(zip(group, widths, strict=True)):
            gap = spacing.gap if place else spacing.group_gap * bool(titles)
            marks = layout.marks_width(column)
            titles.append((_box(column.title, " " * marks, width, gap, column.left), gap + width))
            boxes = [
                _box(cell.text, cell.marks.ljust(marks), width, gap, column.left)
                for cell in column.cells
            ]
            bodies.append([(box, gap + width) for box in boxes])
    between = " " * spacing.group_gap
    lines = [*_beside(headings, between, low=True), *_beside(titles, low=True), between.join(rules)]
    for place, row in enumerate(zip(*bodies, strict=True)):
        if place in ruled:
            lines.append(between.join(rules))
        lines += _beside(list(row))
    return [line.rstrip() for line in lines]


def _box(text: str, marks: str, width: int, gap: int, left: bool) -> list[str]:
    """The padded lines of a cell. Marks go to the right of the digits, which stay aligned."""
    lines = []
    for line in text.split("\n"):
        padding = " " * (width - layout.text_width(line) - len(marks))
        lines.append(" " * gap + (line + marks + padding if left else padding + line + marks))
        marks = " " * len(marks)
    return lines


def _beside(boxes: list[_Box], between: str = "", low: bool = False) -> list[str]:
    """The lines of boxes set side by side, aligned at the top, or at the bottom if `low`."""
    step = -1 if low else 1
    levels = zip_longest(*(lines[::step] for lines, _ in boxes))
    return [
        between.join(line or " " * width for line, (_, width) in zip(level, boxes, strict=True))
        for level in levels
    ][::step]
