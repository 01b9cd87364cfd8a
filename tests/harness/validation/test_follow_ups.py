"""Follow-up cases stay near their lead, and away from the causes that are explained."""

from numpy.random import RandomState

from bench.harness.validation.cases.families import FAMILIES, Reader
from bench.harness.validation.cases.file_format import FileFormat
from bench.harness.validation.explaining.features import features_of
from bench.harness.validation.sources.leads import FollowUps, Lead
from bench.mps_export.model_files import Dialect

READER = Reader(tuple(Dialect))
DRAWS = FollowUps(
    FileFormat(READER.dialects), [("negative-bounds",), ("coupling-rows", "zero-sum")]
)


def has_explained_cause(case):
    return any(features_of(case) >= set(cause) for cause in DRAWS.explained)


def test_a_neighbour_is_another_program_with_the_same_columns():
    case = FAMILIES["integer"].case(0, 1, READER)
    neighbours = [DRAWS.near(Lead(None, case), RandomState(seed)) for seed in range(20)]
    assert len({other.program.digest() for other in neighbours} - {case.program.digest()}) >= 16
    assert {frozenset(n.program.column_names) for n in neighbours} == {
        frozenset(case.program.column_names)
    }
    assert not any(map(has_explained_cause, neighbours))


def test_a_program_alike_has_the_blamed_trait_and_half_the_time_the_other():
    case = FAMILIES["integer"].case(0, 1, READER)
    lead = Lead(None, case, ("long-names",), frozenset({"long-names", "ranged-rows"}))
    drawn = [DRAWS.alike(lead, RandomState(seed)) for seed in range(20)]
    assert all("long-names" in features_of(case) for case in drawn)
    assert 5 <= sum("ranged-rows" in features_of(case) for case in drawn) <= 15
    assert not any(map(has_explained_cause, drawn))
