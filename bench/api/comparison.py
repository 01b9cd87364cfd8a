"""The results of a comparison, and their reports. The harness is loaded on first use."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from bench.api.options import (
    PathLike,
)
from bench.common.errors import InputError
from bench.harness.judging import stored
from bench.harness.store.record import Verdict
from bench.harness.store.results import Results
from bench.harness.store.runs_csv import COLUMNS

if TYPE_CHECKING:
    import pandas as pd

    from bench.harness.report.rendering import Format

_WHOLE_COLUMNS = ("m", "n", "seed", "effort")
_REAL_COLUMNS = ("objective", "bound", "reference", "solve_s", "cpu_s", "peak_mb", "cost")


@dataclass(frozen=True, repr=False)
class Comparison:
    """The runs of a comparison, and their reports. `exit_status` is that of the command."""

    _results: Results
    exit_status: int

    @property
    def folder(self) -> Path:
        return self._results.folder

    @property
    def runs(self) -> "pd.DataFrame":
        """One row a run, with the columns of `runs.csv`."""
        import pandas as pd

        rows = [[_plain(getattr(run, name)) for name in COLUMNS] for run in self._results.records]
        types = dict.fromkeys(_WHOLE_COLUMNS, "Int64") | dict.fromkeys(_REAL_COLUMNS, "float64")
        return pd.DataFrame(rows, columns=COLUMNS).astype(types)

    def report(self, format: str = "text", *, paper: bool = False, summary: bool = True) -> str:
        """The report as text, markdown, latex, csv or html."""
        from bench.harness.report.rendering import render

        return render(self._results, _format(format), paper=paper, summary=summary)

    def save_report(
        self,
        path: PathLike,
        format: str | None = None,
        *,
        paper: bool = False,
        summary: bool = True,
    ) -> None:
        """Writes the report, by default in the format that the file's ending names."""
        from bench.harness.report.rendering import BY_SUFFIX, render, save_report

        file = Path(path)
        kind = _format(format or BY_SUFFIX.get(file.suffix.lower(), "text"))
        folder = file.resolve().parent
        text = render(self._results, kind, paper=paper, summary=summary, page_folder=folder)
        save_report(self._results, text, file)

    def save_plots(self, folder: PathLike) -> bool:
        """Writes profile.pdf and solved.pdf, and says whether there was anything to draw."""
        from bench.harness.report.rendering import save_plots

        return save_plots(self._results, Path(folder))

    def __repr__(self) -> str:
        return self.report(summary=False)

    def _repr_html_(self) -> str:
        from bench.harness.report.rendering import html_table

        return html_table(self._results)


def read_results(folder: PathLike) -> Comparison:
    """All the runs in a result folder."""
    results = stored.read_results(Path(folder))
    return Comparison(results, int(any(run.verdict is Verdict.WRONG for run in results.records)))


def _format(name: str) -> "Format":
    from bench.harness.report.rendering import Format

    if name not in list(Format):
        raise InputError(f"unknown format {name!r}; choose from {', '.join(Format)}")
    return Format(name)


def _plain(value: object) -> object:
    if isinstance(value, dict | tuple):
        return json.dumps(value) if value else ""
    return str(value) if isinstance(value, str) else value
