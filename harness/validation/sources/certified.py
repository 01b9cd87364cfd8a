"""The proved answers of real models, against which their rewritings are judged."""

from collections.abc import Mapping
from dataclasses import dataclass

from bench.common.errors import SolverError
from bench.common.notices import notify
from bench.common.text import counted
from bench.harness.judging.certificates import ProgramCheck
from bench.harness.running.executor import Executor
from bench.harness.running.progress import run_with_progress
from bench.harness.running.proving import certified_quietly
from bench.harness.store.manifest import CERTIFICATE, InstanceEntry
from bench.mps_export.program import BilevelProgram
from bench.solvers.runtime.ownership import temporary_folder


@dataclass(frozen=True)
class _Job:
    """Proves one model, or says why it could not."""

    name: str
    program: BilevelProgram
    seconds: float

    def __str__(self) -> str:
        return f"proving {self.name}"

    def __call__(self) -> ProgramCheck | str:
        with temporary_folder() as folder:
            given = InstanceEntry(""), self.program, folder / "certificate"
            entry, check = certified_quietly(*given, None, self.seconds)
        return (
            entry.proof.obstacle if entry.proof and entry.optimum_source != CERTIFICATE else check
        )


def complete_proofs(
    models: Mapping[str, BilevelProgram], executor: Executor, seconds: float
) -> dict[str, ProgramCheck]:
    """By name, for the models whose optimum or infeasibility is proved in that time each."""
    jobs, proofs = [_Job(name, model, seconds) for name, model in models.items()], {}
    for place, found in run_with_progress(executor, jobs, "Proving"):
        if isinstance(found, ProgramCheck):
            proofs[jobs[place].name] = found
        elif not isinstance(found, SolverError):
            notify(f"{jobs[place].name} is not proved, for {found}.")
    notify(f"A certificate is the reference of {len(proofs):,} of {counted(len(jobs), 'model')}.")
    return proofs
