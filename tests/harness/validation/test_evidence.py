"""From what each failure needs to its cause, on made-up results whose faults are known."""

import numpy as np
import pytest

from bench.harness.validation.coverage import detectable_rate
from bench.harness.validation.explaining.diagnosis import Needs
from bench.harness.validation.explaining.evidence import Casebook
from bench.harness.validation.generator import PAIRS
from bench.harness.validation.results import CaseResult, Results
from bench.harness.validation.symptom import CORRECT, Symptom

WRONG = Symptom("wrong", "a false optimum or bound")
FEATURES = sorted({name for pair in PAIRS[:30] for name in pair} - {"variable-bounds"})
A, B, C = "equality-rows", "negative-bounds", "coupling-rows"


def book_of(faults, seed, luck=0.25):
    """Each case has a feature with odds of 0.2. A cure hides a fault by `luck`."""
    random, book = np.random.RandomState(seed), Casebook()
    for name in map(str, range(1500)):
        features = frozenset(f for f in sorted({*FEATURES, A, B, C}) if random.rand() < 0.2)
        fault = next((f for f in faults if f <= features and random.rand() < 0.5), None)
        book.cases[name] = CaseResult(name, "general", "", WRONG if fault else CORRECT, features)
        if fault:
            lucky = {f for f in sorted(features) if random.rand() < luck}
            book.needs[name] = Needs(frozenset(fault | lucky), reduced="the case")
    return book


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "faults",
    [[{A}], [{A, B}], [{A, B}, {C}], [{A, B}, {A, C}]],
    ids=lambda faults: " or ".join("+".join(sorted(fault)) for fault in faults),
)
def test_a_pair_is_named_where_a_fault_needs_it_and_nowhere_else(faults, seed):
    causes = book_of(faults, seed).grouping().failures
    assert {frozenset(cause) for cause in causes} == set(map(frozenset, faults))


def test_neighbours_of_one_case_are_no_evidence_for_a_pair():
    book = book_of([], 0)
    for name in map(str, range(-40, 0)):
        book.cases[name] = CaseResult(name, "follow-up", "", WRONG, frozenset({A, B}), parent="1")
        book.needs[name] = Needs(frozenset({A, B}), reduced="the case")
    [(cause, count)] = book.grouping().independent.items()
    assert (len(cause), count) == (1, 1)


def test_a_feature_does_not_pass_on_a_handful_of_cases():
    kinds = [{A, B}] * 40 + [{A, C}] * 4
    cases = [CaseResult("", "", "", CORRECT, frozenset(features)) for features in kinds]
    cases += [CaseResult("", "", "", Symptom("unsupported"), frozenset({A, C}))] * 50
    results = Results("", 0, 10, {}, cases, [], None)
    assert (results.passed_features, results.thin_features) == ({A: 44, B: 40}, {C: 4})
    assert (results.coverage.cases, results.coverage.met) == (44, 1)
    assert C in results.coverage.untested


def test_the_detectable_rate_is_missed_one_time_in_twenty():
    assert (1 - detectable_rate(120)) ** 120 == pytest.approx(0.05)
