"""Reading, building, exporting and verifying general programs. SciPy loads on first use."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from bench.api.options import Names, PathLike, Seconds, names_from, settings_from
from bench.common.errors import InputError
from bench.common.files import make_folder
from bench.common.notices import notify
from bench.harness.judging.certificates import ProgramCheck
from bench.harness.store.finding import Verification
from bench.mmclbp.follower import with_target
from bench.mmclbp.instance import Instance
from bench.mps_export.model_files import Dialect
from bench.mps_export.pairing import files_of
from bench.mps_export.precision import EXACT
from bench.mps_export.program import BilevelProgram
from bench.mps_export.remarks import Remarks
from bench.solvers.logs.solution_files import Solution, read_solution


def read_program(model: PathLike, aux: PathLike | None = None) -> BilevelProgram:
    """From an MPS or LP file and its aux file, by default the one beside it."""
    from bench.mps_export import reading

    files, remarks = files_of(Path(model), None if aux is None else Path(aux)), Remarks()
    program = reading.read_program(files, remarks)
    for notice in remarks.notices:
        notify(notice)
    return program


def from_arrays(
    matrix: Any,
    *,
    objective: ArrayLike,
    follower_columns: Iterable[int | str],
    follower_rows: Iterable[int | str],
    follower_objective: ArrayLike,
    row_lower: ArrayLike = -np.inf,
    row_upper: ArrayLike = np.inf,
    column_lower: ArrayLike = 0.0,
    column_upper: ArrayLike = np.inf,
    integer: ArrayLike = False,
    maximize: bool = False,
    follower_maximizes: bool = False,
    offset: float = 0.0,
    column_names: Iterable[str] | None = None,
    row_names: Iterable[str] | None = None,
    name: str = "model",
) -> BilevelProgram:
    """The program with `row_lower` ≤ `matrix` · z ≤ `row_upper`. One number stands for all.

    The matrix is dense or sparse, and has the rows and columns of both levels. The follower's are
    given by position or by name, and `follower_objective` has one entry for each of its columns.
    """
    from bench.mps_export import arrays

    entries = arrays.as_matrix(matrix)
    rows = arrays.as_names("row_names", row_names, entries.shape[0], "r")
    columns = arrays.as_names("column_names", column_names, entries.shape[1], "z")
    own = arrays.as_positions("follower_columns", follower_columns, columns)
    if not len(own):
        raise InputError("follower_columns is empty")
    costs = arrays.as_vector("follower_objective", follower_objective, len(own))
    return BilevelProgram(
        name=name,
        column_names=columns,
        row_names=rows,
        matrix=entries,
        row_lower=arrays.as_vector("row_lower", row_lower, len(rows), -np.inf),
        row_upper=arrays.as_vector("row_upper", row_upper, len(rows), np.inf),
        column_lower=arrays.as_vector("column_lower", column_lower, len(columns), -np.inf),
        column_upper=arrays.as_vector("column_upper", column_upper, len(columns), np.inf),
        integer=arrays.as_flags("integer", integer, len(columns)),
        objective=arrays.as_vector("objective", objective, len(columns)),
        offset=float(arrays.as_vector("offset", offset, 1)[0]),
        maximize=bool(maximize),
        follower_columns=np.sort(own),
        follower_rows=np.sort(arrays.as_positions("follower_rows", follower_rows, rows)),
        follower_objective=costs[np.argsort(own)],
        follower_maximizes=bool(follower_maximizes),
    )


def export(
    model: Instance | BilevelProgram, out: PathLike, name: str = "model", aux: Names = None
) -> list[Path]:
    """Writes `name`.mps and its aux files into the folder `out`, and returns their paths.

    `aux` is the dialect, "name" or "index". By default both are written.
    """
    from bench.mps_export.relaxation import high_point_relaxation
    from bench.mps_export.writing import write_program

    dialects = names_from(aux, "dialects") or list(Dialect)
    for dialect in {*dialects} - {*Dialect}:
        raise InputError(f"aux must be name or index, not {dialect!r}")
    make_folder(Path(out))  # Before D0, which can take long.
    program = high_point_relaxation(with_target(model)) if isinstance(model, Instance) else model
    written = write_program(program, Path(out), name, map(Dialect, dialects)).values()
    return list(dict.fromkeys(path for files in written for path in (files.model, files.aux)))


@overload
def verify(
    model: BilevelProgram | PathLike,
    solution: Mapping[str, float] | PathLike,
    *,
    aux: PathLike | None = ...,
    objective: float | None = ...,
    time_limit: Seconds = ...,
) -> Verification: ...


@overload
def verify(
    model: BilevelProgram | PathLike,
    *,
    certificate: PathLike,
    aux: PathLike | None = ...,
    time_limit: Seconds = ...,
) -> ProgramCheck: ...


def verify(
    model: BilevelProgram | PathLike,
    solution: Mapping[str, float] | PathLike | None = None,
    *,
    aux: PathLike | None = None,
    objective: float | None = None,
    time_limit: Seconds = None,
    certificate: PathLike | None = None,
) -> Verification | ProgramCheck:
    """Whether a solution is bilevel feasible, or what a certificate proves, as `bench verify`.

    `solution` is a file, or exact values by column name with their `objective` if that is claimed.
    """
    from bench.harness.judging import verify as verifying

    seconds = settings_from(time_limit, None).time_limit
    program = model if isinstance(model, BilevelProgram) else read_program(model, aux)
    if certificate is not None and solution is None and objective is None:
        from bench.harness.running.proving import check_program_certificate

        proved = check_program_certificate(Path(certificate), program, seconds)
        return ProgramCheck.of(proved, program)
    if solution is None or certificate is not None:
        raise InputError("give either a solution or a certificate")
    if hasattr(solution, "items"):  # A pandas Series too.
        claim = Solution(None, objective, _numbers(solution.items()), EXACT)
    elif objective is None:
        claim = read_solution(Path(solution), program)
    else:
        raise InputError(f"{solution}: a solution file states its own objective")
    if claim.values is None:
        status = claim.status or "open"
        raise InputError(f"{solution}: holds no solution to verify (its status is {status})")
    return verifying.verify(
        program,
        claim.values,
        claim.objective,
        claim.precision,
        claim.tolerance,
        seconds,
        claim.objective_error,
    )


def _numbers(pairs: Iterable[tuple[object, Any]]) -> dict[str, float]:
    try:
        return {str(name): float(value) for name, value in pairs}
    except (TypeError, ValueError):
        raise InputError("the solution's values must be numbers") from None
