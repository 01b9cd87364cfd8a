"""A fault that is planted in the toy solver is found, blamed on its features, and shrunk."""

import os
from datetime import date

import pytest

from bench import api
from tests.harness.validation.planted import PLANTED, write_stand_in

in_full = pytest.mark.skipif(
    "BENCH_PLANTED" not in os.environ, reason="takes an hour; BENCH_PLANTED=1 runs it"
)
PAIRS = [name for name in PLANTED if "+" in name]
SINGLES = ["negative-bounds", "equality-rows", "greater-rows", "maximising-follower"]


def rotating(faults):
    """One of them, and another each day. With BENCH_PLANTED set, all of them."""
    today = faults[date.today().toordinal() % len(faults)]
    return [name if name == today else pytest.param(name, marks=in_full) for name in faults]


def validate(folder, *change, **options):
    solvers = write_stand_in(folder, *change)
    return api.validate("stand-in", solver_files=solvers, out=folder / "out", **options)


def assert_blames(validation, fault):
    assert not validation.passed
    cause = validation.causes[0]
    assert set(cause.features) == set(fault.split("+")), validation.text
    # A decimal side in a row with decimal coefficients counts as `decimal-coefficients`.
    share = 0.5 if fault == "decimal-sides" else 0.7
    assert len(cause.failures) >= share * len(validation.failures), validation.text


@pytest.mark.parametrize("fault", [*rotating(SINGLES), *rotating(PAIRS)])
def test_among_programs_with_its_traits(tmp_path, fault):
    """So few cases find the fault and blame one of its features, but cannot prove a pair."""
    cases = 100 if fault in PAIRS else 16
    families = [fault, "integer"]
    validation = validate(tmp_path, *PLANTED[fault], families=families, cases=cases, shrink=0)
    assert validation.causes[0].feature in fault.split("+"), validation.text


@in_full
@pytest.mark.parametrize("fault", PLANTED)
def test_among_the_default_cases(tmp_path, fault):
    validation = validate(
        tmp_path, *PLANTED[fault], cases=None if fault in PAIRS else 1200, shrink=1
    )
    assert_blames(validation, fault)
    assert len(validation.causes[0].shrunk[0].trial.case.program.column_names) <= 4


@in_full
def test_nothing_is_found_in_the_unaltered_solver(tmp_path):
    validation = validate(tmp_path)
    assert (validation.passed, validation.causes) == (True, [])
