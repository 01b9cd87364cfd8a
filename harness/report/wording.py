"""Formatting numbers and lists of names."""

import math
from collections.abc import Sequence

NOTHING = "–"
_LISTED = 4


def seconds(value: float | None) -> str:
    """A time with two decimals, or as many more as two significant digits need."""
    if value is None or not math.isfinite(value):
        return NOTHING
    if value < 1e-6:
        return "<0.000001" if value else "0"
    return f"{value:,.{_decimals(value)}f}"


def short_seconds(value: float | None) -> str:
    """A time of 10 s or more with three significant digits, or else nothing."""
    if value is None or not 10 <= value < math.inf:
        return ""
    return f"{value:.1f}" if value < 99.95 else f"{value:.0f}"


def short_count(value: int | None) -> str:
    """A count of 10,000 or more as 71k or 1.2M, or else nothing."""
    for unit, size in (("G", 10**9), ("M", 10**6), ("k", 10**3)):
        if value is not None and value >= max(10_000, 0.9995 * size):
            return f"{value / size:.{int(value < 9.95 * size)}f}{unit}"
    return ""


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


def probability(p: float | None) -> str:
    if p is None:
        return NOTHING
    return "<0.001" if p < 0.001 else f"{p:.3f}"


def property_value(value: bool | float | str | None) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str) else number(value)


def listed(names: Sequence[str]) -> str:
    if len(names) <= _LISTED:
        return ", ".join(names)
    return f"{', '.join(names[: _LISTED - 1])} and {len(names) - _LISTED + 1:,} more"
