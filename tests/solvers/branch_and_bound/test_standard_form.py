"""Shifting and scaling."""

import numpy as np
import pytest

from bench.native import icut
from bench.solvers.branch_and_bound.standard_form import standard_form
from bench.solvers.branch_and_bound.tolerances import row_tolerance
from tests.solvers.disguises import disguised, plain_program
from tests.solvers.generic.programs import program


def test_a_disguised_integer_program_has_the_form_of_the_plain_one():
    compared = 0
    for seed in range(40):
        plain = plain_program(seed)
        if plain.integer.all() and np.isfinite(plain.column_upper - plain.column_lower).all():
            one, other = (standard_form(p).relaxation for p in (plain, disguised(plain, seed)))
            assert (one.matrix != other.matrix).nnz == 0
            for part in ("rhs", "cost", "lower", "upper"):
                assert (getattr(one, part) == getattr(other, part)).all()
            compared += 1
    assert compared > 3


def test_a_difference_of_long_decimals_is_the_short_one_that_was_meant():
    rows = [(-np.inf, [1, 1], 1000000.3)]
    bilevel = program(rows, [0, 1], [-1], [(0, 1), (1000000.1, 1000001.4)], continuous=[1])
    relaxation = standard_form(bilevel).relaxation
    assert (relaxation.rhs[0], relaxation.upper[1]) == (0.2, 1.3)


@pytest.mark.parametrize(("side", "origin"), [(5, 0), (5 - 1e9, -1e9)])
def test_a_far_bound_is_the_origin_only_if_the_rows_put_the_column_there(side, origin):
    bilevel = program([(-np.inf, [1, 1], side)], [0, 1], [-1], [(0, 1), (-1e9, np.inf)])
    assert standard_form(bilevel).origin[1] == origin


def test_a_big_m_is_not_taken_for_the_size_of_a_column():
    rows = [(-np.inf, [-1e7, 1], 0.1)]
    bilevel = program(rows, [0, 1], [-1], [(0, 1), (0, np.inf)], continuous=[1])
    assert standard_form(bilevel).column_units[1] <= 32


def test_python_and_the_native_code_allow_a_row_the_same_violation():
    for size in (0, 1, 1e6, 1e15):
        assert row_tolerance(size) == icut.row_tolerance(size)
