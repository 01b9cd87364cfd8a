"""From results to a report in any format."""

from bench.harness.report import as_text
from bench.harness.report.comparison import arrange
from bench.harness.report.document import Document
from bench.harness.report.formats import Format
from bench.harness.report.setting import setting, tally
from bench.harness.report.slowdown_table import slowdown_table
from bench.harness.results.results import Results


def render(results: Results, format: Format, *, paper: bool = False, summary: bool = True) -> str:
    comparison = arrange(results)
    tables = [slowdown_table(comparison)]
    title = results.manifest.title
    return as_text.write(Document(title, setting(comparison), tables, tally(results.records)))
