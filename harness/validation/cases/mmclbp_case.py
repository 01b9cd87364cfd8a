"""An MMCLBP instance as a test case, and the ways in which its export is varied."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property

import numpy as np
from scipy import sparse

from bench.harness.validation.cases.brute_force import follower_values, solve_by_brute_force
from bench.harness.validation.cases.edits import selected, with_follower_flipped
from bench.harness.validation.cases.expected import Expected
from bench.harness.validation.cases.file_format import FileFormat
from bench.harness.validation.cases.program_case import ProgramCase
from bench.mmclbp.instance import Instance
from bench.mmclbp.problem import Problem
from bench.mps_export.program import BilevelProgram, Indices
from bench.mps_export.relaxation import high_point_relaxation

# Powers of two keep every number exact. None is below 1 in size, so what a solver's absolute
# tolerance allows in a scaled row, it allows in the original, by which the answer is judged.
_FACTORS = (1, 2, 8, 64, -1, -4, -32)


class Variation(StrEnum):
    PERMUTED = "rows and columns permuted"
    FLIPPED = "the follower's sense flipped"
    SCALED = "rows scaled"


@dataclass(frozen=True, eq=False)
class MmclbpCase:
    """An MMCLBP instance, and the way in which it is exported.

    With an `allowance`, a limit on the leader's spending, it becomes a general program that may be
    infeasible. `salt` seeds the `variations`.
    """

    instance: Instance
    file_format: FileFormat = field(default_factory=FileFormat)
    allowance: float | None = None
    variations: tuple[Variation, ...] = ()
    salt: int = 0

    @cached_property
    def problem(self) -> Problem:
        """Sites count from 0, so that a message and the files call them alike."""
        numbered = replace(self.instance, site_ids=tuple(range(self.instance.num_sites)))
        return Problem(numbered, float(follower_values(self.instance)[0]))

    @cached_property
    def content(self) -> Problem | BilevelProgram:
        """What answers are judged by."""
        return self.problem if self.allowance is None else self._export()

    @cached_property
    def expected(self) -> Expected:
        return solve_by_brute_force(self.problem, self.allowance)

    @cached_property
    def program(self) -> BilevelProgram:
        """What the files hold. A row's place and factor outlast the removal of other rows."""
        program = self._export()
        if Variation.FLIPPED in self.variations:
            program = with_follower_flipped(program)
        if Variation.SCALED in self.variations:
            factors = np.array(_FACTORS)[self._random_keys(program.row_names) % len(_FACTORS)]
            ends = factors * program.row_lower, factors * program.row_upper
            matrix = sparse.csr_array(sparse.diags_array(factors.astype(float)) @ program.matrix)
            lower, upper = np.minimum(*ends), np.maximum(*ends)
            program = replace(program, matrix=matrix, row_lower=lower, row_upper=upper)
        if Variation.PERMUTED in self.variations:
            rows, columns = map(self._random_keys, (program.row_names, program.column_names))
            program = selected(program, np.argsort(rows), np.argsort(columns))
        return program

    @property
    def size(self) -> str:
        return f"m = {self.instance.num_sites}, n = {self.instance.num_customers}"

    @cached_property
    def as_program(self) -> ProgramCase:
        """The export as a general program, with no exact reference: that would take too long."""
        case = ProgramCase(self.program, self.file_format, self.expected.solution)
        vars(case).update(reference=None, expected=self.expected)
        return case

    def _export(self) -> BilevelProgram:
        program = high_point_relaxation(self.problem)
        if self.allowance is None:
            return program
        spending = sparse.csr_array(np.atleast_2d(program.objective))
        return replace(
            program,
            row_names=(*program.row_names, "allowance"),
            matrix=sparse.csr_array(sparse.vstack([program.matrix, spending])),
            row_lower=np.append(program.row_lower, -np.inf),
            row_upper=np.append(program.row_upper, self.allowance),
        )

    def _random_keys(self, names: Sequence[str]) -> Indices:
        digests = (hashlib.sha256(f"{self.salt} {name}".encode()).digest() for name in names)
        return np.array([int.from_bytes(digest[:7]) for digest in digests], dtype=np.int64)


Case = ProgramCase | MmclbpCase
