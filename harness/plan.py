"""The plan of a comparison, and how it follows from the grid and solvers that a user names."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path

from bench.common.errors import InputError
from bench.harness.grids.case import Case
from bench.harness.grids.grid_file import find_grid
from bench.harness.grids.instance_files import readable_files
from bench.harness.grids.instance_names import named_for, without_copies
from bench.harness.grids.known_optima import with_known_optima
from bench.harness.grids.named import Grid
from bench.harness.grids.selection import selected, with_classes
from bench.harness.grids.unpacking import unpacked
from bench.harness.grids.where import parse_where
from bench.harness.rerun import stored_grid
from bench.harness.running.slurm_options import Cluster
from bench.harness.store.folder import slug
from bench.harness.store.manifest import Limits
from bench.harness.store.results import Results
from bench.solvers.catalog import find_solvers, users_solvers
from bench.solvers.interface import Solver
from bench.solvers.settings import Settings

DEFAULT_BASELINE = "od-bbc"
_RESULTS = Path("results")


@dataclass(frozen=True, kw_only=True)
class Plan:
    """What one comparison is to run.

    `required` solvers were asked for by name. Those in `redo` lose their stored runs. `unread` and
    `archives` are those of the grid. `take_over` is a result folder with a shorter time limit.
    """

    title: str
    folder: Path
    cases: Sequence[Case]
    solvers: Sequence[Solver]
    settings: Settings
    required: Collection[str] = ()
    redo: Collection[str] = ()
    baseline: str = ""
    repeats: int = 1
    permutations: int = 1
    jobs: int = 1
    certify: bool = False
    proof_limit: float | None = None
    cluster: Cluster | None = None
    take_over: Path | None = None
    unread: Sequence[str] = ()
    archives: Mapping[Path, Path] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name in set(self.redo) - {solver.name for solver in self.solvers}:
            raise InputError(f"--redo names {name!r}, which is not among the solvers to run")

    @property
    def limits(self) -> Limits:
        partition = self.cluster.partition if self.cluster else ""
        return Limits(self.settings.time_limit, self.settings.memory_limit, self.jobs, partition)

    def runs(self) -> Iterator[tuple[int, int, Case, Solver]]:
        """The repeat, permutation, case and solver of each run."""
        repeats, permutations = range(1, self.repeats + 1), range(self.permutations)
        return product(repeats, permutations, self.cases, self.solvers)

    def baseline_among(self, solvers: Collection[str], stored: str) -> str:
        choices = (self.baseline, DEFAULT_BASELINE, stored, *solvers)
        return next(name for name in choices if name in solvers)

    def select(self, results: Results) -> Results:
        """The runs that were asked for, and the baseline's."""
        manifest = results.manifest
        names = [solver.name for solver in self.solvers]
        names = names if manifest.baseline in names else [manifest.baseline, *names]
        instances = {
            case.name: manifest.instances[case.name]
            for case in self.cases
            if case.name in manifest.instances
        }
        solvers = {name: manifest.solvers[name] for name in names}
        records = [r for r in results.records if r.instance in instances and r.solver in solvers]
        return Results(
            results.folder, replace(manifest, solvers=solvers, instances=instances), records
        )


@contextmanager
def choose_grid(
    name: str | None,
    instances: Sequence[Path],
    optima: Path | None,
    out: Path | None = None,
    on_cluster: bool = False,
    where: str = "",
    stored: Results | None = None,
) -> Iterator[tuple[Grid, Path]]:
    """The grid and its result folder. Archives stay unpacked until the block ends.

    The grid has a `name`, is made of `instances`, or is that of a `stored` comparison.
    """
    if (name is not None) + bool(instances) + (stored is not None) != 1:
        raise InputError("give either --grid NAME|FILE or --instances PATH..., or --rerun DIR")
    condition = parse_where(where) if where else None
    if stored is not None:
        if out is None or out.resolve() == stored.folder.resolve():
            raise InputError("--rerun needs another folder as --out")
        if optima is not None:
            raise InputError("--rerun takes the optima that the folder has, and no --optima")
        grid = stored_grid(stored)
        yield selected(grid, condition, out) if condition else grid, out
        return
    # A cluster's nodes see the result folder, but not this machine's temporary folder.
    with unpacked(instances, (out or _RESULTS) if on_cluster else None) as folders:
        grid = readable_files(instances, folders) if name is None else find_grid(name)
        folder = out or _RESULTS / slug(grid.name)
        cases = named_for(folder, grid.cases) if name is None else grid.cases
        unread = list(grid.unread)
        cases = without_copies(with_known_optima(cases, optima, unread if name is None else None))
        grid = with_classes(replace(grid, cases=cases, unread=tuple(unread)), optima)
        yield selected(grid, condition, folder) if condition else grid, folder


def choose_solvers(
    grid: Grid, chosen: Sequence[Solver], baseline: str, solver_files: Sequence[Path]
) -> tuple[list[Solver], set[str]]:
    """The solvers, and the names of those that must be able to run.

    A user's own solvers join the defaults wherever general-purpose ones are among them.
    """
    required = [solver.name for solver in chosen] or list(grid.solvers if grid.chosen else ())
    names = required or list(grid.solvers)
    if not required and "generic" in names:
        names += users_solvers(solver_files)
    elif solver_files:
        users_solvers(solver_files)  # A file that is named is never passed over in silence.
    solvers = list(chosen) or find_solvers(names, solver_files)
    if baseline and baseline not in names:
        solvers = [*find_solvers([baseline], solver_files), *solvers]
    return solvers, {*required, baseline} - {""}
