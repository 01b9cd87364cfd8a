"""The generated programs cover every feature, and each feature's cure does what it says."""

from functools import cache

import numpy as np
import pytest

from bench.harness.validation.cases.families import FAMILIES, Reader
from bench.harness.validation.cases.program_case import ProgramCase
from bench.harness.validation.explaining.features import cured, features_of
from bench.harness.validation.explaining.rules import RULES
from bench.harness.validation.explaining.wording import WORDING
from bench.harness.validation.generator import PAIRS, TRAITS, planned_pair, random_program
from bench.mps_export.model_files import Dialect
from bench.mps_export.reading import read_program

BOTH = Reader((Dialect.NAME, Dialect.INDEX), interdiction=True)
# These cures move or scale the leader's objective, so only the solutions stay the same.
RESCALE = {"negative-bounds", "positive-lower-bounds", "fixed-columns", "decimal-objective"}
RESCALE |= {"maximising-leader", "objective-constant", "far-bounds"}
OTHER_FAMILY = dict.fromkeys(
    ["general-integers", "larger-follower", "separable-follower", "other-dialect", "short-bounds"],
    "general",
)
OTHER_FAMILY["continuous-leader"] = "unlinked-leader-column"


@cache
def case_with(feature):
    family = FAMILIES[OTHER_FAMILY.get(feature, feature)]
    cases = (family.case(0, number, BOTH) for number in range(100))
    return next(case for case in cases if feature in features_of(case))


def test_every_feature_has_its_words():
    assert set(WORDING) == {*RULES, "large-weights", "small-weights"}
    assert len(set(TRAITS) & set(RULES)) > 40


@pytest.mark.parametrize("feature", RULES)
def test_a_cure_takes_its_feature_out_and_an_exact_one_keeps_the_optimum(feature):
    case = case_with(feature)
    after = cured(case, feature)
    assert feature not in features_of(after)
    if WORDING[feature].is_exact:
        assert after.expected.answer == case.expected.answer
        if feature not in RESCALE:
            assert after.expected.value == case.expected.value
        elif case.expected.solution:
            moved = cured(
                ProgramCase(case.program, case.file_format, case.expected.solution), feature
            )
            point = [moved.hint[name] for name in after.program.column_names]
            value = after.program.objective @ point + after.program.offset
            assert value == pytest.approx(after.expected.value)


@pytest.mark.parametrize("feature", RULES)
def test_the_files_state_the_program(tmp_path, feature):
    case = case_with(feature)
    read = read_program(case.file_format.write(case.program, tmp_path))
    assert np.allclose(read.row_lower, case.program.row_lower, rtol=1e-15, atol=1e-12)
    assert np.allclose(read.row_upper, case.program.row_upper, rtol=1e-15, atol=1e-12)
    sides = {"row_lower": case.program.row_lower, "row_upper": case.program.row_upper}
    assert ProgramCase(read).changed(**sides).program.digest() == case.program.digest()


def test_the_plan_gives_every_feasible_pair_a_turn():
    assert {planned_pair(7, number) for number in range(2 * len(PAIRS))} == set(PAIRS)


def test_two_traits_mostly_meet_on_one_row():
    programs = [
        random_program(0, k, ["equality-rows", "decimal-coefficients"])[0] for k in range(20)
    ]
    equalities = (p.matrix.toarray()[p.row_lower == p.row_upper] for p in programs)
    assert sum((rows % 1 != 0).any() for rows in equalities) >= 14


def test_most_cases_are_truly_bilevel():
    cases = [FAMILIES["general"].case(3, number, BOTH) for number in range(40)]
    assert sum(case.reference.is_truly_bilevel for case in cases) >= 30
    assert sum(case.reference.optimum is not None for case in cases) >= 30
