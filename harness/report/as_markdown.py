"""A report in GitHub's Markdown."""

import re
from collections.abc import Iterator

from bench.common.text import printable
from bench.harness.report import layout
from bench.harness.report.document import Column, Document, Table, groups, rows

_SPECIAL = re.compile(r"[\\`*_\[\]<>|&~$#@]|(?<=\w):(?=//)|(?<=www)\.")
_OPENS_A_LIST = re.compile(r"^(\d*)([-+.)])")


def escape(text: str) -> str:
    return _SPECIAL.sub(r"\\\g<0>", printable(text))


def write(document: Document) -> str:
    blocks = [
        f"# {escape(document.title)}",
        "\n".join(f"- **{label}:** {escape(text)}" for label, text in document.setting),
    ]
    for table in document.tables:
        blocks += [f"## {escape(table.title)}", *_table(table)]
    return "\n\n".join([*blocks, document.tally]) + "\n"


def write_tables(tables: list[Table]) -> str:
    """The tables and their notes, with no headings, to be pasted into a page."""
    return "\n\n".join(block for table in tables for block in _table(table)) + "\n"


def _table(table: Table) -> Iterator[str]:
    yield _grid(table.keys + table.columns)
    for note in layout.paragraphs(table.notes):
        yield _OPENS_A_LIST.sub(r"\1\\\2", escape(note).lstrip())


def _grid(columns: list[Column]) -> str:
    """Markdown cannot span columns, so a group's heading is over its first one."""
    line_break = "<br>" if any(column.group for column in columns) else ""
    titles = [
        ("" if place else escape(column.group)) + line_break + escape(column.title)
        for group in groups(columns)
        for place, column in enumerate(group)
    ]
    lines = [titles, [":--" if column.left else "--:" for column in columns]]
    for row in rows(columns):
        texts = [escape(cell.text + cell.marks) for cell in row]
        lines.append(
            [f"**{t}**" if cell.highlighted else t for t, cell in zip(texts, row, strict=True)]
        )
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
