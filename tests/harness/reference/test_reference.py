"""The exact reference, against the definition worked out in other ways."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, product
from pathlib import Path

import numpy as np
import pytest

from bench.harness.reference import Answer, has_tie, solve_exactly
from bench.harness.reference.effort import Effort
from bench.harness.reference.inequalities import Inequality
from bench.harness.reference.projected_milp import UNBOUNDED, Infimum, ProjectedMilp
from bench.harness.reference.scaled_program import ScaledProgram
from bench.harness.validation.generator import TRAITS, random_program
from bench.mps_export.model_files import locate
from bench.mps_export.reading import read_program
from tests.solvers.generic.programs import program

FAULTS = Path(__file__).parents[2] / "data" / "mibs-faults"
INF = math.inf
# The definition below lists vertices in floating point, so it needs bounds and mild numbers.
TOO_HARD = [name for name in TRAITS if any(w in name for w in ("unbounded", "no-up", "no-low"))]
TOO_HARD += [
    "wide-bounds",
    "far-bounds",
    "column-scales",
    "big-m",
    *(name for name in TRAITS if "large" in name),
]


def vertices(p, rows, point, free):
    """Of the polytope in the `free` columns, with the others as in `point`."""
    planes = np.vstack([p.matrix.toarray()[rows], np.eye(len(point))[free]])
    low = np.append(p.row_lower[rows], p.column_lower[free])
    high = np.append(p.row_upper[rows], p.column_upper[free])
    point = np.where(np.isin(np.arange(len(point)), free), 0.0, point)
    faces = [(a, b) for a, *ends in zip(planes, low, high, strict=True) for b in set(ends)]
    faces = [(a[free], b - a @ point) for a, b in faces if abs(b) < INF and a[free].any()]
    for chosen in combinations(faces, len(free)):
        vertex = point.copy()
        if chosen:
            a, b = map(np.array, zip(*chosen, strict=True))
            if abs(np.linalg.det(a)) < 1e-9:
                continue
            vertex[free] = np.linalg.solve(a, b)
        if ((low - 1e-9 <= planes @ vertex) & (planes @ vertex <= high + 1e-9)).all():
            yield vertex


def corners(p, rows, point, columns):
    """All integer values of `columns`, each with every vertex in the continuous ones."""
    whole, free = columns[p.integer[columns]], columns[~p.integer[columns]]
    ranges = [range(math.ceil(p.column_lower[j]), math.floor(p.column_upper[j]) + 1) for j in whole]
    for values in product(*ranges):
        point = point.copy()
        point[whole] = values
        yield from vertices(p, rows, point, free)


def is_best_reply(p, point):
    costs, mine = p.follower_costs, p.follower_columns
    replies = corners(p, p.follower_rows, point, mine)
    return all(costs @ reply[mine] >= costs @ point[mine] - 1e-7 for reply in replies)


def holds(p, point):
    bounds = (p.column_lower - 1e-9 <= point) & (point <= p.column_upper + 1e-9)
    rows = (p.row_lower - 1e-9 <= p.matrix @ point) & (p.matrix @ point <= p.row_upper + 1e-9)
    return bounds.all() and rows.all() and not (point[p.integer] % 1).any()


def optimum_by_definition(p):
    """For a linear follower the optimum is at a vertex of the relaxation (Bard, 1984).

    Otherwise the linking columns must be integers, and a row holds the follower to its optimum.
    """
    num_rows, n = p.matrix.shape
    if p.integer[p.follower_columns].any() and not p.integer[p.follower_columns].all():
        points = []
        rest = np.setdiff1d(np.arange(n), p.linking_columns)
        for decision in corners(p, [], np.zeros(n), p.linking_columns):
            replies = corners(p, p.follower_rows, decision, p.follower_columns)
            costs = [p.follower_costs @ reply[p.follower_columns] for reply in replies]
            if costs:
                points += corners(capped(p, min(costs)), np.arange(num_rows + 1), decision, rest)
    else:
        points = list(corners(p, np.arange(num_rows), np.zeros(n), np.arange(n)))
    points.sort(key=lambda point: p.objective @ point)
    return next((p.objective @ point for point in points if is_best_reply(p, point)), None)


def capped(p, cost):
    row = np.zeros(p.matrix.shape[1])
    row[p.follower_columns] = p.follower_costs
    matrix = type(p.matrix)(np.vstack([p.matrix.toarray(), row]))
    sides = np.append(p.row_lower, -INF), np.append(p.row_upper, cost)
    return replace(p, matrix=matrix, row_lower=sides[0], row_upper=sides[1])


def as_point(p, solution):
    return np.array([float(solution[name]) for name in p.column_names])


def agrees_with_definition(p, reference):
    if reference.solution is not None:
        point = as_point(p, reference.solution)
        assert holds(p, point)
        assert is_best_reply(p, point)
        assert p.objective @ point == pytest.approx(float(reference.optimum))
    if p.integer[p.linking_columns].all() or not p.integer[p.follower_columns].any():
        expected = optimum_by_definition(p)
        assert reference.optimum == (None if expected is None else pytest.approx(expected))
        return
    # With continuous linking columns and an integer follower, no point of a grid may be better.
    axes = [np.arange(low, high + 0.01, 0.25) for low, high in bounds_of(p, p.leader_columns)]
    for values in product(*axes):
        point = np.zeros(len(p.column_names))
        point[p.leader_columns] = values
        for reply in corners(p, p.follower_rows, point, p.follower_columns):
            limit = INF if reference.optimum is None else reference.optimum - 1e-7
            assert not (p.objective @ reply < limit and holds(p, reply) and is_best_reply(p, reply))


def bounds_of(p, columns):
    return zip(p.column_lower[columns], p.column_upper[columns], strict=True)


@pytest.mark.parametrize("trait", ["coupling-rows", "continuous-follower", "continuous-linking"])
def test_the_optimum_is_that_of_the_definition(trait):
    cases = (random_program(1, number, [trait], TOO_HARD) for number in range(30))
    small = [case for case in cases if len(case[0].column_names) <= 4]
    assert len(small) >= 10
    for case in small:
        agrees_with_definition(*case)


def test_branching_finds_what_listing_the_decisions_finds(monkeypatch):
    cases = [random_program(2, number) for number in range(20)]
    listed = ScaledProgram.values
    monkeypatch.setattr(
        ScaledProgram, "values", lambda s, j, rows: listed(s, j, rows) if j in s.followers else None
    )
    for p, reference in cases:
        branched = solve_exactly(p)
        assert (branched.answer, branched.optimum) == (reference.answer, reference.optimum)


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("negative-bound", 9),
        ("negative-bound-hang", -3),
        ("big-m", 47),
        ("large-coefficients", 0),
        ("big-m-crash", -1),
        ("continuous-hang", 24),
        ("unbounded-relaxation", Fraction(-7, 2)),
    ],
)
def test_known_optima(name, optimum):
    assert solve_exactly(read_program(locate(FAULTS / name / "model.mps"))).optimum == optimum


def test_a_decimal_is_what_the_file_says():
    """In floating point, 3 × 0.1 passes 0.3."""
    p = program([(-INF, [0, 0.1], 0.3)], [0, 0.1], [-1], [(0, 1), (0, 9)])
    assert solve_exactly(p).optimum == Fraction(3, 10)


def test_an_infimum_that_no_point_attains():
    """The follower takes y = 1 as soon as x reaches 1, which costs the leader 5."""
    p = program([(-INF, [-1, 1], 0)], [-1, 5], [-1], [(0, 1), (0, 1)], continuous=[0])
    reference = solve_exactly(p)
    assert (reference.answer, reference.optimum) == (Answer.NOT_ATTAINED, -1)
    assert reference.solution["c0"] < 1


@pytest.mark.parametrize(
    ("objective", "follower", "continuous", "answer", "optimum"),
    [
        ([3, -2], [1], (), Answer.OPTIMAL, -4),
        ([3, -2], [1], (0, 1), Answer.OPTIMAL, -4),
        ([1, -2], [1], (1,), Answer.UNBOUNDED, None),
        ([1, -2], [1], (0, 1), Answer.UNBOUNDED, None),
        ([1, 1], [-1], (), Answer.INFEASIBLE, None),
        ([1, 1], [-1], (0, 1), Answer.INFEASIBLE, None),
    ],
)
def test_columns_with_no_upper_bound(objective, follower, continuous, answer, optimum):
    """y ≥ x + 2. Only a follower who pays for y has an optimal reply."""
    rows = [(2, [-1, 1], INF), (-INF, [1, 0], INF if continuous else 20)]
    reference = solve_exactly(program(rows, objective, follower, [(0, INF)] * 2, 0, continuous))
    assert (reference.answer, reference.optimum) == (answer, optimum)


@pytest.mark.parametrize(("follower", "tie"), [([-1, -1], True), ([-2, -1], False)])
def test_a_tie_is_a_second_optimal_reply(follower, tie):
    p = program([(-INF, [1, 1, 1], 1)], [1, 0, 0], follower, [(0, 1)] * 3)
    assert has_tie(p, solve_exactly(p).solution) is tie


@pytest.mark.parametrize("cutoff", [-1000, -1, 0, 1000])
def test_no_cutoff_hides_an_unbounded_integer_program(cutoff):
    """Minimise −v for a whole v ≥ 0."""
    milp = ProjectedMilp([Inequality((-1, 0), 0)], (-1, 0), [0], {0}, Effort(1000))
    assert milp.minimise([0, 0], Infimum(cutoff))[0] == UNBOUNDED
