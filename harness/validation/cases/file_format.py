"""The ways in which one program can be spelled in an MPS file and an aux file."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from bench.common.files import make_folder, write_text
from bench.harness.validation.cases.interdiction import split_interdiction
from bench.mps_export.interdiction_writing import Interdiction
from bench.mps_export.model_files import Dialect, ModelFiles
from bench.mps_export.program import BilevelProgram
from bench.mps_export.words import spell
from bench.mps_export.writing import write_program


@dataclass(frozen=True)
class FileFormat:
    """How a program is written to its files.

    `dialects` are those that the solver reads, with the one that it prefers first.
    With `short_bounds` the file uses BV, LI, UI and PL, and leaves out a lower bound of 0.
    `stored` files are given to the solver as they are.
    """

    dialects: tuple[Dialect, ...] = ()
    other_dialect: bool = False
    interdiction: bool = False
    short_bounds: bool = False
    stored: ModelFiles | None = None

    @property
    def dialect(self) -> Dialect:
        if self.interdiction:
            return Dialect.INDEX
        return self.dialects[self.other_dialect] if self.dialects else Dialect.NAME

    def in_dialect(self, dialect: Dialect) -> "FileFormat":
        return replace(self, other_dialect=dialect is not self.dialects[0])

    def write(self, program: BilevelProgram, folder: Path) -> ModelFiles:
        """Writes `model.mps` and `model.aux`."""
        if self.interdiction:
            program, costs, budget = split_interdiction(program)
            files = ModelFiles(folder / "model.mps", folder / "model.aux")
            make_folder(folder)
            by_name = dict(zip(program.column_names, costs.tolist(), strict=True))
            Interdiction(program, by_name, budget).write(files)
        else:
            files = write_program(program, folder, "model", [self.dialect])[self.dialect]
        if self.short_bounds:
            head = files.model.read_text().rpartition("\nBOUNDS\n")[0]
            write_text(
                files.model, "\n".join([head, "BOUNDS", *_short_bounds(program), "ENDATA\n"])
            )
        if self.stored is not None:
            files.model.write_bytes(self.stored.model.read_bytes())
            files.aux.write_bytes(self.stored.aux.read_bytes())
        return files


def _short_bounds(program: BilevelProgram) -> Iterator[str]:
    for j, name in enumerate(program.column_names):
        low, high = float(program.column_lower[j]), float(program.column_upper[j])
        is_whole = program.integer[j] and all(np.round([low, high]) == [low, high])
        lower, upper = ("LI", "UI") if is_whole else ("LO", "UP")
        bounds: list[tuple[str, float | None]]
        if is_whole and (low, high) == (0, 1):
            bounds = [("BV", None)]
        elif low == -math.inf and high == math.inf:
            bounds = [("FR", None)]
        else:
            bounds = [("MI", None) if low == -math.inf else (lower, low)] * (low != 0 or high <= 0)
            bounds.append(("PL", None) if high == math.inf else (upper, high))
        for kind, value in bounds:
            yield f" {kind} BND       {name:<8}  {'' if value is None else spell(value)}".rstrip()
