"""`bench report`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from bench.cli.options import (
    option,
)
from bench.common.collector import collector_paused

Format = Literal["text", "markdown", "latex", "csv", "html"]


@collector_paused()
def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A result folder.")],
    solvers: Annotated[str | None, option("A,B", "Only these, in this order.")] = None,
    baseline: Annotated[str, option("NAME", "Of slowdowns, paired tests and scatters.")] = "",
    where: Annotated[
        str, option("CONDITION", "Only some instances: 'linking_columns <= 100 and interdiction'.")
    ] = "",
    by: Annotated[
        str | None, option("PROPERTY", "Add means by class, or by any property of `bench info`.")
    ] = None,
    count_borderline: Annotated[
        bool, typer.Option("--count-borderline", help="Count borderline answers as solved.")
    ] = False,
    format: Annotated[
        Format | None, typer.Option(help="By default from the ending of --out, else text.")
    ] = None,
    paper: Annotated[
        bool, typer.Option("--paper", help="Put the paper's Appendix A figures beside ours.")
    ] = False,
    summary: Annotated[
        bool, typer.Option(help="Add counts, means, gaps and breakdowns to the slowdown table.")
    ] = True,
    tables: Annotated[
        str | None,
        option(
            "A,B",
            "Only these tables, to paste or to \\input: by, slowdowns, speedups, spread, paper,"
            " outcomes, means, paired, progress, variability, gaps, seeds, breakdown.",
        ),
    ] = None,
    out: Annotated[Path | None, option("FILE", "Write here, not to standard output.")] = None,
    plots: Annotated[
        Path | None, option("DIR", "Also write the plots here as PDF, with their data as CSV.")
    ] = None,
) -> None:
    """Make tables and plots from stored runs."""
    from bench import api

    comparison = api.read_results(folder).select(
        solvers=solvers, baseline=baseline, where=where, by=by, count_borderline=count_borderline
    )
    if out:
        comparison.save_report(out, format, paper=paper, summary=summary, tables=tables)
    else:
        text = comparison.report(format or "text", paper=paper, summary=summary, tables=tables)
        typer.echo(text, nl=False)
    if plots and not comparison.save_plots(plots):
        typer.echo("No plots: no instance that every solver ran was solved or stopped.", err=True)
    raise typer.Exit(comparison.exit_status)
