"""Reports in each format, as text and as files."""

import os
from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path

from bench.common.collector import collector_paused
from bench.common.errors import InputError
from bench.common.files import make_folder, replacing, unwritable, write_text
from bench.harness.report import as_csv, as_html, as_latex, as_markdown, as_text
from bench.harness.report.contents import BY, Contents
from bench.harness.report.document import Document
from bench.harness.report.result_table import ResultTable, result_table
from bench.harness.report.setting import setting, tally
from bench.harness.report.view import WHOLE, View
from bench.harness.store.definitions import DEFINITIONS
from bench.harness.store.folder import MANIFEST, RUNS
from bench.harness.store.results import Results
from bench.harness.store.sources import SOURCES


class Format(StrEnum):
    TEXT = "text"
    MARKDOWN = "markdown"
    LATEX = "latex"
    CSV = "csv"
    HTML = "html"


BY_SUFFIX = {
    ".md": Format.MARKDOWN,
    ".tex": Format.LATEX,
    ".csv": Format.CSV,
    ".html": Format.HTML,
    ".htm": Format.HTML,
}
WRITERS = {Format.TEXT: as_text, Format.MARKDOWN: as_markdown, Format.LATEX: as_latex}


def render(
    results: Results,
    format: Format,
    *,
    paper: bool = False,
    summary: bool = True,
    tables: Sequence[str] = (),
    page_folder: Path | None = None,
) -> str:
    """The report of a whole folder."""
    contents = Contents(paper, summary, tables)
    return render_table(result_table(results), format, contents, page_folder)


@collector_paused()
def render_table(
    table: ResultTable, format: Format, contents: Contents, page_folder: Path | None = None
) -> str:
    """The report. HTML links to the logs from `page_folder`, by default the result folder."""
    tables = contents.tables
    if format is Format.CSV:
        if set(tables) - {BY}:
            raise InputError("--tables: CSV has a row for each instance, or with --by each group")
        return as_csv.write(table, contents.paper)
    document = _document(table, contents)
    if writer := WRITERS.get(format):
        return str(writer.write_tables(document.tables) if tables else writer.write(document))

    # Only this format needs matplotlib, which is slow to load.
    from bench.harness.report import plots

    links = as_html.LogLinks(table.folder.resolve(), (page_folder or table.folder).resolve())
    return as_html.write(
        document, plots.draw(table, "svg") if contents.summary and not tables else [], links
    )


def html_table(results: Results, view: View = WHOLE) -> str:
    """The slowdown table with its notes and tally, as an HTML fragment for a notebook."""
    return as_html.fragment(_document(result_table(results, view), Contents(summary=False)))


def save_report(results: Results, text: str, path: Path) -> None:
    target = Path(os.path.realpath(path))
    stored = {
        RUNS,
        MANIFEST,
        SOURCES,
        DEFINITIONS,
        *(run.log for run in results.records if run.log),
    }
    if os.path.relpath(target, results.folder.resolve()) in stored:
        raise InputError(
            f"{path}: holds the results themselves; choose another name for the report"
        )
    if os.path.exists(target) and not target.is_file():  # noqa: PTH110
        raise unwritable(path, "not a regular file")
    make_folder(target.parent)
    write_text(target, text)


@collector_paused()
def save_plots(table: ResultTable, folder: Path) -> bool:
    """Saves each plot as PDF and its data as CSV, and says whether there was anything to draw."""
    from bench.harness.report.plots import draw

    plots = draw(table, "pdf")
    for plot in plots:
        make_folder(folder)
        with replacing(folder / f"{plot.name}.pdf") as file:
            file.write(plot.content)
        write_text(folder / f"{plot.name}.csv", as_csv.write_rows(plot.data))
    return bool(plots)


def _document(table: ResultTable, contents: Contents) -> Document:
    parts = contents.build(table)
    return Document(table.manifest.title, setting(table), parts, tally(table.records))
