"""Proving a general program's optimum, off every solver's clock."""

import io
import time
from collections.abc import Mapping, Sequence
from contextlib import redirect_stderr, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from bench.common.errors import InputError, SolverError
from bench.harness.grids.case import Case
from bench.harness.judging.certificates import ProgramCheck, with_certificate
from bench.harness.judging.checking import check_time_limit
from bench.harness.prepared import PreparedProgram, load_instance
from bench.harness.running.progress_line import status_line
from bench.harness.store.finding import Finding
from bench.harness.store.folder import instance_folder
from bench.harness.store.manifest import (
    CERTIFICATE,
    EXACT_REFERENCE,
    InstanceEntry,
    Proof,
)
from bench.harness.store.record import Record
from bench.mps_export.program import BilevelProgram
from bench.solvers.bilevel_certificate.check import Proved, check_certificate
from bench.solvers.logs.solution_files import read_result_json, solution_beside
from bench.solvers.runtime.ownership import temporary_folder
from bench.solvers.settings import Settings

FILE = "certificate.jsonl.gz"

_HEURISTIC_SHARE = 0.1
"""Of the time for a proof, that a solver gets first if no solution is known."""
_MOST_HEURISTIC_S = 60

Values = Mapping[str, float]


def check_program_certificate(path: Path, program: BilevelProgram, time_limit: float) -> Proved:
    with status_line() as show:
        return check_certificate(path, program, time_limit, lambda k: show(f"checked {k:,} lines"))


def certified(
    entry: InstanceEntry, program: BilevelProgram, path: Path, start: Values | None, seconds: float
) -> tuple[InstanceEntry, ProgramCheck]:
    """Writes a certificate if one is reached, checks it, and adds it to the entry."""
    from bench.solvers.prover.prove import prove

    began = time.perf_counter()
    with status_line() as show:

        def watch(steps: int, best: float | None) -> None:
            show(f"proving, {steps:,} steps" + ("" if best is None else f", best {best:.10g}"))

        attempt = prove(program, path, start, seconds, watch)
    proof = Proof(seconds, attempt.obstacle, prove_s=time.perf_counter() - began)
    if not attempt.is_written:
        return replace(entry, proof=proof), ProgramCheck(False, attempt.obstacle)

    began, limit = time.perf_counter(), check_time_limit(seconds)
    proved = check_program_certificate(path, program, limit)
    check_s = time.perf_counter() - began
    if not proved.valid:
        raise SolverError(f"{path}: bench's own certificate is refused ({proved.reason})")
    proof = replace(proof, check_s=check_s, steps=proved.steps, size=path.stat().st_size)
    new = with_certificate(entry, program, proof, proved, limit)
    if entry.optimum_source == EXACT_REFERENCE and new.optimum != entry.optimum:
        raise SolverError("the certificate and the exact reference disagree; please report this")
    return new, ProgramCheck.of(proved, program)


def certified_quietly(
    entry: InstanceEntry, program: BilevelProgram, path: Path, start: Values | None, seconds: float
) -> tuple[InstanceEntry, ProgramCheck]:
    """As `certified`, for a job whose command shows its own progress. It finds a missing start."""
    start = _heuristic_start(program, seconds) if start is None else start
    with redirect_stderr(io.StringIO()):
        return certified(entry, program, path, start, seconds)


def _heuristic_start(program: BilevelProgram, seconds: float) -> Values | None:
    """What our own solver finds in a share of the time for a proof."""
    from bench.solvers.catalog import find_solvers
    from bench.solvers.strongest import strongest_for

    [solver], prepared = find_solvers([strongest_for(program)]), PreparedProgram(program)
    settings = Settings(min(_HEURISTIC_SHARE * seconds, _MOST_HEURISTIC_S))
    with temporary_folder() as folder:
        prepared.export(folder)
        return prepared.run(solver, folder, settings).outcome.values


@dataclass(frozen=True)
class Proving:
    """The job that proves one instance of a comparison, from the best solution of its `runs`."""

    folder: Path
    case: Case
    entry: InstanceEntry
    runs: Sequence[Record]
    time_limit: float

    def __str__(self) -> str:
        return f"proving {self.case.name}"

    @property
    def needed(self) -> bool:
        """A proof that fell short is tried again only with more time."""
        if self.entry.m is not None:
            return False
        if self.entry.optimum_source == CERTIFICATE:
            return not self._path.exists()
        return self.entry.proof is None or self.entry.proof.time_limit < self.time_limit

    def __call__(self) -> InstanceEntry:
        origin = self.case.stored_in(self._path.parent / "given").origin
        program = load_instance(origin, None, self.time_limit).program
        start = self._best_known()
        return certified_quietly(self.entry, program, self._path, start, self.time_limit)[0]

    @property
    def _path(self) -> Path:
        return instance_folder(self.folder, self.case.name) / FILE

    def _best_known(self) -> Values | None:
        sign, given, known = -1 if self.entry.maximize else 1, self.entry.incumbent, self.case.known
        found: list[tuple[float, Values | None]] = []
        if given and given.finding is Finding.FEASIBLE and known and known.solution:
            found.append((sign * (given.cost or 0), known.solution.values))
        for run in self.runs:
            if run.check is Finding.FEASIBLE and run.cost is not None:
                with suppress(InputError):  # Older folders keep no solutions.
                    stored = read_result_json(solution_beside(self.folder / run.log))
                    found.append((sign * run.cost, stored.values))
        return min(found, key=lambda each: each[0], default=(0, None))[1]
