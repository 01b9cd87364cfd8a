"""Looking at one solution alone: is it feasible, and does it cost what was claimed?"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from bench.errors import InputError
from bench.harness.results.record import Check
from bench.mmclbp.direct import reply_above
from bench.mmclbp.instance import TOLERANCE, Instance
from bench.mmclbp.problem import Problem
from bench.solvers.interface import Solver
from bench.solvers.outcome import Outcome

if TYPE_CHECKING:
    from bench.mps_export.program import BilevelProgram

_INTEGRALITY = 1e-5
_COLUMN = re.compile(r"([xyr])(0|[1-9][0-9]{0,9})")


@dataclass(frozen=True)
class Checked:
    check: Check
    finding: str = ""
    cost: float | None = None
    cost_error: float = 0.0


def check_on_program(
    program: "BilevelProgram", outcome: Outcome, solver: Solver, time_limit: float
) -> Checked:
    from bench.mps_export.verify import verify

    if outcome.values is None:
        return Checked(Check.ABSENT)
    try:
        found = verify(
            program,
            outcome.values,
            outcome.objective,
            solver.precision,
            solver.tolerance,
            time_limit,
        )
    except InputError as error:
        return Checked(Check.UNDECIDED, str(error))
    check = Check[found.finding.name]
    finding = "" if check is Check.FEASIBLE else found.reason
    return Checked(check, finding, found.cost, found.cost_error)


def check_on_problem(
    problem: Problem, outcome: Outcome, solver: Solver, time_limit: float
) -> Checked:
    """Prices the blocking, and solves the follower again with a search that no solver uses."""
    instance, blocked = problem.instance, outcome.blocked
    slack = TOLERANCE * float(instance.blocking_costs.max())
    if outcome.values is not None:
        if flaw := _flaw_in_values(instance, outcome.values, max(_INTEGRALITY, solver.tolerance)):
            return flaw
        blocked = blocked_sites(instance, outcome.values)
        values = [outcome.values.get(f"x{site}", 0) for site in range(instance.num_sites)]
        slack += float(instance.blocking_costs @ [abs(x - round(x)) for x in values])
    if blocked is None:
        return Checked(Check.ABSENT)

    cost, claimed = instance.blocking_cost(blocked), outcome.objective
    checked = replace(_against_follower(problem, blocked, solver.tolerance, time_limit), cost=cost)
    if claimed is None or checked.check is Check.INFEASIBLE:
        return checked
    if abs(claimed - cost) <= solver.precision.error(claimed) + slack + TOLERANCE * cost:
        return checked
    finding = f"the objective is {claimed:.10g}, but its blocking costs {cost:.10g}"
    return Checked(Check.MISPRICED, finding, cost)


def blocked_sites(instance: Instance, values: Mapping[str, float]) -> tuple[int, ...]:
    """From a solution of the exported model."""
    return tuple(site for site in range(instance.num_sites) if values.get(f"x{site}", 0) > 0.5)


def _flaw_in_values(
    instance: Instance, values: Mapping[str, float], tolerance: float
) -> Checked | None:
    for name, value in values.items():
        column = _COLUMN.fullmatch(name)
        count = instance.num_customers if name.startswith("r") else instance.num_sites
        if column is None or int(column[2]) >= count:
            # More likely our misreading of the output than the solver's fault.
            return Checked(Check.UNDECIDED, f"the model has no column {name!r}")
        if column[1] == "x" and not min(abs(value), abs(value - 1)) <= tolerance:
            return Checked(Check.INFEASIBLE, f"{name} is {value:g}, and must be 0 or 1")
    return None


def _against_follower(
    problem: Problem, blocked: tuple[int, ...], tolerance: float, time_limit: float
) -> Checked:
    instance = problem.instance
    reply = reply_above(instance, blocked, problem.threshold, time_limit)
    excess = reply.value - problem.target
    finding = (
        f"with {instance.ids(blocked)} blocked, the follower opens {instance.ids(reply.opened)} and"
        f" scores {reply.value:.10g}, which passes the target {problem.target:.10g} by {excess:.3g}"
    )
    if reply.value > problem.threshold and excess >= tolerance:
        return Checked(Check.INFEASIBLE, finding)
    if not reply.proven:
        return Checked(Check.UNDECIDED, "the follower was not solved again in time")
    if reply.value > problem.threshold:
        return Checked(Check.BORDERLINE, f"{finding}, less than the solver's tolerance")
    return Checked(Check.FEASIBLE)
