"""Cures for the rows' kinds and coefficients."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from bench.harness.validation.cases import edits
from bench.harness.validation.cases.edits import Mask
from bench.harness.validation.cases.program_case import ProgramCase
from bench.harness.validation.explaining.shape import Shape, is_fractional
from bench.mps_export.program import Floats


def drop_rows(shape: Shape, rows: Mask) -> ProgramCase:
    return shape.case.with_program(edits.without_rows(shape.program, rows))


def split_rows(shape: Shape, rows: Mask) -> ProgramCase:
    program, chosen = shape.program, np.flatnonzero(rows)
    halved = replace(program, row_lower=np.where(rows, -np.inf, program.row_lower))
    sides = np.full(len(chosen), -np.inf), 0 - program.row_lower[chosen]
    longer = edits.with_rows(halved, -program.matrix[chosen], *sides, shape.follower_rows[chosen])
    return shape.case.with_program(longer)


def negate_rows(shape: Shape, rows: Mask) -> ProgramCase:
    return shape.case.with_program(edits.rows_times(shape.program, np.where(rows, -1.0, 1.0)))


def double_rows(shape: Shape, _: Mask) -> ProgramCase:
    factors = np.full(len(shape.follower_rows), 2.0)
    return shape.case.with_program(edits.rows_times(shape.program, factors))


def join_follower_columns(shape: Shape, _: Mask) -> ProgramCase:
    """The follower's first row gets all its columns, and keeps its slack at the solution."""
    program, i = shape.program, np.flatnonzero(shape.follower_rows & shape.holds_follower)[0]
    added = (
        np.outer(
            np.arange(len(shape.follower_rows)) == i,
            shape.followers & (program.matrix[[i]].toarray()[0] == 0),
        )
        * 1.0
    )
    moved = np.round(added @ shape.case.point)
    return shape.case.changed(
        matrix=sparse.csr_array(program.matrix + sparse.csr_array(added)),
        row_lower=edits.decimals(program.row_lower + moved, np.abs(moved)),
        row_upper=edits.decimals(program.row_upper + moved, np.abs(moved)),
    )


def give_to_leader(shape: Shape, rows: Mask) -> ProgramCase:
    follower_rows = shape.program.follower_rows
    return shape.case.changed(follower_rows=follower_rows[~rows[follower_rows]])


def scale_to_whole(shape: Shape, rows: Mask) -> ProgramCase:
    program, factors = shape.program, np.ones(len(rows))
    for i in np.flatnonzero(rows).tolist():
        sides = program.row_lower[i], program.row_upper[i]
        factors[i] = whole_factor(np.append(shape.entries[shape.row(i)], sides))
    return shape.case.with_program(edits.rows_times(program, factors))


def round_sides(shape: Shape, rows: Mask) -> ProgramCase:
    """A row with a continuous column or a fractional entry is scaled instead."""
    program = shape.program
    loose = ~program.integer[shape.entry_columns] | is_fractional(shape.entries)
    rounded = rows & ~shape.rows_with(loose) & ~(shape.has_lower & shape.has_upper)
    case = shape.case.changed(
        row_lower=np.where(rounded, np.ceil(program.row_lower) + 0.0, program.row_lower),
        row_upper=np.where(rounded, np.floor(program.row_upper), program.row_upper),
    )
    return scale_to_whole(Shape(case), rows & ~rounded)


def divide_rows(shape: Shape, rows: Mask) -> ProgramCase:
    divided = Shape(
        shape.case.with_program(edits.rows_times(shape.program, 1 / shape.common_factors))
    )
    program = divided.program
    return divided.case.changed(
        row_lower=np.where(rows, _outward(divided, -program.row_lower) * -1, program.row_lower),
        row_upper=np.where(rows, _outward(divided, program.row_upper), program.row_upper),
    )


def _outward(shape: Shape, sides: Floats) -> Floats:
    """Upper sides with few digits: whole ones where the row's value is whole, as it mostly is."""
    is_whole = ~shape.rows_with(~shape.program.integer[shape.entry_columns])
    is_whole &= ~(shape.has_lower & shape.has_upper)
    return np.where(is_whole, np.floor(sides), np.ceil(sides * 1000) / 1000) + 0.0


def round_rows(shape: Shape, rows: Mask) -> ProgramCase:
    factors = np.where(rows, 10 ** (1 - np.floor(np.log10(np.maximum(shape.largest, 1)))), 1.0)
    program = edits.rows_times(shape.program, factors)
    rounded = np.repeat(rows, np.diff(program.matrix.indptr))
    entries = np.where(rounded, np.round(program.matrix.data), program.matrix.data)
    return shape.case.with_program(edits.with_entries(program, entries)).changed(
        row_lower=np.where(rows, np.floor(program.row_lower), program.row_lower),
        row_upper=np.where(rows, np.ceil(program.row_upper), program.row_upper),
    )


def tighten_big_m(shape: Shape, rows: Mask) -> ProgramCase:
    """Coefficient tightening (Savelsbergh, 1994) over the two values nearest to the solution."""
    program, point, entries = shape.program, shape.case.point, shape.entries.copy()
    sides = program.row_lower.copy(), program.row_upper.copy()
    box = np.maximum(shape.lower, point - 20), np.minimum(shape.upper, point + 20)
    for i in np.flatnonzero(rows).tolist():
        row, columns = entries[shape.row(i)], shape.entry_columns[shape.row(i)]
        k = int(np.abs(row).argmax())
        big, row[k], first = row[k], 0, max(point[columns[k]] - 1, np.ceil(box[0][columns[k]]))
        ends = np.array([row * box[0][columns], row * box[1][columns]])
        reach = np.floor(ends.min(axis=0).sum()) - 1, np.ceil(ends.max(axis=0).sum()) + 1
        for side in (side for side in sides if np.isfinite(side[i])):
            at_first, at_next = np.clip(side[i] - big * np.array([first, first + 1]), *reach)
            row[k] = round(at_first - at_next, 9)
            side[i] = round(at_first + row[k] * first, 9)
    case = shape.case.with_program(edits.with_entries(program, entries))
    return case.changed(row_lower=np.minimum(*sides), row_upper=sides[1])


def whole_factor(numbers: Floats) -> float:
    factors = (factor * 10.0**power for power in range(12) for factor in (1, 2, 4, 5))
    return next((f for f in factors if not is_fractional(edits.decimals(f * numbers)).any()), 1e12)
