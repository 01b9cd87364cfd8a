"""A report as one page that needs no other file, with links to the logs."""

import html
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from bench.common.text import printable
from bench.harness.report import layout
from bench.harness.report.document import Cell, Column, Document, Plot, Table, groups, rows

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1b1f24; background: #fff;
       max-width: 82rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word; }
h1 { font-size: 1.6rem; } h2 { font-size: 1.15rem; margin-top: 2.2rem; }
dl { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: .15rem 1rem; }
dt, .tally { font-weight: 600; } dd { margin: 0; }
.panel { overflow-x: auto; margin-bottom: 1.1rem; }
table { border-collapse: collapse; border-block: 2px solid; font-size: 14px;
        font-variant-numeric: tabular-nums; }
thead { border-bottom: 1px solid; }
th, td { padding: .15rem .7rem; text-align: right; white-space: pre; vertical-align: top; }
th { font-weight: 600; vertical-align: bottom; } .left { text-align: left; }
th[colspan] { text-align: center; } th[colspan] div { border-bottom: 1px solid #889; }
tr.ruled td { border-top: 1px solid #889; }
tbody tr:nth-child(even) { background: #f4f6f8; }
.marks { display: inline-block; width: 0; color: #9a4d00; font-weight: 700; }
.alarming, .alarming a { color: #b3001b; font-weight: 700; }
a { color: #0b57a4; text-decoration: none; } a:hover { text-decoration: underline; }
.notes { list-style: none; padding: 0; font-size: 13px; color: #444b53; }
.plots { display: flex; flex-wrap: wrap; gap: 1rem 2rem; }
figure { margin: 0; max-width: 100%; } figure svg { height: auto; max-width: 100%; }
figcaption { font-size: 13px; color: #444b53; width: 0; min-width: 100%; }
"""
# Every rule is confined to the fragment, and the colours suit both light and dark themes.
_FRAGMENT_STYLE = """
.bench-results .panel { overflow-x: auto; background: none; }
.bench-results table :is(th, td) { text-align: right; white-space: pre; }
.bench-results table .left { text-align: left; }
.bench-results table th[colspan] div { text-align: center; border-bottom: 1px solid; }
.bench-results .marks { display: inline-block; width: 0; font-weight: 700; }
.bench-results .alarming { color: #e5484d; font-weight: 700; }
.bench-results .notes { list-style: none; padding: 0; font-size: 90%; }
"""


@dataclass(frozen=True)
class LogLinks:
    """Makes links from the `page` folder to logs in the result `folder`. Both are resolved."""

    folder: Path
    page: Path

    def to(self, log: str) -> str | None:
        """The relative URL of a log, or None unless it is a file in the result folder."""
        path = os.path.normpath(os.path.join(self.folder, log))  # noqa: PTH118
        # Unlike Path.is_file, this does not raise on a name that is too long.
        if not (os.path.isfile(path) and path.startswith(f"{self.folder}/")):  # noqa: PTH113
            return None
        return quote(os.fsencode(os.path.relpath(path, self.page)))


def escape(text: str) -> str:
    return html.escape(printable(text))


def write(document: Document, plots: list[Plot], links: LogLinks) -> str:
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(document.title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>",
        f"<h1>{escape(document.title)}</h1>\n<dl>",
        *(f"<dt>{label}</dt><dd>{escape(text)}</dd>" for label, text in document.setting),
        f'</dl>\n<p class="tally">{document.tally}</p>',
    ]
    if plots:
        lines += ['<div class="plots">', *map(_figure, plots), "</div>"]
    for table in document.tables:
        lines += [f"<h2>{escape(table.title)}</h2>", *_table(table, links)]
    return "\n".join([*lines, "</body>\n</html>\n"])


def fragment(document: Document) -> str:
    """The tables and the tally alone, to be shown within a notebook's page."""
    lines = [line for table in document.tables for line in _table(table, None)]
    # MathJax reads entities as their characters, but finds no formula across elements.
    body = re.sub(r"[$\\]", r"<span>\g<0></span>", "\n".join(lines))
    return (
        '<div class="bench-results tex2jax_ignore mathjax_ignore">\n'
        f"<style>{_FRAGMENT_STYLE}</style>\n{body}\n<p>{document.tally}</p>\n</div>\n"
    )


def _figure(plot: Plot) -> str:
    svg = plot.content.decode()
    # The XML prologue has no place in a page, and two plots would repeat the groups' ids.
    svg = re.sub(
        r'<metadata>.*?</metadata>|(?<=<g) id="[^"]*"', "", svg[svg.index("<svg") :], flags=re.S
    )
    return f"<figure>{svg}<figcaption>{escape(plot.caption)}</figcaption></figure>"


def _table(table: Table, links: LogLinks | None) -> Iterator[str]:
    table = layout.folded(table)
    columns = table.keys + table.columns
    yield f'<div class="panel"><table>\n<thead>{_head(columns)}</thead>\n<tbody>'
    for place, row in enumerate(rows(columns)):
        cells = (_cell(cell, column, links) for cell, column in zip(row, columns, strict=True))
        start = '<tr class="ruled">' if place in table.rules else "<tr>"
        yield f"{start}{''.join(cells)}</tr>"
    yield "</tbody></table></div>"
    if table.notes:
        items = "".join(f"<li>{escape(note)}</li>" for note in table.notes)
        yield f'<ul class="notes">{items}</ul>'


def _head(columns: list[Column]) -> str:
    headings = [
        f'<th colspan="{len(group)}"><div>{html.escape(group[0].group)}</div></th>'
        if group[0].group
        else f'<td colspan="{len(group)}"></td>'
        for group in groups(columns)
    ]
    titles = [f"<th{_style(c.left)}>{html.escape(c.title)}</th>" for c in columns]
    lines = [headings, titles] if any(column.group for column in columns) else [titles]
    return "".join(f"<tr>{''.join(line)}</tr>" for line in lines)


def _style(left: bool, highlighted: bool = False) -> str:
    return ' class="alarming"' if highlighted else ' class="left"' if left else ""


def _cell(cell: Cell, column: Column, links: LogLinks | None) -> str:
    """A cell whose text links to its first log, with a linked dot for each other run."""
    text = html.escape(cell.text)
    if links and (found := [link for log in cell.logs if (link := links.to(log))]):
        dots = "".join(f'<a href="{link}" title="Another run">&bull;</a> ' for link in found[1:])
        text = f'{dots}<a href="{found[0]}">{text}</a>'
    if cell.marks:
        text += f'<span class="marks">{html.escape(cell.marks)}</span>'
    return f"<td{_style(column.left, cell.highlighted)}>{text}</td>"
