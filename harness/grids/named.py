"""The named grids: which instances, solvers and time limit make sense together."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path

from bench.harness.grids.case import Case
from bench.mmclbp.source import Source

_TAILORED = ("od-bbc", "od-milp", "enumeration", "hitting-set")
GENERAL_PURPOSE = ("icut", "icut-hc", "kkt", "generic", "mibs", "hcpp")
EVERY_SOLVER = (*_TAILORED, "icut-hc", "generic", "mibs", "hcpp")
DEFAULT_TIME_LIMIT = 600.0


@dataclass(frozen=True)
class Grid:
    """Instances, with the solvers and the time limit that suit them.

    Solvers that are `chosen` were asked for by name, and must be there. `unread` says why a user's
    files give no instance, and `archives` has the folder that each archive was unpacked to.
    """

    name: str
    cases: tuple[Case, ...]
    solvers: tuple[str, ...]
    time_limit: float = DEFAULT_TIME_LIMIT
    baseline: str = ""
    chosen: bool = False
    unread: tuple[str, ...] = ()
    archives: Mapping[Path, Path] = field(default_factory=dict)


def _cases(
    sizes: Iterable[tuple[int, int]],
    seeds: int,
    budgets: Iterable[float | None] = (None,),
    betas: Iterable[float | None] = (None,),
) -> tuple[Case, ...]:
    sources = [
        Source(m=m, n=n, seed=seed, budget=budget, beta=beta)
        for (m, n), budget, beta, seed in product(sizes, budgets, betas, range(seeds))
    ]
    return tuple(Case(source.name, source) for source in sources)


_MAIN = _cases(
    [
        *product((20, 25), (5_000, 10_000, 20_000, 30_000, 50_000)),
        *product((35,), (5_000, 10_000, 20_000)),
    ],
    5,
)
_STUDY = _cases([(20, 20_000), (25, 20_000), (35, 10_000)], 3)
_SENSITIVITY = (
    *_cases([(25, 10_000)], 3, betas=(0.6, 0.7, 0.8, 0.9)),
    *_cases([(25, 10_000)], 3, budgets=(5.0, 7.0, 12.0, 17.0)),
)
_SCALE = _cases(product((20, 25, 35), range(100_000, 300_001, 50_000)), 3)
_SPARSE = tuple(
    Case(source.name, source)
    for m, side, budget in (
        (40, 100, 6),
        (60, 100, 8),
        (60, 100, 12),
        (100, 100, 10),
        (200, 200, 15),
    )
    for source in (Source(m=m, n=10_000, seed=s, side=side, budget=float(budget)) for s in range(3))
)
_HOUR = 3600.0

GRIDS = {
    grid.name: grid
    for grid in (
        Grid("small", _cases(product((6, 8, 10), (25, 50, 100)), 1), EVERY_SOLVER, 60.0),
        Grid(
            "validation",
            _cases([(5, 20), (6, 25), (7, 30), (8, 40), (10, 50)], 3),
            EVERY_SOLVER,
            60.0,
        ),
        Grid("paper", _cases(product((10, 15, 20), (50, 500, 5_000)), 1), EVERY_SOLVER, 600.0),
        Grid("main", _MAIN, ("od-bbc", "hitting-set"), _HOUR),
        Grid("scale", _SCALE, ("od-bbc", "hitting-set"), _HOUR),
        Grid("frontier", _cases(product((40, 50, 60, 70), (10_000,)), 3), ("hitting-set",), _HOUR),
        Grid("sparse", _SPARSE, ("hitting-set",), 30.0),
        Grid("coefficients", _STUDY, ("od-bbc", "od-bbc-nogood"), _HOUR),
        Grid("separation", _STUDY, ("od-bbc", "od-bbc-lp"), _HOUR),
        Grid("degeneracy", _MAIN, ("od-bbc", "od-bbc-degeneracy"), _HOUR),
        Grid("breakdown", _STUDY, ("od-bbc",), _HOUR),
        Grid("sensitivity", _SENSITIVITY, ("od-bbc", "hitting-set"), _HOUR),
    )
}
