"""Validating a solver. The harness is loaded on first use."""

from pathlib import Path
from typing import TYPE_CHECKING

from bench.api.options import (
    Bytes,
    Names,
    OneSolver,
    PathLike,
    Paths,
    Seconds,
    count_from,
    names_from,
    paths_from,
    seconds_from,
    settings_from,
    solver_from,
)
from bench.common.errors import InputError
from bench.common.files import make_folder, write_text
from bench.harness.running.own_process import in_own_process

if TYPE_CHECKING:
    from bench.harness.validation.campaign import Validation


def validate(
    solver: OneSolver,
    *,
    cases: int | None = None,
    time_budget: Seconds = None,
    seed: int = 0,
    families: Names = None,
    instances: Paths = None,
    replay: PathLike | None = None,
    shrink: int = 2,
    out: PathLike | None = None,
    junit: PathLike | None = None,
    build: str = "",
    time_limit: Seconds = None,
    memory_limit: Bytes = None,
    jobs: int = 1,
    backend: str = "auto",
    solver_files: Paths = None,
    certify: bool = False,
) -> "Validation":
    """Looks for a solver's faults and their causes, as `bench validate` does.

    `solver` is a name, or a Python function as `compare` takes it.
    """
    from bench.harness.validation import campaign

    if sum(source is not None for source in (families, instances, replay)) > 1:
        raise InputError("give only one of families, instances and replay")
    if replay is not None and cases is not None:
        raise InputError("a replay runs every stored case, so it takes no number of cases")
    if instances is not None and not (instances := paths_from(instances)):
        raise InputError("the list of instances is empty")
    if certify and instances is None:
        raise InputError("certify is for instances; generated cases have an exact reference")
    plan = campaign.Campaign(
        solver=solver_from(solver, solver_files),
        settings=settings_from(time_limit, memory_limit, backend, default_s=10),
        families=None if families is None else names_from(families, "families"),
        instances=paths_from(instances),
        replay=None if replay is None else Path(replay),
        cases=None if cases is None else _at_most("cases", cases, 1, campaign.MOST_CASES),
        time_budget=seconds_from("the time budget", time_budget),
        seed=_at_most("seed", seed, 0, 2**32 - 1),
        most_shrunk=count_from("shrink", shrink, least=0),
        jobs=count_from("jobs", jobs),
        out=None if out is None else Path(out),
        build=build,
        certify=certify,
    )
    if junit is not None and Path(junit).is_dir():
        raise InputError(f"{junit}: is a folder, and JUnit XML needs the name of a file")
    validation = in_own_process(campaign.validate, plan)
    if junit is not None:
        make_folder(Path(junit).parent)
        write_text(Path(junit), validation.as_junit())
    return validation


def _at_most(what: str, value: int, least: int, most: int) -> int:
    if (count := count_from(what, value, least)) > most:
        raise InputError(f"{what} must be at most {most:,}, not {count:,}")
    return count
