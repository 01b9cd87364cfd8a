"""`from_model` gives the same program from every library, and one that the rest of bench takes."""

import re
import subprocess
import sys
from dataclasses import replace
from itertools import chain, combinations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings

from bench import api
from bench.api.models import from_model
from tests.mps_export import library_models as models
from tests.mps_export.programs import feasibility_table, ladder, seeds, small_integer

BUILDERS = [models.in_gurobipy, models.in_pyomo, models.in_pulp, models.in_pyscipopt]
each_library = pytest.mark.parametrize("build", BUILDERS)


def converted(build, program, **changes):
    built = build(program)
    return from_model(built.model, **built.follower(program) | changes)


@each_library
@settings(max_examples=60)
@given(seeds)
def test_a_program_built_in_a_library_comes_back(build, seed):
    program = models.varied(seed, every_kind=seed % 10 == 0)
    expected = models.as_held_by(build, program)
    assert models.contents(converted(build, program)) == models.contents(expected)


@pytest.mark.parametrize("build", [models.in_gurobipy, models.in_pyscipopt])
def test_columns_and_rows_keep_their_order(build):
    program = models.varied(0, every_kind=True)
    assert converted(build, program).digest() == program.digest()


@each_library
def test_names_stand_for_objects(build):
    found = converted(build, ladder())
    row = found.row_names[1]
    named = converted(build, ladder(), follower_columns="y", follower_rows=[row, row])
    assert named.digest() == found.digest()
    assert converted(build, ladder(), follower_objective="y").digest() == found.digest()


@each_library
def test_collections_nest(build):
    program = small_integer(0)
    built = build(program)
    _, y, z = built.columns
    array = np.empty((1, 1), dtype=object)
    array[0, 0] = z
    nested = {
        "follower_columns": {"a": [(y,), []], "b": (each for each in [array, "y"])},
        "follower_rows": iter([{1: built.rows[1]}, [[built.rows[2]]]]),
    }
    found = from_model(built.model, **built.follower(program) | nested)
    assert found.digest() == converted(build, program).digest()


@each_library
def test_what_cannot_change_the_reply_is_dropped_with_a_notice(build, caplog):
    built = build(ladder())
    x, y = built.columns
    parts = built.follower(ladder())
    plain = from_model(built.model, **parts | {"follower_objective": y})
    assert not caplog.text
    found = from_model(built.model, **parts | {"follower_objective": 3 * y - 4 * x + 9 - 2 * y})
    assert found.digest() == plain.digest()
    assert "without its constant 9 and its terms in the leader's 'x'" in caplog.text


@each_library
@pytest.mark.parametrize("part", ["follower_columns", "follower_rows", "follower_objective"])
def test_parts_of_another_model_are_refused(build, part):
    other = build(ladder())
    with pytest.raises(api.InputError, match=f"{part}: .* not in this model"):
        converted(build, ladder(), **{part: other.follower(ladder())[part]})


@each_library
def test_mistaken_arguments_are_refused(build):
    built = build(ladder())
    x, y = built.columns
    for change, cause in [
        ({"follower_columns": []}, "follower_columns is empty"),
        ({"follower_columns": "w"}, "follower_columns: the model has no variable 'w'"),
        ({"follower_columns": "w[ ("}, "follower_columns: the model has no variable"),
        ({"follower_columns": [1]}, "follower_columns: 1 is no variable"),
        ({"follower_columns": x + y}, "follower_columns: this .* is no variable"),
        ({"follower_columns": built.rows}, "a constraint stands where a variable is needed"),
        ({"follower_rows": [y]}, "a variable stands where a constraint is needed"),
        ({"follower_rows": None}, "follower_rows: None is no constraint"),
        ({"follower_rows": [x + y <= 3]}, "follower_rows: "),
        ({"follower_objective": [1.0]}, "follower_objective: this list is not one linear"),
        ({"follower_objective": y <= 3}, "follower_objective: this .* is not one linear"),
        ({"follower_objective": 1e40 * y}, "has 1e.40 as the coefficient of 'y'"),
    ]:
        with pytest.raises(api.InputError, match=cause):
            from_model(built.model, **built.follower(ladder()) | change)


@pytest.mark.parametrize("build", [models.in_gurobipy, models.in_pyomo, models.in_pyscipopt])
def test_a_product_in_the_followers_objective_is_refused(build):
    built = build(ladder())
    x, y = built.columns
    for objective, cause in [
        (y * y + y * x, "product of the leader's variable 'x' and the follower's variable 'y'"),
        (y * y + x, "the quadratic term 'y' . 'y'"),
        (y**3, "is nonlinear"),
    ]:
        with pytest.raises(api.InputError, match=f"the follower's objective .*{cause}"):
            from_model(built.model, **built.follower(ladder()) | {"follower_objective": objective})


@each_library
def test_a_follower_may_have_no_rows_and_no_preference(build):
    found = converted(build, ladder(), follower_rows=[], follower_objective=0)
    assert (len(found.follower_rows), found.follower_objective.tolist()) == (0, [0])


def test_anything_else_is_refused_and_loads_no_library():
    code = (
        "import sys\nfrom bench.api.models import from_model\n"
        "try: from_model('a.mps', follower_columns=[], follower_rows=[], follower_objective=0)\n"
        "except ValueError as error: print(error)\n"
        "assert not {'pyomo', 'pulp', 'gurobipy', 'pyscipopt'} & sys.modules.keys()"
    )
    done = subprocess.run([sys.executable, "-P", "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "not a builtins.str" in done.stdout


def test_the_users_names_last_through_solve_verify_export_and_compare(tmp_path):
    plain = small_integer(3)
    names = ("pick[0,New York]", "Zürich(1)", "$RHS")
    program = replace(plain, name="a/b model", column_names=names, row_names=("c", "c", "cap[0,a]"))
    found = converted(models.in_pyscipopt, program)
    assert found.column_names == ("pick[0,New_York]", "Zürich(1)", "_$RHS")
    assert found.row_names == ("c", "c_2", "cap[0,a]")
    feasible = [point for point, holds in feasibility_table(plain).items() if holds]
    best = min(plain.objective @ point for point in feasible)
    answer = api.solve(found)
    assert answer.objective == best
    assert answer.values and answer.values.keys() <= set(found.column_names)
    assert api.verify(found, answer.values, objective=best).feasible
    model, *aux_files = api.export(found, tmp_path)
    assert {api.read_program(model, aux).digest() for aux in aux_files} == {found.digest()}
    runs = api.compare(instances={"mine": found}, solvers="icut", out=tmp_path / "runs").runs
    assert runs["objective"].tolist() == [best]


def least_maximum_flow(capacity, cost, budget):
    """By trying every set of arcs against every cut, whose least capacity is the maximum flow."""

    def subsets(items):
        return chain.from_iterable(combinations(items, k) for k in range(len(items) + 1))

    return min(
        sum(capacity[i, j] for i, j in capacity.keys() - removed if i in side and j not in side)
        for removed in subsets(cost)
        if sum(cost[arc] for arc in removed) <= budget
        for side in ({"s", *inner} for inner in subsets("abc"))
    )


@pytest.mark.parametrize("library", ["gurobipy", "pyomo"])
def test_the_worked_interdiction_has_the_optimum_of_brute_force(library):
    if library == "gurobipy":
        models.gurobi_environment()
    page = (Path(__file__).parents[2] / "docs" / "modelling.md").read_text(encoding="utf-8")
    data, *examples = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    [example] = [code for code in examples if f"import {library}" in code]
    exec(data + example, scope := {})
    best = least_maximum_flow(scope["capacity"], scope["cost"], scope["budget"])
    answer = scope["answer"]
    assert (answer.status, answer.objective) == ("optimal", pytest.approx(best))
    assert f"hold the flow to {best}." in page
    assert "remove[a,t]" in scope["program"].column_names
    assert api.verify(scope["program"], answer.values).feasible
