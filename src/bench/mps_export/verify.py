"""Is a solution bilevel feasible, and does it cost what is claimed?"""

import math
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy.sparse import csr_array

from bench.mps_export.point import NOISE, Point
from bench.mps_export.precision import SIX_DIGITS, Precision
from bench.mps_export.program import BilevelProgram, Floats
from bench.mps_export.replies import challenge

_WHOLE = 1e-6
"""An integer column this near a whole number is that number, and is checked as such."""

_SHOWN = 12


class Finding(StrEnum):
    """From worst to best. The worst that applies is the one reported."""

    INFEASIBLE = "infeasible"
    MISPRICED = "mispriced"
    BORDERLINE = "borderline"
    UNDECIDED = "undecided"
    FEASIBLE = "feasible"


@dataclass(frozen=True)
class Verification:
    """`cost` is the leader's objective at the solution, give or take `cost_error` for its digits.

    `better_reply` holds the follower's columns that are not zero.
    """

    finding: Finding
    reason: str
    cost: float | None = None
    cost_error: float = 0.0
    better_reply: Mapping[str, float] | None = None


Fault = tuple[Finding, str]


def verify(
    program: BilevelProgram,
    values: Mapping[str, float],
    objective: float | None = None,
    precision: Precision = SIX_DIGITS,
    tolerance: float = 1e-6,
    time_limit: float = math.inf,
) -> Verification:
    """Columns left out are zero. A violation within the solver's `tolerance` is borderline."""
    deadline = time.monotonic() + time_limit
    point = Point.of(program, values, precision)
    cost = math.fsum(program.objective * point.values) + program.offset
    costs = point.box.times(csr_array(np.atleast_2d(program.objective)))
    middle = program.objective @ point.values
    cost_error = float(max(costs.high[0] - middle, middle - costs.low[0], 0))

    faults = [*_column_faults(program, point, tolerance), *_row_faults(program, point, tolerance)]
    reply = None
    if all(finding != Finding.INFEASIBLE for finding, _ in faults):
        result = challenge(program, point, deadline)
        if result.reply is not None:
            named = zip(program.follower_columns, result.reply.tolist(), strict=True)
            reply = {program.column_names[j]: value for j, value in named if value}
            reason = _outdone(program, point, result.reply, reply)
            faults.append((_severity(result.gain, tolerance), reason))
        elif result.doubt:
            faults.append((Finding.UNDECIDED, result.doubt))
    if objective is not None:
        faults += _price_faults(program, point, cost, objective, precision, tolerance)
    faults.append(
        (Finding.FEASIBLE, "all rows and bounds hold, and the follower's reply is optimal")
    )
    finding, reason = min(faults, key=lambda fault: list(Finding).index(fault[0]))
    return Verification(finding, reason, cost, cost_error, reply)


def _severity(excess: float, tolerance: float) -> Finding:
    return Finding.INFEASIBLE if excess > tolerance else Finding.BORDERLINE


def _column_faults(program: BilevelProgram, point: Point, tolerance: float) -> Iterator[Fault]:
    names, stated = program.column_names, point.stated
    fraction = np.abs(stated - point.values) - point.error
    if fraction.max() > _WHOLE:
        j = fraction.argmax()
        yield _severity(fraction[j], tolerance), f"{names[j]} = {stated[j]:.10g} is not an integer"
    noise = NOISE * np.maximum(np.abs(stated), 1)
    for excess, bounds, side in (
        (program.column_lower - point.box.high - noise, program.column_lower, "below its lower"),
        (point.box.low - program.column_upper - noise, program.column_upper, "above its upper"),
    ):
        if excess.max() > 0:
            j = excess.argmax()
            reason = f"{names[j]} = {stated[j]:.10g} is {side} bound of {bounds[j]:.10g}"
            yield _severity(excess[j], tolerance), reason


def _row_faults(program: BilevelProgram, point: Point, tolerance: float) -> Iterator[Fault]:
    activity, reach = program.matrix @ point.values, point.box.times(program.matrix)
    sizes = abs(program.matrix)
    noise = NOISE * (sizes @ np.where(point.stated == 0, 0, np.maximum(np.abs(point.values), 1)))
    # A solver may have leant on an integer column that is not quite whole.
    leeway = sizes @ np.abs(point.stated - point.values)
    for excess, limits, side in (
        (program.row_lower - reach.high - noise, program.row_lower, "below its lower"),
        (reach.low - program.row_upper - noise, program.row_upper, "above its upper"),
    ):
        if (excess > 0).any():
            i = np.where(excess > 0, excess - leeway, -np.inf).argmax()
            owner = "follower" if i in program.follower_rows else "leader"
            yield (
                _severity(excess[i] - leeway[i], tolerance),
                f"the {owner}'s row {program.row_names[i]} comes to {activity[i]:.10g}, which is"
                f" {abs(activity[i] - limits[i]):.3g} {side} limit of {limits[i]:.10g}",
            )


def _outdone(program: BilevelProgram, point: Point, reply: Floats, named: dict[str, float]) -> str:
    stated = program.follower_objective @ point.values[program.follower_columns]
    verb = "scores" if program.follower_maximizes else "costs"
    shown = [f"{name} = {value:.6g}" for name, value in list(named.items())[:_SHOWN]]
    if len(named) > _SHOWN:
        shown.append(f"and {len(named) - _SHOWN:,} more")
    return (
        f"the follower's reply is not optimal: it {verb}"
        f" {stated + 0.0:.10g}, against {program.follower_objective @ reply + 0.0:.10g}"
        f" with {', '.join(shown) or 'every column at zero'}"
    )


def _price_faults(
    program: BilevelProgram,
    point: Point,
    cost: float,
    claimed: float,
    precision: Precision,
    tolerance: float,
) -> Iterator[Fault]:
    weights = np.abs(program.objective)
    blur = point.error + np.abs(point.stated - point.values) + NOISE * np.abs(point.values)
    # A solver that was handed the program without its constant rounded the rest.
    printing = max(precision.error(claimed), precision.error(claimed - program.offset))
    noise = NOISE * (abs(program.offset) + weights.max())
    excess = abs(claimed - cost) - weights @ blur - printing - noise
    if not excess <= 0:
        # Where all costs are tiny, an absolute tolerance would excuse any price.
        slight = excess <= tolerance * min(1.0, weights.max())
        yield (
            Finding.BORDERLINE if slight else Finding.MISPRICED,
            f"the objective is stated as {claimed:.10g}, but the solution comes to {cost:.10g}",
        )
