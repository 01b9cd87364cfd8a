"""The steps that make a general program a little simpler. None can be taken for ever."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from bench.harness.validation.cases import edits
from bench.harness.validation.cases.edits import Mask
from bench.harness.validation.cases.program_case import ProgramCase
from bench.harness.validation.explaining.cures.files import rename
from bench.harness.validation.explaining.features import valid
from bench.harness.validation.explaining.shape import Shape
from bench.mps_export.program import Floats

Option = Callable[[], ProgramCase | None]

_MOST_NUMBERS = 200
"""A program with more entries than this only loses rows and columns."""


def fewer_columns(case: ProgramCase) -> list[Option]:
    """A column is fixed at its value in a solution, or at a bound. Many at once are tried first."""
    program = case.program
    values = [case.point]
    if program.matrix.nnz <= _MOST_NUMBERS:
        bounds = np.ceil(program.column_lower), np.floor(program.column_upper)
        values += [np.where(np.abs(bound) < 100, bound, case.point) for bound in bounds]

    def option(columns: Mask, point: Floats) -> Option:
        return lambda: _tidied(case.with_program(edits.fixed(program, columns, point)), case)

    return [
        option(columns, point)
        for k, point in enumerate(values)
        for columns in _parts(len(point))
        if k == 0 or (columns.sum() == 1 and point[columns] != case.point[columns])
    ]


def fewer_rows(case: ProgramCase) -> list[Option]:
    def option(rows: Mask) -> Option:
        return lambda: _tidied(case.with_program(edits.without_rows(case.program, rows)), case)

    return [option(rows) for rows in _parts(len(case.program.row_names))]


def lower_bounds_at_zero(case: ProgramCase) -> list[Option]:
    lower = case.program.column_lower

    def option(j: int) -> Option:
        shifts = np.where(np.arange(len(lower)) == j, -lower, 0.0)
        return lambda: valid(case.substituted(np.ones(len(lower)), shifts), case)

    movable = np.isfinite(lower) & (lower != 0) & (lower == np.round(lower))
    return [option(j) for j in np.flatnonzero(movable)[:_MOST_NUMBERS].tolist()]


def smaller_numbers(case: ProgramCase) -> list[Option]:
    """Every number's boldest change comes before any number's next one."""
    program = case.program
    if program.matrix.nnz > _MOST_NUMBERS:
        return []
    fields = ("objective", "follower_objective", "column_upper", "column_lower")
    arrays = {field: getattr(program, field) for field in (*fields, "row_lower", "row_upper")}
    arrays["matrix"] = program.matrix.data

    def option(field: str, k: int, number: float) -> Option:
        return lambda: _with_number(case, field, arrays[field], k, number)

    changes = [
        (rank, option(field, k, simpler))
        for field, numbers in arrays.items()
        for k, number in enumerate(numbers.tolist())
        for rank, simpler in enumerate(_simpler(number))
    ]
    return [change for _, change in sorted(changes, key=lambda change: change[0])]


def plainer_names(case: ProgramCase) -> list[Option]:
    """A large model keeps its own, by which its owner knows the columns."""
    is_small = case.program.matrix.nnz <= _MOST_NUMBERS and not case.file_format.interdiction
    renamed = rename(Shape(case), np.zeros(0, dtype=bool))
    return (
        [lambda: renamed] if is_small and renamed.program.digest() != case.program.digest() else []
    )


def _with_number(
    case: ProgramCase, field: str, numbers: Floats, k: int, number: float
) -> ProgramCase | None:
    program, numbers = case.program, numbers.copy()
    numbers[k] = number
    if field == "matrix":
        program = edits.with_entries(program, numbers)
    elif field.startswith("row") and program.row_lower[k] == program.row_upper[k]:
        rows = np.arange(len(numbers)) == k
        sides = (np.where(rows, number, side) for side in (program.row_lower, program.row_upper))
        program = replace(program, row_lower=next(sides), row_upper=next(sides))
    else:
        program = case.changed(**{field: numbers}).program
    if field.startswith("column") and program.column_lower[k] > program.column_upper[k]:
        return None
    return _tidied(case.with_program(program), case)


def _simpler(number: float) -> list[float]:
    """Numbers nearer to zero, or with fewer digits."""
    if not 0 < abs(number) < np.inf:
        return []
    sign = float(np.sign(number))
    if not number.is_integer():
        options = [0.0, sign, float(round(number)), int(number) + sign / 2, round(number, 1)]
        options = [option for option in options if len(f"{option:g}") < len(f"{number:.15g}")]
    elif abs(number) < 20:
        options = [0.0, sign, float(int(number / 2)), number - sign]
    else:
        unit = 10 ** (len(str(int(abs(number)))) - 1)
        options = [0.0, sign, *(float(int(number / u) * u) for u in (unit, unit // 10))]
        options += [float(int(number / 10)), sign * unit]
    return [option for option in dict.fromkeys(options) if option != number]


def _parts(count: int) -> Iterator[Mask]:
    """Halves, quarters and so on, as in delta debugging (Zeller and Hildebrandt, 2002)."""
    size = count // 2 if count > 8 else 1
    while size:
        yield from (np.arange(count) // size == k for k in range(-(-count // size)))
        size = size // 2 if count // size < _MOST_NUMBERS else 0


def _tidied(case: ProgramCase, before: ProgramCase) -> ProgramCase | None:
    """Without the empty rows and the idle columns that a step has left, unless it had some."""
    shape, former = Shape(case), Shape(before)
    program = case.program
    if not former.empty_rows.any():
        program = edits.without_rows(program, shape.empty_rows)
    idle = shape.empty_columns & ~former.empty_columns.any()
    idle |= (shape.lower == shape.upper) & ~(former.lower == former.upper).any()
    if idle.any() and not case.file_format.interdiction:
        values = np.clip(0.0, shape.lower, shape.upper)
        program = edits.fixed(program, idle, values)
    return valid(case.with_program(program), before)
