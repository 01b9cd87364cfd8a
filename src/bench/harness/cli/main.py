"""The `bench` command, and its exit statuses."""

import io
import os
import signal
import sys
from types import FrameType
from typing import Annotated, NoReturn

import typer

from bench.errors import InputError, SolverError
from bench.harness.cli import images
from bench.harness.cli.compare import compare
from bench.harness.cli.diff import diff
from bench.harness.cli.export import export
from bench.harness.cli.report import report
from bench.harness.cli.solve import solve
from bench.harness.cli.solvers import solvers
from bench.harness.cli.sweep import sweep
from bench.harness.cli.validate import validate
from bench.harness.cli.verify import verify

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"max_content_width": 100},
)
for command in (compare, solve, sweep, export, verify, validate, report, diff, solvers):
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


def main() -> None:
    # Before numpy loads: every run has one thread, and a process with threads cannot fork safely.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) is signal.SIG_DFL:  # `nohup` has the last word.
            signal.signal(number, _stop)
    if isinstance(sys.stdout, io.TextIOWrapper):  # A name must not fail a terminal's code page.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="bench")
    except InputError as error:
        _fail(error, 2)
    except SolverError as error:
        _fail(error, 3)
    except MemoryError:
        _fail("out of memory", 3)
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}" if error.filename else error, 2)


def _stop(number: int, frame: FrameType | None) -> NoReturn:
    """Unwinds as Ctrl-C does, so that containers and cluster jobs are cleared away."""
    raise SystemExit(128 + number)


def _fail(error: object, status: int) -> NoReturn:
    line = "".join(c if c.isprintable() else " " for c in str(error))
    print(f"bench: {line}", file=sys.stderr)
    sys.exit(status)
