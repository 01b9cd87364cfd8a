"""One decision at a time: the follower's optimum, then the optimal reply best for the leader."""

from collections.abc import Iterable, Mapping, Sequence
from operator import mul
from typing import Protocol

from bench.harness.reference.inequalities import Rational
from bench.harness.reference.projected_milp import EMPTY, UNBOUNDED, Found, Infimum
from bench.harness.reference.scaled_program import ScaledProgram


class Subproblem(Protocol):
    def minimise(self, parameters: Sequence[Rational], cutoff: Infimum = EMPTY) -> Found | None: ...


class Listing:
    """Solves decisions, and keeps a line of proof for each.

    `leader` is the high-point relaxation with a cap on the follower's cost, for a fixed decision.
    """

    def __init__(self, scaled: ScaledProgram, follower: Subproblem, leader: Subproblem) -> None:
        self._scaled, self._follower, self._leader = scaled, follower, leader
        self._steps: dict[str, str] = {}

    def minimise(self, fixed: Mapping[int, int], cutoff: Infimum) -> Found | None:
        """The best bilevel feasible point with this decision, if it is below `cutoff`."""
        reply = self.reply(fixed)
        return None if reply is None else self.best_with(fixed, reply, cutoff)

    def reply(self, fixed: Mapping[int, int]) -> list[Rational] | None:
        """A point with the decision and an optimal reply to it, if the follower has a reply."""
        found = self._follower.minimise(self._scaled.point(fixed))
        if found is None:
            self._note(fixed, "the follower has no reply")
            return None
        self._note_reply(fixed, found[1], "and no optimal reply leads to a better solution")
        return found[1]

    def best_with(
        self, fixed: Mapping[int, int], reply: Sequence[Rational], cutoff: Infimum
    ) -> Found | None:
        scaled, point = self._scaled, self._scaled.point(fixed)
        point[scaled.cap] = sum(map(mul, scaled.follower_costs, reply))
        if (found := self._leader.minimise(point)) is None:
            result = "and it breaks a row of the leader, as every optimal reply does"
        elif found[0] == UNBOUNDED:
            result = "and the leader's objective is unbounded"
        else:
            result = f"and none gives the leader better than {scaled.objective(found[1])}"
        self._note_reply(fixed, found[1] if found else reply, result)
        return found if found and found[0] < cutoff else None

    def proof(self, conclusion: str) -> tuple[str, ...]:
        return (*(where + what for where, what in self._steps.items()), conclusion)

    def _note_reply(self, fixed: Mapping[int, int], reply: Sequence[Rational], result: str) -> None:
        shown = self._shown(reply, self._scaled.followers)
        self._note(fixed, f"an optimal reply is {shown}, {result}")

    def _note(self, fixed: Mapping[int, int], text: str) -> None:
        self._steps[f"at {self._shown(self._scaled.point(fixed), fixed)}, " if fixed else ""] = text

    def _shown(self, point: Sequence[Rational], columns: Iterable[int]) -> str:
        names = self._scaled.program.column_names
        return ", ".join(f"{names[j]} = {point[j]}" for j in sorted(columns))
