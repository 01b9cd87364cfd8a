"""`bench validate`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from bench.cli.completion import complete_solver
from bench.cli.options import (
    Backend,
    Jobs,
    Json,
    MemoryLimit,
    MoreInstances,
    SolverFiles,
    all_instances,
    option,
)


def validate(
    solver: Annotated[str, option("NAME", "One from `bench solvers`.", complete_solver)],
    more_instances: MoreInstances = None,
    cases: Annotated[
        int | None, option("K", "In all (default up to 4000, or 18 an instance).", min=1, max=10**6)
    ] = None,
    time_budget: Annotated[
        str | None, option("T", "For the whole validation, in place of --cases.")
    ] = None,
    seed: Annotated[int, option("S", "Of the cases.", min=0, max=2**32 - 1)] = 0,
    families: Annotated[
        str | None, option("A,B", "By default all that apply to the solver.")
    ] = None,
    instances: Annotated[
        list[Path] | None, option("PATH...", "Rewrite these models, and compare the answers.")
    ] = None,
    certify: Annotated[
        bool, typer.Option("--certify", help="With --instances, judge by a checked certificate.")
    ] = False,
    replay: Annotated[
        Path | None, option("DIR", "Run the failures stored there, and say which are mended.")
    ] = None,
    shrink: Annotated[int, option("K", "How many failures of each cause to shrink.", min=0)] = 2,
    out: Annotated[
        Path | None, option("DIR", "A new or empty folder (default results/validate-NAME).")
    ] = None,
    as_json: Json = False,
    junit: Annotated[Path | None, option("FILE", "Write JUnit XML there too.")] = None,
    build: Annotated[str, option("TEXT", "How the solver was built, for the reports.")] = "",
    time_limit: Annotated[str | None, option("T", "For each case (default 10s).")] = None,
    memory_limit: MemoryLimit = None,
    jobs: Jobs = None,
    backend: Backend = "auto",
    solver_files: SolverFiles = None,
) -> None:
    """Find a solver's faults on many small cases, say what causes them, and shrink them."""
    from bench import api

    validation = api.validate(
        solver,
        cases=cases,
        time_budget=time_budget,
        seed=seed,
        families=families,
        instances=all_instances(instances, more_instances) or None,
        replay=replay,
        certify=certify,
        shrink=shrink,
        out=out,
        junit=junit,
        build=build,
        time_limit=time_limit,
        memory_limit=memory_limit,
        jobs=jobs or 1,
        backend=backend,
        solver_files=solver_files,
    )
    if validation.folder is not None:
        notice = f"The summary, and a bug report on any failure, are in {validation.folder}."
        typer.echo(notice, err=True)
    typer.echo(json.dumps(validation.as_json()) if as_json else validation.text.rstrip("\n"))
    raise typer.Exit(validation.exit_status)
