"""The ratio of two median times, or a bound on it where a run met the time limit."""

import math
from dataclasses import dataclass
from statistics import geometric_mean

from bench.harness.report.series import Series


@dataclass(frozen=True)
class Slowdown:
    """A ratio of times: exact if `relation` is empty, else a lower (>) or upper (<) bound."""

    ratio: float
    relation: str = ""

    def __str__(self) -> str:
        return self.relation + self.figure(2)

    def figure(self, significant: int) -> str:
        """With so many significant digits or more. A bound is rounded so that it stays valid."""
        value = self.ratio
        if not 0 < value < math.inf:
            return f"{value:g}"
        carry = 1 - 0.5 * 10.0**-significant  # 9.96 rounds to 10, which has a digit more.
        digits = max(0, significant - 1 - math.floor(math.log10(value / carry)))
        if self.relation:
            towards = math.floor if self.relation == ">" else math.ceil
            # Without the inner rounding, 60 / 0.1 could come out as 599.
            value = towards(round(value * 10**digits, 9)) / 10**digits
        return f"{value:,.{digits}f}"


def slowdown(series: Series, baseline: Series) -> Slowdown | None:
    seconds, base = series.seconds, baseline.seconds
    if not seconds or not base or (series.stopped and baseline.stopped):
        return None
    return Slowdown(seconds / base, ">" if series.stopped else "<" if baseline.stopped else "")


def mean_slowdown(slowdowns: list[Slowdown]) -> Slowdown | None:
    """The geometric mean, or None if there are both lower and upper bounds."""
    relations = {found.relation for found in slowdowns} - {""}
    if not slowdowns or len(relations) > 1:
        return None
    return Slowdown(geometric_mean(found.ratio for found in slowdowns), "".join(relations))
