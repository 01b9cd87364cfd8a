"""Cures for the columns' kinds and bounds."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from bench.harness.validation.cases import edits
from bench.harness.validation.cases.edits import Mask
from bench.harness.validation.cases.program_case import ProgramCase
from bench.harness.validation.explaining.shape import Shape
from bench.mps_export.program import Floats

_ROOM = 3
"""How far from a solution a new bound lies."""


def shift_to_zero(shape: Shape, columns: Mask) -> ProgramCase:
    shifts = np.where(columns, -np.floor(shape.lower), 0.0)
    return shape.case.substituted(np.ones(len(shifts)), shifts)


def shift_near_zero(shape: Shape, columns: Mask) -> ProgramCase:
    """The bounds keep their signs, so that this does not cure what those cause."""
    shifts = np.where(shape.lower > 0, 1 - np.floor(shape.lower), -1 - np.ceil(shape.upper))
    return shape.case.substituted(np.ones(len(columns)), np.where(columns, shifts, 0.0))


def rescale(shape: Shape, columns: Mask) -> ProgramCase:
    return shape.case.substituted(shape.units, np.zeros(len(columns)))


def bound(shape: Shape, columns: Mask) -> ProgramCase:
    """With narrow bounds around the solution in place of wide or infinite ones."""
    point = shape.case.point
    below, above = (columns & (gap > 100) for gap in (point - shape.lower, shape.upper - point))
    case = shape.case.changed(
        column_lower=np.where(below, np.floor(point) - _ROOM, shape.lower),
        column_upper=np.where(above, np.ceil(point) + _ROOM, shape.upper),
    )
    return shift_to_zero(Shape(case), below)


def substitute(shape: Shape, columns: Mask) -> ProgramCase:
    return shape.case.with_program(edits.fixed(shape.program, columns, shape.case.point))


def round_bounds(shape: Shape, columns: Mask) -> ProgramCase:
    return shape.case.changed(
        column_lower=np.where(columns, np.ceil(shape.lower) + 0.0, shape.lower),
        column_upper=np.where(columns, np.floor(shape.upper), shape.upper),
    )


def uncross(shape: Shape, columns: Mask) -> ProgramCase:
    return _upper_bounds_as_rows(shape, columns, shape.lower + 1)


def widen(shape: Shape, columns: Mask) -> ProgramCase:
    return _upper_bounds_as_rows(shape, columns, shape.upper + 1)


def _upper_bounds_as_rows(shape: Shape, columns: Mask, upper: Floats) -> ProgramCase:
    looser = replace(shape.program, column_upper=np.where(columns, upper, shape.upper))
    rows = sparse.eye_array(len(columns)).tocsr()[np.flatnonzero(columns)]
    sides = np.full(rows.shape[0], -np.inf), shape.upper[columns]
    return shape.case.with_program(edits.with_rows(looser, rows, *sides, shape.followers[columns]))


def cut_to_two_values(shape: Shape, columns: Mask) -> ProgramCase:
    lower = np.where(columns, np.maximum(shape.case.point - 1, np.ceil(shape.lower)), shape.lower)
    case = shape.case.changed(
        column_lower=lower, column_upper=np.where(columns, lower + 1, shape.upper)
    )
    return shift_to_zero(Shape(case), columns)


def make_integer(shape: Shape, columns: Mask) -> ProgramCase:
    return round_bounds(Shape(shape.case.changed(integer=shape.program.integer | columns)), columns)


def add_redundant_row(shape: Shape, columns: Mask, is_followers: bool = False) -> ProgramCase:
    """With a row that holds these columns and is slack near the solution."""
    reach = np.minimum(shape.upper, shape.case.point + 100)[columns]
    row = sparse.csr_array(np.atleast_2d(columns.astype(float)))
    sides = np.array([-np.inf]), np.array([np.ceil(reach.sum()) + 1])
    owners = np.array([is_followers or (columns & shape.followers).any()])
    return shape.case.with_program(edits.with_rows(shape.program, row, *sides, owners))


def mix_signs(shape: Shape, _: Mask) -> ProgramCase:
    """With a row of the follower that is slack near the solution, and the negative of another."""
    program, point = shape.program, shape.case.point
    i = int(np.flatnonzero(shape.follower_rows & ~shape.empty_rows)[0])
    row = -np.sign(program.matrix[[i]].toarray()) * (1 if shape.has_upper[i] else -1)
    ends = np.maximum(shape.lower, point - 100), np.minimum(shape.upper, point + 100)
    side = np.ceil(np.maximum(row * ends[0], row * ends[1]).sum()) + 1
    sides, owners = (np.array([-np.inf]), np.array([side])), np.array([True])
    return shape.case.with_program(edits.with_rows(program, sparse.csr_array(row), *sides, owners))


def add_idle_term(shape: Shape, rows: Mask) -> ProgramCase:
    """These rows get a new column of the leader, which is fixed at 0."""
    wider = Shape(_with_idle_leaders(shape, 1, is_held=False))
    program, n = wider.program, len(shape.followers)
    term = sparse.csr_array(np.outer(np.where(rows, 1.0, 0.0), np.arange(n + 1) == 0))
    case = wider.case.changed(matrix=sparse.csr_array(program.matrix + term))
    return case.changed(column_upper=np.append(0.0, shape.upper))


def link(shape: Shape, _: Mask) -> ProgramCase:
    return add_redundant_row(shape, np.ones_like(shape.followers))


def add_leader(shape: Shape, _: Mask) -> ProgramCase:
    return _with_idle_leaders(shape, 1)


def enlarge_leader(shape: Shape, _: Mask) -> ProgramCase:
    return _with_idle_leaders(shape, shape.follower_surplus)


def _with_idle_leaders(shape: Shape, count: int, is_held: bool = True) -> ProgramCase:
    """With more binaries of the leader, which cost 1 and, if `is_held`, are in a slack row."""
    program, n, ones = shape.program, len(shape.followers), np.ones(count)
    names = [f"x{k}" for k in range(n + count) if f"x{k}" not in program.column_names]
    nothing = sparse.csr_array((len(program.row_names), count))
    case = shape.case.changed(
        column_names=(*names[:count], *program.column_names),
        matrix=sparse.csr_array(sparse.hstack([nothing, program.matrix])),
        column_lower=np.append(0 * ones, shape.lower),
        column_upper=np.append(ones, shape.upper),
        integer=np.append(ones > 0, program.integer),
        objective=np.append(-ones if program.maximize else ones, program.objective),
        follower_columns=program.follower_columns + count,
    )
    if not is_held:
        return case
    return add_redundant_row(
        Shape(case), np.arange(n + count) < count, is_followers=shape.followers.all().item()
    )
