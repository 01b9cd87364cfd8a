"""A depth-first branch-and-bound whose every step is one of a certificate.

Each step is applied to the checker's own tree, so a step that floating point suggests but that does
not hold exactly is never written. The node is then solved again in rational arithmetic.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction

import numpy as np

from bench.mps_export.program import Indices
from bench.solvers.bilevel_certificate.exact_program import Inequality, Number, activity, negated
from bench.solvers.bilevel_certificate.node import Refused
from bench.solvers.bilevel_certificate.steps import Bounds, Leaf, Pairs, Split, Step
from bench.solvers.bilevel_certificate.tree import Tree
from bench.solvers.prover.pseudo_costs import PseudoCosts
from bench.solvers.prover.relaxation import FloatSolution, Relaxation, Vertex, as_float
from bench.solvers.settings import Deadline, TimeUp

_BITS = (20, 52)
"""To which multipliers are rounded. The first is nearly always enough, and keeps the file small."""

_TIE = 1e-9
"""How near the cutoff, relative to it, a floating-point bound is taken to have reached it."""

_PROPAGATION_ROUNDS = 5


class Unprovable(Exception):
    """The search cannot go on. The message says why."""


class Unbounded(Unprovable):
    """A feasible point lies along a ray on which the cost falls."""


class Search:
    """For a single-level program. `best` is the best point known, whose cost is the cutoff."""

    def __init__(self, tree: Tree, deadline: Deadline, write: Callable[[Step], None]) -> None:
        self.tree, self.node, self.deadline, self.write = tree, tree.node, deadline, write
        self.relaxation = Relaxation(tree, deadline)
        self.best: list[Number] | None = None
        self.integers: Indices = np.flatnonzero(tree.node.integer)
        self._is_integer = np.array(tree.node.integer)
        self._pseudo_costs = PseudoCosts(len(tree.node.integer))
        self._splits: dict[int, tuple[int, float, float, bool]] = {}
        """By the number of its assumption: the column, its fraction, the parent's bound, and
        whether the first child goes up."""
        self._cutoff = self._value = math.inf

    def apply(self, step: Step) -> None:
        self.tree.apply(step)
        self.write(step)

    def set_best(self, point: list[Number] | None) -> None:
        self.best = point
        self.set_cutoff(None if point is None else activity(self.tree.cost, point))

    def set_cutoff(self, value: Number | None) -> None:
        self.tree.set_cutoff(value)
        self._cutoff = math.inf
        if (cutoff := self.node.inequalities[self.tree.cutoff_number]) is not None:
            limit = as_float(cutoff.rhs, self.relaxation.cost_shift)
            self._cutoff = (
                limit + (-1 if cutoff.strict else 1) * _TIE * abs(limit) - 1e-12 * cutoff.strict
            )

    @contextmanager
    def within(self, fixed: Mapping[int, Number]) -> Iterator[None]:
        """The root with these columns fixed, for a search of its own."""
        mark = self.node.mark()
        for j, value in fixed.items():
            self.node.tighten(j, value, is_upper=True)
            self.node.tighten(j, value, is_upper=False)
        try:
            yield
        finally:
            self.tree.restart(mark)
            self.set_best(None)

    def run(self) -> None:
        """Until the tree is closed. Raises TimeUp, Unprovable, or the checker's Refused."""
        if (leaf := self._crossed()) is not None:
            self.apply(leaf)
        else:
            self.start()
        while not self.tree.is_closed:
            if self.deadline.passed:
                raise TimeUp
            self._visit()

    def start(self) -> None:
        """Replaces infinite bounds by those that single rows imply, so rounded duals do."""
        node = self.node
        for _ in range(_PROPAGATION_ROUNDS):
            changes = len(node.trail)
            for k, row in enumerate(node.inequalities[: self.tree.cutoff_number]):
                if None not in node.lower and None not in node.upper:
                    return
                terms = row.terms if row else {}
                lacking = [
                    j for j, a in terms.items() if (node.upper if a > 0 else node.lower)[j] is None
                ]
                if row and lacking and not node.refutes(row):
                    self._tighten([(k, 1)], row, lacking)
            if len(node.trail) == changes:
                return

    def solve_exactly(self) -> tuple[Vertex | None, Pairs]:
        """The relaxation in rational arithmetic. With no vertex, the multipliers close the node."""
        if (leaf := self._crossed()) is not None:
            return None, leaf.multipliers
        self.relaxation.follow_node()
        self.relaxation.solve()
        return self.relaxation.solve_exactly()

    def branch(self, vertex: Vertex) -> bool:
        """Makes a step that cuts the vertex off, or takes it as a solution. False if in doubt."""
        if self.split(vertex, self.integers):
            return True
        if vertex.exact is None:
            return False
        if vertex.is_far:
            raise Unbounded("the objective seems to be unbounded")
        self.set_best(vertex.exact)
        return True

    def split(self, vertex: Vertex, columns: Indices) -> bool:
        """On one of these columns that is fractional, with the nearer side first."""
        fractional = columns[vertex.fractions[columns] > 0]
        if not fractional.size:
            return False
        j = self._pseudo_costs.best(fractional, vertex.fractions)
        floor, fraction = vertex.floor(j), float(vertex.fractions[j])
        lower, upper = self.node.lower[j], self.node.upper[j]
        if (lower is not None and floor < lower) or (upper is not None and floor >= upper):
            return False
        is_up = fraction > 0.5
        self._splits[len(self.node.inequalities)] = j, fraction, self._value, is_up
        self.apply(Split([(j, -1)], -floor - 1) if is_up else Split([(j, 1)], floor))
        return True

    def _visit(self) -> None:
        if (leaf := self._evident_leaf()) is not None:
            return self.apply(leaf)
        self.relaxation.follow_node()
        if (solution := self.relaxation.solve()) is not None:
            self._learn(solution.value)
            if solution.vertex is None or solution.value > self._cutoff:
                if any(self._try_leaf(self.relaxation.multipliers(solution, b)) for b in _BITS):
                    return None
            else:
                self._fix_by_reduced_costs(solution)
                if self.branch(solution.vertex):
                    return None
        if (leaf := self._crossed()) is not None:
            return self.apply(leaf)
        vertex, multipliers = self.relaxation.solve_exactly()
        if not self._try_leaf(multipliers) and (vertex is None or not self.branch(vertex)):
            raise Unprovable("a node can be neither closed nor split")
        return None

    def _evident_leaf(self) -> Leaf | None:
        """One that needs no linear program: the newest assumptions clash with the box, or the last
        makes an inequality tight that an earlier one has as slack."""
        inequalities, cutoff = self.node.inequalities, self.tree.cutoff_number
        if (last := inequalities[-1]) is not None:
            for k, earlier in enumerate(inequalities[cutoff + 1 : -1], cutoff + 1):
                if (
                    earlier
                    and earlier.strict
                    and earlier.rhs == -last.rhs
                    and earlier.terms == negated(last.terms)
                ):
                    return Leaf([(k, 1), (len(inequalities) - 1, 1)])
        return self._crossed(max(len(inequalities) - 2, 0))

    def _crossed(self, first: int = 0) -> Leaf | None:
        """A leaf from a bound or a constant, from the `first` on, that the box refutes."""
        for k, inequality in enumerate(self.node.inequalities[first:], first):
            if inequality and len(inequality.terms) < 2 and self.node.refutes(inequality):
                return Leaf([(k, 1)])
        return None

    def _try_leaf(self, multipliers: Pairs) -> bool:
        try:
            self.apply(Leaf(multipliers))
        except Refused:
            return False
        return True

    def _learn(self, value: float) -> None:
        """Records what the last split gained, if this node is one of its children."""
        self._value, k = value, len(self.node.inequalities) - 1
        last, split = self.node.inequalities[k], self._splits.get(k)
        if last is not None and split is not None and last.terms.keys() == {split[0]}:
            j, fraction, parent, first_is_up = split
            is_up = last.terms[j] < 0
            if is_up != first_is_up:
                del self._splits[k]
            if math.isfinite(gain := min(value, self._cutoff) - parent):
                self._pseudo_costs.record(j, is_up, 1 - fraction if is_up else fraction, gain)

    def _fix_by_reduced_costs(self, solution: FloatSolution) -> None:
        """Narrows the integer columns whose range would cost more than the gap."""
        gap, ranges = self._cutoff - solution.value, self.relaxation.upper - self.relaxation.lower
        if math.isinf(gap):
            return
        rates = np.abs(solution.reduced_costs)
        narrowed = self._is_integer & (
            rates * np.minimum(ranges, 1e30) > 2 * gap * (1 - 0.5 * (ranges <= 1))
        )
        if narrowed.any():
            multipliers = self.relaxation.multipliers(solution, _BITS[0])
            total = self.node.combination(multipliers)
            if not self.node.refutes(total):
                self._tighten(multipliers, total, np.flatnonzero(narrowed).tolist())

    def _tighten(self, multipliers: Pairs, total: Inequality, columns: list[int]) -> None:
        node, lower, upper = self.node, [], []
        for j, bound in node.implied_bounds(total, columns).items():
            low, high = node.lower[j], node.upper[j]
            if total.terms[j] > 0 and (high is None or bound < high):
                upper.append((j, math.ceil(bound)))
            elif total.terms[j] < 0 and (low is None or bound > low):
                lower.append((j, math.floor(bound)))
        if lower or upper:
            self.apply(Bounds(multipliers, lower, upper))

    def give_up(self) -> Fraction | None:
        """Closes every open node at the least of their bounds, which it returns.

        Earlier steps stay valid, since a lower cutoff only strengthens them. None is no bound.
        """
        relaxation, tree = self.relaxation, self.tree
        bound = None if self.best is None else Fraction(activity(tree.cost, self.best))
        while not tree.is_closed:
            if (leaf := self._evident_leaf()) is not None:
                self.apply(leaf)
                continue
            relaxation.follow_node()
            solution = relaxation.solve()
            multipliers = relaxation.multipliers(solution, _BITS[-1]) if solution else []
            if self._try_leaf(multipliers):
                continue
            if (value := self._bound_from(multipliers)) is None:
                _, multipliers = self.solve_exactly()
                if self._try_leaf(multipliers):
                    continue
                if (value := self._bound_from(multipliers)) is None:
                    return None
            bound = value
            self.set_cutoff(bound)
            self.apply(Leaf(multipliers))
        return bound

    def _bound_from(self, multipliers: Pairs) -> Fraction | None:
        """The bound on the cost that multipliers give, a little rounded down to keep it short."""
        cost, number = self.relaxation.cost, self.tree.cutoff_number
        if not (weight := dict(multipliers).get(number)):
            return None
        terms, rhs, _ = self.node.combination([pair for pair in multipliers if pair[0] != number])
        terms |= {j: terms.get(j, 0) + weight * a for j, a in cost.items()}
        least, unbounded = self.node.min_activity(terms)
        if unbounded:
            return None
        value = Fraction(least - rhs, weight)
        is_whole = self.tree.program.is_whole(cost)
        value = Fraction(math.ceil(value)) if is_whole else Fraction(value * 10**9 // 1, 10**9)
        return value / self.relaxation.cost_factor
