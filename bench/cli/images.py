"""`bench images`."""

from typing import Annotated, Literal

import typer

from bench.cli.options import (
    option,
)

app = typer.Typer(help="Pack external solvers into container images.", no_args_is_help=True)


@app.command()
def build(
    solver: Annotated[Literal["mibs", "hcpp"], typer.Argument(help="Which solver it is.")],
    source: Annotated[
        str | None,
        typer.Option(
            "--from",
            metavar="PATH|URL",
            help="Its folder, or a tar or zip archive. For mibs, by default its release on GitHub.",
        ),
    ] = None,
    base: Annotated[str, option("IMAGE", "The base image.")] = "ubuntu:24.04",
    tag: Annotated[str | None, option("NAME", "Default: the one that bench looks for.")] = None,
) -> None:
    """Pack a prebuilt solver into an image. Nothing is compiled."""
    from bench.solvers.external.packing import build_from
    from bench.solvers.external.supported import SUPPORTED
    from bench.solvers.runtime.cleanup import cleaning_up

    known = SUPPORTED[solver]
    tag = tag or known.image
    with cleaning_up():
        identity = build_from(known, source, base, tag)
    typer.echo(" ".join(filter(None, (tag, identity.version, identity.image_digest))))
