"""A program with its rows and columns in another order."""

from dataclasses import replace

import numpy as np

from bench.mps_export.program import BilevelProgram


def permuted(program: BilevelProgram, seed: int) -> BilevelProgram:
    """The same program under the same names. The seed 0 keeps the order."""
    if seed == 0:
        return program
    random = np.random.RandomState(seed)  # NumPy promises that its stream never changes.
    rows, columns = (random.permutation(count) for count in program.matrix.shape)
    followers = np.argsort(columns)[program.follower_columns]
    return replace(
        program,
        column_names=tuple(program.column_names[j] for j in columns),
        row_names=tuple(program.row_names[i] for i in rows),
        matrix=program.matrix[rows][:, columns],
        row_lower=program.row_lower[rows],
        row_upper=program.row_upper[rows],
        column_lower=program.column_lower[columns],
        column_upper=program.column_upper[columns],
        integer=program.integer[columns],
        objective=program.objective[columns],
        follower_columns=np.sort(followers),
        follower_rows=np.sort(np.argsort(rows)[program.follower_rows]),
        follower_objective=program.follower_objective[np.argsort(followers)],
    )
