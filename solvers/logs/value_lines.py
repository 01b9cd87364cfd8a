"""Solutions written as one name and one value a line."""

import re
from dataclasses import dataclass

from bench.mps_export.words import LineError, quote
from bench.solvers.logs.lines import printed_number

# As SCIP, Gurobi and MIPLIB's solution files state the objective.
_OBJECTIVE = re.compile(r"(?:#\s*)?objective value\s*[:=]\s*(\S+)|=obj=\s+(\S+)", re.IGNORECASE)
_SKIPPED = ("#", "solution status:")


@dataclass(frozen=True)
class Listing:
    values: dict[str, float]
    objective: float | None


def read_listing(text: str) -> Listing:
    """The values and the objective. Any other line raises a LineError."""
    values: dict[str, float] = {}
    objective = None
    for number, raw in enumerate(text.split("\n"), 1):
        line = raw.strip()
        if stated := _OBJECTIVE.fullmatch(line):
            objective = _number(stated[1] or stated[2], number)
        elif line and not line.startswith(_SKIPPED):
            name, word = _name_and_word(line, number)
            if name in values:
                raise LineError(number, f"{quote(name)} is given twice")
            values[name] = _number(word, number)
    return Listing(values, objective)


def _name_and_word(line: str, number: int) -> tuple[str, str]:
    words = line.split()
    if words[-1].startswith("(obj:") and len(words) == 3:
        words.pop()
    if len(words) == 3 and words[1] == "=":
        del words[1]
    if len(words) == 1:
        words = line.rsplit("=", 1)
    if len(words) != 2 or not words[0]:
        raise LineError(number, f"expected a name and a value, not {quote(line)}")
    return words[0], words[1]


def _number(word: str, number: int) -> float:
    if (value := printed_number(word)) is None:
        raise LineError(number, f"{quote(word)} is not a finite number")
    return value
