"""`bench solve`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from bench.cli.completion import complete_solver
from bench.cli.instance_options import model_of, with_instance_options
from bench.cli.options import (
    Aux,
    Backend,
    Json,
    MemoryLimit,
    SolverFiles,
    Threads,
    TimeLimit,
    option,
)
from bench.common.errors import InputError, SolverError
from bench.common.files import protect
from bench.mmclbp.source import Source
from bench.mps_export.pairing import files_of


@with_instance_options
def solve(
    source: Source,
    solver: Annotated[
        str | None,
        option("NAME", "Default: hitting-set, or icut or kkt for a model.", complete_solver),
    ] = None,
    aux: Aux = None,
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    threads: Threads = 1,
    backend: Backend = "auto",
    certificate: Annotated[
        Path | None, option("FILE", "Write a proof that `verify` can check.")
    ] = None,
    plot: Annotated[Path | None, option("FILE", "Draw the map: .pdf, .png or .svg.")] = None,
    out: Annotated[
        Path | None, option("FILE", "Write each site with its role: .csv or .geojson.")
    ] = None,
    solver_files: SolverFiles = None,
    as_json: Json = False,
) -> None:
    """Solve one instance, and say what the answer is."""
    from bench import api
    from bench.harness.solving.map_plot import check_map_plot
    from bench.harness.solving.one_run import FAILURES
    from bench.harness.solving.site_file import check_site_file

    model = model_of(source)
    if (plot or out) if model else aux:
        raise InputError("--aux is only for a model, and --plot and --out only for a map")
    inputs = [model, files_of(model, aux).aux] if model else source.paths
    protect(inputs, filter(None, (certificate, plot, out)))
    instance, site_map = (api.read_program(model, aux), None) if model else api.load(source)
    if out is not None:
        check_site_file(site_map, out)
        if certificate is not None and certificate.resolve() == out.resolve():
            raise InputError(f"{out}: --out and --certificate name the same file")
    if plot is not None:
        check_map_plot(site_map, plot)

    is_interrupted = False
    try:
        answer = api.solve(
            instance,
            solver=solver or (None if model else "hitting-set"),
            time_limit=time_limit,
            memory_limit=memory_limit,
            threads=threads,
            backend=backend,
            certificate=certificate,
            solver_files=solver_files,
        )
    except api.Interrupted as interruption:
        answer, is_interrupted = interruption.best, True
    typer.echo(json.dumps(answer.as_json(), indent=2) if as_json else api.describe(answer))
    proof = answer.certificate if isinstance(answer, api.ProgramAnswer) else None
    if proof and not proof.valid and not answer.wrong:
        raise SolverError(f"{certificate}: no certificate was reached, for {proof.reason}")
    if answer.status in FAILURES:
        raise SolverError(f"{answer.solver}: {answer.status}: {answer.reason}")
    if out is not None and isinstance(answer, api.Answer):
        api.write_sites(answer, site_map, out)
    if plot is not None and isinstance(answer, api.Answer):
        api.plot_map(answer, site_map, plot)
    raise typer.Exit(130 if is_interrupted else int(answer.wrong))
