"""From a failing case to a minimal one that still fails."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from bench.harness.validation.cases.mmclbp_case import Case, MmclbpCase
from bench.harness.validation.explaining import simpler_programs
from bench.harness.validation.explaining.features import cured, features_of
from bench.harness.validation.explaining.rules import RULES
from bench.harness.validation.explaining.simpler_instances import mmclbp_steps
from bench.solvers.settings import Deadline

MOST_RUNS = 400
_MOST_TRIES_OF_A_CURE = 3

ENLARGING = (
    "larger-follower",
    "no-leader-columns",
    "binary-leader",
    "binary-follower",
    "empty-columns",
    "no-follower-rows",
    "no-linking",
    "unconstrained-follower-column",
    "leader-rows-on-follower",
    "singleton-rows",
    "one-signed-rows",
    "separable-follower",
    "unit-coefficients",
)
"""The features whose cures make a case larger."""

DEGENERATE = frozenset({
    *("empty-columns", "empty-rows", "fixed-columns", "zero-follower-objective"),
    *("zero-leader-objective", "no-follower-rows", "no-linking", "no-leader-columns"),
    *("unbounded-relaxation", "unbounded-follower"),
})  # fmt: skip

Option = Callable[[], Case | None]
Step = Callable[[Any], Sequence[Option]]


@dataclass
class Shrinker:
    """Test-case reduction: takes every simplifying step after which the case still `fails`.

    No step may add a degenerate feature, or one of the `suspects`, for the case could then come
    to fail for another reason than it did.
    """

    fails: Callable[[Case], bool]
    deadline: Deadline
    suspects: Collection[str] = ()
    most_runs: int = MOST_RUNS
    _seen: set[object] = field(default_factory=set)
    _cures: Counter[str] = field(default_factory=Counter)

    def shrink(self, case: Case) -> tuple[Case, bool]:
        """The smallest case found, and whether it is minimal: no step was left to try."""
        before = None
        while case is not before:
            before = case
            for step in self._steps(case):
                case = self._repeat(step, case)
                if self._is_spent:
                    return case, False
        return case, True

    @property
    def _is_spent(self) -> bool:
        return len(self._seen) >= self.most_runs or self.deadline.passed

    def _steps(self, case: Case) -> list[Step]:
        if isinstance(case, MmclbpCase):
            return [partial(_at_hand, step) for step in mmclbp_steps()]
        return [
            simpler_programs.fewer_columns,
            simpler_programs.fewer_rows,
            self._fewer_features,
            simpler_programs.lower_bounds_at_zero,
            simpler_programs.smaller_numbers,
            simpler_programs.plainer_names,
        ]

    def _fewer_features(self, case: Case) -> list[Option]:
        return [partial(self._cured, case, name) for name in RULES if name not in ENLARGING]

    def _cured(self, case: Case, name: str) -> Case | None:
        """One cure can undo another, so each is tried only a few times."""
        if self._cures[name] == _MOST_TRIES_OF_A_CURE or name not in features_of(case):
            return None
        self._cures[name] += 1
        return cured(case, name)

    def _repeat(self, step: Step, case: Case) -> Case:
        options, place, features = step(case), 0, features_of(case)
        while place < len(options) and not self._is_spent:
            simpler = options[place]()
            if simpler is None or not self._accepts(simpler, features):
                place += 1
                continue
            case, options, features = simpler, step(simpler), features_of(simpler)
        return case

    def _accepts(self, case: Case, former: frozenset[str]) -> bool:
        if (key := _identity(case)) in self._seen:
            return False
        if (features_of(case) - former) & {*DEGENERATE, *self.suspects}:
            return False
        self._seen.add(key)
        return self.fails(case)


def _at_hand(step: Callable[[MmclbpCase], list[MmclbpCase]], case: MmclbpCase) -> list[Option]:
    return [partial(lambda simpler: simpler, simpler) for simpler in step(case)]


def _identity(case: Case) -> object:
    program = case.program
    order = program.follower_columns.tobytes(), program.follower_rows.tobytes()
    return program.digest(), program.follower_maximizes, order, case.file_format
