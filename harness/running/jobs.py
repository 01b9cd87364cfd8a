"""The job that makes one run: a solver on an instance, with its answer checked."""

from dataclasses import dataclass, replace
from pathlib import Path

from bench.common.errors import SolverError
from bench.common.files import make_folder, write_text
from bench.harness.grids.case import Case
from bench.harness.prepared import export_folder, load_instance
from bench.harness.running.machine import this_machine
from bench.harness.store.consistency import differences
from bench.harness.store.folder import instance_folder, slug, store_run
from bench.harness.store.manifest import InstanceEntry, Machine
from bench.harness.store.record import Record
from bench.solvers.interface import Solver
from bench.solvers.logs.solution_files import Solution, solution_beside, write_solution
from bench.solvers.outcome import Outcome
from bench.solvers.settings import Settings


@dataclass(frozen=True)
class RunJob:
    """One run. It stores its record too, so that is safe even if the command has died meanwhile."""

    folder: Path
    case: Case
    instance: InstanceEntry
    solver: Solver
    build: str
    repeat: int
    permutation: int
    settings: Settings
    machine: Machine

    def __str__(self) -> str:
        return f"{self.solver.name} on {self.case.name}"

    def __call__(self) -> Record:
        if changes := differences(self.machine, this_machine()):
            raise SolverError(f"it was sent to another kind of machine ({changes})")
        if self.solver.fingerprint() != self.build:
            raise SolverError("the solver has changed since the command began")

        name, time_limit = self.case.name, self.settings.time_limit
        home = instance_folder(self.folder, name)
        origin = self.case.stored_in(home / "given").origin
        prepared = load_instance(origin, self.instance.d0, time_limit)
        settings = replace(self.settings, seed=self.permutation)
        run = prepared.run(self.solver, export_folder(home, self.permutation), settings)
        record = prepared.record(name, self.solver, run.outcome, time_limit)
        record = placed(record, self.instance, self.repeat, self.permutation)

        stem = f"logs/{slug(name)}/{slug(self.solver.name)}.{record.number}"
        make_folder((self.folder / stem).parent)
        write_text(self.folder / f"{stem}.command", run.command + "\n")
        write_text(self.folder / f"{stem}.log", run.log)
        self._keep_solution(run.outcome, solution_beside(self.folder / f"{stem}.log"))
        record = replace(record, log=f"{stem}.log")
        store_run(self.folder, record)
        return record

    def _keep_solution(self, outcome: Outcome, path: Path) -> None:
        """That of a general program, in the user's names, for `bench verify`."""
        path.unlink(missing_ok=True)
        if outcome.values is not None and self.instance.m is None:
            solution = Solution(
                outcome.status,
                None if outcome.objective is None else float(outcome.objective),
                outcome.values,
                self.solver.precision,
                self.solver.tolerance,
                outcome.objective_error,
            )
            write_solution(path, solution)


def placed(record: Record, instance: InstanceEntry, repeat: int, permutation: int) -> Record:
    m, n, seed = instance.m, instance.n, instance.seed
    return replace(record, m=m, n=n, seed=seed, repeat=repeat, permutation=permutation)
