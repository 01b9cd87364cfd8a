"""Proving that the leader's objective is unbounded over bilevel-feasible points.

Let z = (x, y) be bilevel feasible, and r an improving ray of the high-point relaxation. Seen from
z + t r, each row and bound of the follower either stays as it is at z, or loosens as t grows. If y
is optimal even without all those that loosen, then z + t r is bilevel feasible for every t at which
it is integer, and with rational data there is no last such t.
"""

from collections import deque
from dataclasses import replace

import numpy as np

from bench.mps_export.program import Floats
from bench.solvers.branch_and_bound.certificates import confirmed_ray
from bench.solvers.branch_and_bound.errors import Unbounded, Undecided
from bench.solvers.branch_and_bound.standard_form import StandardForm
from bench.solvers.branch_and_bound.subproblem import improving_ray, minimise
from bench.solvers.branch_and_bound.tolerances import CANCELLATION, cutoff_below
from bench.solvers.settings import Deadline, TimeUp

_REMEMBERED = 6
"""How many earlier solutions are kept, since a climb may repeat only after several steps."""

_SECONDS = 1.0
"""For one proof. Without its bounds, an integer follower may take forever."""


class UnboundedLeader:
    """Tries each new solution with the relaxation's best ray, and the steps that led to it."""

    def __init__(self, form: StandardForm, deadline: Deadline) -> None:
        self._form, self._deadline = form, deadline
        ray = improving_ray(form.relaxation, deadline)
        self._rays = [] if ray is None else [ray]
        self._earlier: deque[Floats] = deque(maxlen=_REMEMBERED)

    def check(self, point: Floats) -> None:
        """Raises `Unbounded` if a ray from this bilevel-feasible point proves it."""
        for direction in (*self._rays, *(point - earlier for earlier in self._earlier)):
            ray = confirmed_ray(self._form.relaxation, direction)
            if ray is not None and self._stays_optimal(point, ray):
                raise Unbounded
        self._earlier.appendleft(point)

    def _stays_optimal(self, point: Floats, ray: Floats) -> bool:
        form, follower = self._form, self._form.follower
        rows, own = form.follower_rows, slice(form.num_leader, None)
        loosens = rows @ ray < -CANCELLATION * (abs(rows) @ np.abs(ray))
        loosened = replace(
            follower,
            rhs=np.where(loosens, np.inf, form.follower_rhs(point)),
            lower=np.where(ray[own] > 0, -np.inf, follower.lower),
            upper=np.where(ray[own] < 0, np.inf, follower.upper),
        )
        deadline = Deadline(min(_SECONDS, self._deadline.remaining))
        try:
            return minimise(loosened, deadline, cutoff_below(follower, point[own])) is None
        except (Unbounded, Undecided, TimeUp):
            return False
