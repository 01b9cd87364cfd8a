"""What a solution turns out to be, looked at alone."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum


class Finding(StrEnum):
    """From worst to best. An open question may hide any fault, so it outranks a slight one."""

    INFEASIBLE = "infeasible"
    MISPRICED = "mispriced"
    UNDECIDED = "undecided"
    BORDERLINE = "borderline"
    FEASIBLE = "feasible"
    ABSENT = "absent"
    """There was no solution to check."""


@dataclass(frozen=True)
class Verification:
    """What the check of one solution found, and why.

    `cost` is the leader's objective at the solution, give or take `cost_error` for its digits.
    `better_reply` holds the follower's columns that are not zero.
    """

    finding: Finding
    reason: str = ""
    cost: float | None = None
    cost_error: float = 0.0
    better_reply: Mapping[str, float] | None = None
    blames_reply: bool = False
    """Whether the `reason` is that the follower's reply is not optimal."""

    @property
    def feasible(self) -> bool:
        return self.finding is Finding.FEASIBLE


Fault = tuple[Finding, str]


def by_excess(excess: float, tolerance: float) -> Finding:
    """The finding for a violation that is real. The solver's tolerance only grades it."""
    return Finding.INFEASIBLE if excess > tolerance else Finding.BORDERLINE


def worst(faults: Iterable[Fault]) -> Fault:
    return min(faults, key=lambda fault: list(Finding).index(fault[0]))
