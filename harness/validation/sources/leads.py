"""The cases that are worth a closer look, and the follow-up cases that are drawn from them."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import median

from numpy.random import RandomState

from bench.harness.validation.cases.families import GENERAL, general_case, large_case
from bench.harness.validation.cases.file_format import FileFormat
from bench.harness.validation.cases.mmclbp_case import Case
from bench.harness.validation.cases.neighbours import neighbour
from bench.harness.validation.cases.program_case import ProgramCase
from bench.harness.validation.explaining.diagnosis import Features
from bench.harness.validation.explaining.evidence import Casebook, Group, Grouping
from bench.harness.validation.explaining.features import cured, features_of, valid
from bench.harness.validation.generator import LARGE_COLUMNS, TRAITS, can_meet, fits_a_double
from bench.harness.validation.generator.traits import ODDS
from bench.harness.validation.results import CaseResult
from bench.harness.validation.sources.generated import Planned
from bench.harness.validation.symptom import CORRECT
from bench.solvers.outcome import Status

_TIMES_USUAL = 4
"""An answer that took this many times the median CPU time is unusually slow."""
_MOST_SLOW = 4
_WITH_A_CURE = 0.4
"""The share of neighbours that lack a feature which their case seemed to need."""
_MOST_TRIES = 6
_COMMON_TRAIT = 0.1


@dataclass(frozen=True)
class Lead:
    """A case that failed without a known cause, was borderline, or was slow.

    `blamed` are the features that it is blamed on so far, and `needs` all that it seems to need.
    """

    result: CaseResult
    case: ProgramCase
    blamed: Features = ()
    needs: frozenset[str] = frozenset()


def leads_of(group: Group, grouping: Grouping, book: Casebook) -> list[Lead]:
    leads = []
    for failure in grouping.failures[group]:
        needs = book.needs.get(failure.name)
        case = (needs and needs.reduced) or (failure.trial and failure.trial.case)
        if isinstance(case, ProgramCase) and not case.file_format.interdiction:
            blamed = group if isinstance(group, tuple) else ()
            leads.append(Lead(failure, case, blamed, needs.features if needs else frozenset()))
    return leads


def slow_leads(results: Iterable[CaseResult], planned: Mapping[str, Planned]) -> list[Lead]:
    """The slowest right answers on tiny programs. Their cases are drawn again."""
    timed = [(r.timing.cpu_s, r) for r in results if r.timing and r.timing.is_tiny]
    least = _TIMES_USUAL * median([seconds for seconds, _ in timed] or [0])
    timed.sort(key=lambda pair: -pair[0])
    slow = [r for seconds, r in timed if seconds > least and r.symptom == CORRECT][:_MOST_SLOW]
    cases = [(result, planned[result.name].draw()) for result in slow]
    return [
        Lead(result, case)
        for result, case in cases
        if isinstance(case, ProgramCase) and not case.file_format.interdiction
    ]


def wanted_traits(results: Sequence[CaseResult]) -> list[str]:
    """For a solver that refuses most programs, the trait that makes it likeliest to take one."""
    planned = [result for result in results if result.family == GENERAL]
    taken = [result for result in planned if result.symptom.result != Status.UNSUPPORTED]
    having, took = (Counter(f for r in group for f in r.features) for group in (planned, taken))
    shares = {t: took[t] / having[t] for t in TRAITS if having[t] > _COMMON_TRAIT * len(planned)}
    best = max(shares, key=shares.__getitem__, default=None)
    return [best] if best and shares[best] * len(planned) > 2 * len(taken) else []


@dataclass(frozen=True)
class FollowUps:
    """Draws cases that have none of the `explained` causes, unless their lead has it."""

    file_format: FileFormat
    explained: Collection[Features]

    def near(self, lead: Lead, random: RandomState) -> Case:
        """A neighbour. If it fails without a feature, the lead did not need that either."""
        for _ in range(_MOST_TRIES):
            case: Case | None = lead.case
            if lead.needs and random.random_sample() < _WITH_A_CURE:
                case = cured(lead.case, random.choice(sorted(lead.needs)))
            if isinstance(case, ProgramCase) and (case := valid(neighbour(case, random), case)):
                is_new = self._causes_in(case) <= self._causes_in(lead.case)
                if is_new and fits_a_double(case.program, case.point.tolist()):
                    return case
        return self.alike(lead, random)

    def alike(self, lead: Lead, random: RandomState) -> Case:
        """A new program with the blamed trait, and by lot with or without each other suspect."""
        others = sorted((lead.needs or features_of(lead.case)).difference(lead.blamed[:1]))
        kept = [name for name in others if random.random_sample() < 0.5]
        forced: list[str] = []
        for name in (*lead.blamed[:1], *kept):
            if ODDS.get(name) and all(can_meet(name, other) for other in forced):
                forced.append(name)
        return self.elsewhere(
            forced, random, others, len(lead.case.program.column_names) in LARGE_COLUMNS
        )

    def elsewhere(
        self,
        forced: Sequence[str],
        random: RandomState,
        barred: Sequence[str] = (),
        is_large: bool = False,
    ) -> Case:
        """A new program with the `forced` traits, and as far as can be with no explained cause."""
        for _ in range(_MOST_TRIES):
            avoided = [cause[random.randint(len(cause))] for cause in self.explained]
            draw = large_case if is_large else general_case
            case = draw(random, self.file_format, forced, [*barred, *avoided])
            if all(set(cause) <= set(forced) for cause in self._causes_in(case)):
                break
        return case

    def _causes_in(self, case: Case) -> set[Features]:
        return {cause for cause in self.explained if features_of(case) >= set(cause)}
