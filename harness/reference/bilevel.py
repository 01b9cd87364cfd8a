"""The optimistic optimum, by going through the leader's decisions."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from fractions import Fraction
from itertools import product
from operator import mul

from bench.harness.reference.branching import Branching, Found
from bench.harness.reference.inequalities import Rational, TooLarge
from bench.harness.reference.levels import Levels
from bench.harness.reference.milp import EMPTY, UNBOUNDED, Infimum
from bench.mps_export.program import BilevelProgram

_MOST_DECISIONS = 3000


class Answer(StrEnum):
    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    NOT_ATTAINED = "not attained"
    """Solutions come ever closer to a value that none has."""


@dataclass(frozen=True)
class Reference:
    """The exact answer to a program. `steps` are the lines of a proof that a reader can follow.

    `optimum` is an infimum if it is not attained, and None if it is not finite. `solution` is
    optimal if any is, and otherwise just feasible. `relaxed` is the optimum of the high-point
    relaxation, which may be infinite.
    """

    answer: Answer
    optimum: Fraction | None
    solution: Mapping[str, Fraction] | None
    relaxed: Fraction | float
    steps: tuple[str, ...] = ()
    relaxation_is_unbounded: bool = False
    follower_is_unbounded: bool = False

    @property
    def is_truly_bilevel(self) -> bool:
        """Whether the relaxation has another answer than the program."""
        if self.answer is Answer.INFEASIBLE:
            return self.relaxation_is_unbounded or math.isfinite(self.relaxed)
        return self.answer is not Answer.UNBOUNDED and self.optimum != self.relaxed


def solve_exactly(program: BilevelProgram) -> Reference:
    """Numbers are taken as the decimals that a file holds. Raises TooLarge past a few columns."""
    levels = Levels(program)
    decisions, all_listed = _decisions(levels)
    unknowns = [j for j in levels.columns if not decisions or j not in decisions[0]]
    relaxation = levels.milp(levels.system, levels.costs, unknowns)
    ranked = [(relaxation.relaxed(_point(levels, fixed)), fixed) for fixed in decisions]
    ranked = sorted((entry for entry in ranked if entry[0] < EMPTY), key=lambda entry: entry[0])
    relaxed, high_point = EMPTY, levels.origin
    for bound, fixed in ranked:
        if bound < relaxed and (found := relaxation.minimise(_point(levels, fixed), relaxed)):
            relaxed, high_point = found

    nothing = Reference(Answer.INFEASIBLE, None, None, levels.stated(relaxed.value))
    nothing = replace(nothing, relaxation_is_unbounded=relaxed == UNBOUNDED)
    if relaxed == EMPTY:
        return replace(nothing, steps=("no point keeps to all rows and bounds",))
    if levels.follower.relaxed(high_point) == UNBOUNDED:
        step = "wherever the follower has a reply it is unbounded, so no reply is optimal"
        return replace(nothing, steps=(step,), follower_is_unbounded=True)

    search = _Listing(levels, unknowns) if all_listed else Branching(levels)
    best: Found | None = None
    for bound, fixed in ranked:
        cutoff = EMPTY if best is None else best[0]
        if bound < cutoff:
            best = search.minimise(fixed, cutoff) or best
    steps = search.conclusion(best) if isinstance(search, _Listing) else (_BRANCHED,)
    return replace(nothing if best is None else _solved(levels, best, nothing), steps=steps)


def has_tie(program: BilevelProgram, solution: Mapping[str, Fraction]) -> bool:
    """Whether the follower has another optimal reply than the one in `solution`."""
    levels = Levels(program)
    point: list[Rational] = [*(solution[name] for name in program.column_names), 0, 0]
    point[levels.cap] = sum(map(mul, levels.follower_costs, point))
    # No edge of so small a polyhedron is at right angles to these weights.
    weights = [(10**12 + 39) ** j * (j in levels.followers) for j in range(len(point))]
    for costs in (weights, [-weight for weight in weights]):
        optimal = levels.milp([*levels.follower_system, levels.capped], costs, levels.followers)
        if optimal.minimise(point, Infimum(sum(map(mul, costs, point)))):
            return True
    return False


_BRANCHED = (
    "the linking columns have too many values to list, so every region in which the follower has a"
    " better reply was cut out of the relaxation, in rational arithmetic"
)


class _Listing:
    """Solves the follower, and then the leader among its optimal replies, for one decision."""

    def __init__(self, levels: Levels, unknowns: Sequence[int]) -> None:
        self._levels = levels
        self._leader = levels.milp([*levels.system, levels.capped], levels.costs, unknowns)
        self._steps: list[str] = []

    def minimise(self, fixed: Mapping[int, int], cutoff: Infimum) -> Found | None:
        levels, point = self._levels, _point(self._levels, fixed)
        where = f"at {self._shown(point, fixed)}, " if fixed else ""
        if (reply := levels.follower.minimise(point)) is None:
            self._steps.append(f"{where}the follower has no reply")
            return None
        assert not isinstance(reply[0].value, float)
        point[levels.cap] = reply[0].value
        if (found := self._leader.minimise(point)) is None:
            result = "and it breaks a row of the leader, as every optimal reply does"
        elif found[0] == UNBOUNDED:
            result = "and the leader's objective is unbounded"
        else:
            result = f"and none gives the leader better than {levels.objective(found[1])}"
        shown = self._shown((found or reply)[1], levels.followers)
        self._steps.append(f"{where}an optimal reply is {shown}, {result}")
        return found if found and found[0] < cutoff else None

    def conclusion(self, best: Found | None) -> tuple[str, ...]:
        better = "" if best is None else " better"
        return (*self._steps, f"no other decision has a{better} point within all rows and bounds")

    def _shown(self, point: Sequence[Rational], columns: Iterable[int]) -> str:
        names = self._levels.program.column_names
        return ", ".join(f"{names[j]} = {point[j]}" for j in sorted(columns))


def _decisions(levels: Levels) -> tuple[list[dict[int, int]], bool]:
    """All values of the linking columns that have few, and whether every linking column has."""
    linking: list[int] = levels.program.linking_columns.tolist()
    ranges = {j: levels.values(j, levels.system) for j in linking if j in levels.integer}
    listed = {j: values for j, values in ranges.items() if values is not None}
    if math.prod(map(len, listed.values())) > _MOST_DECISIONS:
        raise TooLarge
    decisions = [dict(zip(listed, values, strict=True)) for values in product(*listed.values())]
    return decisions, len(listed) == len(linking)


def _point(levels: Levels, fixed: Mapping[int, int]) -> list[Rational]:
    return [fixed.get(j, 0) for j in range(len(levels.origin))]


def _solved(levels: Levels, best: Found, reference: Reference) -> Reference:
    infimum, point = best
    names = levels.program.column_names
    reference = replace(reference, solution=dict(zip(names, map(Fraction, point), strict=False)))
    if infimum == UNBOUNDED:
        return replace(reference, answer=Answer.UNBOUNDED)
    answer = Answer.NOT_ATTAINED if infimum.is_open else Answer.OPTIMAL
    return replace(reference, answer=answer, optimum=Fraction(levels.stated(infimum.value)))
