"""Programs that differ from a given one in a few numbers, or by a rewriting."""

import math
from dataclasses import replace

import numpy as np
from numpy.random import RandomState

from bench.harness.validation.cases import edits
from bench.harness.validation.cases.program_case import ProgramCase
from bench.harness.validation.cases.rewritings import REWRITINGS, rewrite
from bench.mps_export.program import BilevelProgram, Floats

_REWRITTEN = 0.3


def neighbour(case: ProgramCase, random: RandomState) -> ProgramCase:
    program, point = case.program, case.point
    for _ in range(random.randint(1, 4)):
        change = (_with_entry, _with_entry, _with_side, _with_cost, _with_bound)[random.randint(5)]
        program = change(program, point, random)
    if random.random_sample() < _REWRITTEN:
        program = rewrite(program, 1 + random.randint(len(REWRITINGS)), random).program
    return case.with_program(program)


def _with_entry(program: BilevelProgram, point: Floats, random: RandomState) -> BilevelProgram:
    """The row's sides move with it, so that its slack at `point` stays about the same."""
    if not program.matrix.nnz:
        return program
    changed = edits.with_entries(program, _nudged(program.matrix.data, random))
    moved = edits.decimals((changed.matrix - program.matrix) @ np.round(point, 6), 1e3)
    return _with_sides_moved(changed, moved)


def _with_side(program: BilevelProgram, _: Floats, random: RandomState) -> BilevelProgram:
    rows = np.arange(len(program.row_names))
    return _with_sides_moved(
        program, (rows == random.randint(len(rows) or 1)) * random.choice([-2.0, -1, 1, 2])
    )


def _with_sides_moved(program: BilevelProgram, steps: Floats) -> BilevelProgram:
    lower, upper = (
        edits.decimals(s + steps, np.abs(steps)) for s in (program.row_lower, program.row_upper)
    )
    return replace(program, row_lower=lower, row_upper=upper)


def _with_cost(program: BilevelProgram, _: Floats, random: RandomState) -> BilevelProgram:
    if random.random_sample() < 0.5:
        return replace(program, objective=_nudged(program.objective, random))
    return replace(program, follower_objective=_nudged(program.follower_objective, random))


def _with_bound(program: BilevelProgram, _: Floats, random: RandomState) -> BilevelProgram:
    """An integer column that is not binary gets a wider range."""
    upper = program.column_upper
    columns = np.flatnonzero(program.integer & (upper - program.column_lower > 1))
    if not columns.size:
        return program
    steps = (np.arange(len(upper)) == random.choice(columns)) * random.randint(1, 4)
    return replace(program, column_upper=edits.decimals(upper + steps, 3.0))


def _nudged(numbers: Floats, random: RandomState) -> Floats:
    """With one of them negated, doubled, or changed by 1 in its first or its last digit."""
    numbers, k = numbers.copy(), random.randint(len(numbers))
    old = float(numbers[k])
    first = 10.0 ** math.floor(math.log10(abs(old) or 1))
    last = 1.0 if old.is_integer() else first / 10
    numbers[k] = random.choice([-old, 2 * old, old + first, old - first, old + last, old - last])
    return edits.decimals(numbers, np.where(np.arange(len(numbers)) == k, abs(old), 0.0))
