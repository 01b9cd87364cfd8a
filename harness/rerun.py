"""The grid and the solvers of a stored comparison, from its folder alone."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from bench.common.errors import InputError
from bench.harness.grids.case import Case, KnownOptimum
from bench.harness.grids.named import Grid
from bench.harness.grids.properties import CLASS
from bench.harness.grids.stored_origin import possible_origins
from bench.harness.store.definitions import DEFINITIONS, read_definitions
from bench.harness.store.folder import instance_folder
from bench.harness.store.manifest import (
    CERTIFICATE,
    InstanceEntry,
    Manifest,
    is_proven_here,
)
from bench.harness.store.misread import SET_ASIDE
from bench.harness.store.results import Results
from bench.solvers.catalog import find_solvers, users_solvers
from bench.solvers.interface import Solver
from bench.solvers.searches import search_of_name
from bench.solvers.users import command_of, solver_from_definition

Consent = Callable[[str], bool]
"""Is shown the commands of stored solvers, and says whether they may be run."""

_MOST_REPEATS = 1000


@dataclass(frozen=True)
class Options:
    """What a comparison uses where the user says nothing."""

    repeats: int = 1
    permutations: int = 1
    jobs: int = 1
    memory_limit: int | None = None
    backend: str = "auto"
    certify: bool = False


def stored_options(stored: Results | None) -> Options:
    """Those of a stored comparison, with no more jobs than there are cores here."""
    if stored is None:
        return Options()
    manifest, runs = stored.manifest, stored.records
    return Options(
        min(max((run.repeat for run in runs), default=1), _MOST_REPEATS),
        min(max((run.permutation for run in runs), default=0) + 1, _MOST_REPEATS),
        max(1, min(manifest.limits.jobs, len(os.sched_getaffinity(0)))),
        manifest.limits.memory_bytes,
        _backend(manifest),
        any(e.proof or e.optimum_source == CERTIFICATE for e in manifest.instances.values()),
    )


def stored_grid(stored: Results) -> Grid:
    """Its cases read the folder's copies of their files."""
    manifest, cases, unread = stored.manifest, [], []
    for name, entry in manifest.instances.items():
        if name.endswith(SET_ASIDE):
            continue
        given = instance_folder(stored.folder.absolute(), name) / "given"
        its_class = str(entry.properties.get(CLASS, ""))
        found = (
            Case(name, o, _known(entry), (), its_class) for o in possible_origins(given, entry)
        )
        if case := next((case for case in found if case.digest() == entry.digest), None):
            cases.append(case)
        else:
            unread.append(f"{stored.folder}: it lacks the files of {name!r}, or they have changed")
    if not cases:
        raise InputError(unread[0] if unread else f"{stored.folder}: it has no instance")
    solvers, time_limit = tuple(manifest.solvers), manifest.limits.time_s
    return Grid(
        manifest.title, tuple(cases), solvers, time_limit, manifest.baseline, unread=tuple(unread)
    )


def _known(entry: InstanceEntry) -> KnownOptimum | None:
    """What was proven is proven again."""
    if not entry.optimum_source or is_proven_here(entry):
        return None
    return KnownOptimum(entry.optimum, entry.optimum_source, entry.optimum_error)


def stored_solvers(
    folder: Path, names: Sequence[str], solver_files: Sequence[Path], consent: Consent
) -> list[Solver]:
    """The named solvers. A folder may be anyone's, so those that it defines need consent."""
    own = users_solvers(solver_files) if solver_files else {}
    definitions, where = read_definitions(folder), folder / DEFINITIONS
    defined = {
        name: solver_from_definition(name, definitions.get(name, ""), where)
        for name in names
        if name not in own and not search_of_name(name)
    }
    commands = "\n".join(f"{name}: {command_of(solver)}" for name, solver in defined.items())
    if defined and not consent(commands):
        raise InputError(
            f"{folder}: its own solvers were not run. Agree with --trust, or name their"
            f" --solver-file. They would run {commands.replace(chr(10), '; and ')}"
        )
    others = find_solvers([name for name in names if name not in defined], solver_files)
    solvers = {solver.name: solver for solver in others} | defined
    return [solvers[name] for name in names]


def _backend(manifest: Manifest) -> str:
    """The choice of back end that gives the solvers which have a choice what they had."""
    solvers = manifest.solvers.items()
    used = " ".join(entry.backend for name, entry in solvers if search_of_name(name) == "od-bbc")
    has_gurobi, has_scip = "Gurobi" in used, "SCIP" in used
    return "auto" if has_gurobi == has_scip else "gurobi" if has_gurobi else "scip"
