"""Blaming, shrinking and the big-M explanation, against faults that are conditions on a case."""

import math
from dataclasses import replace

import numpy as np
import pytest

from bench.harness.validation.cases.families import FAMILIES, Reader
from bench.harness.validation.cases.mmclbp_case import MmclbpCase, Variation
from bench.harness.validation.explaining.big_m import explain_by_tolerance
from bench.harness.validation.explaining.features import cured, features_of, valid
from bench.harness.validation.explaining.grouping import Evidence, blame
from bench.harness.validation.explaining.shrinking import Shrinker
from bench.harness.validation.explaining.simpler_instances import mmclbp_steps
from bench.harness.validation.symptom import gist
from bench.mmclbp.coverage import Coverage
from bench.mmclbp.instance import Instance
from bench.mps_export.model_files import Dialect
from bench.solvers.settings import Deadline
from tests.solvers.generic.programs import program

READER = Reader(tuple(Dialect), interdiction=True)


def shrunk(family, fails, **options):
    start = FAMILIES[family].case(0, 1, READER)
    assert fails(start)
    return Shrinker(fails, Deadline(math.inf), **options).shrink(start)


def test_a_rare_feature_is_blamed_before_a_common_one_that_cures_more_by_luck():
    failures = {f"a{k}": Evidence("wrong", {"big-m", "general-integers"}) for k in range(5)}
    failures |= {f"b{k}": Evidence("wrong", {"free-rows", "general-integers"}) for k in range(3)}
    failures["c"] = Evidence("wrong", ())
    blamed = blame(failures, {"big-m": 0.1, "free-rows": 0.02, "general-integers": 0.8})
    assert blamed == {n: "big-m" if n < "b" else "free-rows" for n in failures if n != "c"}


def test_a_program_keeps_only_the_feature_that_the_fault_needs():
    case, is_minimal = shrunk("big-m", lambda case: "big-m" in features_of(case))
    assert is_minimal
    assert max(case.program.matrix.shape) == 2
    assert abs(case.program.matrix).max() == 1000


def test_no_step_adds_a_degenerate_feature_or_a_suspect():
    seen = set()
    shrunk("integer", lambda case: not seen.update(features_of(case)), suspects=["follower-ties"])
    first = features_of(FAMILIES["integer"].case(0, 1, READER))
    assert not (seen - first) & {"follower-ties", "empty-columns", "no-linking", "fixed-columns"}


def test_an_interdiction_case_keeps_its_shape():
    case, _ = shrunk("interdiction", lambda case: case.file_format.interdiction)
    assert case.program.column_names[0] == "interdict_" + case.program.column_names[1]


def test_an_mmclbp_loses_all_that_the_fault_does_not_need():
    case, is_minimal = shrunk("large-weights", lambda case: case.instance.weights.max() > 1e4)
    assert (is_minimal, case.size) == (True, "m = 1, n = 1")
    assert shrunk("permuted", lambda case: case.variations)[0].variations == (Variation.PERMUTED,)


def test_no_step_brings_an_infeasible_blocking_within_a_tolerance_of_the_target():
    """Here a weight of 1 would leave a blocking that misses by a hundred-millionth of D0."""
    weights = np.array([1e8, 1e8])
    instance = Instance(Coverage.from_dense(np.eye(2)), weights, np.ones(2), np.ones(2), 1, 0.0)
    options = [option for step in mmclbp_steps() for option in step(MmclbpCase(instance))]
    assert options
    assert all(option.instance.weights.min() == 1e8 for option in options)


def test_the_effort_is_bounded_and_says_so():
    assert not shrunk("general", lambda case: True, most_runs=2)[1]


def test_a_tolerance_explains_only_what_m_times_it_covers():
    p = program([(-math.inf, [-1e6, 1], 0)], [1, 1], [-1], [(0, 1), (0, 50)])
    assert "c0 = 4e-06" in explain_by_tolerance(p, {"c1": 4})
    assert not explain_by_tolerance(p, {"c1": 40})
    assert not explain_by_tolerance(p, {"c0": 1, "c1": 4})
    assert not explain_by_tolerance(replace(p, integer=np.array([False, True])), {"c1": 4})


@pytest.mark.parametrize(
    ("one", "other", "is_same"),
    [
        ("exit status 1: bad row 'a' at 12", "exit status 1: bad row 'b' at 7", True),
        ("killed by signal 8 (FPE): after: 1 2", "killed by signal 8 (FPE): after: pool", True),
        ("exit status 1: KeyError", "exit status 1: IndexError", False),
        ("exit status 1: KeyError", "exit status 2: KeyError", False),
    ],
)
def test_two_crashes_are_alike_if_only_their_particulars_differ(one, other, is_same):
    assert (gist(one) == gist(other)) is is_same


def test_no_cure_brings_in_crossed_bounds():
    """MPS readers differ on them, so a solver that refuses such a file has no fault."""
    reader = Reader(tuple(Dialect))
    for number in range(1, 25):
        case = FAMILIES["fractional-bounds"].case(2, number, reader)
        crossed = case.changed(column_upper=case.program.column_lower - 1)
        assert valid(crossed, case) is None
        for name in features_of(case) & {"fractional-bounds", "general-integers", "wide-bounds"}:
            assert (other := cured(case, name)) is None or "crossed-bounds" not in features_of(
                other
            )
