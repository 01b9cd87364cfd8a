"""The cutting-plane loop: solve the master, solve the follower, and add the reply's cut."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from bench.mps_export.program import Floats
from bench.solvers.generic import local_search
from bench.solvers.generic.cuts import Cut, LinkingConstraints, no_good
from bench.solvers.generic.exact import minimise
from bench.solvers.generic.lp import lp_bound
from bench.solvers.generic.master import Master, box_bound, full_master, leader_master
from bench.solvers.generic.progress import Progress
from bench.solvers.generic.scaled_program import ScaledProgram
from bench.solvers.generic.scip import Unbounded
from bench.solvers.generic.ties import offer_best_tie
from bench.solvers.generic.tolerances import Undecided, is_below
from bench.solvers.settings import Deadline

_FEW_DECISIONS = 500


class Search:
    """One solve. Its `progress` is valid also after `TimeUp` or `Undecided`."""

    def __init__(self, scaled: ScaledProgram, progress: Progress, deadline: Deadline) -> None:
        self._scaled, self._progress, self._deadline = scaled, progress, deadline
        self._half_time = Deadline(deadline.remaining / 2)
        self._linking = LinkingConstraints(scaled)
        self._cuts: list[Cut] = []
        self._separated: set[bytes] = set()
        self._excluded: set[bytes] = set()
        self._needs_follower = False

        # The leader's own rows may bound the follower's cost from below. A reply below that bound
        # cuts off every decision that allows the reply, and need not be optimal.
        leader_rows = scaled.high_point.restricted_to(~scaled.follower_rows)
        relaxed_follower = replace(leader_rows, cost=scaled.follower.cost)
        self._follower_bound = lp_bound(relaxed_follower, deadline)
        binding = self._follower_bound > box_bound(relaxed_follower)
        searchable = binding and local_search.applies(scaled)
        self._local = local_search.LocalSearch(scaled) if searchable else None

    def run(self) -> None:
        """Returns when no solution is better than the best. May raise `Unbounded`."""
        if self._follower_bound == np.inf or self._close_by_clauses():
            return
        high_point = self._scaled.high_point
        bound = box_bound(high_point)
        if bound == -np.inf:
            bound = lp_bound(high_point, self._deadline)
        if bound == np.inf:
            return
        if bound == -np.inf and (decisions := self._few_decisions()) is not None:
            for decision in decisions:
                self._separate(decision)
            return
        master = full_master(self._scaled, self._deadline, with_objective=bound > -np.inf)
        if bound > -np.inf:
            self._progress.raise_bound(bound)
            while self._iterate(master):
                pass
            return
        # An unbounded relaxation gives no bound, so every decision must be tried or cut off.
        while (point := master.solve(self._cuts, np.inf, self._deadline)) is not None:
            self._separate(point)

    def _few_decisions(self) -> Iterator[Floats] | None:
        """A point for each value of the linking variables that is not yet tried, if they are few.

        Without an objective the master only lists them too, and it grows harder with every cut.
        """
        high_point, linking = self._scaled.high_point, self._scaled.linking
        lower, upper = high_point.lower[linking], high_point.upper[linking]
        if np.log(upper - lower + 1).sum() > np.log(_FEW_DECISIONS):
            return None
        values = list(product(*map(np.arange, lower, upper + 1)))
        points = np.tile(np.clip(0.0, high_point.lower, high_point.upper), (len(values), 1))
        points[:, linking] = values
        return (p for p in points if (p[linking] + 0.0).tobytes() not in self._separated)

    def _close_by_clauses(self) -> bool:
        """Whether the leader's master closed the gap before a cut came that is not a clause."""
        if (master := leader_master(self._scaled)) is None:
            return False
        while self._iterate(master):
            if self._needs_follower:
                return False
            if self._half_time.passed:
                self._dive()
        return True

    def _iterate(self, master: Master) -> bool:
        """Solve the master and separate its point. False once the search is finished."""
        try:
            point = master.solve(self._cuts, self._progress.cost, self._deadline)
        finally:
            self._progress.raise_bound(master.bound)
        if point is None or self._progress.is_closed:
            return False
        self._separate(point)
        return not self._progress.is_closed

    def _dive(self) -> None:
        """A diving heuristic for an incumbent, which clauses alone give only at the very end."""
        master = leader_master(self._scaled)
        while master and not self._needs_follower:
            if (point := master.solve(self._cuts, np.inf, self._deadline)) is None:
                break
            self._separate(point)
            master.restrict(point)
        self._needs_follower, self._half_time = False, Deadline(np.inf)

    def _separate(self, point: Floats) -> None:
        """Cut the master's point off, and update the incumbent from its linking values."""
        self._progress.iterations += 1
        key = (point[self._scaled.linking] + 0.0).tobytes()  # The sum turns -0.0 into 0.0.
        if key in self._excluded:
            raise Undecided("SCIP returned a point that was cut off")
        if key in self._separated:
            # Its cut was within the master's tolerance, so a no-good cut excludes it.
            self._excluded.add(key)
            self._cuts.append(no_good(self._scaled, point))
        else:
            self._separated.add(key)
            self._cuts.append(self._reply_cut(point))

    def _reply_cut(self, point: Floats) -> Cut:
        scaled, bound = self._scaled, self._follower_bound
        follower = scaled.follower.fixed(~scaled.follower_columns, point)
        reply = self._local.reply(point, bound, self._deadline) if self._local else None
        if reply is None or not is_below(follower, reply, bound):
            try:
                reply = minimise(follower, self._deadline, bound, reply)
            except Unbounded:
                return Cut(())  # The ray exists for every decision, so no reply is ever optimal.
        if reply is not None and is_below(follower, reply, bound):
            return self._clause(reply)
        self._needs_follower = True
        if reply is None:
            return no_good(scaled, point)
        offer_best_tie(scaled, reply, self._progress, self._deadline)
        return Cut(self._linking.disjuncts(reply), follower.value(reply))

    def _clause(self, reply: Floats) -> Cut:
        if self._local:
            reply = self._local.simplified(reply, self._follower_bound, self._linking)
        return Cut(self._linking.disjuncts(reply))
