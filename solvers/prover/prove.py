"""Proving a general program's optimum, and writing the certificate."""

import gzip
import shutil
import tempfile
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import msgspec
import numpy as np

from bench.common.files import replacing, writing
from bench.mps_export.program import BilevelProgram
from bench.solvers.bilevel_certificate.exact_program import ExactProgram, Number, activity, decimal
from bench.solvers.bilevel_certificate.node import Refused
from bench.solvers.bilevel_certificate.steps import Header, Step
from bench.solvers.bilevel_certificate.tree import Tree
from bench.solvers.prover.bilevel_search import BilevelSearch
from bench.solvers.prover.follower import Follower, Point
from bench.solvers.prover.relaxation import as_float
from bench.solvers.prover.search import Unprovable
from bench.solvers.settings import Deadline, TimeUp

_CLOSING_SHARE = 0.05
"""Of the time limit, kept for closing the open nodes and for the follower's proof."""
_START_SHARE = 0.2
"""The most that goes into making the given solution exact."""
_WATCH_EVERY_S = 0.2

Watch = Callable[[int, float | None], None]
"""Is told the number of steps so far, and the best objective."""


@dataclass(frozen=True)
class Attempt:
    """Whether a certificate was written, and why it proves less than the optimum, if it does."""

    is_written: bool
    obstacle: str = ""


def is_covered(program: BilevelProgram) -> bool:
    """Whether the linking columns are all integer, or the follower's all continuous."""
    integer = program.integer
    return bool(
        integer[program.linking_columns].all() or not integer[program.follower_columns].any()
    )


def prove(
    given: BilevelProgram,
    path: Path,
    start: Mapping[str, float] | None,
    time_limit: float,
    watch: Watch = lambda steps, objective: None,
) -> Attempt:
    """`start` is the best known solution. It is a hint, and need not be feasible or optimal."""
    if not is_covered(given):
        return Attempt(False, "no rule covers a continuous linking column with an integer follower")
    deadline, whole_time = Deadline(time_limit * (1 - _CLOSING_SHARE)), Deadline(time_limit)
    program, obstacle = ExactProgram(given), ""
    with writing(path), tempfile.TemporaryFile(dir=path.parent) as body:
        steps, next_watch = 0, 0.0

        def write(step: Step) -> None:
            nonlocal steps, next_watch
            body.write(msgspec.json.encode(step) + b"\n")
            steps += 1
            if time.monotonic() > next_watch:
                next_watch = time.monotonic() + _WATCH_EVERY_S
                watch(steps, as_float(_objective(program, search.best)) if search.best else None)

        follower = Follower(program, deadline)
        search = BilevelSearch(Tree(program), follower, write)
        if start is not None:
            values = np.array([start.get(name, 0.0) for name in given.column_names])
            search.set_best(_exact_start(program, values.tolist(), time_limit * _START_SHARE))
        bound: Number | None = None
        try:
            search.run()
            bound = None if search.best is None else activity(program.cost, search.best)
        except (TimeUp, Unprovable, Refused) as error:
            obstacle = str(error) or f"the search did not end within {time_limit:g} s"
        deadline.extend_to(whole_time)
        with suppress(TimeUp):
            bound = search.give_up() if not search.tree.is_closed else bound
        best, replies = search.best, list[Step]()
        try:
            replies = [] if best is None else follower.prove(best)[1]
        except TimeUp:
            best, obstacle = None, obstacle or "the follower's reply was not proved optimal in time"
        claim = _claim(program, bound, is_infeasible=not obstacle and best is None)
        if claim is None and best is None:
            return Attempt(False, obstacle)
        solution = [(j, str(x)) for j, x in enumerate(best) if x] if best else None
        header = Header(3, *program.shape, claim, solution)
        body.seek(0)
        with replacing(path) as file:
            out = gzip.GzipFile("", "wb", 3, file, 0) if path.suffix == ".gz" else file
            out.write(msgspec.json.Encoder().encode_lines([header, *replies]))
            if claim is not None:
                shutil.copyfileobj(body, out)
            if out is not file:
                out.close()
    return Attempt(True, obstacle)


def _objective(program: ExactProgram, point: Point) -> Number:
    return program.sign * activity(program.cost, point) + program.offset


def _claim(program: ExactProgram, bound: Number | None, is_infeasible: bool) -> str | None:
    if bound is None:
        return "infeasible" if is_infeasible else None
    return str(Fraction(program.sign * bound + program.offset))


def _exact_start(program: ExactProgram, values: list[float], seconds: float) -> Point | None:
    """The best exact point with the integer values of a solution, or else with its decision."""
    follower = Follower(program, Deadline(seconds))
    search = BilevelSearch(Tree(program), follower, lambda step: None)
    whole = {j: round(value) for j, value in enumerate(values) if program.integer[j]}
    linking = np.unique(follower.linking.indices).tolist()
    decision = {j: whole[j] if j in whole else decimal(float(f"{values[j]:.9g}")) for j in linking}
    for fixed in (whole | decision, decision):
        with search.within(fixed):
            with suppress(TimeUp, Unprovable, Refused):
                search.run()
            if search.best is not None:
                return search.best
    return None
