"""The traits that a program can have, and the plan by which every pair of them meets."""

from collections.abc import Callable
from functools import cache
from itertools import combinations

from numpy.random import RandomState

from bench.harness.validation.generator import columns, objectives, rows
from bench.harness.validation.generator.draft import Draft

Trait = Callable[[Draft], None]

# The odds that a program has a trait that its plan does not ask for.
_COMMON = 0.22
_USUAL = 0.11
_DEMANDING = 0.05
"""Many solvers refuse such programs or fail on them, which would hide their other faults."""
_DEGENERATE = 0.005
"""These leave little of a program for its other traits to act on."""
_ON_REQUEST = 0.0
"""MPS readers differ on these."""

# In the order in which they are applied.
_ADDING_ROWS: dict[Trait, float] = {
    columns.binary_leader: _COMMON,
    columns.binary_follower: _USUAL,
    columns.continuous_follower: _COMMON,
    columns.continuous_linking: _DEGENERATE,
    rows.variable_bounds: _USUAL,
    rows.leader_rows: _USUAL,
    rows.coupling_rows: _COMMON,
    rows.leader_rows_on_follower: _DEMANDING,
    rows.follower_rows_on_leader: _USUAL,
}
_CHANGING: dict[Trait, float] = {
    columns.unlinked_leader_column: _USUAL,
    columns.unconstrained_follower_column: _DEMANDING,
    rows.singleton_rows: _DEMANDING,
    columns.fixed_columns: _USUAL,
    rows.equality_rows: _COMMON,
    rows.one_signed_rows: _USUAL,
    rows.unit_coefficients: _USUAL,
    rows.ranged_rows: _USUAL,
    rows.big_m: _DEMANDING,
    rows.decimal_coefficients: _USUAL,
    rows.decimal_sides: _USUAL,
    rows.large_coefficients: _DEMANDING,
    rows.scaled_rows: _USUAL,
    columns.empty_columns: _DEMANDING,
    columns.negative_bounds: _USUAL,
    columns.positive_lower_bounds: _USUAL,
    columns.fractional_bounds: _USUAL,
    columns.wide_bounds: _DEMANDING,
    columns.no_upper_bound: _DEMANDING,
    columns.no_lower_bound: _DEMANDING,
    columns.far_bounds: _DEMANDING,
    objectives.follower_ties: _USUAL,
    objectives.zero_follower_objective: _DEGENERATE,
    objectives.zero_leader_objective: _DEGENERATE,
    objectives.decimal_objective: _USUAL,
    objectives.decimal_follower_objective: _USUAL,
    objectives.large_objective: _DEMANDING,
    objectives.large_follower_objective: _DEMANDING,
    columns.unbounded_relaxation: _DEGENERATE,
    columns.unbounded_follower: _DEGENERATE,
    objectives.aligned_objectives: _DEGENERATE,
    objectives.zero_sum: _USUAL,
    columns.unbounded_leader: _DEGENERATE,
    columns.column_scales: _DEMANDING,
    columns.crossed_bounds: _ON_REQUEST,
    rows.contradictory_rows: _DEGENERATE,
    rows.greater_rows: _COMMON,
    rows.repeated_rows: _USUAL,
    rows.free_rows: _DEMANDING,
    rows.empty_rows: _DEMANDING,
    rows.no_linking: _DEGENERATE,
    rows.no_follower_rows: _DEGENERATE,
    rows.no_leader_columns: _DEGENERATE,
    objectives.maximising_follower: _COMMON,
    objectives.maximising_leader: _ON_REQUEST,
    objectives.objective_constant: _ON_REQUEST,
    objectives.mixed_order: _USUAL,
    objectives.unsorted_aux: _USUAL,
    objectives.long_names: _USUAL,
}


def _name(trait: Trait) -> str:
    return trait.__name__.replace("_", "-")


TRAITS = {_name(trait): trait for trait in _ADDING_ROWS | _CHANGING}
ODDS = {_name(trait): odds for trait, odds in (_ADDING_ROWS | _CHANGING).items()}
FIRST_TRAITS = frozenset(map(_name, _ADDING_ROWS))
"""After these, every column is put into some row."""

DEGENERATE_TRAITS = frozenset(name for name, odds in ODDS.items() if odds == _DEGENERATE)
_TURNS = (2, 1, 3)
"""Of a pair in the plan, by how many of it are degenerate. Two of those never meet by chance."""

_NEED_LINKING = "binary-leader continuous-linking follower-rows-on-leader variable-bounds"
_NEED_COSTS = "zero-sum aligned-objectives"
_EXCLUDES = {
    "binary-leader": "continuous-linking",
    "binary-follower": "continuous-follower unbounded-follower",
    "unit-coefficients": "decimal-coefficients large-coefficients scaled-rows big-m column-scales",
    "zero-follower-objective": f"{_NEED_COSTS} decimal-follower-objective large-follower-objective"
    " unbounded-follower",
    "zero-leader-objective": f"{_NEED_COSTS} decimal-objective large-objective unbounded-leader"
    " unbounded-relaxation",
    "zero-sum": "aligned-objectives",
    "follower-ties": "unbounded-follower contradictory-rows",
    "contradictory-rows": "unbounded-relaxation unbounded-follower unbounded-leader",
    "no-linking": f"{_NEED_LINKING} no-follower-rows no-leader-columns",
    "no-follower-rows": f"{_NEED_LINKING} one-signed-rows unconstrained-follower-column",
    "no-leader-columns": f"{_NEED_LINKING} leader-rows unlinked-leader-column unbounded-leader"
    " leader-rows-on-follower",
}
_CONFLICTS = {frozenset((a, b)) for a, others in _EXCLUDES.items() for b in others.split()}


def can_meet(one: str, other: str) -> bool:
    return frozenset((one, other)) not in _CONFLICTS


PAIRS = tuple(pair for pair in combinations(filter(ODDS.get, ODDS), 2) if can_meet(*pair))
"""The feasible pairs: any two traits that one program can have, but for those on request."""


def planned_pair(seed: int, number: int) -> tuple[str, str]:
    """The two traits that program `number` must have. The plan repeats once all have had a turn."""
    plan = _plan(seed)
    return plan[number % len(plan)]


@cache
def _plan(seed: int) -> list[tuple[str, str]]:
    turns = [
        pair
        for pair in PAIRS
        for _ in range(_TURNS[sum(name in DEGENERATE_TRAITS for name in pair)])
    ]
    return [turns[k] for k in RandomState(seed).permutation(len(turns))]
