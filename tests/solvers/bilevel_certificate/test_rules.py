"""For each condition of each rule, a proof of a false claim that breaks that condition alone.

Each comes with a twin program or step for which the same proof is sound and is accepted, or is
refused at the very line and for the very cause that is expected.
"""

import json

import numpy as np
import pytest

from bench import api
from bench.harness.reference import solve_exactly

INF = np.inf


def program(rows=((0, 0),), **given):
    """x is the leader's and y the follower's, who owns every row unless that is given.

    With one row, the inequalities are: 0 and 1 the row's sides, 2 and 3 the bounds of x, 4 and 5
    those of y, 6 the cutoff, and from 7 the assumptions.
    """
    rest = {"follower_rows": range(len(rows)), "column_upper": 1, "integer": True}
    return api.from_arrays(rows, follower_columns=[1], **rest | given)


@pytest.fixture
def check(tmp_path):
    def check(model, bound, *steps, solution=None):
        rows, columns = model.matrix.shape
        header = {"format": 3, "rows": rows, "columns": columns, "bound": bound}
        lines = [header | {"solution": solution}, *steps]
        (tmp_path / "proof").write_text("".join(json.dumps(line) + "\n" for line in lines))
        return api.verify(model, certificate=tmp_path / "proof")

    return check


def leaf(*numbers):
    return ["leaf", [[k, 1] for k in numbers]]


AGREED = {"objective": [0, -1], "follower_objective": [-1]}
OPPOSED = {"objective": [0, -1], "follower_objective": [1]}
FREE = program(**AGREED)
"""Both want y = 1, so the optimum is −1."""
HELD_UP = program([[0, 1]], row_lower=1, **OPPOSED)
"""The follower wants y = 0 but must play 1."""
LINKED = program([[-1, 1]], row_lower=0, **OPPOSED)
"""y ≥ x, so the leader forces y = 1."""
HALF = program([[0, 2]], row_lower=1, **OPPOSED)
MIXED_ROW = program([[1, 2]], row_lower=1, column_upper=[0, 1], integer=[0, 1], **OPPOSED)
LINEAR = program([[-1, 1]], row_lower=0, integer=False, **OPPOSED)
INSIDE = program([[0, 2]], row_lower=1, row_upper=1, integer=False, **AGREED)
LEADERS_ROW = program(
    [[1, -1]], row_upper=0, follower_rows=[], objective=[-1, 0], follower_objective=[-1]
)
"""The follower plays 1, which lets the leader play x = 1."""

FALSE_PROOFS = {
    "leaf: no contradiction": (FREE, "0", [leaf(6)], "no contradiction"),
    "leaf: a negative multiplier": (FREE, "0", [["leaf", [[6, 1], [5, -1]]]], "not positive"),
    "leaf: a tie with the cutoff's multiplier zero": (
        program(integer=False, **AGREED),
        "0",
        [["leaf", [[6, 0]]]],
        "not positive",
    ),
    "leaf: a tie without the cutoff": (INSIDE, "0", [leaf(0, 1)], "no contradiction"),
    "leaf: no cutoff in a proof of infeasibility": (
        FREE,
        "infeasible",
        [leaf(6)],
        "no inequality 6",
    ),
    "leaf: an infinite side": (FREE, "0", [leaf(0)], "no inequality 0"),
    "leaf: a column with no bound": (
        program([[-1, 1]], row_upper=0, column_upper=[INF, 1], **AGREED),
        "0",
        [leaf(0, 6)],
        "no contradiction",
    ),
    "leaf: a sibling's assumption": (
        FREE,
        "0",
        [["split", [[1, 1]], 0], leaf(6, 7), leaf(6, 8)],
        "no inequality 8",
    ),
    "leaf: a sibling's bound": (
        FREE,
        "0",
        [["split", [[1, 1]], 0], leaf(6), leaf(6)],
        "no contradiction",
    ),
    "leaf: an empty slot": (FREE, "0", [leaf(-1)], "no inequality -1"),
    "split: a continuous column": (
        INSIDE,
        "infeasible",
        [["split", [[1, 1]], 0], leaf(1), leaf(0)],
        "continuous",
    ),
    "split: a column from the end": (FREE, "0", [["split", [[-1, 1]], 0]], "may stand there"),
    "split: a child is missing": (FREE, "0", [["split", [[1, 1]], 0], leaf(6)], "ends before"),
    "bounds: one too tight": (
        FREE,
        "0",
        [["bounds", [[4, 1]], [], [[1, 0]]], leaf(6)],
        "not follow",
    ),
    "bounds: the other side": (
        FREE,
        "0",
        [["bounds", [[5, 1]], [], [[1, 0]]], leaf(6)],
        "not follow",
    ),
    "bounds: a continuous column rounded": (
        INSIDE,
        "0",
        [["bounds", [[0, 1]], [], [[1, 0]]], leaf(6)],
        "not follow",
    ),
    "bounds: beside a column with no bound": (
        program([[-1, 1]], row_upper=0, column_upper=[INF, 1], **AGREED),
        "0",
        [["bounds", [[0, 1]], [], [[1, 0]]], leaf(6)],
        "not follow",
    ),
    "reply: a row's case is missing": (
        LINKED,
        "0",
        [["reply", 1, [], []], leaf(6)],
        "1 needs its case",
    ),
    "reply: a bound's case is missing": (
        program(column_lower=[0, 1], **OPPOSED),
        "0",
        [["reply", 1, [], []], leaf(6)],
        "5 needs its case",
    ),
    "reply: a fraction in an integer column": (
        MIXED_ROW,
        "0",
        [["reply", 2, [[1, 1, []]], []], leaf(6)],
        "not whole",
    ),
    "reply: a continuous term in an integer column": (
        program([[-1, 1]], row_lower=0, column_upper=[0.5, 1], integer=[0, 1], **OPPOSED),
        "0",
        [["reply", 1, [[1, 0, [[0, 1]]]], []], ["leaf", [[6, 1], [7, 1]]]],
        "not whole",
    ),
    "reply: it moves the leader": (
        LINKED,
        "0",
        [["reply", 1, [[0, -1, []]], []]],
        "may stand there",
    ),
    "reply: a column twice": (HELD_UP, "0", [["reply", 1, [[1, 1, []], [1, -1, []]], []]], "twice"),
    "reply: a negative denominator": (
        HELD_UP,
        "0",
        [["reply", -1, [], []], leaf(6)],
        "denominator",
    ),
    "reply: a leader's row as a case": (
        LEADERS_ROW,
        "0",
        [["reply", 1, [], [0]]],
        "0 gives no case",
    ),
    "move: the follower loses": (
        FREE,
        "0",
        [["move", 1, [[1, -1]], [5]], leaf(6), leaf(8)],
        "gains nothing",
    ),
    "move: the follower is indifferent": (
        program(objective=[0, -1], follower_objective=[0]),
        "0",
        [["move", 1, [[1, -1]], [5]], leaf(6), leaf(8)],
        "gains nothing",
    ),
    "move: a case is missing": (
        LINKED,
        "0",
        [["move", 1, [[1, -1]], [5]], leaf(6), leaf(8)],
        "1 needs its case",
    ),
    "move: half a step of an integer": (MIXED_ROW, "0", [["move", 2, [[1, -1]], [5]]], "not whole"),
    "direction: it moves an integer": (
        MIXED_ROW,
        "0",
        [["direction", [[1, -1]], [5]], leaf(6), leaf(8)],
        "moves an integer",
    ),
    "direction: a case is missing": (
        LINEAR,
        "0",
        [["direction", [[1, -1]], [5]], leaf(6), leaf(8)],
        "1 needs its case",
    ),
    "direction: the follower loses": (
        program(integer=False, **AGREED),
        "0",
        [["direction", [[1, -1]], [5]], leaf(6), leaf(8)],
        "gains nothing",
    ),
    "lemma: feasible only in this node": (
        LINKED,
        "0",
        [["split", [[0, 1]], 0], ["lemma", 1, 1, []], leaf(6, -1), leaf(6, -1)],
        "throughout the root",
    ),
}


@pytest.mark.parametrize("name", FALSE_PROOFS)
def test_a_false_bound_is_refused(check, name):
    model, bound, steps, cause = FALSE_PROOFS[name]
    optimum = solve_exactly(model).optimum
    assert optimum is not None and (bound == "infeasible" or optimum < int(bound))
    found = check(model, bound, *steps)
    assert not found.valid and cause in found.reason
    assert (found.bound, found.objective, found.optimal, found.infeasible) == (None, None, 0, 0)


@pytest.mark.parametrize(
    ("integer", "steps"),
    [
        (True, [["reply", 1, [], []], leaf(6)]),
        (True, [["lemma", 1, 1, []], leaf(6, -1)]),
        (True, [["move", 1, [[1, -1]], [5]], leaf(6), leaf(8)]),
        (True, [["split", [[1, 1]], 0], leaf(6), ["reply", 1, [], []], leaf(8)]),
        (True, [["reply", 1, [], []], ["bounds", [[6, 1]], [[1, 1]], []], leaf(7)]),
        (False, [["direction", [[1, -1]], [5]], leaf(6), leaf(8)]),
    ],
)
def test_each_rule_proves_a_true_bound(check, integer, steps):
    """Nothing holds y up here, so the steps that are refused above are sound."""
    found = check(program(integer=integer, **OPPOSED), "0", *steps)
    assert (found.valid, found.bound, found.optimal) == (True, 0, False)


@pytest.mark.parametrize(
    ("model", "solution", "steps", "cause"),
    [
        (HELD_UP, [], [leaf(6)], "breaks inequality 1"),
        (FREE, [[1, "2"]], [leaf(6)], "breaks inequality 4"),
        (MIXED_ROW, [[1, "1/2"]], [leaf(0)], "not an integer"),
        (FREE, [[2, "1"]], [leaf(6)], "no column 2"),
        (program(**OPPOSED), [[1, "1"]], [leaf(6)], "no contradiction"),
        (program(**OPPOSED), [[1, "1"]], [["lemma", 1, 1, []]], "follower's own tree"),
        (
            program([[0, 1]], row_lower=1, follower_rows=[], **OPPOSED),
            [[1, "1"]],
            [leaf(1, 6)],
            "no inequality 1",
        ),
        (LINKED, [[1, "1"]], [leaf(1, 6)], "no contradiction"),
        (LINKED, [[0, "1"], [1, "1"]], [leaf(1, 6), leaf(6)], "goes on"),
    ],
)
def test_a_false_solution_is_refused(check, model, solution, steps, cause):
    found = check(model, None, *steps, solution=solution)
    assert not found.valid and cause in found.reason


def test_both_halves_prove_an_optimum_in_the_leaders_own_sense(check):
    model = program(
        [[-1, 1]], row_lower=0, **OPPOSED | {"objective": [0, 0.1]}, maximize=True, offset=3
    )
    found = check(model, "31/10", leaf(1, 6), leaf(6), solution=[[0, "1"], [1, "1"]])
    assert (found.optimal, found.objective, found.values) == (True, 3.1, {"z0": 1, "z1": 1})
    assert found.reason == "the optimum is 31/10 (3.1)"
    assert not check(model, "3", leaf(6)).valid
