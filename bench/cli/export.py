"""`bench export`."""

from pathlib import Path
from typing import Annotated

import typer

from bench.cli.instance_options import model_of, with_instance_options
from bench.cli.options import (
    option,
)
from bench.common.errors import InputError
from bench.common.files import protect
from bench.mmclbp.source import Source
from bench.mps_export.model_files import Dialect, model_stem
from bench.mps_export.pairing import files_of


@with_instance_options
def export(
    source: Source,
    out: Annotated[Path, option("DIR", "The folder to write to.")],
    aux: Annotated[
        list[str] | None,
        typer.Option(
            metavar="name|index|FILE",
            help="The one aux dialect to write (default: both), or the aux file of MODEL.mps."
            " Give it twice for one of each.",
        ),
    ] = None,
    json: Annotated[bool, typer.Option("--json", help="Also write the instance JSON.")] = False,
) -> None:
    """Write an instance as MPS and aux files, or convert a model's aux file."""
    from bench import api

    dialects = [dialect for dialect in Dialect if dialect in (aux or ())] or list(Dialect)
    aux_files = [Path(word) for word in aux or () if word not in list(Dialect)]
    model = model_of(source)
    if model and len(aux_files) > 1:
        raise InputError(f"{model}: a model has one aux file, not {len(aux_files)}")
    if model and json:
        raise InputError(f"{model}: a bilevel model has no instance JSON")
    if aux_files and not model:
        raise InputError(f"--aux must be name or index for this instance, not {aux_files[0]}")

    stem = model_stem(model) if model else source.name
    endings = [".mps", ".aux", ".index.aux"][: 1 + len(dialects)] + [".json"] * json
    inputs = [model, files_of(model, *aux_files).aux] if model else source.paths
    protect(inputs, (out / f"{stem}{ending}" for ending in endings), "; choose another --out")
    instance = api.read_program(*inputs) if model else api.load(source).instance
    written = api.export(instance, out, stem, dialects)
    if json and isinstance(instance, api.Instance):
        written.append(out / f"{stem}.json")
        api.write_instance(written[-1], instance)
    for path in written:
        typer.echo(path)
