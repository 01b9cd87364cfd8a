"""The adapter for any solver that is a program: make its command, run it, read its output."""

import hashlib
import math
import os
import shutil
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from importlib import import_module
from pathlib import Path

from bench.common.errors import InputError, NotInstalled, SolverError
from bench.common.files import MIB
from bench.mmclbp.problem import Problem
from bench.mps_export.model_files import Dialect, ModelFiles
from bench.mps_export.precision import Precision
from bench.solvers.external.installation import Binary, Call, Image, find_image
from bench.solvers.external.layout import Layout
from bench.solvers.external.python_scripts import imported_files
from bench.solvers.interface import Identity, Run
from bench.solvers.logs.lines import NO_MEMORY
from bench.solvers.logs.positions import by_name, is_positional
from bench.solvers.outcome import Outcome, Progress, Status
from bench.solvers.progress import with_progress
from bench.solvers.runtime.child import describe_exit
from bench.solvers.runtime.stopwatch import Report
from bench.solvers.settings import Settings
from bench.solvers.sources import digest_of_files, listed_files
from bench.solvers.stated_accuracy import Gap, with_accuracy

PLACEHOLDERS = (
    *("mps", "aux", "scratch", "solution"),
    *("time_limit", "whole_seconds", "memory_mb", "seed"),
)
_NO_LIMIT_S = 10**8
_CANNOT_START = 127


@dataclass(frozen=True)
class External:
    """A solver that is a separate program: how to find it, call it and read its output.

    Its installation is the first of these that is there: the path in the environment `variable`,
    `binary`, `image` (with `program` in place of its entry point), and the command `on_path`.

    `parse_version` reads what the program prints with no arguments, and raises a SolverError if
    that shows that it cannot work. `options` is whatever else changes a result. `early_stop_s` is
    how long before its limit the program stops; its limit is raised by that much.

    `read_progress` gets the log, and the run's wall and CPU seconds. `sources` are further files
    that belong to the build.
    """

    name: str
    summary: str
    arguments: tuple[str, ...]
    dialect: Dialect
    read_log: Callable[[str], Outcome]
    precision: Precision
    tolerance: float
    layout: Layout = field(default_factory=Layout)
    variable: str = ""
    binary: Path | None = None
    image: str = ""
    program: str = ""
    on_path: str = ""
    how_to_get: str = ""
    version: str = ""
    parse_version: Callable[[str], str] | None = None
    mask: Callable[[str], str] = str
    options: str = ""
    also_reads: tuple[Dialect, ...] = ()
    reads_interdiction: bool = False
    gap: Gap = field(default_factory=Gap)
    early_stop_s: float = 0.0
    search: str = ""
    read_progress: Callable[[str, float, float], list[Progress]] | None = None
    sources: tuple[str, ...] = ()
    definition: str = field(default="", repr=False)

    @property
    def dialects(self) -> tuple[Dialect, ...]:
        return tuple(dict.fromkeys((self.dialect, *self.also_reads)))

    def preload(self) -> None:
        if self.image:
            import_module("bench.solvers.runtime.container")

    def identify(self, backend: str) -> Identity:
        installation = self._find()
        version = self.version
        if self.parse_version is not None:
            execution = installation.execute(Call((), {}, {}, Settings(time_limit=20)))
            text = self.mask(execution.output.decode(errors="replace"))
            if execution.report.exit_status == _CANNOT_START:
                raise SolverError(f"it does not start: {' '.join(text.split())[:300]}")
            version = version or self.parse_version(text)
        return Identity(version, "", installation.id if isinstance(installation, Image) else "")

    def fingerprint(self) -> str:
        # A file in an argument, such as --params=FILE, may be the solver's script or settings.
        paths = [argument[argument.find("/") :] for argument in self.arguments if "/" in argument]
        files = [Path(path) for path in paths if os.path.isfile(path)]  # noqa: PTH113
        installation = self._find()
        if isinstance(installation, Binary):
            imported = imported_files(installation.program, self.arguments)
            files += [file for file in imported if file not in files]
        files += listed_files(self.sources)
        parts = [installation.digest(), digest_of_files(files), self.arguments, self.options]
        parts += [self.dialect.value, repr(self.precision), str(self.tolerance)]
        parts += [repr(self.gap)] * (self.gap != Gap())
        return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]

    def run(self, given: Problem | ModelFiles, settings: Settings) -> Run:
        assert isinstance(given, ModelFiles)
        granted = replace(settings, time_limit=settings.time_limit + self.early_stop_s)
        seconds = min(granted.time_limit, _NO_LIMIT_S)
        values = {
            "time_limit": f"{seconds:.15g}",
            "whole_seconds": str(math.ceil(seconds)),
            "memory_mb": str(settings.memory_limit // MIB),
            "seed": str(settings.seed),
        }
        call = Call(self.arguments, {"mps": given.model, "aux": given.aux}, values, granted)
        execution = self._find().execute(call)
        log, report = self.mask(execution.output.decode(errors="replace")), execution.report
        outcome = replace(
            self._interpret(log, report),
            solve_s=report.wall_s,
            cpu_s=report.cpu_s,
            peak_mb=report.peak_mb,
        )
        if outcome.values and is_positional(outcome.values):  # No exported name looks like that.
            from bench.mps_export.reading import read_program

            named = by_name(outcome.values, read_program(given))
            outcome = replace(outcome, values=named or outcome.values)
        read = self.read_progress
        outcome = with_progress(outcome, read(log, report.wall_s, report.cpu_s) if read else ())
        return Run(outcome, execution.command, log).within(settings.time_limit)

    def _interpret(self, log: str, report: Report) -> Outcome:
        # A wrapper script reports its child's death by signal N as the status 128 + N.
        status = 128 - report.exit_status if 128 < report.exit_status <= 192 else report.exit_status
        cut_off = bool(report.stopped_for) or status < 0
        try:
            reported = self.read(log.rpartition("\n")[0] if cut_off else log)
        except InputError as error:
            reported = Outcome(Status.ERROR, reason=str(error))
        if not cut_off and reported.status is not Status.ERROR:
            return reported

        # It may have been in the middle of printing its solution, so no part of one is kept.
        if report.stopped_for == "time":
            reason = "killed for running past the limit"
            kept = Outcome(
                Status.TIME_LIMIT, bound=reported.bound, effort=reported.effort, reason=reason
            )
            return replace(kept, bound_error=reported.bound_error)
        if report.stopped_for == "memory" or NO_MEMORY.search(log[-2000:]):
            return Outcome(Status.OUT_OF_MEMORY, reason="passed the memory limit")
        causes = [describe_exit(status) if status else "", reported.reason]
        return Outcome(Status.ERROR, reason=": ".join(filter(None, causes)), signal=max(-status, 0))

    def read(self, log: str) -> Outcome:
        """What the log says, with the precision of its objective and its bound."""
        return with_accuracy(self.read_log(log), self.precision, self.gap)

    def _find(self) -> Binary | Image:
        if path := os.environ.get(self.variable) or self.binary:
            return self.layout.binary(Path(path))
        try:
            return find_image(self.image, self.program, self.layout.licence)
        except SolverError as error:
            if self.on_path and (path := shutil.which(self.on_path)):
                return self.layout.binary(Path(path))
            if self.how_to_get and isinstance(error, NotInstalled):
                raise SolverError(self.how_to_get) from None
            raise
