"""A bilevel program as the search needs it: normalised, and minimising at both levels."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bench.mps_export.program import BilevelProgram, Floats
from bench.solvers.generic import normalising
from bench.solvers.generic.lp import lp_bound
from bench.solvers.generic.tolerances import LARGEST_WHOLE_SUM, SCIP_TOLERANCE, TOLERANCE
from bench.solvers.mip.milp import Mask, Milp, high_point_milp
from bench.solvers.settings import Deadline

_WIDE = 100  # A narrower range is not worth two linear programs.


@dataclass(frozen=True, eq=False)
class ScaledProgram:
    """The high-point relaxation (every row, the leader's cost) and the follower's problem.

    Both have all columns. A point z stands for `origin` + `column_units` × z, and one unit of its
    cost for `cost_unit` of the objective. `doubt` says why no result on these numbers is a proof.
    """

    program: BilevelProgram
    high_point: Milp
    follower: Milp
    follower_rows: Mask
    follower_columns: Mask
    linking: Mask
    origin: Floats
    column_units: Floats
    cost_unit: float
    doubt: str

    def original_point(self, point: Floats) -> Floats:
        program, values = self.program, self.origin + self.column_units * point
        clipped = np.clip(values, program.column_lower, program.column_upper)
        return np.where(program.integer, values, clipped) + 0.0

    def original_objective(self, cost: float) -> float:
        program = self.program
        return float(cost * self.cost_unit + program.objective @ self.origin + program.offset)


def scale_program(program: BilevelProgram, deadline: Deadline) -> ScaledProgram:
    given, rows = high_point_milp(program)
    given = replace(
        given,
        lower=np.where(given.integer, np.ceil(given.lower - TOLERANCE), given.lower),
        upper=np.where(given.integer, np.floor(given.upper + TOLERANCE), given.upper),
    )
    columns, follower_cost = np.zeros_like(given.integer), np.zeros(len(given.cost))
    columns[program.follower_columns] = True
    follower_cost[program.follower_columns] = program.follower_costs

    origin = normalising.choose_origin(given, deadline)
    shifted, is_precise = normalising.shifted(given, origin)
    units = normalising.column_units(shifted)
    scaled = normalising.scaled(shifted, units)
    high_point = replace(scaled, cost=given.cost * units)
    follower = replace(scaled.restricted_to(rows), cost=follower_cost * units)
    unit = normalising.cost_unit(high_point)
    high_point = replace(high_point, cost=high_point.cost / unit)
    follower = replace(follower, cost=follower.cost / normalising.cost_unit(follower))

    doubt = "" if is_precise else "large terms cancel, and leave too few digits of a row's side"
    for level in (high_point, follower):
        if level.integral_cost and np.abs(level.cost).sum() > LARGEST_WHOLE_SUM:
            doubt = "the costs are too large for a double to hold their sum"
    if _has_hidden_digits(follower_cost, given.integer, columns & given.unfixed):
        doubt = "the follower's costs differ in digits that SCIP cannot see in a mixed program"
    seen = np.bincount(follower.matrix.indices, minlength=len(columns)) > 0
    linking, unit = seen & ~columns & high_point.unfixed, -unit if program.maximize else unit
    return ScaledProgram(
        program, high_point, follower, rows, columns, linking, origin, units, unit, doubt
    )


def _has_hidden_digits(cost: Floats, integer: Mask, own: Mask) -> bool:
    """Whether a mixed-integer follower has whole costs in which one unit is under the tolerance."""
    sizes = np.abs(cost[own])
    if not (own & integer).any() or not cost[own & ~integer].any() or (sizes % 1).any():
        return False
    return bool(TOLERANCE * sizes.max() > math.gcd(*map(int, sizes)))


def tightened(scaled: ScaledProgram, deadline: Deadline) -> ScaledProgram:
    """The program with the bounds that its rows imply for linking variables of a wide range."""
    high_point = scaled.high_point
    lower, upper = high_point.lower.copy(), high_point.upper.copy()
    for j in np.flatnonzero(scaled.linking & (upper - lower > _WIDE)):
        direction = np.zeros_like(high_point.cost)
        direction[j] = 1
        low = lp_bound(replace(high_point, cost=direction), deadline)
        high = -lp_bound(replace(high_point, cost=-direction), deadline)
        if low == np.inf or high == -np.inf:
            lower[j] = upper[j] = np.clip(0, lower[j], upper[j])  # No value is feasible.
        else:
            lower[j] = max(lower[j], np.ceil(low - SCIP_TOLERANCE * max(1, abs(low))))
            upper[j] = min(upper[j], np.floor(high + SCIP_TOLERANCE * max(1, abs(high))))
    return replace(scaled, high_point=replace(high_point, lower=lower, upper=upper))
