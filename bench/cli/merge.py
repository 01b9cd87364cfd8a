"""`bench merge`."""

from pathlib import Path
from typing import Annotated

import typer

from bench.cli.options import option


def merge(
    folders: Annotated[list[Path], typer.Argument(metavar="DIR...", help="Result folders.")],
    out: Annotated[Path, option("DIR", "The new folder.")],
) -> None:
    """Join result folders, and mark the runs whose machines or limits differ."""
    from bench import api

    comparison = api.merge(folders, out=out)
    typer.echo(f"The runs and their logs are in {comparison.folder}.", err=True)
    typer.echo(comparison.report(summary=False), nl=False)
    raise typer.Exit(comparison.exit_status)
