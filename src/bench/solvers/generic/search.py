"""The main loop: the master proposes a decision, the follower replies, and the reply is a cut."""

from dataclasses import replace

import numpy as np

from bench.errors import SolverError
from bench.solvers.generic import local_search
from bench.solvers.generic.cuts import Cut, Links, no_good
from bench.solvers.generic.exact import minimise
from bench.solvers.generic.levels import Levels, lowest
from bench.solvers.generic.linear import Floats, least
from bench.solvers.generic.master import Master, full_master, leader_master
from bench.solvers.generic.scip import Unbounded
from bench.solvers.settings import Deadline


class Search:
    """`best`, `bound` and `proposals` are valid at any moment, so also after `OutOfTime`."""

    def __init__(self, levels: Levels, deadline: Deadline) -> None:
        self.best: Floats | None = None
        self.bound = -np.inf
        self.proposals = 0
        self._levels, self._deadline = levels, deadline
        self._links = Links(levels)
        self._cuts: list[Cut] = []
        self._visited: set[bytes] = set()
        self._refuted: set[bytes] = set()
        self._banned: set[bytes] = set()

        # The leader's own rows may forbid a follower's cost under some floor. A reply that beats
        # it rules out every decision that allows that reply, and need not be optimal.
        whole, cost = levels.whole, levels.follower.cost
        self._floor = lowest(replace(whole.only(~levels.follower_rows), cost=cost), deadline)
        within_reach = self._floor > least(cost, whole.lower, whole.upper)
        searchable = within_reach and local_search.applies(levels)
        self._local = local_search.LocalSearch(levels) if searchable else None

    def run(self) -> None:
        """Ends with `best` optimal, or None if no point is feasible. May raise `Unbounded`."""
        if self._floor == np.inf:
            return
        master = leader_master(self._levels)
        if master and self._close(master, clauses_only=True):
            return
        whole = self._levels.whole
        bound = least(whole.cost, whole.lower, whole.upper)
        if bound == -np.inf:
            bound = lowest(whole, self._deadline)
        if bound == np.inf:
            return
        self.bound = max(self.bound, bound)
        master = full_master(self._levels, self._deadline, priced=bound > -np.inf)
        master.add(self._cuts)
        if bound > -np.inf:
            self._close(master, clauses_only=False)
        else:
            self._exhaust(master)

    def _close(self, master: Master, clauses_only: bool) -> bool:
        """Whether the gap was closed, before a cut came that this master cannot take."""
        whole = self._levels.whole
        while not self._closed():
            cutoff = np.inf if self.best is None else whole.value(self.best)
            point = master.propose(cutoff, self._deadline)
            if point is None:
                break
            self.bound = max(self.bound, master.bound)
            if self._closed():
                break
            cut = self._answer(point)
            self._cuts.append(cut)
            if clauses_only and self._key(point) in self._visited and not self._closed():
                return False
            if not self._closed():
                master.add([cut])
        return True

    def _exhaust(self, master: Master) -> None:
        """An unbounded relaxation gives no bound, so every decision must be tried or cut off."""
        while (point := master.propose(np.inf, self._deadline)) is not None:
            master.add([self._answer(point)])

    def _closed(self) -> bool:
        whole = self._levels.whole
        return self.best is not None and (
            whole.value(self.best) - whole.margin(self.best) <= self.bound
        )

    def _key(self, point: Floats) -> bytes:
        return (point[self._levels.linking] + 0.0).tobytes()  # The sum turns -0.0 into 0.0.

    def _answer(self, point: Floats) -> Cut:
        """A cut for a proposal. The best point with its linking values is kept, if it is better."""
        self.proposals += 1
        levels, key = self._levels, self._key(point)
        if key in self._banned:
            raise SolverError("SCIP returned a point that was cut off: the program is ill-scaled")
        if key in self._visited or key in self._refuted:
            # Its cut was too slight to move the master, and there is no more to learn here.
            self._banned.add(key)
            return no_good(levels, point)

        follower = levels.follower.fixed(~levels.follower_columns, point)
        reply = self._local.reply(point, self._floor, self._deadline) if self._local else None
        if reply is None or not follower.beats(reply, self._floor):
            try:
                reply = minimise(follower, self._deadline, self._floor, reply)
            except Unbounded:
                return Cut(())  # Its ray is there for every decision, so no reply is ever optimal.
        if reply is not None and follower.beats(reply, self._floor):
            self._refuted.add(key)
            return self._clause(reply)
        self._visited.add(key)
        if reply is None:
            return no_good(levels, point)
        self._complete(reply)
        return Cut(self._links.escapes(reply), follower.value(reply))

    def _clause(self, reply: Floats) -> Cut:
        if self._local:
            escapes = self._links.escapes
            reply = self._local.simplified(reply, self._floor, lambda other: len(escapes(other)))
        return Cut(self._links.escapes(reply))

    def _complete(self, reply: Floats) -> None:
        """Keep the leader's best point among those where the follower does as well as here."""
        levels = self._levels
        if levels.whole.holds(reply):
            self._keep(reply)
        if not self._closed():
            rest = levels.whole.fixed(levels.linking, reply)
            rest = rest.capped(levels.follower.cost, levels.follower.value(reply))
            if (point := minimise(rest, self._deadline)) is not None:
                self._keep(point)

    def _keep(self, point: Floats) -> None:
        value = self._levels.whole.value
        if self.best is None or value(point) < value(self.best):
            self.best = point
