"""A program restated so that no external solver misreads it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from bench.mps_export.model_files import INTERDICT
from bench.mps_export.program import BilevelProgram
from bench.mps_export.tolerances import NOISE

_PLAIN = re.compile(
    r"(?!(?i:NAME|ROWS|COLUMNS|RHS|RANGES|BOUNDS|ENDATA|OBJSENSE|N|M|L[CRO]|OS|I[CB])\Z)"
    r"[A-Za-z][A-Za-z0-9_]{0,18}"
)


@dataclass(frozen=True, eq=False)
class Portable:
    """A restated `program` with the columns of `original`, in order, and the same solutions.

    `aliases` has the original name of each row and column that was renamed.
    """

    program: BilevelProgram
    original: BilevelProgram
    aliases: Mapping[str, str]

    def in_original_names(self, message: str) -> str:
        """A solver's message about `program`, as one about `original`."""
        return re.sub(r"\b\w+\b", lambda word: self.aliases.get(word[0], word[0]), message)

    def original_values(self, values: Mapping[str, float]) -> dict[str, float]:
        """The values under the original names. Unknown names stay, for the check to report."""
        return {self.aliases.get(name, name): value for name, value in values.items()}

    def original_objective(self, value: float) -> float:
        """An objective value or a bound of `program`, as one of `original`."""
        return (-value if self.original.maximize else value) + self.original.offset


def portable(program: BilevelProgram) -> Portable:
    """The program minimising, with integral bounds, plain names, and no constant or free row.

    MibS minimises whatever OBJSENSE says, and HC++ reports a maximum negated.
    """
    safe = _with_integral_bounds(_without_free_rows(_in_order(program)))
    safe = _without_crossed_bounds(safe)
    if safe.maximize or safe.offset:
        objective = -safe.objective if safe.maximize else safe.objective
        safe = replace(safe, objective=objective, offset=0.0, maximize=False)
    taken = (*program.column_names, *program.row_names)
    columns, rows = _aliases(safe.column_names, "c", taken), _aliases(safe.row_names, "row", taken)
    if columns or rows:
        column_names, row_names = tuple(columns or safe.column_names), tuple(rows or safe.row_names)
        safe = replace(safe, column_names=column_names, row_names=row_names)
    # A file in the interdiction dialect names the leader's columns after the follower's.
    implied = {INTERDICT + alias: INTERDICT + name for alias, name in columns.items()}
    return Portable(safe, program, columns | rows | (implied if _is_interdiction(program) else {}))


def _is_interdiction(program: BilevelProgram) -> bool:
    return program.column_names[0].startswith(INTERDICT)


def _aliases(names: tuple[str, ...], prefix: str, taken: tuple[str, ...]) -> dict[str, str]:
    """Each name by its alias, or nothing if all are plain. No alias is a name that is `taken`."""
    if all(map(_PLAIN.fullmatch, names)):
        return {}
    prefixes = {name.rstrip("0123456789") for name in taken if name[-1:].isdigit()}
    while prefix in prefixes:
        prefix += "_"
    return {f"{prefix}{k}": name for k, name in enumerate(names)}


def _in_order(program: BilevelProgram) -> BilevelProgram:
    """Sort the follower's indices, which MibS looks up by bisection."""
    columns, rows = program.follower_columns, program.follower_rows
    if (np.diff(columns) > 0).all() and (np.diff(rows) > 0).all():
        return program
    order = np.argsort(columns)
    return replace(
        program,
        follower_columns=columns[order],
        follower_objective=program.follower_objective[order],
        follower_rows=np.sort(rows),
    )


def _with_integral_bounds(program: BilevelProgram) -> BilevelProgram:
    """Round bounds: MibS gives wrong answers where an integer column has a fractional one."""
    lower = np.where(program.integer, np.ceil(program.column_lower - NOISE), program.column_lower)
    upper = np.where(program.integer, np.floor(program.column_upper + NOISE), program.column_upper)
    if (lower == program.column_lower).all() and (upper == program.column_upper).all():
        return program
    return replace(program, column_lower=lower, column_upper=upper)


def _without_crossed_bounds(program: BilevelProgram) -> BilevelProgram:
    """State crossed bounds as a row, because MibS takes them for a damaged file."""
    crossed = np.flatnonzero(program.column_lower > program.column_upper)
    if crossed.size == 0:
        return program
    rows = sparse.eye_array(len(program.column_names)).tocsr()[crossed]
    return replace(
        program,
        row_names=(
            *program.row_names,
            *(f"the bound of {program.column_names[j]}" for j in crossed),
        ),
        matrix=sparse.csr_array(sparse.vstack([program.matrix, rows])),
        row_lower=np.append(program.row_lower, np.full(len(crossed), -np.inf)),
        row_upper=np.append(program.row_upper, program.column_upper[crossed]),
        column_upper=np.maximum(program.column_lower, program.column_upper),
    )


def _without_free_rows(program: BilevelProgram) -> BilevelProgram:
    kept = np.flatnonzero(np.isfinite(program.row_lower) | np.isfinite(program.row_upper))
    if len(kept) == len(program.row_names):
        return program
    return replace(
        program,
        row_names=tuple(program.row_names[i] for i in kept),
        matrix=program.matrix[kept],
        row_lower=program.row_lower[kept],
        row_upper=program.row_upper[kept],
        follower_rows=np.flatnonzero(np.isin(kept, program.follower_rows)),
    )
