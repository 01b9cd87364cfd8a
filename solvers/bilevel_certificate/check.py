"""Checking a certificate against a program."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

import msgspec

from bench.common.errors import InputError, SolverError
from bench.mps_export.program import BilevelProgram
from bench.solvers.bilevel_certificate.exact_program import ExactProgram, Number, activity, simplest
from bench.solvers.bilevel_certificate.node import MOST_BITS, Refused, require
from bench.solvers.bilevel_certificate.steps import Header, decode_header, decode_step, read_lines
from bench.solvers.bilevel_certificate.tree import Tree


@dataclass(frozen=True)
class Proved:
    """What a certificate proves, in the leader's own sense. Nothing is, unless it is `valid`.

    No solution is better than `bound`, and `solution`, by column, has the value `objective`.
    """

    valid: bool
    reason: str = ""
    infeasible: bool = False
    bound: Fraction | None = None
    objective: Fraction | None = None
    solution: tuple[Number, ...] | None = None
    steps: int = 0

    @property
    def optimal(self) -> bool:
        return self.objective is not None and self.objective == self.bound


def check_certificate(
    path: Path,
    given: BilevelProgram,
    time_limit: float = math.inf,
    watch: Callable[[int], None] = lambda line: None,
) -> Proved:
    """A file that is no certificate is an InputError. `watch` is told the line now and then."""
    end, number = time.monotonic() + time_limit, 0

    def counted(lines: Iterator[bytes]) -> Iterator[bytes]:
        nonlocal number
        for number, line in enumerate(lines, 1):
            if number % 256 == 0:
                watch(number)
            if time.monotonic() > end:
                raise SolverError(f"{path}: the check reached only line {number:,} in time")
            if not line.isspace():
                yield line.removeprefix(b"\xef\xbb\xbf")

    with closing(read_lines(path)) as source:
        lines = counted(source)
        try:
            proved = _check(decode_header(next(lines, b"")), ExactProgram(given), lines)
        except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
            cause = f"not a certificate of a general program ({str(error)[:200]})"
            raise InputError(f"{path}, line {max(number, 1)}: {cause}") from None
        except Refused as refusal:
            return Proved(False, f"line {number}: {refusal}")
    return replace(proved, steps=number - 1)


def _check(header: Header, program: ExactProgram, lines: Iterator[bytes]) -> Proved:
    require((header.rows, header.columns) == program.shape, "it is for a program of another size")
    require(header.solution is not None or header.bound is not None, "it claims nothing")
    point, objective, bound = None, None, None
    if header.solution is not None:
        point = _feasible_point(header.solution, program)
        objective = Fraction(program.sign * activity(program.cost, point) + program.offset)
        _follow(Tree(program, point), activity(program.follower_cost, point), lines)
    if header.bound is not None:
        bound = None if header.bound == "infeasible" else Fraction(header.bound)
        cutoff = None if bound is None else program.sign * (bound - program.offset)
        _follow(Tree(program), cutoff, lines)
    require(next(lines, None) is None, "the proof is complete, but the file goes on")
    return Proved(True, "", header.bound == "infeasible", bound, objective, point)


def _feasible_point(entries: list[tuple[int, str]], program: ExactProgram) -> tuple[Number, ...]:
    """The solution, once it is seen to meet every row and bound, and integrality."""
    point: list[Number] = [0] * len(program.integer)
    denominator = 1
    for j, text in entries:
        require(j < len(point), f"the program has no column {j}")
        point[j] = simplest(Fraction(text))
        require(not program.integer[j] or point[j] % 1 == 0, f"column {j} is not an integer")
        denominator = math.lcm(denominator, point[j].denominator)
        require(denominator.bit_length() < MOST_BITS, "the solution's numbers are too long")
    for k, inequality in enumerate(program.inequalities):
        is_met = inequality is None or activity(inequality.terms, point) <= inequality.rhs
        require(is_met, f"the solution breaks inequality {k}")
    return tuple(point)


def _follow(tree: Tree, cutoff: Number | None, lines: Iterator[bytes]) -> None:
    tree.set_cutoff(cutoff)
    while not tree.is_closed:
        line = next(lines, None)
        require(line, "the file ends before the proof is complete")
        tree.apply(decode_step(line or b""))
