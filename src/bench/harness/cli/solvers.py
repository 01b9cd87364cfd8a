"""`bench solvers`."""

import textwrap

import typer

from bench.harness.cli.run_options import Backend, BackendOption, SolverFiles


def solvers(backend: BackendOption = Backend.AUTO, solver_files: SolverFiles = None) -> None:
    """Show what can run here, and how to get the rest."""
    from tabulate import tabulate

    from bench.harness.running.jobs import identify
    from bench.solvers.catalog import all_solvers
    from bench.solvers.runtime.leftovers import clearing

    rows, hints = [], []
    with clearing():
        for name, solver in all_solvers(solver_files or ()).items():
            entry = identify(solver, backend.value)
            image = entry.image_digest and f"image {entry.image_digest.partition(':')[2][:12]}"
            version = ", ".join(filter(None, (entry.version, entry.backend, image)))
            rows.append((name, "n/a" if entry.missing else version or "ready", solver.summary))
            if entry.missing:
                hints.append(textwrap.fill(f"{name}: {entry.missing}", 100, subsequent_indent="  "))
    table = tabulate(rows, ("solver", "version", "what it is"), disable_numparse=True)
    typer.echo("\n\n".join(filter(None, (table, "\n".join(hints)))))
