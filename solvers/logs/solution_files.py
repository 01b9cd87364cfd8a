"""A solution from any of the kinds of file that hold one."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING

from bench.common.errors import InputError
from bench.common.files import convert, is_file, read_json, read_text, write_text
from bench.mps_export.limits import SOLUTION_LIMIT, check_lines
from bench.mps_export.precision import AS_PRINTED, EXACT, SIX_DIGITS, Precision, Printed
from bench.mps_export.tolerances import MIP_TOLERANCE
from bench.mps_export.words import INFINITY, LineError, quote
from bench.solvers.logs import hcpp, mibs
from bench.solvers.logs.positions import by_name, is_positional
from bench.solvers.logs.value_lines import read_listing
from bench.solvers.outcome import Outcome, Status

if TYPE_CHECKING:
    from bench.mps_export.program import BilevelProgram


_BOBILIB_TOLERANCE = 1e-4
_BOBILIB_STATUSES = {
    "optimal": Status.OPTIMAL,
    "infeasible": Status.INFEASIBLE,
    **dict.fromkeys(("feasible", "open", "open with feasible point", "")),
}


@dataclass(frozen=True)
class Solution:
    """A solution file's content. `status` is None if it claims none, `values` if it has no point.

    `tolerance` is the absolute one of whatever wrote the file. `objective_error` is set where
    `objective` is not the very number that the file has.
    """

    status: Status | None
    objective: float | None
    values: Mapping[str, float] | None
    precision: Precision = AS_PRINTED
    tolerance: float = MIP_TOLERANCE
    objective_error: float | None = None


@dataclass(frozen=True)
class _BobilibResult:
    status: str | None
    objective_value: float | None = None
    upper_level_decisions: dict[str, float] | None = None
    lower_level_decisions: dict[str, float] | None = None


@dataclass(frozen=True)
class _OwnResult:
    values: dict[str, float] | None
    status: Status | None = None
    objective: float | None = None
    precision: Precision = EXACT
    tolerance: float = MIP_TOLERANCE
    objective_error: float | None = None


def read_solution(path: Path, program: "BilevelProgram") -> Solution:
    """The solution in a file, whose kind is told by content. Names must be columns of `program`."""
    try:
        return _in_own_names(_read(path, program), program, path)
    except InputError:
        # bench cannot read every solver's log again, but it has kept what it read at the time.
        if path.suffix != ".log" or not is_file(solution_beside(path)):
            raise
    return read_solution(solution_beside(path), program)


def solution_beside(log: Path) -> Path:
    """Where a comparison keeps the solution of a run."""
    return log.with_suffix(".solution.json")


def write_solution(path: Path, solution: Solution) -> None:
    """In the form that `read_solution` reads. Columns that are zero are left out."""
    values = {name: float(value) for name, value in (solution.values or {}).items() if value}
    write_text(path, json.dumps(asdict(replace(solution, values=values)), indent=1) + "\n")


def _in_own_names(solution: Solution, program: "BilevelProgram", path: Path) -> Solution:
    """A log of a comparison has the names that the solver was given."""
    columns, values = set(program.column_names), solution.values or {}
    if values.keys() <= columns:
        return solution
    from bench.mps_export.portable import portable

    renamed = portable(program).original_values(values)
    for name in renamed:
        if name not in columns or len(renamed) < len(values):
            raise InputError(f"{path}: {quote(name)} is not a column of {program.name}")
    return replace(solution, values=renamed)


def read_result_json(path: Path) -> Solution:
    """A `.res.json` file of BOBILib, a run's stored solution, or the output of `solve --json`."""
    data = read_json(path, SOLUTION_LIMIT)
    if isinstance(data, dict) and "values" in data:
        own = convert(data, _OwnResult, path)
        solution = Solution(**{field.name: getattr(own, field.name) for field in fields(own)})
    else:
        solution = _bobilib(convert(data, _BobilibResult, path), path)
    numbers = [("the objective", solution.objective or 0.0), *(solution.values or {}).items()]
    for name, value in numbers:
        if not abs(value) < INFINITY:
            raise InputError(f"{path}: {quote(name)} is {value}, not a finite number")
    return solution


def _read(path: Path, program: "BilevelProgram") -> Solution:
    text = read_text(path, SOLUTION_LIMIT)
    if text.lstrip().startswith("{"):
        return read_result_json(path)
    check_lines(text, path)
    if mibs.is_log(text):
        solution = _from_log(mibs.read_log(text), mibs.PRECISION, mibs.TOLERANCE, path)
        if solution.values and is_positional(solution.values):
            values = _named(solution.values, program, "First stage (" in text, path)
            solution = replace(solution, values=values)
        return _in_own_sense(_in_own_names(solution, program, path), program)
    if hcpp.is_log(text):
        solution = _from_log(hcpp.read_log(text), hcpp.PRECISION, hcpp.TOLERANCE, path)
        # Whether HC++ counts the objective's constant is not known.
        solution = replace(solution, objective=None) if program.offset else solution
        return _in_own_sense(_in_own_names(solution, program, path), program)
    try:
        listing = read_listing(text)
    except LineError as error:
        raise InputError(f"{path}, {error}") from None
    if not listing.values and listing.objective is None:
        raise InputError(f"{path}: holds no solution")
    return Solution(None, listing.objective, listing.values)


def _in_own_sense(solution: Solution, program: "BilevelProgram") -> Solution:
    """The solution with a logged cost as the program's objective, constant included.

    The cost of a maximising leader is negated, unless MibS was given the user's own file and
    minimised it. The values tell which.
    """
    if (cost := solution.objective) is None:
        return solution
    costs = dict(zip(program.column_names, program.objective.tolist(), strict=True))
    priced = sum(costs[name] * value for name, value in (solution.values or {}).items())
    sign = -1 if program.maximize and priced * cost < 0 else 1
    error = solution.precision.error(cost)
    return replace(solution, objective=sign * cost + program.offset, objective_error=error)


def _named(
    values: Mapping[str, float], program: "BilevelProgram", prints_names: bool, path: Path
) -> Mapping[str, float]:
    """The values by column name, where a key such as x[1] may be a position or a name."""
    named, are_names = by_name(values, program), values.keys() <= set(program.column_names)
    if named is None or (are_names and prints_names):
        return values
    if are_names and named != values:
        raise InputError(
            f"{path}: {quote(next(iter(values)))} may be a column's name, or its position as MibS"
            " 1.1 prints it; give the solution as `name value` lines"
        )
    return named


def _from_log(outcome: Outcome, precision: Precision, tolerance: float, path: Path) -> Solution:
    if outcome.status == Status.ERROR and outcome.values is None:
        raise InputError(f"{path}: the log of a run that failed ({outcome.reason})")
    if outcome.objective is not None and outcome.values is None:
        raise InputError(f"{path}: the log's list of values is missing, damaged or cut short")
    return Solution(outcome.status, outcome.objective, outcome.values, precision, tolerance)


def _bobilib(result: _BobilibResult, path: Path) -> Solution:
    status = (result.status or "").strip().lower()
    if status not in _BOBILIB_STATUSES:
        known = ", ".join(filter(None, _BOBILIB_STATUSES))
        raise InputError(f"{path}: the status {quote(status)} is not one of {known}")
    upper, lower = result.upper_level_decisions or {}, result.lower_level_decisions or {}
    for name in sorted(upper.keys() & lower.keys()):
        raise InputError(f"{path}: {quote(name)} is given for both levels")
    values = {name: _as_written(value) for name, value in (upper | lower).items()} or None
    objective = None if result.objective_value is None else _as_written(result.objective_value)
    return Solution(_BOBILIB_STATUSES[status], objective, values, SIX_DIGITS, _BOBILIB_TOLERANCE)


def _as_written(value: float) -> float:
    """The number with its printed digits: in BOBILib, 1234570.0 may have been 1.23457e+06.

    Only the digits before the trailing zeros count, and a float's shortest text has those.
    """
    return Printed(repr(value))
