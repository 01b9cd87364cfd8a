import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

from bench import api
from tests.definition import feasible_blockings, xi_table
from tests.shared import ROOT
from tests.strategies import instances

ISLAND = [ROOT / "examples" / "island" / f"{name}.csv" for name in ("sites", "customers")]


@settings(max_examples=40)
@given(instances(max_sites=5))
def test_every_part_of_the_answer_agrees_with_the_definition(instance):
    answer, xi = api.solve(instance), xi_table(instance)
    blocked = tuple(site - 1 for site in answer.blocked)
    assert answer.status == "optimal" and answer.feasible
    assert answer.objective == pytest.approx(min(feasible_blockings(instance).values()))
    assert (answer.d0, answer.follower_value) == pytest.approx((xi[()], xi[blocked]))
    assert instance.value(site - 1 for site in answer.nominal) == answer.d0


def test_a_sweep_is_one_solve_for_each_beta():
    instance, betas = api.generate(10, 50).with_settings(target=1), [1, 0.7, 0]
    costs = [answer.objective for answer in api.sweep(instance, betas)]
    assert costs == [api.solve(instance.with_settings(beta=beta)).objective for beta in betas]
    assert costs[:2] == [0, 4]


def test_frames_columns_and_files_give_one_instance():
    frames = [pd.read_csv(path) for path in ISLAND]
    expected, _ = api.from_points(*ISLAND, budget=4)
    for tables in (
        frames,
        [frame.set_index("id").convert_dtypes() for frame in frames],
        [{name: column.to_numpy() for name, column in frame.items()} for frame in frames],
    ):
        instance, _ = api.from_points(*tables, budget=4)
        assert instance.site_ids == expected.site_ids
        np.testing.assert_array_equal(instance.weights, expected.weights)
        np.testing.assert_allclose(instance.coverage.levels, expected.coverage.levels)


def test_plain_arrays_are_x_and_y():
    instance, site_map = api.from_points([[0, 0]], np.array([[0, 4.0], [9, 0]]), budget=1)
    assert instance.coverage.to_dense().tolist() == [[1, 0]] and not site_map.geographic


def test_numbers_in_memory_are_never_taken_for_text():
    """As text, the last weight would be in doubt beside the decimal comma."""
    customers = {"x": ["0,5"], "y": [0], "weight": [np.float32(1.125)]}
    assert api.from_points([[0, 0]], customers, budget=1)[0].weights.tolist() == [1.125]


@pytest.mark.parametrize(
    ("customers", "cause"),
    [
        (pd.DataFrame({"x": [1, None], "y": [1, 2]}), "customers, row 2: x is missing"),
        (pd.DataFrame({"x": [1, None], "y": [1, None]}), "customers, row 2: x is missing"),
        (np.array([[1, np.nan]]), "customers, row 1: y is 'nan'"),
        ({"x": [1, 2], "y": [1]}, "one length"),
        ([1, 2, 3], "two columns"),
    ],
)
def test_bad_data_in_memory_is_refused_like_a_bad_file(customers, cause):
    with pytest.raises(api.InputError, match=cause):
        api.from_points([[0, 0]], customers, budget=1)


@pytest.mark.parametrize(
    "options", [{"time_limit": 0}, {"threads": 0}, {"betas": []}, {"betas": [-1]}]
)
def test_senseless_options_are_refused(options):
    with pytest.raises(api.InputError):
        api.sweep(api.generate(5, 5), **options)


def test_solving_a_map_loads_no_heavy_library():
    script = (
        "import sys; from bench import api;"
        "api.describe(api.solve(api.from_points(*sys.argv[1:], budget=4)[0]));"
        "print(*{'pandas', 'scipy', 'matplotlib', 'gurobipy', 'pyscipopt'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", script, *ISLAND], text=True) == "\n"


def test_the_manual_names_all_that_is_public_and_its_examples_run(tmp_path, monkeypatch, capsys):
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    names = page.split("## Public names")[1].split("\n## ")[0]
    assert sorted(re.findall(r"^\| `(\w+)", names, re.MULTILINE)) == sorted(api.__all__)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), {})
    assert "Cheapest blocking" in capsys.readouterr().out
