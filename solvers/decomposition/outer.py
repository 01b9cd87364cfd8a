"""The paper's outer decomposition: block, let the follower respond, cut, and block again."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import perf_counter

from bench.mmclbp.instance import Instance
from bench.mmclbp.problem import Problem
from bench.solvers.decomposition.decision import find_violator
from bench.solvers.decomposition.deployment import Follower
from bench.solvers.decomposition.interdiction import Losses, normalised
from bench.solvers.mip.backends import Backend
from bench.solvers.mip.covering import Covering
from bench.solvers.mip.engine import LicenceRefusal
from bench.solvers.outcome import Outcome, Status
from bench.solvers.settings import Deadline, Settings, TimeUp

MakeFollower = Callable[[Instance, Backend], Follower]


def decompose(
    problem: Problem, settings: Settings, make_follower: MakeFollower, losses: Losses
) -> Outcome:
    """Solve by outer decomposition. `effort` counts its iterations, each one follower solve."""
    backend = Backend(settings.backend, Deadline(settings.time_limit))
    run = _Run(problem, backend, settings.watch)
    try:
        status, blocked = Status.OPTIMAL, run.iterate(make_follower, losses)
    except TimeUp:
        status, blocked = Status.TIME_LIMIT, run.every_site
    except LicenceRefusal as refusal:
        reason = f"{refusal}: use --backend auto or scip"
        return Outcome(Status.UNSUPPORTED, reason=reason, backend=backend.used)
    return Outcome(
        status,
        objective=problem.instance.blocking_cost(blocked),
        bound=run.bound,
        blocked=blocked,
        effort=run.iterations,
        backend=backend.used,
        details=run.details(),
    )


class _Run:
    def __init__(
        self, problem: Problem, backend: Backend, watch: Callable[[Outcome], None] | None
    ) -> None:
        self._watch = watch
        self.bound = 0.0
        self.iterations = 0
        # The method meets no feasible blocking before the optimal one, so this is all it knows.
        self.every_site = tuple(range(problem.instance.num_sites))
        self._problem = problem
        self._backend = backend
        self._start = perf_counter()
        self._seconds = {"master": 0.0, "follower": 0.0}
        self._counters = {"interdiction_cuts": 0, "max_nodes": 0, "close_calls": 0}
        self._follower: Follower | None = None

    def iterate(self, make_follower: MakeFollower, losses: Losses) -> tuple[int, ...]:
        instance, threshold = self._problem.instance, self._problem.threshold
        self._report()
        self._follower = make_follower(instance, self._backend)
        master = Covering(instance.blocking_costs, self._backend)
        while True:
            with self._timing("master"):
                blocked = master.cheapest()
            before, self.bound = self.bound, instance.blocking_cost(blocked)
            self.iterations += 1
            if self.bound != before:
                self._report()
            if (found := self._violator(self._follower, blocked)) is None:
                return blocked
            opened, value = found
            master.require(opened, normalised(losses(instance, opened), value, threshold))
            self._counters["interdiction_cuts"] += 1

    def _report(self) -> None:
        if self._watch is not None:
            cost = self._problem.instance.blocking_cost(self.every_site)
            self._watch(Outcome(Status.TIME_LIMIT, cost, self.bound, self.every_site))

    def _violator(
        self, follower: Follower, blocked: tuple[int, ...]
    ) -> tuple[tuple[int, ...], float] | None:
        """A set that beats the threshold under this blocking, with its value."""
        instance, threshold = self._problem.instance, self._problem.threshold
        with self._timing("follower"):
            response = follower.solve(blocked)
        self._counters["max_nodes"] = max(self._counters["max_nodes"], response.nodes)
        value = instance.value(response.opened)
        if value > threshold and instance.affordable(response.opened):
            return response.opened, value
        if min(response.upper_bound, self._problem.d0) <= threshold:
            return None
        self._counters["close_calls"] += 1
        with self._timing("follower"):
            opened = find_violator(instance, blocked, threshold, self._backend)
        return None if opened is None else (opened, instance.value(opened))

    @contextmanager
    def _timing(self, part: str) -> Iterator[None]:
        start = perf_counter()
        try:
            yield
        finally:
            self._seconds[part] += perf_counter() - start

    def details(self) -> dict[str, float]:
        """The paper's breakdown, whose five times add up to the whole run, and the counters."""
        details = {"master_s": self._seconds["master"], "separation_s": 0.0, "cut_submission_s": 0}
        if self._follower is not None:
            details |= self._follower.statistics()
        in_callbacks = details["separation_s"] + details["cut_submission_s"]
        details["follower_solver_s"] = self._seconds["follower"] - in_callbacks
        details["overhead_s"] = perf_counter() - self._start - sum(self._seconds.values())
        return details | self._counters
