"""Running a solver on a case without waiting out the whole limit on every hang.

A run that takes many times the solver's usual CPU time is stopped and counts as a hang. CPU time
is what counts, so that a busy machine cannot make a sound run look like one.
"""

import math
import os
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from statistics import median

from bench.harness.running.pool import Pool
from bench.harness.validation.cases.mmclbp_case import Case
from bench.harness.validation.trial import Timing, Trial, is_drawn_large, is_tiny, judged, run_on
from bench.solvers.built_in import BuiltIn
from bench.solvers.function.function import PythonFunction
from bench.solvers.interface import Run, Solver
from bench.solvers.outcome import Status
from bench.solvers.settings import Settings

_FEWEST_SAMPLES = 5
_MOST_SAMPLES = 100
_TIMES_USUAL = 15
_TIMES_SLOWEST = 2
_LEAST_PATIENCE_S = 0.25
_MOST_TRIES = 4


@dataclass
class _UsualTimes:
    """The times of the solver's answers on one kind of case."""

    recent: deque[Timing] = field(default_factory=lambda: deque(maxlen=_MOST_SAMPLES))
    slowest_s: float = 0.0

    @property
    def least_patience_s(self) -> float:
        """The CPU time that is far more than usual. At first there is no such time."""
        if len(self.recent) < _FEWEST_SAMPLES:
            return math.inf
        return max(_TIMES_USUAL * median(timing.cpu_s for timing in self.recent), _LEAST_PATIENCE_S)

    @property
    def patience_s(self) -> float:
        """The CPU time after which a run counts as a hang."""
        return max(self.least_patience_s, _TIMES_SLOWEST * self.slowest_s)

    @property
    def slowdown(self) -> float:
        """Wall time over CPU time."""
        return max(median([t.wall_s / max(t.cpu_s, 1e-3) for t in self.recent] or [1.0]), 1.0)

    def wall_s(self, cpu_s: float) -> float:
        """How long to wait until a run has had so much CPU time."""
        return 1.1 * cpu_s * self.slowdown


@dataclass
class Runner:
    """Runs and judges a solver. It learns the solver's usual times from what it is shown."""

    solver: Solver
    settings: Settings
    _paces: dict[bool, _UsualTimes] = field(
        default_factory=lambda: {False: _UsualTimes(), True: _UsualTimes()}
    )

    def observe(self, timing: Timing | None) -> None:
        if timing is not None:
            pace = self._paces[timing.is_tiny]
            pace.recent.append(timing)
            pace.slowest_s = max(pace.slowest_s, timing.cpu_s)

    def stops_early(self, case: Case) -> bool:
        return self._paces[is_tiny(case)].patience_s < self.settings.time_limit

    def trial(self, case: Case, in_full: bool = False) -> Trial:
        """A time-out is tried again with longer waits, until the solver has had its CPU time."""
        if is_drawn_large(case):
            return self.quick_trial(case)
        return self._in_fork(partial(self._patient_trial, case, in_full))

    def quick_trial(self, case: Case) -> Trial:
        """One run, with no second try after a time-out: for where that would prove nothing."""
        limit, is_generated = self.settings.time_limit, is_tiny(case) or is_drawn_large(case)
        pace = self._paces[is_generated]
        wait = min(pace.wall_s(pace.least_patience_s if is_generated else pace.patience_s), limit)
        return self._in_fork(lambda: judged(case, self.solver, self._run(case, wait), limit))

    def judged_again(self, trial: Trial, case: Case) -> Trial:
        """The same run, where more is now known of its case."""
        return self._in_fork(lambda: judged(case, self.solver, trial.run, self.settings.time_limit))

    def hurried(self) -> "Runner":
        """A copy whose patience is not stretched by the slowest answer on a tiny case."""
        return replace(self, _paces=self._paces | {True: _UsualTimes(self._paces[True].recent)})

    def _patient_trial(self, case: Case, in_full: bool) -> Trial:
        limit, pace = self.settings.time_limit, self._paces[is_tiny(case)]
        wait, needed, used = pace.wall_s(pace.patience_s), 0.8 * pace.patience_s, 0.0
        if in_full or wait >= limit:
            wait, needed = limit, limit / 2 if in_full else min(needed, limit / 2)
        for _ in range(_MOST_TRIES):
            run = self._run(case, wait)
            before, used, waited = used, run.outcome.cpu_s or 0.0, run.outcome.solve_s or 0.0
            if run.outcome.status is not Status.TIME_LIMIT or used >= needed or waited < wait / 2:
                break
            is_asleep = used < 1.2 * before or (wait >= limit and used < wait / 50 / pace.slowdown)
            if is_asleep:
                break
            wait *= min(max(1.3 * needed / max(used, 1e-3), 2), 4)
        return replace(judged(case, self.solver, run, limit), in_full=needed >= limit / 2)

    def _run(self, case: Case, wait: float) -> Run:
        """The solver is told the whole limit: some change their method when little is left."""
        if wait >= self.settings.time_limit:
            return run_on(case, self.solver, replace(self.settings, time_limit=wait))
        return run_on(case, self.solver, replace(self.settings, stop_after=wait))

    def _in_fork(self, work: Callable[[], Trial]) -> Trial:
        """Does the work in a child process, if the solver is one that forks to run.

        A check leaves HiGHS's threads behind, and a process with threads cannot safely fork.
        """
        if not isinstance(self.solver, BuiltIn | PythonFunction):
            return work()
        [(_, trial)] = Pool(sorted(os.sched_getaffinity(0))).run([work], lambda _: None)
        if isinstance(trial, Exception):
            raise trial
        return trial
