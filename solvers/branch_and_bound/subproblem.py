"""Solving one single-level program to optimality, under changing bounds and right-hand sides."""

from dataclasses import replace

import numpy as np

from bench.common.errors import SolverError
from bench.mps_export.program import Floats
from bench.native.icut import Rows
from bench.solvers.branch_and_bound import certificates
from bench.solvers.branch_and_bound.errors import Unbounded, Undecided
from bench.solvers.branch_and_bound.scip_subproblem import ScipSearch, lost_units
from bench.solvers.branch_and_bound.tolerances import cutoff_below, satisfies_rows
from bench.solvers.mip.milp import Milp
from bench.solvers.settings import Deadline, TimeUp

_WORK = 5e9
"""What the native search may spend before SCIP takes over: a few seconds."""

_WIDE = 1e5
"""The bound that stands in for an infinite one, since the native search takes none."""

_REPAIR_RADIUS = 1e-3
"""How far from SCIP's point, relative to its size, a feasible one is sought."""


class Subproblem:
    """Tries the native branch-and-bound, which starts in microseconds, and then SCIP."""

    def __init__(self, milp: Milp, deadline: Deadline) -> None:
        self.milp = milp
        self.rows = Rows(milp.matrix, milp.integer)
        self._deadline = deadline
        self._work = _WORK

    def minimise(
        self,
        rhs: Floats,
        lower: Floats,
        upper: Floats,
        cutoff: float = np.inf,
        objective_stop: float = -np.inf,
    ) -> Floats | None:
        """An optimum or any point under `objective_stop`, or None if no point is under `cutoff`.

        Raises `Unbounded`, or `Undecided` if neither search can be relied on.
        """
        point, finished = self._search(rhs, lower, upper, cutoff, objective_stop, self._work)
        self._work = min(self._work * 1.1, _WORK) if finished else max(self._work / 8, _WORK / 250)
        if finished:
            return point
        milp = replace(self.milp, rhs=rhs, lower=lower, upper=upper)
        if milp.is_linear:
            inside, finished = self._search(rhs, *_wide_box(milp), np.inf, -np.inf, _WORK)
            if finished and inside is None and is_infeasible(milp, self._deadline):
                return None
            if finished and inside is not None and _is_optimal_outside_too(milp, inside):
                return inside if milp.value(inside) < cutoff else None
        if improving_ray(milp, self._deadline) is not None:
            if minimise(milp.without_objective(), self._deadline) is None:
                return None
            raise Unbounded
        if lost_units(milp):  # SCIP would have to be shown each near tie, so it comes last.
            point, finished = self._search(rhs, lower, upper, cutoff, objective_stop, np.inf)
            if finished:
                return point
        cutoff = cutoff if point is None else cutoff_below(milp, point)
        better = self._search_by_scip(milp, cutoff, objective_stop)
        return point if better is None else better

    def _search(
        self, rhs: Floats, lower: Floats, upper: Floats, cutoff: float, stop: float, work: float
    ) -> tuple[Floats | None, bool]:
        """The native search's best point, and whether that search finished."""
        if self._deadline.passed:
            raise TimeUp
        limits = cutoff, stop, work, self._deadline.remaining
        point, finished = self.rows.solve(rhs, self.milp.cost, lower, upper, *limits)
        if not finished and self._deadline.passed:
            raise TimeUp
        return point, finished

    def _search_by_scip(self, milp: Milp, cutoff: float, stop: float) -> Floats | None:
        """After an error, or an "infeasible" without a Farkas proof, safe settings are tried."""
        deadline = self._deadline
        try:
            point = ScipSearch(self._repaired, deadline, safe=False).minimise(milp, cutoff, stop)
            if point is not None or cutoff < np.inf or is_infeasible(milp, deadline):
                return point
        except SolverError:
            pass
        try:
            point = ScipSearch(self._repaired, deadline, safe=True).minimise(milp, cutoff, stop)
        except SolverError as error:
            raise Undecided(f"a subproblem is too ill-conditioned ({error})") from error
        unproved = point is None and cutoff == np.inf and milp.is_linear
        if unproved and not is_infeasible(milp, deadline):
            raise Undecided("a linear subproblem seems infeasible, but no proof of that holds")
        return point

    def _repaired(self, milp: Milp, claimed: Floats) -> Floats | None:
        """The best feasible point with the integer values of SCIP's, or None if there is none."""
        point = milp.rounded(claimed)
        if not milp.is_linear:
            rest = milp.fixed(milp.integer, point)
            return self.minimise(rest.rhs, rest.lower, rest.upper)
        if satisfies_rows(milp, point):
            return point
        radius = _REPAIR_RADIUS * (1 + np.abs(point))
        box = np.maximum(milp.lower, point - radius), np.minimum(milp.upper, point + radius)
        near, _ = self._search(milp.rhs, *box, np.inf, -np.inf, _WORK)
        if near is None and not is_infeasible(milp, self._deadline):
            raise SolverError("SCIP's solution of a linear program is not feasible")
        return near


def minimise(milp: Milp, deadline: Deadline, cutoff: float = np.inf) -> Floats | None:
    """An optimum, or None if no point is under the cutoff."""
    return Subproblem(milp, deadline).minimise(milp.rhs, milp.lower, milp.upper, cutoff)


def improving_ray(milp: Milp, deadline: Deadline) -> Floats | None:
    """A checked ray along which the linear relaxation is unbounded, if it is feasible."""
    if not np.isinf(np.where(milp.cost > 0, milp.lower, milp.upper))[milp.cost != 0].any():
        return None
    direction = _candidate(certificates.ray_program(milp), deadline)
    return None if direction is None else certificates.confirmed_ray(milp, direction)


def is_infeasible(milp: Milp, deadline: Deadline) -> bool:
    """Whether a checked Farkas proof shows that the linear relaxation is infeasible."""
    multipliers = _candidate(certificates.farkas_program(milp), deadline)
    return multipliers is not None and certificates.proves_infeasible(
        milp, multipliers[: len(milp.rhs)]
    )


def _candidate(lp: Milp, deadline: Deadline) -> Floats | None:
    """A solution of a bounded linear program. It need not be accurate, as it will be checked."""
    limits = np.inf, -np.inf, _WORK, deadline.remaining
    point, finished = Rows(lp.matrix, lp.integer).solve(
        lp.rhs, lp.cost, lp.lower, lp.upper, *limits
    )
    if finished:
        return point
    try:
        return ScipSearch(Milp.rounded, deadline, safe=False).minimise(lp, np.inf, -np.inf)
    except SolverError:
        return point


def _wide_box(milp: Milp) -> tuple[Floats, Floats]:
    return np.clip(-_WIDE, milp.lower, milp.upper), np.clip(_WIDE, milp.lower, milp.upper)


def _is_optimal_outside_too(lp: Milp, point: Floats) -> bool:
    """Whether an optimum within the wide box is one without it."""
    return not lp.cost.any() or bool(np.abs(point[lp.unfixed]).max(initial=0) < _WIDE / 2)
