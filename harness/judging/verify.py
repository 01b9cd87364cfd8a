"""Is a solution bilevel feasible, and does it cost what is claimed?"""

import math
import time
from collections.abc import Mapping

from bench.harness.judging.faults import point_faults, price, price_finding
from bench.harness.judging.follower_check import check_follower
from bench.harness.judging.point import Point
from bench.harness.store.finding import Finding, Verification, by_excess, worst
from bench.mps_export.precision import AS_PRINTED, Precision
from bench.mps_export.program import BilevelProgram, Floats
from bench.mps_export.tolerances import MIP_TOLERANCE
from bench.mps_export.words import spell_apart

_SHOWN = 12
_ALL_HOLD = "all rows and bounds hold, and the follower's reply is optimal"


def verify(
    program: BilevelProgram,
    values: Mapping[str, float],
    objective: float | None = None,
    precision: Precision = AS_PRINTED,
    tolerance: float = MIP_TOLERANCE,
    time_limit: float = math.inf,
    objective_error: float | None = None,
) -> Verification:
    """Columns left out are zero. A violation within the solver's `tolerance` is borderline.

    `objective_error` is needed where `objective` is not the very number that was printed.
    """
    deadline = time.monotonic() + time_limit
    point = Point.of(program, values, precision)
    priced = price(program, point)
    faults, reply, outdone = [*point_faults(program, point, tolerance)], None, None
    if all(finding != Finding.INFEASIBLE for finding, _ in faults):
        result = check_follower(program, point, deadline)
        if result.reply is not None:
            named = zip(program.follower_columns, result.reply.tolist(), strict=True)
            reply = {program.column_names[j]: value for j, value in named if value}
            reason = _outdone(program, point, result.reply, reply)
            faults.append(outdone := (by_excess(result.gain, tolerance), reason))
        if result.doubt:
            faults.append((Finding.UNDECIDED, result.doubt))
    faults.append((Finding.FEASIBLE, _ALL_HOLD))
    if objective is not None:
        if objective_error is None:
            objective_error = precision.seen_in(values.values()).error(objective)
        stated, cost = spell_apart(objective, priced.cost)
        reason = f"the objective is stated as {stated}, but the solution comes to {cost}"
        finding = price_finding(program, point, objective, objective_error, tolerance)
        faults.append((finding, reason))
    fault = worst(faults)
    return Verification(*fault, priced.cost, priced.error, reply, blames_reply=fault is outdone)


def _outdone(program: BilevelProgram, point: Point, reply: Floats, named: dict[str, float]) -> str:
    stated = program.follower_objective @ point.values[program.follower_columns]
    ours, better = spell_apart(float(stated), float(program.follower_objective @ reply))
    verb = "scores" if program.follower_maximizes else "costs"
    shown = [f"{name} = {value:.6g}" for name, value in list(named.items())[:_SHOWN]]
    if len(named) > _SHOWN:
        shown.append(f"and {len(named) - _SHOWN:,} more")
    return (
        f"the follower's reply is not optimal: it {verb} {ours}, against {better}"
        f" with {', '.join(shown) or 'every column at zero'}"
    )
