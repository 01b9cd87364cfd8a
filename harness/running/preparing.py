"""What is settled once for an instance, off every solver's clock: D0, the reference, the files."""

from dataclasses import dataclass, replace
from pathlib import Path

from bench.common.errors import InputError, SolverError
from bench.common.files import make_folder
from bench.harness.grids.case import Case
from bench.harness.judging.known_solutions import unverified, verified
from bench.harness.prepared import (
    PreparedInstance,
    PreparedProblem,
    export_folder,
    exported_files,
    load_instance,
)
from bench.harness.store.manifest import (
    CERTIFICATE,
    InstanceEntry,
    is_proven_here,
)
from bench.mmclbp.problem import Problem
from bench.mps_export.model_files import Dialect
from bench.mps_export.remarks import READING, Remarks
from bench.solvers.outcome import Status
from bench.solvers.settings import Settings

LEAST_ALLOWANCE_S = 600


@dataclass(frozen=True)
class Settled:
    """What preparing an instance gave. With no `entry`, the one notice says what is wrong."""

    entry: InstanceEntry | None
    notices: list[str]


@dataclass(frozen=True)
class Preparation:
    """The job that prepares one instance. `entry` is what an earlier command has settled of it.

    `exports` is the number of orders in which its files are needed.
    """

    case: Case
    folder: Path
    entry: InstanceEntry | None
    exports: int
    certify: bool
    time_limit: float

    def __str__(self) -> str:
        return f"preparing {self.case.name}"

    @property
    def needed(self) -> bool:
        entry = self.entry
        if entry is None or entry.least_cost is None or unverified(self.case, entry):
            return True
        # An entry of the first reading also lacks the properties and the exact reference.
        return entry.reading < READING or self._lacks_files() or self._lacks_certificate(entry)

    def __call__(self) -> Settled:
        d0, remarks = self.entry.d0 if self.entry else None, Remarks()
        try:
            prepared = load_instance(self.case.origin, d0, self._allowance, remarks)
        except InputError as error:
            if not self.case.paths:  # A grid that names a faulty file is itself at fault.
                raise
            return Settled(None, [str(error)])
        return Settled(self._settle(prepared), remarks.notices)

    def _settle(self, prepared: PreparedInstance) -> InstanceEntry:
        # What is there may have been made from another instance of this name, or another reading.
        if self.entry is None:
            for path in self.folder.glob("certificate.*"):
                path.unlink()
        if self.entry is None or self.entry.reading < READING:
            for path in (*self.folder.glob("model.*"), *self.folder.glob("permutation-*/model.*")):
                path.unlink(missing_ok=True)
        self.case.store(self.folder / "given")
        entry = self.entry
        if entry is None or (entry.m is None and entry.reading < READING):
            entry = replace(
                prepared.entry(self._allowance),
                digest=self.case.digest(),
                seed=self.case.seed,
                side=self.case.side,
                incumbent=entry.incumbent if entry else None,
            )
        entry = replace(
            entry, least_cost=prepared.least_cost, reading=READING, properties=prepared.properties
        )
        if solution := unverified(self.case, entry):
            entry = replace(entry, incumbent=verified(prepared.program, solution, self._allowance))
        for permutation in range(self.exports):
            prepared.export(self.folder, permutation)
        if self._lacks_certificate(entry) and isinstance(prepared, PreparedProblem):
            entry = self._certified(entry, prepared.problem)
        return entry

    @property
    def _allowance(self) -> float:
        return max(self.time_limit, LEAST_ALLOWANCE_S)

    def _exported(self, orders: int) -> list[Path]:
        folders = [export_folder(self.folder, permutation) for permutation in range(orders)]
        pairs = [exported_files(folder, dialect) for folder in folders for dialect in Dialect]
        return [path for files in pairs for path in (files.model, files.aux)]

    @property
    def _certificate(self) -> Path:
        return self.folder / "certificate.json"

    def _lacks_files(self) -> bool:
        copies = self.case.stored_in(self.folder / "given").files.values()
        return not all(map(Path.exists, [*copies, *self._exported(self.exports)]))

    def _lacks_certificate(self, entry: InstanceEntry) -> bool:
        return self.certify and entry.m is not None and not is_proven_here(entry)

    def _certified(self, entry: InstanceEntry, problem: Problem) -> InstanceEntry:
        from bench.solvers import hitting_set
        from bench.solvers.certificate import check_certificate, write_certificate

        outcome = hitting_set.solve(problem, Settings(self._allowance, certify=True))
        if outcome.status is not Status.OPTIMAL:
            return entry
        make_folder(self.folder)
        write_certificate(self._certificate, problem, outcome)
        checked = check_certificate(self._certificate, problem.instance, time_limit=self._allowance)
        if not checked.valid:
            raise SolverError(f"its certificate was not confirmed: {checked.reason}")
        return replace(
            entry, optimum=checked.objective, optimum_source=CERTIFICATE, optimum_error=0
        )
