"""The results of a comparison, and their reports. The harness is loaded on first use."""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, TypedDict, Unpack

from bench.api.options import Names, PathLike, names_from
from bench.common.errors import InputError
from bench.harness.judging import stored
from bench.harness.store.record import Record, Verdict
from bench.harness.store.results import Results
from bench.harness.store.runs_csv import COLUMNS

if TYPE_CHECKING:
    import pandas as pd

    from bench.harness.report.rendering import Format
    from bench.harness.report.result_table import ResultTable
    from bench.harness.report.view import View

_WHOLE_COLUMNS = ("m", "n", "seed", "effort")
_REAL_COLUMNS = (
    *("objective", "bound", "reference", "solve_s", "cpu_s", "peak_mb", "cost"),
    *("first_solution_s", "primal_integral"),
)


class ViewOptions(TypedDict, total=False):
    """The arguments of `Comparison.select`."""

    solvers: Names
    baseline: str
    where: str
    by: Names
    count_borderline: bool


@dataclass(frozen=True, repr=False)
class Comparison:
    """The runs of a comparison, and their reports. `exit_status` is that of the command."""

    _results: Results
    exit_status: int
    _view: "View | None" = None

    @property
    def folder(self) -> Path:
        return self._results.folder

    @property
    def runs(self) -> "pd.DataFrame":
        """One row a run, with the columns of `runs.csv`."""
        import pandas as pd

        records = _records(self._results, self._view) if self._view else self._results.records
        rows = [[_plain(getattr(run, name)) for name in COLUMNS] for run in records]
        types = dict.fromkeys(_WHOLE_COLUMNS, "Int64") | dict.fromkeys(_REAL_COLUMNS, "float64")
        return pd.DataFrame(rows, columns=COLUMNS).astype(types)

    def select(
        self,
        *,
        solvers: Names = None,
        baseline: str = "",
        where: str = "",
        by: Names = None,
        count_borderline: bool = False,
    ) -> "Comparison":
        """The same folder in another view, with the options of `bench report`.

        An option that is left out keeps its value, and a second `where` narrows the first.
        """
        from bench.harness.report.view import View, described, narrowed

        chosen = tuple(names_from(solvers)), baseline, where, tuple(names_from(by, "properties"))
        view = narrowed(self._shown, View(*chosen, count_borderline))
        if view == self._shown:
            return self
        results = described(self._results, view)
        return Comparison(results, _exit_status(_records(results, view)), view)

    def report(
        self,
        format: str = "text",
        *,
        paper: bool = False,
        summary: bool = True,
        tables: Names = None,
        **view: Unpack[ViewOptions],
    ) -> str:
        """The report as text, markdown, latex, csv or html. `view` has the options of `select`."""
        return self.select(**view)._render(format, paper, summary, tables)

    def save_report(
        self,
        path: PathLike,
        format: str | None = None,
        *,
        paper: bool = False,
        summary: bool = True,
        tables: Names = None,
        **view: Unpack[ViewOptions],
    ) -> None:
        """Writes the report, by default in the format that the file's ending names."""
        from bench.harness.report.rendering import BY_SUFFIX, save_report

        file = Path(path)
        kind = format or BY_SUFFIX.get(file.suffix.lower(), "text")
        text = self.select(**view)._render(kind, paper, summary, tables, file.resolve().parent)
        save_report(self._results, text, file)

    def save_plots(self, folder: PathLike, **view: Unpack[ViewOptions]) -> bool:
        """Writes each plot as PDF with its data as CSV, and says whether there was any to draw."""
        from bench.harness.report.rendering import save_plots

        return save_plots(self.select(**view)._table, Path(folder))

    @cached_property
    def _table(self) -> "ResultTable":
        from bench.harness.report.result_table import result_table

        return result_table(self._results, self._shown)

    @property
    def _shown(self) -> "View":
        from bench.harness.report.view import WHOLE

        return self._view or WHOLE

    def _render(
        self, format: str, paper: bool, summary: bool, tables: Names, page: Path | None = None
    ) -> str:
        from bench.harness.grids.properties import CLASS
        from bench.harness.report.contents import BY, Contents
        from bench.harness.report.rendering import render_table

        contents = Contents(paper, summary, names_from(tables, "tables"))
        chosen = self.select(by=CLASS) if BY in contents.tables and not self._shown.by else self
        return render_table(chosen._table, _format(format), contents, page)

    def __repr__(self) -> str:
        return self.report(summary=False)

    def _repr_html_(self) -> str:
        from bench.harness.report.rendering import html_table

        return html_table(self._results, self._shown)


def read_results(folder: PathLike) -> Comparison:
    """All the runs in a result folder."""
    results = stored.read_results(Path(folder))
    return Comparison(results, _exit_status(results.records))


def _records(results: Results, view: "View") -> list[Record]:
    from bench.harness.report.view import viewed_manifest

    shown = viewed_manifest(results, view)
    return [
        r for r in results.records if r.instance in shown.instances and r.solver in shown.solvers
    ]


def _exit_status(records: list[Record]) -> int:
    return int(any(run.verdict is Verdict.WRONG for run in records))


def _format(name: str) -> "Format":
    from bench.harness.report.rendering import Format

    if name not in list(Format):
        raise InputError(f"unknown format {name!r}; choose from {', '.join(Format)}")
    return Format(name)


def _plain(value: object) -> object:
    if isinstance(value, dict | tuple):
        return json.dumps(value) if value else ""
    return str(value) if isinstance(value, str) else value
