"""The leader's best point among the replies that are as good for the follower as a given one."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bench.mps_export.program import Floats
from bench.solvers.generic.exact import minimise
from bench.solvers.generic.lp import lp_bound, optimal_face
from bench.solvers.generic.progress import Progress
from bench.solvers.generic.scaled_program import ScaledProgram
from bench.solvers.generic.tolerances import (
    INPUT_ERROR,
    NOISE,
    SCIP_TOLERANCE,
    Undecided,
    attains,
    is_feasible,
)
from bench.solvers.mip.milp import Milp
from bench.solvers.settings import Deadline


def offer_best_tie(
    scaled: ScaledProgram, reply: Floats, progress: Progress, deadline: Deadline
) -> None:
    """A row on the follower's cost finds the point, or only its integers if others have a cost.

    With large costs, the tolerance of that row would let a continuous column move far. So the
    follower's optimal face takes its place, and the integers are branched on if that costs more.
    """
    follower, rest = scaled.follower, scaled.high_point.fixed(scaled.linking, reply)
    own = scaled.follower_columns & rest.unfixed
    is_discrete = not follower.cost[own & ~rest.integer].any()
    if (is_discrete or not rest.cost[own].any()) and is_feasible(rest, reply):
        progress.offer(reply)
    if progress.is_closed:
        return
    if is_discrete:
        tied = rest.with_rows(follower.cost[None], [follower.value(reply)])
        if (point := minimise(tied, deadline)) is not None:
            progress.offer(point)
        return
    size = float(np.abs(follower.cost) @ np.abs(reply))
    boxes = [rest]
    while boxes:
        box = boxes.pop()
        if not (integers := np.flatnonzero(own & box.integer & box.unfixed)).size:
            _offer_face(scaled, box, box.rounded(reply), reply, progress, deadline)
            continue
        tied = box.with_rows(follower.cost[None], [follower.value(reply) + NOISE * size])
        point = minimise(tied, deadline)
        if point is None and box is rest:  # The row may be too tight for SCIP to find the reply.
            _offer_face(scaled, box, reply, reply, progress, deadline)
        if point is None or _is_matched(box, point, progress):
            continue
        _offer_face(scaled, box, point, reply, progress, deadline)
        if not _is_matched(box, point, progress):
            boxes += _parts(box, integers[0], point[integers[0]])


def _is_matched(milp: Milp, point: Floats, progress: Progress) -> bool:
    """Whether the best solution costs no more than the point."""
    return progress.best is not None and attains(milp, progress.best, milp.value(point))


def _parts(milp: Milp, column: int, value: float) -> Iterator[Milp]:
    """The program with an integer column below the value, above it, and at it."""
    for low, high in (
        (milp.lower[column], value - 1),
        (value + 1, milp.upper[column]),
        (value,) * 2,
    ):
        if low <= high:
            lower, upper = milp.lower.copy(), milp.upper.copy()
            lower[column], upper[column] = low, high
            yield replace(milp, lower=lower, upper=upper)


def _offer_face(
    scaled: ScaledProgram,
    rest: Milp,
    point: Floats,
    reply: Floats,
    progress: Progress,
    deadline: Deadline,
) -> None:
    """Offers the best point with the follower's integers of `point`, if they tie with the reply."""
    own = scaled.follower_columns
    follower = scaled.follower.fixed(~own | rest.integer, point)
    if (found := optimal_face(follower, deadline)) is None:
        if lp_bound(follower, deadline) == np.inf:
            return
        raise Undecided("the LP solver finds no optimum of the follower's continuous columns")
    optimum, face = found
    size = float(np.abs(follower.cost) @ (np.abs(reply) + np.abs(optimum)))
    is_other = (point != reply)[own & rest.integer].any()
    smallest = float(np.abs(follower.cost[follower.cost != 0]).min())
    rounding = min(NOISE * size, SCIP_TOLERANCE * smallest + 2 * INPUT_ERROR * size)
    if is_other and follower.value(optimum) > follower.value(reply) + rounding:
        return
    equations = slice(len(follower.rhs), None)
    on_face = replace(
        rest.with_rows(face.matrix[equations], face.rhs[equations]),
        lower=np.where(own, face.lower, rest.lower),
        upper=np.where(own, face.upper, rest.upper),
    )
    if (best := minimise(on_face, deadline)) is not None:
        progress.offer(best)
