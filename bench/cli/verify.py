"""`bench verify`."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from bench.cli.instance_options import model_of, with_instance_options
from bench.cli.options import (
    Aux,
    Backend,
    Json,
    TimeLimit,
    option,
)
from bench.common.errors import InputError, SolverError
from bench.harness.store.finding import Finding
from bench.mmclbp.source import Source


@with_instance_options
def verify(
    source: Source,
    aux: Aux = None,
    solution: Annotated[
        Path | None, option("FILE", "A .res.json, `name value` lines, or a MibS or HC++ log.")
    ] = None,
    certificate: Annotated[Path | None, option("FILE", "From `bench solve --certificate`.")] = None,
    time_limit: TimeLimit = None,
    backend: Backend = "auto",
    as_json: Json = False,
) -> None:
    """Check a model's solution for bilevel feasibility, or a certificate."""
    model = model_of(source)
    if model and solution and not certificate:
        _verify_solution(model, aux, solution, time_limit, as_json)
    elif certificate and not solution and (model or not aux):
        _verify_certificate(source, aux, certificate, backend, time_limit, as_json)
    else:
        raise InputError("give MODEL.mps with --solution, or any instance with --certificate")


def _verify_solution(
    model: Path, aux: Path | None, solution: Path, time_limit: str | None, as_json: bool
) -> None:
    from bench import api

    found = api.verify(model, solution, aux=aux, time_limit=time_limit)
    if as_json:
        typer.echo(json.dumps({"feasible": found.feasible, **asdict(found)}, indent=2))
    else:
        typer.echo(f"{found.finding}: {found.reason}")
        if found.feasible:
            typer.echo(f"objective: {found.cost:.10g}")
    if found.finding is Finding.UNDECIDED:
        raise SolverError("the solution could not be checked")
    raise typer.Exit(0 if found.feasible or found.finding is Finding.BORDERLINE else 1)


def _verify_certificate(
    source: Source,
    aux: Path | None,
    path: Path,
    backend: str,
    time_limit: str | None,
    as_json: bool,
) -> None:
    from bench import api
    from bench.api.options import settings_from
    from bench.solvers.certificate import check_certificate

    seconds = settings_from(time_limit, None).time_limit
    found = (
        api.verify(model, certificate=path, aux=aux, time_limit=time_limit)
        if (model := model_of(source))
        else check_certificate(path, api.load(source).instance, backend, seconds)
    )
    words = f"{'valid' if found.valid else 'refused'}: {found.reason}"
    typer.echo(json.dumps(asdict(found), indent=2) if as_json else words)
    raise typer.Exit(0 if found.valid else 1)
