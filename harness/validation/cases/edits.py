"""Changes to a program that the rewritings, the cures and the shrinker share."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from bench.mps_export.program import BilevelProgram, Floats, Indices

Mask = NDArray[np.bool_]


def follower_column_mask(program: BilevelProgram) -> Mask:
    return _mask(program.follower_columns, len(program.column_names))


def follower_row_mask(program: BilevelProgram) -> Mask:
    return _mask(program.follower_rows, len(program.row_names))


def selected(
    program: BilevelProgram, rows: Indices | None = None, columns: Indices | None = None
) -> BilevelProgram:
    """With only these rows and columns, in this order. An unsorted aux file stays so."""
    if rows is not None:
        program = replace(
            program,
            row_names=tuple(program.row_names[i] for i in rows),
            matrix=program.matrix[rows],
            row_lower=program.row_lower[rows],
            row_upper=program.row_upper[rows],
            follower_rows=_moved(program.follower_rows, rows)[0],
        )
    if columns is None:
        return program
    follower_columns, kept = _moved(program.follower_columns, columns)
    return replace(
        program,
        column_names=tuple(program.column_names[j] for j in columns),
        matrix=program.matrix[:, columns],
        column_lower=program.column_lower[columns],
        column_upper=program.column_upper[columns],
        integer=program.integer[columns],
        objective=program.objective[columns],
        follower_columns=follower_columns,
        follower_objective=program.follower_objective[kept],
    )


def without_rows(program: BilevelProgram, rows: Mask) -> BilevelProgram:
    return selected(program, rows=np.flatnonzero(~rows))


def with_rows(
    program: BilevelProgram, matrix: sparse.csr_array, lower: Floats, upper: Floats, owners: Mask
) -> BilevelProgram:
    """With more rows. The follower gets those marked in `owners`, and the leader's come first."""
    count, taken = len(program.row_names), {*program.row_names, *program.column_names}
    names = (f"r{k}" for k in range(len(taken) + len(lower)) if f"r{k}" not in taken)
    longer = replace(
        program,
        row_names=(*program.row_names, *(next(names) for _ in lower)),
        matrix=sparse.csr_array(sparse.vstack([program.matrix, matrix])),
        row_lower=np.append(program.row_lower, lower),
        row_upper=np.append(program.row_upper, upper),
        follower_rows=np.append(program.follower_rows, count + np.flatnonzero(owners)),
    )
    added = count + np.arange(len(lower))
    return selected(longer, np.concatenate((added[~owners], np.arange(count), added[owners])))


def rows_times(program: BilevelProgram, factors: Floats) -> BilevelProgram:
    """Each row times its factor, which may be negative."""
    ends = decimals(factors * program.row_lower), decimals(factors * program.row_upper)
    matrix = sparse.csr_array(sparse.diags_array(factors) @ program.matrix)
    matrix.data = decimals(matrix.data)
    return replace(program, matrix=matrix, row_lower=np.minimum(*ends), row_upper=np.maximum(*ends))


def substituted(program: BilevelProgram, factors: Floats, shifts: Floats) -> BilevelProgram:
    """With factor · v + shift as the new column for v. An integer column's factor is 1 or −1.

    The objectives lose the constant that this adds.
    """

    def divided(numbers: Floats, by: Floats) -> Floats:
        return np.where(np.abs(by) == 1, numbers * by + 0.0, decimals(numbers / by))

    matrix = program.matrix.copy()
    matrix.data = divided(matrix.data, factors[matrix.indices])
    moved, size = matrix @ shifts, abs(matrix) @ np.abs(shifts)
    ends = [
        decimals(factors * bound + shifts, np.abs(shifts))
        for bound in (program.column_lower, program.column_upper)
    ]
    return replace(
        program,
        matrix=matrix,
        row_lower=decimals(program.row_lower + moved, size),
        row_upper=decimals(program.row_upper + moved, size),
        column_lower=np.minimum(*ends),
        column_upper=np.maximum(*ends),
        objective=divided(program.objective, factors),
        follower_objective=divided(program.follower_objective, factors[program.follower_columns]),
    )


def fixed(program: BilevelProgram, columns: Mask, values: Floats) -> BilevelProgram:
    """Without these columns, whose values go into the sides of the rows."""
    moved = substituted(program, np.ones(len(columns)), np.where(columns, -values, 0.0))
    return selected(moved, columns=np.flatnonzero(~columns))


def with_follower_flipped(program: BilevelProgram) -> BilevelProgram:
    """The follower has the other sense and the negated objective."""
    return replace(
        program,
        follower_objective=0 - program.follower_objective,
        follower_maximizes=not program.follower_maximizes,
    )


def with_entries(program: BilevelProgram, entries: Floats | Sequence[float]) -> BilevelProgram:
    """With these in place of the stored entries of the matrix."""
    matrix = program.matrix.copy()
    matrix.data = np.array(entries, dtype=float)
    matrix.eliminate_zeros()
    return replace(program, matrix=matrix)


def decimals(numbers: Floats, terms: Floats | float = 0.0) -> Floats:
    """Without the rounding error of a sum of decimals whose `terms` are of that size."""
    numbers, sizes = numbers + 0.0, np.maximum(np.abs(numbers), terms)
    for k in np.flatnonzero(numbers != np.round(numbers)):
        numbers[k] = round(float(numbers[k]), 13 - int(np.floor(np.log10(sizes[k])))) + 0.0
    return numbers


def _mask(indices: Indices, count: int) -> Mask:
    mask = np.zeros(count, dtype=bool)
    mask[indices] = True
    return mask


def _moved(listed: Indices, order: Indices) -> tuple[Indices, Indices]:
    """Where the `listed` indices are found in `order`, and which entries of the list these are."""
    places = {old: new for new, old in enumerate(order.tolist())}
    pairs = [(places[old], k) for k, old in enumerate(listed.tolist()) if old in places]
    if (np.diff(listed) > 0).all():
        pairs.sort()
    moved, entries = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    return moved, entries
