"""A rewriting changes the files, and maps optimal solutions to optimal solutions."""

import numpy as np
import pytest

from bench.harness.reference import solve_exactly
from bench.harness.validation.cases.expected import completed
from bench.harness.validation.cases.rewritings import REWRITINGS, rewrite
from bench.harness.validation.generator import random_program

TRAITS = ["decimal-coefficients", "mixed-order", "continuous-follower"]
CASES = [random_program(5, k, TRAITS) for k in range(4)]
CASES = [(program, reference) for program, reference in CASES if reference.optimum is not None]


def value(program, point):
    return program.objective @ [float(point[name]) for name in program.column_names]


@pytest.mark.parametrize("number", range(1, len(REWRITINGS) + 4))
def test_optimal_solutions_map_both_ways(number):
    changed = 0
    for program, reference in CASES:
        rewritten = rewrite(program, number, np.random.RandomState(number))
        other = solve_exactly(rewritten.program)
        assert value(program, rewritten.back(other.solution)) == pytest.approx(reference.optimum)
        there = rewritten.forward(reference.solution)
        assert value(rewritten.program, there) == pytest.approx(other.optimum)
        changed += rewritten.program.digest() != program.digest()
    assert changed >= 2


def test_the_linking_values_of_an_optimum_lead_back_to_it():
    for program, reference in CASES:
        names = [program.column_names[j] for j in program.linking_columns]
        hint = {name: float(reference.solution[name]) for name in names}
        assert completed(program, hint).value == pytest.approx(reference.optimum)
