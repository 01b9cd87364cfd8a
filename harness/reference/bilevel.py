"""The optimistic optimum, by going through the leader's decisions."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum
from fractions import Fraction
from itertools import product
from operator import mul

import numpy as np

from bench.harness.reference.branch_and_bound import BranchAndBound
from bench.harness.reference.branching import Branching
from bench.harness.reference.effort import FULL_EFFORT, SMALL_EFFORT, Effort, TooLarge
from bench.harness.reference.elimination import MOST_DECISIONS, Elimination
from bench.harness.reference.inequalities import Inequality, Rational
from bench.harness.reference.listing import Listing
from bench.harness.reference.projected_milp import EMPTY, UNBOUNDED, Found, Infimum
from bench.harness.reference.scaled_program import ScaledProgram
from bench.mps_export.program import BilevelProgram

_MOST_COLUMNS = 120
_MOST_ROWS = 400
_MOST_PROJECTED_COLUMNS = 14
_MOST_PROJECTED_ROWS = 24
_MOST_LISTED = 3000
_FEW_COLUMNS = 4
"""Up to here projection is the faster method, and is tried first. So it is for wide columns."""
_WIDE = 100

_NO_POINT = "no point keeps to all rows and bounds"
_BRANCHED = (
    "the linking columns have too many values to list, so every region in which the follower has a"
    " better reply was cut out of the relaxation, in rational arithmetic"
)


class Answer(StrEnum):
    """The ways in which a program can end."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    NOT_ATTAINED = "not attained"
    """Solutions come ever closer to a value that none has."""


@dataclass(frozen=True)
class Reference:
    """The exact answer to a program. `steps` are the lines of a proof that a reader can follow.

    `optimum` is an infimum if it is not attained, and None if it is not finite. `solution` is
    optimal if any is, and otherwise just feasible. `relaxed` is the optimum of the high-point
    relaxation, which may be infinite.
    """

    answer: Answer
    optimum: Fraction | None
    solution: Mapping[str, Fraction] | None
    relaxed: Fraction | float
    steps: tuple[str, ...] = ()
    relaxation_is_unbounded: bool = False
    follower_is_unbounded: bool = False

    @property
    def is_truly_bilevel(self) -> bool:
        """Whether the relaxation has another answer than the program."""
        if self.answer is Answer.INFEASIBLE:
            return self.relaxation_is_unbounded or math.isfinite(self.relaxed)
        return self.answer is not Answer.UNBOUNDED and self.optimum != self.relaxed


def solve_exactly(program: BilevelProgram, effort: int = FULL_EFFORT) -> Reference:
    """The exact answer to the program. Its numbers are taken as the decimals that a file holds.

    Raises TooLarge if the `effort` runs out, and at once if the program is past the limits.
    """
    methods = [_by_elimination] * _suits_elimination(program)
    if _suits_projection(program):
        widths = program.column_upper - program.column_lower
        is_first = len(widths) <= _FEW_COLUMNS or bool((widths[program.integer] > _WIDE).any())
        methods.insert(0 if is_first else 1, _by_projection)
    left = float(effort)
    for tried, method in enumerate(methods):
        share = Effort(left / (len(methods) - tried))
        left -= share.left
        with suppress(TooLarge, OverflowError):  # Numbers past 1e308 overflow beside infinity.
            return method(ScaledProgram(program, share))
        left += max(share.left, 0)
    raise TooLarge


def has_tie(program: BilevelProgram, solution: Mapping[str, Fraction]) -> bool:
    """Whether the follower has another optimal reply than the one in `solution`."""
    scaled = ScaledProgram(program, Effort(SMALL_EFFORT))
    point: list[Rational] = [*(solution[name] for name in program.column_names), 0, 0]
    point[scaled.cap] = sum(map(mul, scaled.follower_costs, point))
    system, followers = [*scaled.follower_system, scaled.capped], scaled.followers
    is_bounded = np.isfinite(program.column_upper - program.column_lower)[followers].all()
    solver = (
        scaled.branch_and_bound if is_bounded or not _suits_projection(program) else scaled.milp
    )
    # No edge of so small a polyhedron is at right angles to these weights.
    weights = [
        (10**12 + 39) ** followers.index(j) if j in followers else 0 for j in range(len(point))
    ]
    return any(
        solver(system, costs, followers).minimise(point, Infimum(sum(map(mul, costs, point))))
        for costs in (weights, [-weight for weight in weights])
    )


def has_improving_ray(program: BilevelProgram) -> bool:
    """Whether the linear relaxation is unbounded, provided that it is feasible."""
    rows, n = program.matrix.shape
    if rows > _MOST_ROWS or n > _MOST_COLUMNS:
        raise TooLarge
    scaled = ScaledProgram(program, Effort(SMALL_EFFORT))
    cone = [Inequality(row.terms, 0) for row in scaled.system]
    box = [Inequality(tuple(scaled.unit(j, sign)), 1) for j in range(n) for sign in (1, -1)]
    directions = BranchAndBound([*cone, *box], scaled.costs, scaled.columns, (), scaled.effort)
    return directions.minimise(scaled.origin, Infimum(0)) is not None


def _suits_projection(program: BilevelProgram) -> bool:
    rows, columns = program.matrix.shape
    return bool(rows <= _MOST_PROJECTED_ROWS and columns <= _MOST_PROJECTED_COLUMNS)


def _suits_elimination(program: BilevelProgram) -> bool:
    rows, columns = program.matrix.shape
    if rows > _MOST_ROWS or columns > _MOST_COLUMNS:
        return False
    linking = program.linking_columns
    free = int((program.column_lower[linking] < program.column_upper[linking]).sum())
    return bool(program.integer[linking].all()) and 2**free <= MOST_DECISIONS


def _by_projection(scaled: ScaledProgram) -> Reference:
    """For a few columns of any kind, bounded or not."""
    decisions, all_listed = _decisions(scaled)
    unknowns = [j for j in scaled.columns if not decisions or j not in decisions[0]]
    relaxation = scaled.milp(scaled.system, scaled.costs, unknowns)
    ranked = [(relaxation.relaxed(scaled.point(fixed)), fixed) for fixed in decisions]
    ranked = sorted((entry for entry in ranked if entry[0] < EMPTY), key=lambda entry: entry[0])
    relaxed, high_point = EMPTY, scaled.origin
    for bound, fixed in ranked:
        if bound < relaxed and (found := relaxation.minimise(scaled.point(fixed), relaxed)):
            relaxed, high_point = found
    if relaxed == EMPTY:
        return _reference(scaled, None, EMPTY, (_NO_POINT,))
    if scaled.follower.relaxed(high_point) == UNBOUNDED:
        step = "wherever the follower has a reply it is unbounded, so no reply is optimal"
        return replace(_reference(scaled, None, relaxed, (step,)), follower_is_unbounded=True)

    search: Listing | Branching = Branching(scaled)
    if all_listed:
        leader = scaled.milp([*scaled.system, scaled.capped], scaled.costs, unknowns)
        search = Listing(scaled, scaled.follower, leader)
    best: Found | None = None
    for bound, fixed in ranked:
        cutoff = EMPTY if best is None else best[0]
        if bound < cutoff:
            best = search.minimise(fixed, cutoff) or best
    conclusion = f"no other decision has a{' better' * bool(best)} point within all rows and bounds"
    steps = search.proof(conclusion) if isinstance(search, Listing) else (_BRANCHED,)
    return _reference(scaled, best, relaxed, steps)


def _by_elimination(scaled: ScaledProgram) -> Reference:
    """For integer linking columns, where both levels' relaxations are bounded."""
    ranges: dict[int, range] = {}
    for j in scaled.program.linking_columns.tolist():
        ranges[j] = scaled.wide_values(j)
        if math.prod(max(r.stop - r.start, 0) for r in ranges.values()) > MOST_DECISIONS:
            raise TooLarge
    relaxation = scaled.branch_and_bound(scaled.system, scaled.costs, scaled.columns)
    if (high_point := relaxation.minimise(scaled.origin)) is None:
        return _reference(scaled, None, EMPTY, (_NO_POINT,))
    unknowns = [j for j in scaled.columns if j not in ranges]
    listing = Listing(
        scaled,
        scaled.branch_and_bound(scaled.follower_system, scaled.follower_costs, scaled.followers),
        scaled.branch_and_bound([*scaled.system, scaled.capped], scaled.costs, unknowns),
    )
    best = Elimination(scaled, ranges, listing).minimise()
    conclusion = (
        f"at every other decision, no{' better' * bool(best)} point keeps to all rows and bounds"
        " and is as good for the follower as the replies above, wherever they stay feasible"
    )
    return _reference(scaled, best, high_point[0], listing.proof(conclusion))


def _decisions(scaled: ScaledProgram) -> tuple[list[dict[int, int]], bool]:
    """All values of the linking columns that have few, and whether every linking column has."""
    linking: list[int] = scaled.program.linking_columns.tolist()
    ranges = {j: scaled.values(j, scaled.system) for j in linking if j in scaled.integer}
    listed = {j: values for j, values in ranges.items() if values is not None}
    if math.prod(map(len, listed.values())) > _MOST_LISTED:
        raise TooLarge
    decisions = [dict(zip(listed, values, strict=True)) for values in product(*listed.values())]
    return decisions, len(listed) == len(linking)


def _reference(
    scaled: ScaledProgram, best: Found | None, relaxed: Infimum, steps: tuple[str, ...]
) -> Reference:
    stated, is_unbounded = scaled.stated(relaxed.value), relaxed == UNBOUNDED
    reference = Reference(Answer.INFEASIBLE, None, None, stated, steps, is_unbounded)
    if best is None:
        return reference
    infimum, point = best
    names = scaled.program.column_names
    reference = replace(reference, solution=dict(zip(names, map(Fraction, point), strict=False)))
    if infimum == UNBOUNDED:
        return replace(reference, answer=Answer.UNBOUNDED)
    answer = Answer.NOT_ATTAINED if infimum.is_open else Answer.OPTIMAL
    return replace(reference, answer=answer, optimum=Fraction(scaled.stated(infimum.value)))
