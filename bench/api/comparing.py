"""Running a comparison. The harness is loaded on first use."""

import math
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

from bench.api.comparison import Comparison
from bench.api.options import (
    Bytes,
    Names,
    PathLike,
    Paths,
    Seconds,
    Solvers,
    count_from,
    names_from,
    paths_from,
    seconds_from,
    settings_from,
    solvers_from,
)
from bench.common.errors import InputError
from bench.harness.running.own_process import in_own_process
from bench.mmclbp.instance import Instance
from bench.mmclbp.instance_json import write_instance
from bench.mps_export.model_files import Dialect
from bench.mps_export.program import BilevelProgram
from bench.solvers.runtime.ownership import temporary_folder

Instances: TypeAlias = Paths | Mapping[str, Instance | BilevelProgram]


def compare(
    grid: PathLike | None = None,
    *,
    instances: Instances = None,
    solvers: Solvers = None,
    out: PathLike | None = None,
    baseline: str = "",
    time_limit: Seconds = None,
    memory_limit: Bytes = None,
    repeat: int | None = None,
    jobs: int | None = None,
    backend: str = "auto",
    optima: PathLike | None = None,
    certify: bool = False,
    redo: Names = None,
    solver_files: Paths = None,
    slurm: str | None = None,
    slurm_options: Iterable[str] = (),
    slurm_batch: int | None = None,
    where: str = "",
    permutations: int | None = None,
    rerun: PathLike | None = None,
    trust: bool | Callable[[str], bool] = False,
    take_over: PathLike | None = None,
    proof_limit: Seconds = None,
) -> Comparison:
    """Runs the solvers on a grid or on instances, and checks every answer, as `bench compare` does.

    `instances` are paths, or instances and programs in memory by name. No stored run is repeated.
    With `rerun`, a stored comparison gives whatever is not given here. Its own solvers run only if
    `trust` is true, or is a function that is shown their commands and returns true.
    """
    from bench.harness import compare as comparing
    from bench.harness.judging.stored import read_results
    from bench.harness.plan import Plan, choose_grid, choose_solvers
    from bench.harness.rerun import stored_options, stored_solvers
    from bench.harness.running.slurm_options import cluster_from

    name = None if grid is None else os.fspath(grid)
    table, folder, source = (None if p is None else Path(p) for p in (optima, out, take_over))
    stored = None if rerun is None else read_results(Path(rerun))
    usual, files = stored_options(stored), paths_from(solver_files)
    jobs = None if jobs is None else count_from("jobs", jobs)
    with (
        _as_files(instances) as paths,
        choose_grid(name, paths, table, folder, bool(slurm), where, stored) as (chosen, folder),
    ):
        if stored is not None and (solvers is None or isinstance(solvers, str)):
            names = names_from(solvers) or list(chosen.solvers)
            consent = trust if callable(trust) else lambda _: bool(trust)
            found = stored_solvers(stored.folder, names, files, consent)
            found, required = choose_solvers(chosen, found, baseline, files)
            required, baseline = required if solvers else set(), baseline or chosen.baseline
        else:
            baseline = baseline or (chosen.baseline if stored is None else "")
            found, required = choose_solvers(chosen, solvers_from(solvers, files), baseline, files)
        memory_limit = usual.memory_limit if memory_limit is None else memory_limit
        backend = usual.backend if backend == "auto" else backend
        settings = settings_from(time_limit, memory_limit, backend, chosen.time_limit)
        if math.isinf(settings.time_limit):
            raise InputError("a comparison needs a finite time limit")
        plan = Plan(
            title=chosen.name,
            folder=folder,
            cases=chosen.cases,
            solvers=found,
            settings=settings,
            required=required,
            redo=names_from(redo),
            baseline=baseline,
            repeats=usual.repeats if repeat is None else count_from("repeat", repeat),
            permutations=usual.permutations
            if permutations is None
            else count_from("permutations", permutations),
            jobs=1 if slurm else jobs or usual.jobs,
            certify=certify or usual.certify or proof_limit is not None,
            proof_limit=None if proof_limit is None else seconds_from("the limit", proof_limit),
            take_over=source,
            unread=chosen.unread,
            archives=chosen.archives,
            cluster=cluster_from(slurm, list(slurm_options), jobs, slurm_batch),
        )
        return Comparison(*in_own_process(comparing.compare, plan))


@contextmanager
def _as_files(instances: Instances) -> Iterator[list[Path]]:
    """Instances in memory are written to files, which the result folder then keeps copies of."""
    if isinstance(instances, Instance | BilevelProgram):
        raise InputError('an instance in memory needs a name: give instances={"name": instance}')
    if not isinstance(instances, Mapping):
        yield paths_from(instances)
        return
    from bench.mps_export.writing import write_program

    with temporary_folder() as temporary:
        (folder := temporary / "instances").mkdir()
        paths = []
        for name, instance in instances.items():
            if not str(name) or {"/", "\0"} & {*str(name)}:
                raise InputError(f"the instance's name {name!r} cannot be that of a file")
            if isinstance(instance, Instance):
                paths.append(folder / f"{name}.json")
                write_instance(paths[-1], instance)
            else:
                files = write_program(instance, folder, str(name), [Dialect.INDEX])
                paths.append(files[Dialect.INDEX].model)
        yield paths
