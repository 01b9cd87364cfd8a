"""`bench info`."""

import json
from pathlib import Path
from typing import Annotated, Literal

import typer

from bench.cli.options import Json, option
from bench.common.text import counted, printable


def info(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="PATH...", help="Models, instance JSON files, folders or archives."),
    ],
    where: Annotated[
        str, option("CONDITION", "Only some instances: 'linking_columns <= 100 and interdiction'.")
    ] = "",
    optima: Annotated[
        Path | None, option("FILE", "A table of optima whose column `class` gives the classes.")
    ] = None,
    format: Annotated[
        Literal["text", "markdown", "latex", "csv"], typer.Option(help="CSV has every property.")
    ] = "text",
    as_json: Json = False,
) -> None:
    """Show the class, sizes and structure of each instance."""
    from bench.harness.report.inventory import take_inventory, write_inventory

    inventory = take_inventory(paths, optima, where)
    if as_json:
        typer.echo(json.dumps({"instances": inventory.rows, "unread": inventory.unread}, indent=2))
    else:
        typer.echo(write_inventory(inventory.rows, format), nl=False)
    if inventory.unread:
        typer.echo(f"{counted(len(inventory.unread), 'file')} could not be read:", err=True)
        for reason in inventory.unread:
            typer.echo(printable(reason), err=True)
        raise typer.Exit(2)
