"""Properties, classes and `--where`, against small cases worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import sparse

from bench.common.errors import InputError
from bench.harness.grids.classes import classes_of
from bench.harness.grids.instance_files import grid_of_files
from bench.harness.grids.named import GRIDS
from bench.harness.grids.properties import STORED, mmclbp_properties, program_properties
from bench.harness.grids.where import parse_where
from bench.harness.store.manifest import InstanceEntry
from bench.mmclbp.generator import generate
from bench.mmclbp.problem import Problem
from bench.mps_export.model_files import Dialect
from bench.mps_export.relaxation import high_point_relaxation
from bench.mps_export.writing import write_program
from tests.mps_export.programs import INF, ladder, of_every_form, program, seeds

LINK = (-INF, [1, 0, 1, 0], 1)


def knapsack(link=LINK, objective=(0, 0, 3, 5), integer="abyz", a=(0, 1), z=(0, 2)):
    """The leader's a and b forbid the follower's y and z."""
    rows = [(-INF, [1, 1, 0, 0], 1), (-INF, [0, 0, 2, 3], 7), link, (-INF, [0, 2, 0, 1], 2)]
    bounds = {"a": a, "b": (0, 1), "y": (0, 1), "z": z}
    return program(rows, bounds, objective, {"y": 3, "z": 5}, integer, 1, maximizes=True)


def rewritten(given, seed):
    """The same program with its rows in another order, sign and scale."""
    rng, count = np.random.default_rng(seed), len(given.row_names)
    order = rng.permutation(count)
    factors = rng.choice([-1, 1], count) * 10 ** rng.uniform(-7, 7, count)
    ends = np.sort([factors * given.row_lower, factors * given.row_upper], axis=0)
    return replace(
        given,
        matrix=sparse.csr_array((factors[:, None] * given.matrix.toarray())[order]),
        row_lower=ends[0][order],
        row_upper=ends[1][order],
        follower_rows=np.flatnonzero(np.isin(order, given.follower_rows)),
        objective=-0.37 * given.objective,
        maximize=not given.maximize,
    )


def test_the_properties_of_a_small_program():
    assert program_properties(knapsack()) == {
        "leader_columns": 2,
        "follower_columns": 2,
        "linking_columns": 2,
        "rows": 4,
        "leader_rows": 1,
        "follower_rows": 3,
        "coupling_rows": 0,
        "leader_type": "binary",
        "follower_type": "integer",
        "linking_type": "binary",
        "leader_integers": 2,
        "follower_integers": 2,
        "zero_sum": True,
        "interdiction": True,
    }
    assert program_properties(ladder())["coupling_rows"] == 1


@pytest.mark.parametrize(
    ("changes", "zero_sum", "interdiction"),
    [
        ({}, True, True),
        ({"objective": (1, 2, 6, 10)}, True, True),
        ({"objective": (0, 0, -3, -5)}, False, True),
        ({"objective": (0, 0, 3, 5.00001)}, False, True),
        ({"objective": (1, 1, 0, 0)}, False, True),
        ({"link": (0, [1, 0, 1, 0], 1)}, True, True),
        ({"link": (-INF, [9, 0, 1, 1], 9)}, True, True),
        ({"link": (-INF, [-1, 0, 1, 0], 0)}, True, True),
        ({"link": (-INF, [-1, 0, 1, 0], 0), "objective": (1, 1, 0, 0)}, False, False),
        ({"link": (1, [1, 0, 1, 0], 1)}, True, False),
        ({"link": (1, [1, 0, 1, 0], INF)}, True, False),
        ({"link": (-INF, [1, 0, 0, 1], 2)}, True, False),
        ({"link": (-INF, [1, 0, 1, -1], 1)}, True, False),
        ({"link": (-INF, [1, 1, 1, 0], 2)}, True, False),
        ({"link": (-INF, [1, 0, 1, 1], 2), "z": (0, 1)}, True, True),
        ({"link": (-INF, [1, 0, 2, 3], 4), "z": (0, 1)}, True, False),
        ({"integer": "byz"}, True, False),
        ({"a": (0, 2)}, True, False),
    ],
)
def test_structure_is_found_whatever_the_form_of_the_rows(changes, zero_sum, interdiction):
    plain = knapsack(**changes)
    for each in (plain, *(rewritten(plain, seed) for seed in range(5))):
        found = program_properties(each)
        assert (found["zero_sum"], found["interdiction"]) == (zero_sum, interdiction)


@settings(max_examples=60)
@given(seeds)
def test_no_property_depends_on_the_form_of_the_rows(seed):
    plain = of_every_form(seed)
    assert program_properties(rewritten(plain, seed)) == program_properties(plain)


def test_an_mmclbp_has_the_properties_of_its_program():
    instance = generate(7, 30, 1)
    found = mmclbp_properties(instance)
    assert found == program_properties(high_point_relaxation(Problem(instance, 10.0)))
    assert {"class", *found} == STORED.keys()


def test_a_class_is_a_column_of_the_optima_or_else_the_folder(tmp_path):
    for folder, name in (("one", "a"), ("one", "b"), ("two", "c"), ("two", "d")):
        write_program(ladder(), tmp_path / folder, name, [Dialect.NAME])
    (tmp_path / "two" / "optima.csv").write_text("instance,Set,optimum\nc,beside,\nd,beside,1\n")
    (given := tmp_path / "given.csv").write_text("name;optimum;class\na.mps;1;x\nb;;\nd;1;y\n")
    cases = grid_of_files([tmp_path]).cases
    assert classes_of(cases, given) == {"a": "x", "b": "one", "c": "beside", "d": "y"}
    assert set(classes_of(GRIDS["small"].cases, None).values()) == {"generated"}


ENTRY = InstanceEntry("", properties=program_properties(knapsack()) | {"class": "inter-kp"})


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        ("linking_columns <= 100 and interdiction", True),
        ("rows>4", False),
        ("1 < rows < 4", False),
        ("2 <= leader_columns <= follower_columns", True),
        ("zero_sum or interdiction and rows = 0", True),
        ("(zero_sum or interdiction) and rows = 0", False),
        ("not zero_sum or rows == 4e0", True),
        ("interdiction == False", False),
        ("class == inter-kp AND instance != 'a b'", False),
        ("class in (x, 'inter-kp') and follower_type not in (binary, mixed)", True),
        ("m < 5 or m >= 5", False),
    ],
)
def test_a_condition_means_what_it_says(text, holds):
    assert parse_where(text).holds("a b", ENTRY) is holds


@pytest.mark.parametrize(
    "text",
    [
        *("", "rows", "rows <", "rows < many", "rows < nan", "(zero_sum", "zero_sum zero_sum"),
        *("columns > 1", "1 < 2", "class < b", "class == rows", "leader_type == boolean"),
        *("class == 'open", "zero_sum == 2", "rows + 1 > 2", "print('rows')", "rows.real > 0"),
        *("(" * 2000, "not " * 2000 + "zero_sum", "zero_sum or " * 2000 + "zero_sum"),
    ],
    ids=lambda text: text[:25],
)
def test_a_bad_condition_is_refused(text):
    with pytest.raises(InputError, match=r"^--where: "):
        parse_where(text)


def test_a_property_that_was_not_stored_is_never_guessed():
    with pytest.raises(InputError, match="the zero_sum of the instance 'old' is not known"):
        parse_where("not zero_sum").holds("old", InstanceEntry(""))
