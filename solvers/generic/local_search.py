"""Good replies without a MIP solver, by unit steps in the follower's integer variables.

This applies where no row holds two of the follower's continuous variables, as one matrix product
then evaluates a neighbourhood. It proves nothing, and every point that it returns has been checked
against the rows.
"""

import numpy as np

from bench.mps_export.program import Floats
from bench.solvers.generic.cuts import LinkingConstraints
from bench.solvers.generic.greedy import Greedy
from bench.solvers.generic.scaled_program import ScaledProgram
from bench.solvers.generic.tolerances import TOLERANCE, cleaned, is_below, is_feasible
from bench.solvers.mip.milp import Mask
from bench.solvers.settings import Deadline

_MAX_INTEGERS = 1000
_MAX_SWAPS = 500
_MAX_STEPS = 100
_BATCH = 200_000  # Entries evaluated at once, so that they stay in the cache.
_STARTS = 3
_POOL = 100


def applies(scaled: ScaledProgram) -> bool:
    follower, columns = scaled.follower, scaled.follower_columns
    continuous = columns & ~follower.integer
    counts = abs(follower.matrix).sign() @ continuous.astype(float)
    return bool(0 < (columns & follower.integer).sum() <= _MAX_INTEGERS and (counts <= 1).all())


class LocalSearch:
    """A descent that starts from the integer parts of earlier replies, kept one a row in a pool.

    The origin is the point within the bounds that is nearest to zero.
    """

    def __init__(self, scaled: ScaledProgram) -> None:
        self._follower = follower = scaled.follower
        self._leader = ~scaled.follower_columns
        self._integers = np.flatnonzero(scaled.follower_columns & follower.integer)
        self._lower, self._upper = follower.lower[self._integers], follower.upper[self._integers]
        self._origin = np.clip(0.0, self._lower, self._upper)
        self._pool = self._origin[None]
        self._random = np.random.default_rng(0)

        continuous = scaled.follower_columns & ~follower.integer
        integer_rows = follower.restricted_to(~follower.rows_with(continuous))
        self._integer_rows, self._sides = integer_rows.matrix, integer_rows.rhs
        self._integer_part = self._integer_rows[:, self._integers]
        self._greedy = Greedy(follower, np.flatnonzero(continuous), self._integers)
        self._fix_leader(np.zeros_like(follower.cost))

    def reply(self, point: Floats, objective_stop: float, deadline: Deadline) -> Floats | None:
        """The best reply found to the point's leader part. It stops below `objective_stop`."""
        self._fix_leader(point)
        starts = self._repaired(self._pool)
        values = self._values(starts)
        best, best_value = self._origin, np.inf
        for start in [*starts[np.argsort(values, kind="stable")[:_STARTS]], self._origin]:
            found, value = self._descend(start, objective_stop, deadline)
            if value < best_value:
                best, best_value = found, value
            if best_value < objective_stop:
                break
        return self._completed(best) if best_value < np.inf else None

    def simplified(self, reply: Floats, bound: float, linking: LinkingConstraints) -> Floats:
        """A reply still below `bound`, with as few disjuncts as steps to the origin can leave."""
        self._fix_leader(reply)
        while True:
            here, limit = reply[self._integers], len(linking.disjuncts(reply))
            steps = self._steps(here)
            steps = steps[np.abs(steps - self._origin).sum(1) < np.abs(here - self._origin).sum()]
            values = self._values(steps)
            for k in np.argsort(values, kind="stable")[: np.count_nonzero(values < bound)]:
                other = self._completed(steps[k])
                if other is None or not is_below(self._follower, other, bound):
                    continue
                if len(linking.disjuncts(other)) < limit:
                    reply = other
                    break
            else:
                self._pool = np.vstack([self._pool[-_POOL:], here])
                return reply

    def _fix_leader(self, point: Floats) -> None:
        self._decision = np.where(self._leader, point, 0.0)
        self._greedy.fix_leader(self._decision)
        tolerance = TOLERANCE * np.abs(self._sides)
        self._slack = self._sides + tolerance - self._integer_rows @ self._decision

    def _violated(self, candidates: Floats) -> Mask:
        return np.asarray(self._integer_part @ candidates.T > self._slack[:, None])

    def _repaired(self, candidates: Floats) -> Floats:
        """The candidates with every variable of a violated row reset to the origin."""
        involved = abs(self._integer_part).T @ self._violated(candidates).astype(float) > 0
        return np.unique(np.where(involved.T, self._origin, candidates), axis=0)

    def _values(self, candidates: Floats) -> Floats:
        cost = self._follower.cost
        values = np.full(len(candidates), np.inf)
        allowed = np.flatnonzero(~self._violated(candidates).any(axis=0))
        size = max(1, _BATCH // max(1, self._greedy.size))
        costs = cost[self._greedy.columns]
        for first in range(0, len(allowed), size):
            batch = allowed[first : first + size]
            with np.errstate(invalid="ignore"):
                values[batch] = costs @ self._greedy.values(candidates[batch])
        values += candidates @ cost[self._integers]
        return np.where(np.isfinite(values), values, np.inf)

    def _completed(self, integers: Floats) -> Floats | None:
        point = self._decision.copy()
        point[self._integers] = integers
        point[self._greedy.columns] = self._greedy.values(integers[None])[:, 0]
        point = cleaned(self._follower.fixed(self._leader, point), point)
        return point if is_feasible(self._follower, point) else None

    def _steps(self, here: Floats) -> Floats:
        units = np.eye(len(here))
        return np.vstack([here + units[here < self._upper], here - units[here > self._lower]])

    def _swaps(self, here: Floats) -> Floats:
        rising, falling = np.flatnonzero(here < self._upper), np.flatnonzero(here > self._lower)
        count = len(rising) * len(falling)
        pairs = self._random.choice(count, min(count, _MAX_SWAPS), replace=False)
        swaps, each = np.tile(here, (len(pairs), 1)), np.arange(len(pairs))
        swaps[each, rising[pairs % max(1, len(rising))]] += 1
        swaps[each, falling[pairs // max(1, len(rising))]] -= 1
        return swaps

    def _descend(
        self, here: Floats, objective_stop: float, deadline: Deadline
    ) -> tuple[Floats, float]:
        value = float(self._values(here[None])[0])
        for _ in range(_MAX_STEPS):
            if value < objective_stop or deadline.passed:
                break
            for neighbourhood in (self._steps, self._swaps):
                candidates = neighbourhood(here)
                values = self._values(candidates)
                if (values + TOLERANCE * np.abs(values) < value).any():
                    here, value = candidates[values.argmin()], float(values.min())
                    break
            else:
                break
        return here, value
