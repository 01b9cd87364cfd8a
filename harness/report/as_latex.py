"""A report as a LaTeX document, whose tables can be pasted into another."""

import re
from collections.abc import Iterator

from bench.harness.report import layout
from bench.harness.report.document import Cell, Column, Document, Table, groups, rows
from bench.harness.report.latex_text import escape, typesettable

# What fits between the margins in \footnotesize, in digits. A float may be scaled down to fit.
_WIDTH = 116
_SCALED_WIDTH = 150
# A longer table is a longtable, which breaks across pages but cannot go into a float.
_LINES_ON_A_PAGE = 48
_FITTED = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"

_PREAMBLE = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage[a4paper,margin=18mm]{geometry}
\usepackage{booktabs,graphicx,longtable}
\setlength{\parindent}{0pt}
\begin{document}
\raggedright"""


def write(document: Document) -> str:
    blocks = [_PREAMBLE, rf"\section*{{{_prose(document.title)}}}"]
    blocks += [rf"\textbf{{{label}:}} {_prose(text)}" for label, text in document.setting]
    blocks.append(document.tally)
    for table in document.tables:
        text = "\n".join(_table(table))
        # A longtable on a page with floats may run past its foot, and would overtake them.
        blocks.append(text if text.startswith(r"\begin{table}") else f"\\clearpage\n{text}")
    return "\n\n".join([*blocks, r"\end{document}"]) + "\n"


def write_tables(tables: list[Table]) -> str:
    """The tables with no preamble, for another document to \\input."""
    blocks = [r"% Needs \usepackage[T1]{fontenc} and \usepackage{booktabs,graphicx,longtable}."]
    return "\n\n".join([*blocks, *("\n".join(_table(table)) for table in tables)]) + "\n"


def _prose(text: str) -> str:
    """Escaped text in which a very long word, such as a path, may break across lines."""
    pieces = re.sub(r"\S{30}(?=\S)", "\\g<0>\n", typesettable(text)).split("\n")
    return r"\allowbreak{}".join(map(escape, pieces))


def _table(table: Table) -> Iterator[str]:
    table = layout.folded(table, typesettable)
    label = re.sub(r"[^A-Za-z0-9.]", "-", table.name)
    caption = rf"\caption{{{_prose(table.title)}}}\label{{tab:{label}}}"
    style = r"\footnotesize\setlength{\tabcolsep}{4pt}"
    notes = [rf"{_prose(note)}\par" for note in layout.paragraphs(table.notes)]
    panels = layout.panels(table, _SCALED_WIDTH)
    height = sum(map(_height, panels)) + sum(1 + len(note) // _WIDTH for note in table.notes)
    if height > _LINES_ON_A_PAGE:
        yield rf"\begingroup{style}"
        for place, panel in enumerate(layout.panels(table, _WIDTH)):
            yield from _panel(panel, table.rules, "longtable", "" if place else caption)
        yield from (r"\raggedright", *notes, r"\endgroup")
        return
    yield from (r"\begin{table}[!htbp]", r"\centering", caption, rf"\smallskip{style}")
    for panel in panels:
        yield from (_FITTED, *_panel(panel, table.rules, "tabular"), r"}\par\smallskip")
    if notes:
        yield from (r"\begin{minipage}{\linewidth}\raggedright", *notes, r"\end{minipage}")
    yield r"\end{table}"


def _height(columns: list[Column]) -> int:
    """The lines that a panel takes, with some for its head."""
    return 4 + sum(1 + max(cell.text.count("\n") for cell in row) for row in rows(columns))


def _panel(
    columns: list[Column], rules: frozenset[int], environment: str, caption: str = ""
) -> Iterator[str]:
    sides = ["l" if column.left else "r" for column in columns]
    titles = [_lines(c.title, side, "b") for c, side in zip(columns, sides, strict=True)]
    headings = _headings(columns) if any(column.group for column in columns) else ()
    head = [r"\toprule", *headings, _row(titles), r"\midrule"]
    yield rf"\begin{{{environment}}}{{{''.join(sides)}}}"
    if caption:
        yield from (_row([caption]), *head, r"\endfirsthead")
    yield from head
    if environment == "longtable":
        yield r"\endhead \bottomrule \endfoot"
    for place, row in enumerate(rows(columns)):
        if place in rules:
            yield r"\midrule"
        yield _row(list(map(_cell, row, sides)))
    if environment != "longtable":
        yield r"\bottomrule"
    yield rf"\end{{{environment}}}%"


def _headings(columns: list[Column]) -> Iterator[str]:
    cells, rules, done = [], [], 0
    for group in groups(columns):
        cells.append(rf"\multicolumn{{{len(group)}}}{{c}}{{{_lines(group[0].group, 'c', 'b')}}}")
        if group[0].group:
            rules.append(rf"\cmidrule(lr){{{done + 1}-{done + len(group)}}}")
        done += len(group)
    yield _row(cells)
    yield "".join(rules)


def _cell(cell: Cell, side: str) -> str:
    text = _lines(cell.text, side, "t")
    if cell.highlighted:
        text = rf"\textbf{{{text}}}"
    return text + (rf"\rlap{{\textsuperscript{{{escape(cell.marks)}}}}}" if cell.marks else "")


def _lines(text: str, side: str, level: str) -> str:
    if "\n" not in text:
        return escape(text)
    body = r"\\".join(map(escape, text.split("\n")))
    return rf"\begin{{tabular}}[{level}]{{@{{}}{side}@{{}}}}{body}\end{{tabular}}"


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"
