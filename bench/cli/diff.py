"""`bench diff`."""

from pathlib import Path
from typing import Annotated

import typer

from bench.cli.options import (
    option,
)


def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="The earlier result folder.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="The result folder to judge.")],
    relative: Annotated[float, option("SHARE", "A time must grow by more than this share.")] = 0.25,
    absolute: Annotated[float, option("SECONDS", "A time must also grow by more than this.")] = 0.1,
) -> None:
    """Compare two result folders, with exit status 1 on a regression."""
    from bench.harness.report.diff import Noise, describe_difference, find_differences
    from bench.harness.report.together import read_together

    noise = Noise(relative, absolute)
    before, after = read_together([old, new])
    difference = find_differences(before, after, noise)
    typer.echo(describe_difference(difference), nl=False)
    if difference.regressions:
        raise typer.Exit(1)
