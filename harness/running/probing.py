"""Finding out which solvers can run on a machine, and in which version."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from bench.common.errors import SolverError
from bench.common.notices import notify
from bench.harness.running.executor import Executor
from bench.harness.running.machine import this_machine
from bench.harness.store.manifest import Machine, SolverEntry
from bench.solvers.interface import Solver


@dataclass(frozen=True)
class _Probe:
    """The job that identifies the machine and the solvers. On a cluster it runs on a node."""

    solvers: Sequence[Solver]
    backend: str

    def __str__(self) -> str:
        return "looking for the solvers"

    def __call__(self) -> tuple[Machine, dict[str, SolverEntry], list[str]]:
        return this_machine(), *identify_all(self.solvers, self.backend)


def probe(
    executor: Executor, solvers: Sequence[Solver], backend: str, required: Collection[str]
) -> tuple[Machine, dict[str, SolverEntry]]:
    """The executor's machine and solvers. Raises if one of the `required` cannot run."""
    [(_, found)] = executor.run([_Probe(solvers, backend)], lambda _: None)
    if isinstance(found, Exception):
        raise found
    machine, entries, notices = found
    for name, entry in entries.items():
        if entry.missing and name in required:
            raise SolverError(f"{name} cannot run: {entry.missing}")
    for notice in notices:
        notify(notice)
    return machine, entries


def identify_all(
    solvers: Iterable[Solver], backend: str
) -> tuple[dict[str, SolverEntry], list[str]]:
    """The solvers' entries by name, and their notices for the user, each once."""
    entries, notices = {}, {}
    for solver in solvers:
        try:
            found, build = solver.identify(backend), solver.fingerprint()
        except SolverError as error:
            entries[solver.name] = SolverEntry(missing=str(error), search=solver.search)
        else:
            entries[solver.name] = SolverEntry(
                found.version, found.backend, found.image_digest, build, search=solver.search
            )
            notices[found.notice] = True
    return entries, [notice for notice in notices if notice]
