"""Generated cases in rounds, of which each later one follows up what the earlier ones found."""

import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import count, islice

from numpy.random import RandomState

from bench.harness.running.executor import Executor
from bench.harness.validation.cases.file_format import FileFormat
from bench.harness.validation.cases.mmclbp_case import Case
from bench.harness.validation.explaining.investigation import Investigation
from bench.harness.validation.generator import can_meet, planned_pair
from bench.harness.validation.results import FOLLOW_UP, CaseResult
from bench.harness.validation.runner import Runner
from bench.harness.validation.sources.generated import Generated, Planned, is_hopeless, run_cases
from bench.harness.validation.sources.leads import (
    FollowUps,
    Lead,
    leads_of,
    slow_leads,
    wanted_traits,
)
from bench.harness.validation.symptom import HANG
from bench.solvers.settings import Deadline

_ROUNDS = 6
_SMALLEST_ROUND = 100
_LARGEST_ROUND = 1000
_SHARE_OF_LEADS = 0.35
"""Of a round, at most so much goes to leads."""
_CASES_A_CAUSE = 60
_CASES_A_PAIR = 200
_CASES_A_HANG = 8
_CASES_A_SLOW_RUN = 10
"""In one round, at most so many cases follow up one cause, one that may be a pair, one of hangs,
and one slow run. A pair needs more independent failures, and few programs with both traits fail."""
_MOST_FAILURES = 80
"""A cause or a symptom with so many failures is followed no further, explained or not."""
_ENOUGH_FAILURES = 150
"""Explaining failures takes most of the time, and so many are work enough for an author."""
_FAILING_NEIGHBOURS = 5
"""So many of one case are enough to tell which features it needs."""
_SHARE_OF_SEARCH = 0.7
"""Of a time budget, once a case has failed. The rest is for shrinking."""


@dataclass
class Adaptive:
    """The first round is as `generated` plans it. Each later one has three parts.

    They are cases near the leads, programs that avoid the explained causes, and more of the plan.
    If it `may_end_early`, it does so once half the cases have run and many have failed.
    """

    generated: Generated
    investigation: Investigation
    may_end_early: bool = False
    _numbers: Iterator[int] = field(default_factory=lambda: count(1))
    _pairs: Iterator[int] = field(default_factory=lambda: count(0, -1))
    """Places in the plan of pairs, from its end: the family `general` goes from its start."""

    @property
    def families(self) -> dict[str, bool]:
        cases = self.investigation.book.cases.values()
        has_follow_ups = any(case.family == FOLLOW_UP for case in cases)
        return self.generated.families | ({FOLLOW_UP: True} if has_follow_ups else {})

    def run(
        self, runner: Runner, executor: Executor, deadline: Deadline
    ) -> Iterator[tuple[int, CaseResult]]:
        total, plan, book = self.generated.count, self.generated.plan(), self.investigation.book
        size = min(max(-(-total // _ROUNDS), _SMALLEST_ROUND), _LARGEST_ROUND)
        search, done, slow = Deadline(_SHARE_OF_SEARCH * deadline.remaining), 0, list[Lead]()
        while done < total and not deadline.passed:
            room = min(size, total - done)
            cases = self._follow_ups(room, slow) if done else []
            cases += islice(plan, room - len(cases))
            results = []
            limit = search if book.failures() else deadline
            for place, result in run_cases(cases, runner, executor, limit, are_first=not done):
                results.append(result)
                yield done + place, result
            done += room
            is_over = is_hopeless([case.symptom for case in book.cases.values()])
            has_enough = 2 * done >= total and len(book.failures()) >= _ENOUGH_FAILURES
            is_over |= self.may_end_early and has_enough
            if done == total or is_over or (search.passed and book.failures()):
                return
            self.investigation.confirm_hangs()
            self.investigation.diagnose(search)
            slow = slow_leads(results, {case.name: case for case in cases})

    def _follow_ups(self, room: int, slow: Sequence[Lead]) -> list[Planned]:
        book, seed = self.investigation.book, self.generated.seed
        grouping = book.grouping()
        explained = list(self.investigation.explained(grouping))
        draws = FollowUps(FileFormat(self.generated.reader.dialects), explained)
        turns = [(k, lead) for lead in slow for k in range(0, 2 * _CASES_A_SLOW_RUN, 2)]
        for group, failures in grouping.failures.items():
            if group not in explained and len(failures) < _MOST_FAILURES:
                leads = leads_of(group, grouping, book)[::-1]
                is_hang = 2 * sum(failure.symptom == HANG for failure in failures) > len(failures)
                usual = _CASES_A_PAIR if group in grouping.may_be_pairs else _CASES_A_CAUSE
                most = (_CASES_A_HANG if is_hang else usual) * bool(leads)
                turns += [(k, leads[k // 2 % len(leads)]) for k in range(most)]
        turns.sort(key=lambda turn: turn[0])

        cases, allowed = [], _allowed_neighbours(book.cases.values(), [lead for _, lead in turns])
        for k, lead in turns[: int(_SHARE_OF_LEADS * room)]:
            name, root = lead.result.name, lead.result.parent or lead.result.name
            if k % 2 or allowed[root] <= 0:
                origin = f"a program with some of the traits of `{name}`"
                cases.append(self._planned(origin, partial(draws.alike, lead)))
            else:
                allowed[root] -= 1
                origin = f"a neighbour of `{name}`"
                cases.append(self._planned(origin, partial(draws.near, lead), root))
        pairs = (planned_pair(seed, number) for number in islice(self._pairs, 10 * room))
        clear = (pair for pair in pairs if not any(set(c) <= set(pair) for c in explained))
        wanted = wanted_traits(list(book.cases.values()))
        for pair in islice(clear, (room - len(cases)) * 2 // 3 * bool(explained or wanted)):
            origin = "a program that avoids the causes and refusals seen before it"
            forced = [*pair, *(t for t in wanted if all(can_meet(t, other) for other in pair))]
            cases.append(self._planned(origin, partial(draws.elsewhere, forced)))
        return cases

    def _planned(
        self, origin: str, draw: Callable[[RandomState], Case], parent: str | None = None
    ) -> Planned:
        seed, number = self.generated.seed, next(self._numbers)
        key = [seed, zlib.crc32(FOLLOW_UP.encode()), number]
        origin = f"{origin}, with seed {seed}"
        return Planned(FOLLOW_UP, number, origin, lambda: draw(RandomState(key)), parent)


def _allowed_neighbours(results: Iterable[CaseResult], leads: Iterable[Lead]) -> dict[str, int]:
    """How many more each original case gets, by the rate at which its neighbours have failed."""
    neighbours = [result for result in results if result.parent]
    drawn = Counter(result.parent for result in neighbours)
    failed = Counter(result.parent for result in neighbours if result.symptom.is_failure)
    roots = {lead.result.parent or lead.result.name for lead in leads}
    return {r: (_FAILING_NEIGHBOURS - failed[r]) * (drawn[r] + 2) // (failed[r] + 1) for r in roots}
