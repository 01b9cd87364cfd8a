"""The full program that an aux file of the interdiction dialect implies."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy import sparse

from bench.common.errors import InputError
from bench.mps_export.aux_file import AuxFile, Word, line_error, positions, whole_number
from bench.mps_export.model_files import INTERDICT
from bench.mps_export.program import BilevelProgram, Floats
from bench.mps_export.remarks import Remarks, Revision


def interdiction_program(model: BilevelProgram, aux: AuxFile) -> BilevelProgram:
    """Add a leader with one binary `interdict_NAME` a column, which forces that column to zero.

    The leader opposes the follower's objective. Its columns and its budget row come first, as the
    dialect's indices assume.
    """
    assert aux.budget is not None
    n, m, upper = len(model.column_names), len(model.row_names), model.column_upper
    _check_fits(model, aux)
    objective = np.zeros(n)
    objective[positions(aux, _unshifted(aux, n), model.column_names, "column")] = aux.objective
    return replace(
        model,
        column_names=(*(INTERDICT + name for name in model.column_names), *model.column_names),
        row_names=(
            f"{INTERDICT}budget",
            *model.row_names,
            *(f"{INTERDICT}link_{name}" for name in model.column_names),
        ),
        matrix=interdiction_matrix(model.matrix, np.array(aux.costs), upper),
        row_lower=np.concatenate(([-np.inf], model.row_lower, np.full(n, -np.inf))),
        row_upper=np.concatenate(([aux.budget], model.row_upper, upper)),
        column_lower=np.concatenate((np.zeros(n), model.column_lower)),
        column_upper=np.concatenate((np.ones(n), upper)),
        integer=np.concatenate((np.ones(n, dtype=bool), model.integer)),
        objective=np.concatenate((np.zeros(n), objective if aux.maximizes else -objective)),
        offset=0.0,
        maximize=False,
        follower_columns=np.arange(n, 2 * n),
        follower_rows=np.arange(1, 1 + m + n),
        follower_objective=objective,
        follower_maximizes=aux.maximizes,
    )


def interdiction_matrix(own: sparse.csr_array, costs: Floats, upper: Floats) -> sparse.csr_array:
    """The budget row, the follower's `own` rows, and u x + y for each column y with the bound u."""
    blocks: list[list[sparse.csr_array | None]] = [
        [sparse.csr_array(np.atleast_2d(costs)), None],
        [None, own],
        [sparse.diags_array(upper).tocsr(), sparse.eye_array(len(upper)).tocsr()],
    ]
    matrix = sparse.csr_array(sparse.block_array(blocks))
    matrix.eliminate_zeros()
    return matrix


def opposing_the_model(
    program: BilevelProgram, model: BilevelProgram, path: Path, remarks: Remarks
) -> BilevelProgram:
    """The interdiction program whose leader opposes the objective of the model file, as in MibS.

    That is usually the follower's objective too, but the aux file may give the follower another.
    """
    sign, n = 1.0 if model.maximize else -1.0, len(model.column_names)
    objective = np.concatenate((np.zeros(n), sign * model.objective + 0.0))
    differs = not np.array_equal(objective, program.objective)
    remarks.revisions.discard(Revision.SENSE)  # The model's objective then played no part.
    if differs or model.offset:
        remarks.revisions.add(Revision.INTERDICTION)
    if differs:
        remarks.notices.append(
            f"{path}: its objective is not the follower's in the aux file. The leader opposes the"
            " model's, as in MibS, so the program is not zero-sum."
        )
    return replace(program, objective=objective, offset=sign * model.offset + 0.0)


def _unshifted(aux: AuxFile, n: int) -> list[Word]:
    """The LC words, without the shift by the leader's n columns where they have it."""
    indices = [whole_number(word) for word in aux.columns]
    if aux.by_name or None in indices or 0 in indices:
        return aux.columns
    for word in aux.columns:
        if not n <= int(word.text) < 2 * n:
            cause = f"column {word.text} is out of range: the follower has {n} to {2 * n - 1}"
            raise line_error(aux.path, word, cause)
    return [Word(word.line, str(int(word.text) - n)) for word in aux.columns]


def _check_fits(model: BilevelProgram, aux: AuxFile) -> None:
    n, m = len(model.column_names), len(model.row_names)
    if len(aux.columns) != n:
        cause = f"an interdiction file must list all {n} columns, not {len(aux.columns)}"
        raise line_error(aux.path, aux.columns[-1], cause)
    if len(aux.rows) not in (m, m + n):
        cause = f"an interdiction file must list {m} or {m + n} rows, not {len(aux.rows)}"
        raise line_error(aux.path, (aux.rows or aux.columns)[-1], cause)
    numbered = not aux.by_name and all(whole_number(word) is not None for word in aux.rows)
    positions(aux, aux.rows, ("",) * (len(aux.rows) + 1) if numbered else model.row_names, "row")
    if any(name.startswith(INTERDICT) for name in (*model.column_names, *model.row_names)):
        raise InputError(f"{aux.path}: names that begin with {INTERDICT} are kept for the leader")
    for j in np.flatnonzero((model.column_lower < 0) | np.isinf(model.column_upper))[:1]:
        raise InputError(
            f"{aux.path}: to be interdicted, the column {model.column_names[j]} must be"
            " non-negative and have an upper bound"
        )
