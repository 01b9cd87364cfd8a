"""Whether the follower has a better reply than the one that a solution states.

The solution is known only to its printed digits. A reply counts against it only if it is open
to the follower, and better, for every point that could have been printed that way.
"""

import time
from dataclasses import dataclass, replace

import numpy as np

from bench.mps_export.milp import Milp, minimise
from bench.mps_export.point import NOISE, Box, Point
from bench.mps_export.program import BilevelProgram, Floats

_TELLING = 1e-3
"""A relative gain that rounded digits can explain only by a jump in the follower's options."""


@dataclass(frozen=True, eq=False)
class Challenge:
    """A `reply` (one value a follower column) better by `gain`, or a `doubt`, or neither."""

    reply: Floats | None = None
    gain: float = 0.0
    doubt: str = ""


def challenge(program: BilevelProgram, point: Point, deadline: float) -> Challenge:
    mine, leaders = program.follower_columns, program.leader_columns
    rows = program.follower_rows
    rows = rows[abs(program.matrix[rows][:, mine]).sum(axis=1) > 0]
    own, linking = program.matrix[rows][:, mine], program.matrix[rows][:, leaders]
    lower, upper = program.row_lower[rows], program.row_upper[rows]
    stated, box = point.values[mine], point.box.part(mine)
    used, taken = box.times(own), point.box.part(leaders).times(linking)
    shift = linking @ point.values[leaders]
    as_printed = Milp(
        program.follower_costs,
        own,
        Box(lower - shift, upper - shift),
        Box(program.column_lower[mine], program.column_upper[mine]),
        program.integer[mine],
    )
    costs = as_printed.costs
    least = float(np.minimum(costs * box.low, costs * box.high).sum())
    size = float(np.abs(costs) @ np.where(stated == 0, 0, np.maximum(np.abs(stated), 1)))
    blurred = taken.low < taken.high
    if not blurred.any():
        return _beat(as_printed, least, size, deadline)

    # What is left to the follower whatever the leader's true values are. It includes whatever
    # the stated reply surely uses.
    sure = Box(
        np.where(blurred, np.minimum(lower - taken.low, used.high), lower - shift),
        np.where(blurred, np.maximum(upper - taken.high, used.low), upper - shift),
    )
    result = _beat(replace(as_printed, rows=sure), least, size, deadline)
    if result.reply is not None or result.doubt:
        return result

    # An equation leaves no sure room, but a step that keeps it unchanged is always open.
    steps = replace(
        as_printed,
        rows=_room(Box(lower, upper), Box(used.low + taken.low, used.high + taken.high)),
        bounds=_room(as_printed.bounds, box),
    )
    result = _beat(steps, 0.0, size, deadline)
    if result.reply is not None:
        return replace(result, reply=stated + result.reply)
    result = _beat(as_printed, least, size, deadline)
    if result.gain > _TELLING * max(size, np.abs(costs).max()):
        return Challenge(
            doubt="the follower has a better reply to the leader's values as printed, but not"
            " to all that round to them: print more digits"
        )
    return Challenge(doubt=result.doubt)


def _room(limits: Box, held: Box) -> Box:
    """The steps that keep everything in `held` within `limits`, if it is within them now."""
    return Box(np.minimum(limits.low - held.low, 0), np.maximum(limits.high - held.high, 0))


def _beat(milp: Milp, cost: float, size: float, deadline: float) -> Challenge:
    """Look for a solution below `cost`, a sum of terms of the given total `size`."""
    weights = np.abs(milp.costs)
    if not weights.any() or (milp.rows.low > milp.rows.high).any():
        return Challenge()
    search = minimise(milp, deadline, enough=cost - max(size, weights.max(), 1.0))
    noise = NOISE * max(size, weights[weights > 0].min())
    if search.best is not None and (gain := cost - float(milp.costs @ search.best)) > noise:
        return Challenge(search.best, gain)
    if search.bound >= cost - noise:
        return Challenge()
    if time.monotonic() >= deadline:
        return Challenge(doubt="the follower's problem was not solved within the time limit")
    return Challenge(doubt="the follower's problem is too ill-conditioned for HiGHS to settle")
