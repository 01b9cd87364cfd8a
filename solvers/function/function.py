"""The adapter for a Python function: load it off the clock, call it, and read what it returns."""

import hashlib
import inspect
import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from importlib import import_module

from bench.common.errors import SolverError
from bench.mmclbp.problem import Problem
from bench.mps_export.model_files import Dialect, ModelFiles
from bench.mps_export.precision import EXACT, Precision
from bench.mps_export.tolerances import MIP_TOLERANCE
from bench.solvers.built_in import digest_of_code
from bench.solvers.function.answer import number, outcome_of
from bench.solvers.function.targets import Function, Named, Pickled, innermost
from bench.solvers.interface import Identity, Run
from bench.solvers.outcome import Outcome, Status
from bench.solvers.runtime.forked import run_function
from bench.solvers.runtime.ownership import owner, set_owner
from bench.solvers.searches import search_in_python, search_of_program
from bench.solvers.settings import Settings
from bench.solvers.sources import digest_of_files, listed_files
from bench.solvers.stated_accuracy import Gap, with_accuracy

_READING = "bench.mps_export.reading"


@dataclass(frozen=True)
class PythonFunction:
    """A user's general-purpose solver, called as `function(program, time_limit, **options)`.

    As for every other solver, reading the model's files is on its clock.
    """

    name: str
    summary: str
    target: Named | Pickled
    options: Mapping[str, object] = field(default_factory=dict, hash=False)
    sources: tuple[str, ...] = ()
    version: str = ""
    precision: Precision = EXACT
    tolerance: float = MIP_TOLERANCE
    gap: Gap = field(default_factory=Gap)
    stated_search: str = ""
    definition: str = field(default="", repr=False)

    dialect = Dialect.NAME
    dialects = (Dialect.NAME,)
    reads_interdiction = False

    @property
    def search(self) -> str:
        return self.stated_search or self._built_in or search_of_program(self.target.module)

    def preload(self) -> None:
        for module in (_READING, "bench.solvers.function.contents"):
            import_module(module)

    def identify(self, backend: str) -> Identity:
        """Loads the function in a process of its own, and checks that it takes its arguments."""

        def check(settings: Settings) -> Outcome:
            try:
                function = self.target.load()
            except (Exception, SystemExit) as error:
                cause = f"cannot be loaded ({type(error).__name__}: {error})"
                return Outcome(Status.ERROR, reason=cause)
            if cause := _mismatch(function, self._keywords(function, settings)):
                return Outcome(Status.ERROR, reason=cause)
            return Outcome(Status.OPTIMAL)

        outcome, _ = run_function(check, _stand_apart, Settings(300), may_start_processes=True)
        if outcome.status is not Status.OPTIMAL:
            raise SolverError(f"{self.target}: {outcome.reason}")
        return Identity(self.version)

    def fingerprint(self) -> str:
        files = [*self.target.files(), *listed_files(self.sources)]
        parts = [self.target.digest, digest_of_files(files), sorted(self.options.items())]
        parts += [repr(self.precision), repr(self.tolerance), repr(self.gap)]
        parts += [digest_of_code()] if self._built_in else []
        return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]

    def run(self, given: Problem | ModelFiles, settings: Settings) -> Run:
        assert isinstance(given, ModelFiles)
        self.preload()
        loaded: list[Function] = []

        def warm_up() -> None:
            _stand_apart()
            loaded.append(self.target.load())
            _import_ahead(loaded[0])

        outcome, log = run_function(
            lambda watched: self._solve(loaded[0], given, watched),
            warm_up,
            settings,
            may_start_processes=True,
        )
        outcome = with_accuracy(outcome, self.precision, self.gap)
        options = "".join(f", {key}={value!r}" for key, value in self.options.items())
        command = f"{self.target}(program, {settings.time_limit:g}{options})"
        return Run(outcome, command, log).within(settings.time_limit)

    def _solve(self, function: Function, files: ModelFiles, settings: Settings) -> Outcome:
        read = import_module(_READING).read_program(files)
        names = tuple(settings.own_names.get(name, name) for name in read.column_names)
        program = replace(read, column_names=names)
        costs = replace(program, objective=program.objective.copy())  # It may edit its arrays.
        answer = function(program, settings.time_limit, **self._keywords(function, settings))
        return outcome_of(answer, costs, read.column_names)

    def _keywords(self, function: Function, settings: Settings) -> dict[str, object]:
        """Its options, and `seed` and `progress` if it has such parameters and leaves them open."""
        offered = {"seed": settings.seed, "progress": _reporter(settings)}
        bound = function.keywords if isinstance(function, partial) else {}
        taken: set[str] = set()
        with suppress(TypeError, ValueError):  # A compiled function may have no signature.
            taken = inspect.signature(function).parameters.keys() - bound.keys()
        return {key: offered[key] for key in offered.keys() & taken} | dict(self.options)

    @cached_property
    def _built_in(self) -> str:
        """The search of the built-in solver that it calls, if it calls one."""
        words = {*self.target.words, *(x for x in self.options.values() if isinstance(x, str))}
        try:
            texts = [
                f.read_text(errors="replace") for f in self.target.files() if f.suffix == ".py"
            ]
        except (OSError, SolverError):  # `identify` and `fingerprint` will say why.
            texts = []
        return search_in_python(texts, words)


def _reporter(settings: Settings) -> Callable[..., None]:
    last = Outcome(Status.TIME_LIMIT)

    def progress(objective: float | None = None, bound: float | None = None) -> None:
        nonlocal last
        objective, bound = number("objective", objective), number("bound", bound)
        objective = last.objective if objective is None else objective
        bound = last.bound if bound is None else bound
        if (objective, bound) != (last.objective, last.bound) and settings.watch is not None:
            settings.watch(last := Outcome(Status.TIME_LIMIT, objective, bound))

    return progress


def _mismatch(function: object, keywords: Mapping[str, object]) -> str:
    """Why the function cannot be called with its arguments, or nothing."""
    if not callable(function):
        return "is not a function"
    with suppress(ValueError):
        try:
            inspect.signature(function).bind(None, None, **keywords)
        except TypeError as error:
            call = ", ".join(["program", "time_limit", *(f"{key}=..." for key in keywords)])
            return f"cannot be called with ({call}): {error}"
    return ""


def _stand_apart() -> None:
    """The function reads no terminal, and if it calls bench, that clears away only its own."""
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    set_owner(f"{owner()}-{os.getpid()}")


def _import_ahead(function: Function) -> None:
    """Takes the imports in the function's own body off the clock. It will meet any failure."""
    from bench.solvers.function.contents import imported_by

    if code := getattr(innermost(function), "__code__", None):
        for module in imported_by(code):
            with suppress(Exception):
                import_module(module)
