"""The rules that rest on the follower's optimality: the rival reply, and the tight row."""

from collections import defaultdict
from collections.abc import Container, Iterable
from fractions import Fraction
from typing import NamedTuple

from bench.solvers.bilevel_certificate.exact_program import (
    ExactProgram,
    Inequality,
    Number,
    Terms,
    negated,
)
from bench.solvers.bilevel_certificate.node import Node, require
from bench.solvers.bilevel_certificate.steps import Direction, Lemma, Move, Pairs, Reply

FALSE = Inequality({}, -1)

Case = tuple[Inequality, Inequality]
"""What a child assumes, and what the children after it may assume."""
_AtRival = tuple[Iterable[tuple[int, Terms, Number]], Inequality]


class Disjunction(NamedTuple):
    """Every bilevel feasible point of a node meets one of the `cases`, or else the `last`."""

    cases: list[Case]
    last: Inequality | None


def as_terms(pairs: Pairs, columns: range | set[int]) -> Terms:
    require(all(j in columns for j, _ in pairs), "a column is not one that may stand there")
    require(len(dict(pairs)) == len(pairs), "a column is there twice")
    return {j: a for j, a in pairs if a}


class FollowerRules:
    """The disjunctions that the follower's optimality gives."""

    def __init__(self, program: ExactProgram) -> None:
        self.program = program
        self._entries: dict[int, list[tuple[int, int]]] = defaultdict(list)
        self._leader_terms: dict[int, Terms] = {}
        for k, (terms, _, _) in program.follower_inequalities.items():
            self._leader_terms[k] = {j: a for j, a in terms.items() if j not in program.followers}
            for j in terms.keys() & program.followers:
                self._entries[j].append((k, terms[j]))

    def disjunction(self, step: Reply | Move | Direction, node: Node) -> Disjunction:
        listed = set(step.cases)
        cases, last = self.cases(step, node, listed)
        require(len(listed) == len(step.cases), "a case is there twice")
        for k in sorted(cases.keys() ^ listed):
            require(False, f"inequality {k} {'needs its' if k in cases else 'gives no'} case")
        return Disjunction([cases[k] for k in step.cases], last)

    def cases(
        self, step: Reply | Move | Direction | Lemma, node: Node, listed: Container[int] = ()
    ) -> tuple[dict[int, Case], Inequality]:
        """By the follower's inequality, the cases that are `listed` or that the box leaves open.

        With them comes what holds if none of them does.
        """
        program, cases = self.program, dict[int, Case]()
        if isinstance(step, Direction):
            require(not any(program.integer[j] for j in self._change(step)), "it moves an integer")
            for k in self._rises(step):
                terms, rhs, _ = program.follower_inequalities[k]
                if k in listed or not node.refutes(Inequality(negated(terms), -rhs)):
                    cases[k] = Inequality(negated(terms), -rhs), Inequality(terms, rhs, strict=True)
            return cases, FALSE
        require(step.denominator > 0, "the denominator is not positive")
        at_rival, last = self._moved(step) if isinstance(step, Move) else self._replied(step)
        for k, terms, rhs in at_rival:
            if k in listed or not node.refutes(Inequality(negated(terms), -rhs, strict=True)):
                holds = program.at_most(terms, rhs)
                cases[k] = program.opposite(holds), holds
        return cases, last

    def _change(self, step: Move | Direction) -> Terms:
        change, costs = as_terms(step.change, self.program.followers), self.program.follower_cost
        require(sum(costs[j] * a for j, a in change.items()) < 0, "the follower gains nothing")
        return change

    def _rises(self, step: Move | Direction) -> dict[int, int]:
        """By how much the change raises each left-hand side that it raises."""
        rises: dict[int, int] = defaultdict(int)
        for j, change in self._change(step).items():
            for k, a in self._entries[j]:
                rises[k] += a * change
        return {k: rise for k, rise in rises.items() if rise > 0}

    def _moved(self, step: Move) -> _AtRival:
        """The follower's inequalities at y + Δ. The others hold there because they hold at y."""
        for j, change in self._change(step).items():
            self._require_whole(j, [change], {}, step.denominator)
        sides = self.program.follower_inequalities
        return (
            (k, sides[k].terms, sides[k].rhs - Fraction(rise, step.denominator))
            for k, rise in self._rises(step).items()
        ), FALSE

    def _replied(self, step: Reply | Lemma) -> _AtRival:
        """The follower's inequalities at R, and d·y ≤ d·R, all times the denominator."""
        program, scale = self.program, step.denominator
        as_terms([(j, 1) for j, _, _ in step.columns], program.followers)
        terms = {k: {j: scale * a for j, a in own.items()} for k, own in self._leader_terms.items()}
        rhs = {k: scale * side.rhs for k, side in program.follower_inequalities.items()}
        cut = {j: scale * cost for j, cost in program.follower_cost.items()}
        value: Number = 0
        for j, constant, pairs in step.columns:
            slopes = as_terms(pairs, range(len(program.integer)))
            self._require_whole(j, [constant, *slopes.values()], slopes, scale)
            for k, a in self._entries[j]:
                rhs[k] -= a * constant
                for i, slope in slopes.items():
                    terms[k][i] = terms[k].get(i, 0) + a * slope
            value += program.follower_cost[j] * constant
            for i, slope in slopes.items():
                cut[i] = cut.get(i, 0) - program.follower_cost[j] * slope
        return ((k, terms[k], rhs[k]) for k in rhs), program.at_most(cut, value)

    def _require_whole(self, j: int, numbers: list[int], slopes: Terms, denominator: int) -> None:
        is_whole = self.program.is_whole(slopes) and all(a % denominator == 0 for a in numbers)
        require(is_whole or not self.program.integer[j], f"column {j} of the reply is not whole")
