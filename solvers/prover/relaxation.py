"""The linear relaxation of a proof's current node, kept in HiGHS."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import highspy
import numpy as np

from bench.mps_export.program import Floats
from bench.solvers.bilevel_certificate.exact_program import Inequality, Number, activity, scaled
from bench.solvers.bilevel_certificate.steps import Pairs
from bench.solvers.bilevel_certificate.tree import Tree
from bench.solvers.prover.exact_lp import FAR, Basis, solve_exactly
from bench.solvers.settings import Deadline

TOLERANCE = 1e-6
"""How far a floating-point value must be from an integer, or from a scaled row, to count."""

_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "threads": 1,
    "solver": "simplex",
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,
    "small_matrix_value": 1e-12,
}
_STATUS = highspy.HighsModelStatus


def exponent(terms: Mapping[int, int]) -> int:
    """That of the power of two by which whole terms are divided to become floats of size 1."""
    return max(map(abs, terms.values()), default=1).bit_length()


def as_float(value: Number, shift: int = 0) -> float:
    """The value over 2^shift, or a very large float if there is none for it."""
    try:
        return value.numerator / (value.denominator << shift)
    except OverflowError:
        return math.copysign(1e300, 1 if value > 0 else -1)


@dataclass(frozen=True, eq=False)
class Vertex:
    """A solution of the relaxation. If it is `exact`, it is tested with no tolerance."""

    values: Floats
    exact: list[Number] | None = None

    @property
    def is_far(self) -> bool:
        """Whether it lies along a ray of the relaxation."""
        return self.exact is not None and bool(np.abs(self.values).max() > FAR**0.7)

    def floor(self, j: int) -> int:
        return math.floor(self.values[j] if self.exact is None else self.exact[j])

    def rounded(self, j: int) -> int:
        return round(self.values[j] if self.exact is None else self.exact[j])

    @cached_property
    def fractions(self) -> Floats:
        """Each value less its floor, and exactly 0 for a whole one."""
        if self.exact is not None:
            return np.array([v % 1 and min(max(float(v % 1), 1e-9), 1 - 1e-9) for v in self.exact])
        fractions = self.values - np.floor(self.values)
        return np.where(np.minimum(fractions, 1 - fractions) > TOLERANCE, fractions, 0.0)

    def violates(self, inequality: Inequality) -> bool:
        terms, rhs, _ = inequality
        if self.exact is not None:
            return activity(terms, self.exact) > rhs
        shift, values = exponent(terms), self._listed
        used = sum(a / (1 << shift) * values[j] for j, a in terms.items() if values[j])
        return used > as_float(rhs, shift) + TOLERANCE * max(1.0, 1e-3 * abs(used))

    @cached_property
    def _listed(self) -> list[float]:
        return list(self.values.tolist())


@dataclass(frozen=True)
class FloatSolution:
    """`value` is in the units of the scaled cost. It is infinite if no point is feasible."""

    value: float
    duals: Floats
    vertex: Vertex | None = None
    reduced_costs: Floats = field(default_factory=lambda: np.zeros(0))


@dataclass
class _Row:
    number: int
    inequality: Inequality
    shift: int
    last_used: int


class Relaxation:
    """Its rows are the node's inequalities with several columns, and the lemmas put into it."""

    def __init__(self, tree: Tree, deadline: Deadline) -> None:
        self._tree, self._node, self._deadline = tree, tree.node, deadline
        self.cost, self.cost_factor = scaled(tree.cost)
        self.cost_shift, n = exponent(self.cost), len(tree.node.integer)
        self.lower, self.upper = np.full(n, -np.inf), np.full(n, np.inf)
        self._highs = highspy.Highs()
        for option, value in _OPTIONS.items():
            self._highs.setOptionValue(option, value)
        self._highs.addVars(n, self.lower, self.upper)
        costs = [self.cost.get(j, 0) / (1 << self.cost_shift) for j in range(n)]
        self._highs.changeColsCost(n, np.arange(n, dtype=np.int32), np.array(costs))
        self._rows: list[_Row] = []
        self._known: list[Inequality | None] = []
        self._trail = list(self._node.trail)
        self._solves = 0
        self._set_bounds(set(range(n)))

    def add_lemma(self, slot: int) -> bool:
        """False if it is there already. It takes the place of the slot's former lemma."""
        lemma = self._node.lemmas[slot]
        if any(row.inequality is lemma for row in self._rows):
            return False
        self._drop([row.number == -slot for row in self._rows])
        self._add(-slot, lemma)
        return True

    def drop_lemmas(self, idle_solves: int) -> None:
        """Those that have had no dual for so many solves."""
        oldest = self._solves - idle_solves
        self._drop([row.number < 0 and row.last_used < oldest for row in self._rows])

    def follow_node(self) -> None:
        """Brings rows and bounds up to date. What was added last is taken away first."""
        node, known, trail, changed = self._node, self._known, self._trail, set()
        while trail and (
            len(trail) > len(node.trail) or trail[-1] is not node.trail[len(trail) - 1]
        ):
            changed.add(trail.pop()[1])
        changed.update(j for _, j, _ in node.trail[len(trail) :])
        trail += node.trail[len(trail) :]
        self._set_bounds(changed)

        before, cutoff = len(known), self._tree.cutoff_number
        del known[len(node.inequalities) :]
        while len(known) > cutoff + 1 and known[-1] is not node.inequalities[len(known) - 1]:
            known.pop()
        if len(known) < before:
            self._drop([row.number >= len(known) for row in self._rows])
        for k in range(len(known), len(node.inequalities)):
            known.append(inequality := node.inequalities[k])
            if (
                inequality is not None
                and len(inequality.terms) > 1
                and not inequality.strict
                and k != cutoff
            ):
                self._add(k, inequality)

    def solve(self) -> FloatSolution | None:
        """None if the relaxation is unbounded, or HiGHS fails."""
        highs, self._solves = self._highs, self._solves + 1
        highs.setOptionValue("time_limit", highs.getRunTime() + self._deadline.remaining)
        highs.run()
        if (status := highs.getModelStatus()) == _STATUS.kInfeasible:
            _, has_ray, ray = highs.getDualRay()
            return FloatSolution(math.inf, -np.asarray(ray)) if has_ray else None
        if status != _STATUS.kOptimal:
            return None
        solution = highs.getSolution()
        duals, vertex = -np.array(solution.row_dual), Vertex(np.array(solution.col_value))
        for i in np.flatnonzero(duals).tolist():
            self._rows[i].last_used = self._solves
        return FloatSolution(highs.getObjectiveValue(), duals, vertex, np.array(solution.col_dual))

    def multipliers(self, solution: FloatSolution, bits: int) -> Pairs:
        """The duals to so many bits, as whole multipliers of the exact rows and of the cutoff."""
        used = np.flatnonzero(solution.duals > 0).tolist()
        weights = [(self._rows[i].number, solution.duals[i], self._rows[i].shift) for i in used]
        if solution.vertex is not None:
            weights.append((self._tree.cutoff_number, 1.0, self.cost_shift))
        top = max((shift for _, _, shift in weights), default=0)
        unit = 2.0**bits / max((weight for _, weight, _ in weights), default=1.0)
        whole = ((k, round(weight * unit) << (top - shift)) for k, weight, shift in weights)
        return [(k, multiplier) for k, multiplier in whole if multiplier]

    def solve_exactly(self) -> tuple[Vertex | None, Pairs]:
        """From HiGHS's last basis: an optimum, if there is one, and multipliers as above."""
        rows = {row.number: row.inequality for row in self._rows}
        bounds = self._node.lower, self._node.upper
        solved = solve_exactly(rows, self.cost, bounds, self._deadline, self._basis())
        if solved.point is None:
            return None, list(scaled(solved.multipliers)[0].items())
        multipliers = scaled(solved.multipliers | {self._tree.cutoff_number: 1})[0]
        values = np.array([as_float(value) for value in solved.point])
        return Vertex(values, solved.point), list(multipliers.items())

    def _basis(self) -> Basis | None:
        basis, kinds = self._highs.getBasis(), highspy.HighsBasisStatus
        if not basis.valid:
            return None
        columns, rows = basis.col_status, zip(self._rows, basis.row_status, strict=True)
        return Basis(
            [row.number for row, status in rows if status != kinds.kBasic],
            [j for j, status in enumerate(columns) if status == kinds.kBasic],
            {j for j, status in enumerate(columns) if status == kinds.kUpper},
        )

    def _set_bounds(self, columns: set[int]) -> None:
        for j in columns:
            lower, upper = self._node.lower[j], self._node.upper[j]
            self.lower[j] = -np.inf if lower is None else as_float(lower)
            self.upper[j] = np.inf if upper is None else as_float(upper)
        if columns:
            which = np.array(sorted(columns), dtype=np.int32)
            lower, upper = np.minimum(self.lower[which], 1e19), np.maximum(self.upper[which], -1e19)
            self._highs.changeColsBounds(len(which), which, lower, upper)

    def _add(self, number: int, inequality: Inequality) -> None:
        terms, shift = inequality.terms, exponent(inequality.terms)
        values = np.array([a / (1 << shift) for a in terms.values()])
        rhs = max(as_float(inequality.rhs, shift), -1e19)
        self._highs.addRow(-np.inf, rhs, len(terms), np.array(list(terms), dtype=np.int32), values)
        self._rows.append(_Row(number, inequality, shift, self._solves))

    def _drop(self, dropped: list[bool]) -> None:
        if any(dropped):
            which = np.flatnonzero(dropped).astype(np.int32)
            self._highs.deleteRows(len(which), which)
            self._rows = [row for row, gone in zip(self._rows, dropped, strict=True) if not gone]
