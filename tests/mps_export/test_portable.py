import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from bench.mps_export.portable import portable
from tests.mps_export.programs import INF, ladder, of_every_form, program, seeds


@given(seeds)
def test_the_restated_program_is_plain_and_its_answers_translate_back(seed):
    original = of_every_form(seed)
    restated = portable(original)
    safe = restated.program
    assert not safe.maximize
    assert safe.offset == 0
    assert all(re.fullmatch(r"[a-zA-Z]\w*", name) for name in safe.column_names + safe.row_names)
    assert (np.diff(safe.follower_columns) > 0).all()
    assert dict(zip(safe.follower_columns, safe.follower_costs, strict=True)) == dict(
        zip(original.follower_columns, original.follower_costs, strict=True)
    )

    point = np.random.default_rng(seed).random(len(safe.column_names))
    values = restated.original_values(dict(zip(safe.column_names, point, strict=True)))
    assert values == dict(zip(original.column_names, point, strict=True))
    cost = original.objective @ point + original.offset
    assert restated.original_objective(safe.objective @ point) == pytest.approx(cost)


def test_dropping_a_free_row_keeps_the_followers_rows():
    rows = [(-INF, [1, 0], INF), (-INF, [1, 1], 7), (-INF, [0, 1], INF), (1, [-1, 2], INF)]
    safe = portable(program(rows, {"x": (0, 4), "y": (0, 5)}, [1, 1], {"y": 1}, "", 2)).program
    assert safe.row_names == ("row1", "row3")
    assert safe.follower_rows.tolist() == [1]


def test_only_integer_columns_have_their_bounds_rounded():
    loose = replace(ladder(), column_upper=np.array([4.5, 5.5]), integer=np.array([True, False]))
    assert portable(loose).program.column_upper.tolist() == [4, 5.5]


def test_bounds_with_no_integer_between_them_become_a_row_that_cannot_hold():
    bounds = {"x": (2.25, 2.75), "y": (0, 5)}
    safe = portable(program([], bounds, [1, 1], {"y": 1}, "x")).program
    assert (safe.column_lower[0], safe.column_upper[0]) == (3, 3)
    assert (safe.matrix.toarray().tolist(), safe.row_upper.tolist()) == ([[1, 0]], [2])
