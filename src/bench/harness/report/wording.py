"""Numbers and names as a reader sees them."""

import math
import unicodedata
from collections.abc import Sequence

NOTHING = "–"
_LISTED = 4


def seconds(value: float | None) -> str:
    """Two decimals, or as many more as two significant digits need."""
    if value is None or not math.isfinite(value):
        return NOTHING
    if value < 1e-6:
        return "<0.000001" if value else "0"
    return f"{value:,.{_decimals(value)}f}"


def more_seconds_than(value: float) -> str:
    scale = 10 ** _decimals(value)
    return ">" + seconds(math.floor(round(value * scale, 9)) / scale)


def _decimals(value: float) -> int:
    return max(2, 1 - math.floor(math.log10(value)))


def number(value: float | None) -> str:
    if value is None:
        return NOTHING
    if abs(value) < 1e15 and value == round(value):
        return f"{round(value):,}"
    return f"{value:,.9g}"


def mean(value: float | None) -> str:
    if value is None:
        return NOTHING
    return f"{value:,.2f}" if value == 0 or 0.1 <= abs(value) < 1e15 else f"{value:.3g}"


def percent(share: float | None) -> str:
    if share is None:
        return NOTHING
    return "<0.1%" if 0 < share < 0.001 else f"{share:.1%}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str]) -> str:
    if len(names) <= _LISTED:
        return ", ".join(names)
    return f"{', '.join(names[: _LISTED - 1])} and {len(names) - _LISTED + 1:,} more"


def printable(text: str) -> str:
    """Control characters spelled out, so that a name cannot move a cursor or break a row."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else _spelled(char) for char in text)


def _spelled(char: str) -> str:
    return " " if unicodedata.category(char) == "Zs" else ascii(char)[1:-1]
