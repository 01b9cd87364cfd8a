"""A solver that is a function in this package."""

import hashlib
import inspect
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from pkgutil import resolve_name

from bench import mmclbp, mps_export, native, solvers
from bench.mmclbp.problem import Problem
from bench.mps_export.model_files import Dialect, ModelFiles
from bench.mps_export.precision import EXACT, Precision
from bench.solvers.interface import Identity, Run
from bench.solvers.outcome import Outcome
from bench.solvers.runtime.forked import run_function
from bench.solvers.searches import search_of_name
from bench.solvers.settings import Settings

BENCH_VERSION = version("bilevel-bench")
_BACKENDS = "bench.solvers.mip.backends"


@dataclass(frozen=True)
class BuiltIn:
    """`function` is "module:name", imported on first use.

    `backend` is "" for a solver without a MIP solver, "scip" for one tied to SCIP, and "chosen"
    for one that follows `Settings.backend`.
    """

    name: str
    summary: str
    function: str
    backend: str = ""
    dialect: Dialect | None = None
    precision: Precision = EXACT
    tolerance: float = 0.0
    definition: str = ""

    @property
    def search(self) -> str:
        return search_of_name(self.name) or self.name

    @property
    def dialects(self) -> tuple[Dialect, ...]:
        return tuple(Dialect) if self.dialect else ()

    @property
    def reads_interdiction(self) -> bool:
        return self.dialect is not None

    @property
    def solve(self) -> Callable[[Problem | ModelFiles, Settings], Outcome]:
        function: Callable[[Problem | ModelFiles, Settings], Outcome] = resolve_name(self.function)
        return function

    def preload(self) -> None:
        resolve_name(self.function)
        digest_of_code()  # Of the code as it is now loaded, whatever happens to the files later.
        if self.backend:
            import_module(_BACKENDS)
            import_module("bench.solvers.mip.scip")
        if self.backend == "chosen":
            with suppress(ImportError):
                import_module("bench.solvers.mip.gurobi")

    def identify(self, backend: str) -> Identity:
        if not self.backend:
            return Identity(BENCH_VERSION)
        self._warm_up(backend)
        backends, choice = import_module(_BACKENDS), self._choose(backend)
        return Identity(BENCH_VERSION, backends.describe(choice), notice=backends.notice(choice))

    def fingerprint(self) -> str:
        return digest_of_code()

    def run(self, given: Problem | ModelFiles, settings: Settings) -> Run:
        outcome, log = run_function(
            partial(self.solve, given), partial(self._warm_up, settings.backend), settings
        )
        return Run(outcome, f"{self.function} with {settings}", log).within(settings.time_limit)

    def _choose(self, backend: str) -> str:
        return backend if self.backend == "chosen" else self.backend

    def _warm_up(self, backend: str) -> None:
        if self.backend:
            import_module(_BACKENDS).warm_up(self._choose(backend))


@cache
def digest_of_code() -> str:
    """A digest of the solvers' code, since a working copy changes without a new version number."""
    sources = [
        path
        for package in (mmclbp, mps_export, solvers)
        for path in sorted(Path(inspect.getfile(package)).parent.rglob("*.py"))
        if path.parent.name not in ("external", "function", "logs")
    ]
    compiled = {path.name: path for folder in native.__path__ for path in Path(folder).glob("*.so")}
    digest = hashlib.sha256()
    for path in (*sources, *(compiled[name] for name in sorted(compiled))):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
