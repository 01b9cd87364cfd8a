"""For each feature of a general program: how to find it, and how to take it out.

The first function marks the rows or columns that have the feature. The second is given those.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from bench.harness.reference import TooLarge, has_improving_ray, has_tie
from bench.harness.validation.cases.edits import Mask
from bench.harness.validation.cases.program_case import ProgramCase
from bench.harness.validation.explaining.cures import columns, files, objectives, rows
from bench.harness.validation.explaining.shape import LARGE, Shape, is_fractional
from bench.mps_export.program import Indices

Find = Callable[[Shape], Mask | np.bool_ | bool]
Cure = Callable[[Shape, Mask], ProgramCase]

_FIXED_MPS_NAME = 8


def _has_tie(shape: Shape) -> bool:
    reference = shape.case.reference
    try:
        return bool(reference and reference.solution and has_tie(shape.program, reference.solution))
    except TooLarge:
        return False


def _unbounded_relaxation(shape: Shape) -> Mask | bool:
    columns: Mask = np.isinf(shape.upper - shape.lower)
    try:
        return columns & (columns.any() and has_improving_ray(shape.program))
    except TooLarge:
        return False


def _unbounded_follower(shape: Shape) -> Mask:
    reference = shape.case.reference
    return np.isinf(shape.upper - shape.lower) & bool(reference and reference.follower_is_unbounded)


def _all_binary(shape: Shape, chosen: Mask) -> Mask:
    return chosen & shape.binary[chosen].all()


def _costs_are(shape: Shape, sign: int) -> bool:
    """Whether the leader's costs of the follower's columns are the follower's, times `sign`."""
    program = shape.program
    costs = program.objective[program.follower_columns] * (-1 if program.maximize else 1)
    return bool(costs.any() and (costs == sign * program.follower_costs).all())


def _is_unsorted(*lists: Mask | Indices) -> bool:
    return any((np.diff(numbers.astype(int)) < 0).any() for numbers in lists)


def _has_long_names(shape: Shape) -> bool:
    names = (*shape.program.column_names, *shape.program.row_names)
    return not shape.case.file_format.interdiction and max(map(len, names)) > _FIXED_MPS_NAME


def _in_format(**fields: Any) -> Cure:
    return lambda s, _: replace(
        s.case, file_format=replace(s.case.file_format, stored=None, **fields)
    )


def _write_in_full(shape: Shape, nothing: Mask) -> ProgramCase:
    return files.rename(Shape(_in_format(interdiction=False)(shape, nothing)), nothing)


RULES: dict[str, tuple[Find, Cure]] = {
    "negative-bounds": (
        lambda s: np.isfinite(s.lower) & (np.where(s.integer, np.ceil(s.lower), s.lower) < 0),
        columns.shift_to_zero,
    ),
    "positive-lower-bounds": (lambda s: s.lower >= 1, columns.shift_to_zero),
    "far-bounds": (lambda s: s.far, columns.shift_near_zero),
    "column-scales": (lambda s: s.units != 1, columns.rescale),
    "no-lower-bound": (lambda s: np.isinf(s.lower), columns.bound),
    "no-upper-bound": (lambda s: np.isinf(s.upper), columns.bound),
    "wide-bounds": (lambda s: s.wide, columns.bound),
    "fixed-columns": (lambda s: s.lower == s.upper, columns.widen),
    "fractional-bounds": (
        lambda s: s.integer & (is_fractional(s.lower) | is_fractional(s.upper)),
        columns.round_bounds,
    ),
    "crossed-bounds": (lambda s: s.lower > s.upper, columns.uncross),
    "binary-leader": (lambda s: _all_binary(s, s.linking), columns.widen),
    "binary-follower": (lambda s: _all_binary(s, s.followers), columns.widen),
    "general-integers": (lambda s: s.integer & (s.upper - s.lower >= 2), columns.cut_to_two_values),
    "continuous-follower": (lambda s: s.followers & ~s.integer, columns.make_integer),
    "continuous-linking": (lambda s: s.linking & ~s.integer, columns.make_integer),
    "continuous-leader": (lambda s: ~s.followers & ~s.linking & ~s.integer, columns.make_integer),
    "unlinked-leader-column": (
        lambda s: ~s.followers & ~s.linking & ~s.empty_columns,
        columns.substitute,
    ),
    "empty-columns": (lambda s: s.empty_columns, columns.add_redundant_row),
    "unconstrained-follower-column": (
        lambda s: (
            s.followers & ~s.columns_in(s.follower_rows) & ~s.empty_columns & s.follower_rows.any()
        ),
        columns.add_redundant_row,
    ),
    "leader-rows": (
        lambda s: ~s.follower_rows & ~s.holds_follower & ~s.empty_rows,
        rows.drop_rows,
    ),
    "coupling-rows": (lambda s: ~s.follower_rows & s.holds_follower, rows.drop_rows),
    "leader-rows-on-follower": (
        lambda s: ~s.follower_rows & s.holds_follower & ~s.holds_leader & ~s.followers.all(),
        columns.add_idle_term,
    ),
    "singleton-rows": (lambda s: s.singletons, columns.add_idle_term),
    "separable-follower": (lambda s: s.is_separable, rows.join_follower_columns),
    "one-signed-rows": (lambda s: s.is_one_signed, columns.mix_signs),
    "unit-coefficients": (
        lambda s: s.entries.size > 2 and bool((np.abs(s.entries) == 1).all()),
        rows.double_rows,
    ),
    "follower-rows-on-leader": (
        lambda s: s.follower_rows & ~s.holds_follower & ~s.empty_rows,
        rows.give_to_leader,
    ),
    "equality-rows": (lambda s: s.equalities, rows.split_rows),
    "ranged-rows": (lambda s: s.ranges, rows.split_rows),
    "greater-rows": (lambda s: s.has_lower & ~s.has_upper, rows.negate_rows),
    "free-rows": (lambda s: ~s.has_lower & ~s.has_upper, rows.drop_rows),
    "empty-rows": (lambda s: s.empty_rows, rows.drop_rows),
    "repeated-rows": (lambda s: s.repeats, rows.drop_rows),
    "decimal-coefficients": (lambda s: s.rows_with(is_fractional(s.entries)), rows.scale_to_whole),
    "decimal-sides": (
        lambda s: (
            (is_fractional(s.program.row_lower) | is_fractional(s.program.row_upper))
            & ~s.rows_with(is_fractional(s.entries))
        ),
        rows.round_sides,
    ),
    "big-m": (lambda s: s.big_m, rows.tighten_big_m),
    "large-coefficients": (lambda s: (s.largest >= LARGE) & ~s.big_m, rows.round_rows),
    "scaled-rows": (lambda s: s.common_factors > 1, rows.divide_rows),
    "decimal-objective": (lambda s: is_fractional(s.program.objective), objectives.scale_objective),
    "decimal-follower-objective": (
        lambda s: is_fractional(s.program.follower_objective),
        objectives.scale_follower_objective,
    ),
    "large-objective": (lambda s: np.abs(s.program.objective) >= LARGE, objectives.round_objective),
    "large-follower-objective": (
        lambda s: np.abs(s.program.follower_objective) >= LARGE,
        objectives.round_follower_objective,
    ),
    "follower-ties": (_has_tie, objectives.break_ties),
    "zero-follower-objective": (
        lambda s: not s.program.follower_objective.any(),
        objectives.break_ties,
    ),
    "zero-leader-objective": (lambda s: not s.program.objective.any(), objectives.price_leader),
    "zero-sum": (lambda s: _costs_are(s, -1), objectives.double_follower_objective),
    "aligned-objectives": (lambda s: _costs_are(s, 1), objectives.double_follower_objective),
    "unbounded-relaxation": (_unbounded_relaxation, columns.bound),
    "unbounded-follower": (_unbounded_follower, columns.bound),
    "no-follower-rows": (lambda s: not s.follower_rows.any(), columns.link),
    "no-linking": (
        lambda s: s.follower_rows.any() and not s.followers.all() and not s.linking.any(),
        columns.link,
    ),
    "no-leader-columns": (lambda s: s.followers.all(), columns.add_leader),
    "larger-follower": (lambda s: s.follower_surplus > 0, columns.enlarge_leader),
    "maximising-follower": (
        lambda s: s.program.follower_maximizes and s.case.file_format.dialect == "index",
        objectives.minimise_follower,
    ),
    "maximising-leader": (lambda s: s.program.maximize, objectives.minimise_leader),
    "objective-constant": (lambda s: s.program.offset != 0, objectives.drop_constant),
    "mixed-order": (lambda s: _is_unsorted(s.followers, s.follower_rows), files.put_leader_first),
    "unsorted-aux": (
        lambda s: _is_unsorted(s.program.follower_columns, s.program.follower_rows),
        files.sort_aux,
    ),
    "long-names": (_has_long_names, files.rename),
    "other-dialect": (lambda s: s.case.file_format.other_dialect, _in_format(other_dialect=False)),
    "short-bounds": (lambda s: s.case.file_format.short_bounds, _in_format(short_bounds=False)),
    "interdiction": (lambda s: s.case.file_format.interdiction, _write_in_full),
}
