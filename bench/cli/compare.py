"""`bench compare`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from bench.cli.completion import complete_grid, complete_solver, complete_solvers
from bench.cli.options import (
    Backend,
    Jobs,
    MemoryLimit,
    MoreInstances,
    SolverFiles,
    TimeLimit,
    all_instances,
    option,
)


def compare(
    more_instances: MoreInstances = None,
    grid: Annotated[
        str | None,
        option("NAME|FILE", "small, validation, paper, main, ..., or a .toml file.", complete_grid),
    ] = None,
    instances: Annotated[
        list[Path] | None, option("PATH...", "Models, instance JSON files, folders or archives.")
    ] = None,
    where: Annotated[
        str, option("CONDITION", "Only such instances, as in 'linking_columns <= 100'.")
    ] = "",
    solvers: Annotated[
        str | None, option("A,B", "By default those that suit the grid.", complete_solvers)
    ] = None,
    baseline: Annotated[
        str, option("NAME", "Of the slowdowns (default od-bbc).", complete_solver)
    ] = "",
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    repeat: Annotated[int | None, option("K", "Runs a cell.", min=1, max=1000)] = None,
    permutations: Annotated[
        int | None, option("K", "Orders of rows and columns, the first as given.", min=1, max=1000)
    ] = None,
    jobs: Jobs = None,
    out: Annotated[Path | None, option("DIR", "The result folder (default results/GRID).")] = None,
    backend: Backend = "auto",
    optima: Annotated[
        Path | None, option("PATH", "A table of instance and optimum, or a folder of .res.json.")
    ] = None,
    certify: Annotated[
        bool, typer.Option("--certify", help="Prove each optimum, and judge by that.")
    ] = False,
    proof_limit: Annotated[
        str | None, option("T", "With --certify, for a general program (default 10m).")
    ] = None,
    redo: Annotated[
        str | None, option("A,B", "Replace these solvers' stored runs.", complete_solvers)
    ] = None,
    rerun: Annotated[Path | None, option("DIR", "Repeat the comparison in this folder.")] = None,
    trust: Annotated[
        bool, typer.Option("--trust", help="With --rerun, run the folder's own solvers unasked.")
    ] = False,
    take_over: Annotated[
        Path | None, option("DIR", "Keep its runs that ended within its shorter limit.")
    ] = None,
    solver_files: SolverFiles = None,
    slurm: Annotated[str | None, option("PARTITION", "Send the runs to Slurm.")] = None,
    slurm_option: Annotated[
        list[str] | None, option("KEY=VALUE", "For sbatch, such as account=lab or exclusive.")
    ] = None,
    slurm_batch: Annotated[
        int | None, option("K", "The most jobs in Slurm's queue at once.", min=1)
    ] = None,
) -> None:
    """Run solvers on a grid, check every answer, and print the slowdown table."""
    from bench import api

    comparison = api.compare(
        grid,
        instances=all_instances(instances, more_instances),
        solvers=solvers,
        out=out,
        baseline=baseline,
        time_limit=time_limit,
        memory_limit=memory_limit,
        repeat=repeat,
        permutations=permutations,
        where=where,
        rerun=rerun,
        trust=trust or _ask,
        take_over=take_over,
        jobs=jobs,
        backend=backend,
        optima=optima,
        certify=certify,
        proof_limit=proof_limit,
        redo=redo,
        solver_files=solver_files,
        slurm=slurm,
        slurm_options=slurm_option or (),
        slurm_batch=slurm_batch,
    )
    typer.echo(f"The runs and their logs are in {comparison.folder}.", err=True)
    typer.echo(comparison.report(summary=False), nl=False)
    raise typer.Exit(comparison.exit_status)


def _ask(commands: str) -> bool:
    if not (sys.stdin and sys.stdin.isatty()):
        return False
    typer.echo(f"The folder defines solvers of its own, which would run:\n{commands}", err=True)
    typer.echo("Run them? [y/N] ", err=True, nl=False)
    return sys.stdin.readline().strip().lower() in ("y", "yes")
