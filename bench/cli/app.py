"""The commands of `bench`."""

from typing import Annotated

import typer

from bench.cli import images
from bench.cli.compare import compare
from bench.cli.diff import diff
from bench.cli.export import export
from bench.cli.info import info
from bench.cli.merge import merge
from bench.cli.report import report
from bench.cli.solve import solve
from bench.cli.solvers import solvers
from bench.cli.sweep import sweep
from bench.cli.validate import validate
from bench.cli.verify import verify

app = typer.Typer(
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"max_content_width": 100},
)
for command in (
    compare,
    solve,
    sweep,
    export,
    verify,
    validate,
    info,
    report,
    diff,
    merge,
    solvers,
):
    app.command(short_help=command.__doc__)(command)
app.add_typer(images.app, name="images")


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"bench {version('bilevel-bench')}")
        raise typer.Exit


@app.callback()
def _bench(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Is a bilevel solver right, and how much slower is it than a tailored one?"""
