"""The mapping that a user's function returns, as an outcome."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from bench.common.errors import InputError
from bench.mps_export.program import BilevelProgram
from bench.mps_export.words import INFINITY
from bench.solvers.outcome import Outcome, Status

_KEYS = ("status", "values", "objective", "bound", "effort", "reason", "details")
_STATUSES = [status for status in Status if status is not Status.UNAVAILABLE]


def outcome_of(answer: object, program: BilevelProgram, file_names: Sequence[str]) -> Outcome:
    """The outcome, with its values under `file_names`. A malformed answer is an `error`."""
    try:
        if not isinstance(answer, Mapping) or "status" not in answer:
            raise InputError(f"it returned {answer!r:.80}, not a mapping with a `status`")
        return _outcome(answer, program, file_names)
    except InputError as error:
        return Outcome(Status.ERROR, reason=str(error))


def number(what: str, value: Any) -> float | None:
    """A plain float. None and a solver's stand-in for infinity are no value."""
    if value is None:
        return None
    try:
        plain = math.nan if isinstance(value, str | bytes) else float(value)
    except (TypeError, ValueError, OverflowError):
        plain = math.nan
    if math.isnan(plain):
        raise InputError(f"its {what} is {value!r:.80}, not a number")
    return plain if abs(plain) < INFINITY else None


def _outcome(answer: Mapping[Any, Any], program: BilevelProgram, names: Sequence[str]) -> Outcome:
    status, effort = _status(answer["status"]), number("effort", answer.get("effort"))
    notes = [str(answer.get("reason") or "")[:500]]
    if unknown := [f"{key!r:.40}" for key in answer if key not in _KEYS]:
        notes.append(f"unknown keys in its answer: {', '.join(unknown[:5])}")
    outcome = Outcome(
        status,
        effort=None if effort is None else int(effort),
        reason="; ".join(filter(None, notes)),
        details=_details(answer.get("details")),
    )
    if status not in (Status.OPTIMAL, Status.TIME_LIMIT):
        return outcome
    objective, bound = (number(key, answer.get(key)) for key in ("objective", "bound"))
    if (given := answer.get("values")) is None:
        return replace(outcome, objective=objective, bound=bound)
    values = _by_position(given, program.column_names)
    if objective is None:
        objective = program.offset + math.fsum(program.objective[j] * x for j, x in values.items())
    named = {names[j]: value for j, value in values.items()}
    return replace(outcome, objective=objective, bound=bound, values=named, may_omit_reply=True)


def _status(given: object) -> Status:
    word = str(given).strip().lower().replace(" ", "_").replace("-", "_")
    if word not in _STATUSES:
        raise InputError(f"its status is {given!r:.80}; choose from {', '.join(_STATUSES)}")
    return Status(word)


def _details(given: object) -> dict[str, float]:
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"its details are {given!r:.80}, not a mapping of names to numbers")
    numbers = {str(key): number(f"detail {key!r:.40}", x) for key, x in (given or {}).items()}
    return {key: value for key, value in numbers.items() if value is not None}


def _by_position(given: Any, columns: Sequence[str]) -> dict[int, float]:
    if hasattr(given, "items"):  # A pandas Series too, which goes by its index.
        positions: dict[object, int] = {name: j for j, name in enumerate(columns)}
        positions |= {j: j for j in range(len(columns))}
        if unknown := [key for key, _ in given.items() if key not in positions]:
            raise InputError(f"its values name {unknown[0]!r:.80}, which is not a column")
        pairs = [(positions[key], value) for key, value in given.items()]
    elif isinstance(given, list | tuple) or np.ndim(given) == 1:
        if len(given) != len(columns):
            raise InputError(f"it gave {len(given):,} values for {len(columns):,} columns")
        pairs = list(enumerate(given))
    else:
        raise InputError(f"its values are {given!r:.80}, not a mapping or a sequence")
    values = {}
    for j, value in pairs:
        if (plain := number(f"value of {columns[j]}", value)) is None:
            raise InputError(f"its value of {columns[j]} is {value!r:.80}, not a finite number")
        values[j] = plain
    return values
