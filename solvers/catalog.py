"""Every solver, by name."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from bench.common.errors import InputError
from bench.mps_export.model_files import Dialect
from bench.solvers.built_in import BuiltIn
from bench.solvers.interface import Solver

if TYPE_CHECKING:
    from bench.solvers.users import Draft

DEFAULT_SOLVER_FILE = Path("solvers.toml")


def _decomposition(name: str, summary: str) -> BuiltIn:
    function = f"bench.solvers.decomposition.variants:{name.replace('-', '_')}"
    return BuiltIn(name, summary, function, "chosen")


def _general(name: str, summary: str, function: str) -> BuiltIn:
    return BuiltIn(name, summary, f"bench.solvers.{function}", "scip", Dialect.NAME)


BUILT_IN = {
    solver.name: solver
    for solver in (
        _decomposition("od-bbc", "the paper's method"),
        _decomposition("od-milp", "its outer loop with the follower as one MILP"),
        BuiltIn("enumeration", "all 2^m blockings", "bench.solvers.enumeration:solve"),
        BuiltIn("hitting-set", "our exact method", "bench.solvers.hitting_set:solve"),
        _general("icut", "general-purpose branch-and-cut", "icut.solver:solve"),
        _general("icut-hc", "icut with hypercube cuts only", "icut.solver:solve_hc"),
        _general("kkt", "for a follower that is a linear program", "kkt.solver:solve"),
        _general("generic", "general-purpose, a second opinion", "generic.solver:solve"),
        _decomposition("od-bbc-nogood", "od-bbc with no-good cuts"),
        _decomposition("od-bbc-lp", "od-bbc with LP separation"),
        _decomposition("od-bbc-degeneracy", "od-bbc with the degeneracy cuts"),
    )
}


def users_solvers(solver_files: Sequence[Path], more: Sequence["Draft"] = ()) -> dict[str, Solver]:
    """The solvers in the given files or, with none given, in `solvers.toml` if there is one.

    `more` come from Python, and take the place of those in `solvers.toml` with the same names.
    """
    from bench.solvers.external.solver_file import drafts_in
    from bench.solvers.users import make_solvers

    drafts = [draft for path in solver_files for draft in drafts_in(path)]
    if not solver_files and DEFAULT_SOLVER_FILE.exists():
        given = {draft.name for draft in more}
        drafts = [draft for draft in drafts_in(DEFAULT_SOLVER_FILE) if draft.name not in given]
    return {**make_solvers([*drafts, *more])}


def all_solvers(
    solver_files: Sequence[Path] = (), more: Sequence["Draft"] = ()
) -> dict[str, Solver]:
    from bench.solvers.external.supported import SUPPORTED

    return {**BUILT_IN, **SUPPORTED, **users_solvers(solver_files, more)}


def find_solvers(
    names: Iterable[str], solver_files: Sequence[Path] = (), more: Sequence["Draft"] = ()
) -> list[Solver]:
    names = list(dict.fromkeys(names))
    is_built_in = not more and set(names) <= set(BUILT_IN)
    known = BUILT_IN if is_built_in else all_solvers(solver_files, more)
    for name in names:
        if name not in known:
            raise InputError(f"unknown solver {name!r}; choose from {', '.join(known)}")
    return [known[name] for name in names]
