"""Other ways to write a program, none of which changes its optimal solutions.

This is metamorphic testing: no optimum need be known, since the answers must agree.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import RandomState
from scipy import sparse

from bench.harness.validation.cases import edits
from bench.harness.validation.cases.edits import Mask
from bench.mps_export.program import BilevelProgram, Floats

_LARGEST_TERM = 1e12
"""A far shift is left out where it would push the last digits of a sum out of a double."""


@dataclass(frozen=True, eq=False)
class Rewritten:
    """A rewritten program. A column v of the original is factor · v + shift here, by `columns`."""

    program: BilevelProgram
    columns: Mapping[str, tuple[float, float]]
    steps: tuple[str, ...] = ()

    @classmethod
    def unchanged(cls, program: BilevelProgram) -> "Rewritten":
        return cls(program, dict.fromkeys(program.column_names, (1.0, 0.0)))

    def forward(self, values: Mapping[str, float]) -> dict[str, float]:
        """A point of the original as one of this program."""
        return {n: a * values.get(n, 0) + shift for n, (a, shift) in self.columns.items()}

    def back(self, values: Mapping[str, float]) -> dict[str, float]:
        """A point of this program as one of the original."""
        return {n: (values.get(n, 0) - shift) / a for n, (a, shift) in self.columns.items()}

    def substituted(self, factors: Floats, shifts: Floats) -> "Rewritten":
        columns = {
            name: (a * self.columns[name][0], a * self.columns[name][1] + shift)
            for name, a, shift in zip(
                self.program.column_names, factors.tolist(), shifts.tolist(), strict=True
            )
        }
        return replace(
            self, program=edits.substituted(self.program, factors, shifts), columns=columns
        )


Rewriting = Callable[[Rewritten, RandomState], Rewritten]


def rewrite(program: BilevelProgram, number: int, random: RandomState) -> Rewritten:
    """Number 0 is the program itself. Then comes each rewriting alone, and then random mixes."""
    names = list(REWRITINGS)
    if number <= len(names):
        chosen = names[number - 1 : number] if number else []
    else:
        chosen = [names[k] for k in random.permutation(len(names))[: random.randint(2, 5)]]
    result = Rewritten.unchanged(program)
    for name in chosen:
        result = REWRITINGS[name](result, random)
    return replace(result, steps=tuple(chosen))


def _some(count: int, random: RandomState) -> Mask:
    chosen: Mask = random.random_sample(count) < random.choice([0.1, 0.5, 1.0])
    chosen[random.randint(max(count, 1)) :][:1] = True
    return chosen


def _shift(sign: int) -> Rewriting:
    def shift(model: Rewritten, random: RandomState) -> Rewritten:
        n = len(model.program.column_names)
        return model.substituted(
            np.ones(n), sign * random.randint(1, 4, n) * 1.0 * _some(n, random)
        )

    return shift


def _shift_far(model: Rewritten, random: RandomState) -> Rewritten:
    """By 1e3 or 1e4, which leaves a solver that prints six digits enough of them for an integer."""
    program = model.program
    n, step = len(program.column_names), random.choice([-1e4, -1e3, 1e3, 1e4])
    shifts = step * _some(n, random)
    largest = max(np.abs([*program.matrix.data, *program.objective, *program.follower_objective]))
    return model.substituted(np.ones(n), shifts * (largest * abs(step) <= _LARGEST_TERM))


def _scale_columns(model: Rewritten, random: RandomState) -> Rewritten:
    """Only continuous columns can be scaled."""
    continuous = np.flatnonzero(~model.program.integer)
    chosen = continuous[_some(len(continuous), random)]
    factors = np.ones(len(model.program.column_names))
    factors[chosen] = random.choice([1e-4, 1e-3, 1e3, 1e4], len(chosen))
    return model.substituted(factors, np.zeros(len(factors)))


def _negate(model: Rewritten, random: RandomState) -> Rewritten:
    n = len(model.program.column_names)
    return model.substituted(np.where(_some(n, random), -1.0, 1.0), np.zeros(n))


def _complement(model: Rewritten, random: RandomState) -> Rewritten:
    lower, upper = model.program.column_lower, model.program.column_upper
    chosen = _some(len(lower), random) & (np.abs(lower) < 1e6) & (np.abs(upper) < 1e6)
    shifts = np.round(np.where(chosen, lower, 0) + np.where(chosen, upper, 0))
    return model.substituted(np.where(chosen, -1.0, 1.0), shifts)


def _of_program(change: Callable[[BilevelProgram, RandomState], BilevelProgram]) -> Rewriting:
    return lambda model, random: replace(model, program=change(model.program, random))


def _scale_rows(program: BilevelProgram, random: RandomState) -> BilevelProgram:
    """No row is scaled down, which would widen what a solver's absolute tolerance allows."""
    count = len(program.row_names)
    factors = np.where(_some(count, random), random.choice([2, 3, 8, 10, 64], count), 1.0)
    return edits.rows_times(program, factors)


def _negate_rows(program: BilevelProgram, random: RandomState) -> BilevelProgram:
    return edits.rows_times(program, np.where(_some(len(program.row_names), random), -1.0, 1.0))


def _repeat_rows(program: BilevelProgram, random: RandomState) -> BilevelProgram:
    rows = np.flatnonzero(_some(len(program.row_names), random))
    sides = program.row_lower[rows], program.row_upper[rows]
    owners = edits.follower_row_mask(program)[rows]
    return edits.with_rows(program, program.matrix[rows], *sides, owners)


def _permute(program: BilevelProgram, random: RandomState) -> BilevelProgram:
    return edits.selected(program, *map(random.permutation, program.matrix.shape))


def _scale_follower(program: BilevelProgram, random: RandomState) -> BilevelProgram:
    factor = random.choice([2, 3, 10])
    return replace(program, follower_objective=edits.decimals(factor * program.follower_objective))


def _bounds_as_rows(program: BilevelProgram, random: RandomState) -> BilevelProgram:
    """The bound itself moves up by one, so that a binary no longer looks like one."""
    upper = program.column_upper
    chosen = _some(len(upper), random) & np.isfinite(upper)
    rows = sparse.eye_array(len(upper)).tocsr()[np.flatnonzero(chosen)]
    owners = edits.follower_column_mask(program)[chosen]
    looser = replace(program, column_upper=upper + chosen)
    return edits.with_rows(looser, rows, np.full(len(owners), -np.inf), upper[chosen], owners)


REWRITINGS: dict[str, Rewriting] = {
    "columns shifted down": _shift(-1),
    "columns complemented": _complement,
    "rows scaled": _of_program(_scale_rows),
    "rows and columns permuted": _of_program(_permute),
    "columns negated": _negate,
    "rows negated": _of_program(_negate_rows),
    "columns shifted up": _shift(1),
    "rows repeated": _of_program(_repeat_rows),
    "bounds stated as rows": _of_program(_bounds_as_rows),
    "the follower's objective scaled": _of_program(_scale_follower),
    "columns shifted far from 0": _shift_far,
    "continuous columns scaled": _scale_columns,
}
