"""A general bilevel program as a test case."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from bench.harness.reference import SMALL_EFFORT, Answer, Reference, TooLarge, solve_exactly
from bench.harness.validation.cases.edits import substituted
from bench.harness.validation.cases.expected import Expected, completed
from bench.harness.validation.cases.file_format import FileFormat
from bench.harness.validation.generator import LARGE_COLUMNS
from bench.mps_export.program import BilevelProgram, Floats

_PROVED = "a checked certificate proves this of the model that was rewritten"
_MOST_TINY_COLUMNS = 14
_MANY_VALUES = 990


def needs_a_search(program: BilevelProgram) -> bool:
    """Whether it has many columns, or a wide integer range that no row of one column narrows."""
    widths = program.column_upper - program.column_lower
    is_wide = program.integer & (widths >= _MANY_VALUES) & np.isfinite(widths)
    is_wide[program.matrix[np.flatnonzero(np.diff(program.matrix.indptr) == 1)].indices] = False
    return len(widths) >= LARGE_COLUMNS.start or bool(is_wide.any())


@dataclass(frozen=True, eq=False)
class ProgramCase:
    """A program, and the way in which its files are written.

    `hint` is a good point, by column name. It stands in for the exact reference of a program
    that is too large for one: whatever solution it leads to, no optimum can be worse.
    Where a certificate has `proved` the answer, the hint is optimal.
    A generated program that `needs_a_search` is marked `is_drawn_large`, and not waited for long.
    """

    program: BilevelProgram
    file_format: FileFormat = field(default_factory=FileFormat)
    hint: Mapping[str, float] | None = None
    is_drawn_large: bool = False
    proved: Answer | None = None

    @classmethod
    def solved(
        cls, program: BilevelProgram, file_format: FileFormat, reference: Reference
    ) -> "ProgramCase":
        case = cls(program, file_format, is_drawn_large=needs_a_search(program))
        vars(case)["reference"] = reference
        return case

    def past_the_reference(self) -> "ProgramCase":
        """The same case, for which the exact reference will not be tried."""
        case = replace(self)
        vars(case)["reference"] = None
        return case

    @property
    def content(self) -> BilevelProgram:
        """What answers are judged by."""
        return self.program

    @cached_property
    def reference(self) -> Reference | None:
        try:
            return solve_exactly(self.program, SMALL_EFFORT)
        except TooLarge:
            return None

    @cached_property
    def expected(self) -> Expected:
        if self.reference is not None:
            return Expected.of(self.reference)
        if self.proved is Answer.INFEASIBLE:
            return Expected(self.proved, steps=(_PROVED,))
        found = Expected(None) if self.hint is None else completed(self.program, self.hint)
        is_proved = self.proved is not None and found.value is not None
        return replace(found, answer=self.proved, steps=(_PROVED,)) if is_proved else found

    @property
    def is_tiny(self) -> bool:
        """Whether any sound solver answers at once."""
        is_small = len(self.program.column_names) <= _MOST_TINY_COLUMNS and not self.is_drawn_large
        return is_small and self.reference is not None

    @property
    def may_be_slow(self) -> bool:
        """Whether a sound solver may reach its time limit."""
        return self.expected.answer is None or not self.is_tiny

    @property
    def size(self) -> str:
        rows, columns = self.program.matrix.shape
        return f"{columns} column{'s' * (columns != 1)}, {rows} row{'s' * (rows != 1)}"

    @cached_property
    def point(self) -> Floats:
        """A solution, or else the hint, or else the point within the bounds nearest to zero."""
        program, values = self.program, self.expected.solution or self.hint or {}
        point = np.array([values.get(name, 0.0) for name in program.column_names])
        point = np.clip(point, program.column_lower, program.column_upper)
        rounded: Floats = np.where(program.integer, np.round(point), point)
        return rounded

    def with_program(self, program: BilevelProgram) -> "ProgramCase":
        is_large = self.is_drawn_large and needs_a_search(program)
        return ProgramCase(program, replace(self.file_format, stored=None), self.hint, is_large)

    def changed(self, **fields: Any) -> "ProgramCase":
        """With other values in some fields of the program."""
        return self.with_program(replace(self.program, **fields))

    def substituted(self, factors: Floats, shifts: Floats) -> "ProgramCase":
        """With factor · v + shift as the new column for v."""
        case = self.with_program(substituted(self.program, factors, shifts))
        if self.hint is None:
            return case
        names, hint = self.program.column_names, self.hint
        moved = factors * np.array([hint.get(name, 0.0) for name in names]) + shifts
        return replace(case, hint=dict(zip(names, moved.tolist(), strict=True)))
