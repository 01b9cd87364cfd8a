"""Checking one solution alone: is it feasible, and does it cost what was claimed?"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from bench.harness.store.finding import Fault, Finding, Verification, by_excess, worst
from bench.mmclbp.direct import reply_above
from bench.mmclbp.follower import Reply
from bench.mmclbp.instance import Instance
from bench.mmclbp.problem import Problem
from bench.mps_export.program import BilevelProgram
from bench.mps_export.tolerances import NOISE, ROUNDING
from bench.mps_export.words import spell_apart
from bench.solvers.interface import Solver
from bench.solvers.outcome import Outcome

_LEAST_CHECK_S = 60


class _BetterReply(NamedTuple):
    """The fault that the follower's reply is not optimal."""

    finding: Finding
    reason: str


def check_time_limit(time_limit: float) -> float:
    return max(time_limit, _LEAST_CHECK_S)


def check_on_program(
    program: BilevelProgram, outcome: Outcome, solver: Solver, time_limit: float
) -> Verification:
    from bench.harness.judging.verify import verify

    if outcome.values is None:
        return Verification(Finding.ABSENT)
    found = verify(
        program,
        outcome.values,
        outcome.objective,
        solver.precision,
        solver.tolerance,
        time_limit,
        outcome.objective_error,
    )
    return replace(found, reason="") if found.feasible else found


def check_on_problem(
    problem: Problem, outcome: Outcome, solver: Solver, time_limit: float
) -> Verification:
    """Checks every column that was given, and solves the follower again by the direct search."""
    instance, blocked = problem.instance, outcome.blocked
    if outcome.values is not None:
        blocked = blocked_sites(instance, outcome.values)
    if blocked is None:
        return Verification(Finding.ABSENT)
    cost, opened, remark = instance.blocking_cost(blocked), None, ""
    faults: list[Fault] = []
    if outcome.values is None:
        is_off = outcome.objective is not None and abs(outcome.objective - cost) > ROUNDING * cost
        priced = Finding.MISPRICED if is_off else Finding.FEASIBLE
    else:
        from bench.harness.judging.exported_point import check_exported_point

        priced, faults, opened, remark = check_exported_point(problem, outcome, solver)
    faults.append((Finding.FEASIBLE, remark))
    if outcome.objective is not None:
        stated, true = spell_apart(outcome.objective, cost)
        faults.append((priced, f"the objective is {stated}, but its blocking costs {true}"))
    if worst(faults)[0] is not Finding.INFEASIBLE:
        faults += _follower_faults(problem, blocked, opened, solver.tolerance, time_limit)
    fault = worst(faults)
    return Verification(*fault, cost, blames_reply=isinstance(fault, _BetterReply))


def meets_target(problem: Problem, blocked: tuple[int, ...], time_limit: float) -> bool | None:
    """Whether the blocking holds the follower to the target, or None if time ran out."""
    findings = {finding for finding, _ in _follower_faults(problem, blocked, None, 0, time_limit)}
    return None if findings == {Finding.UNDECIDED} else not findings


def blocked_sites(instance: Instance, values: Mapping[str, float]) -> tuple[int, ...]:
    """From a solution of the exported model."""
    return tuple(site for site in range(instance.num_sites) if values.get(f"x{site}", 0) > 0.5)


def _follower_faults(
    problem: Problem,
    blocked: tuple[int, ...],
    opened: tuple[int, ...] | None,
    tolerance: float,
    time_limit: float,
) -> Iterator[Fault]:
    """Whether the follower can pass the target, or do better than with the stated `opened`."""
    instance = problem.instance
    stated = problem.threshold if opened is None else instance.value(opened) * (1 + 2 * ROUNDING)
    reply = reply_above(instance, blocked, min(stated, problem.threshold), time_limit)
    if reply.value > problem.threshold:
        excess = reply.value - problem.target
        passes = f"which passes the target {problem.target:.10g} by {excess:.3g}"
        yield _graded(excess, tolerance, f"{_describe(instance, blocked, reply)}, {passes}")
    if opened is not None and reply.value > stated:
        gain = reply.value - stated
        reason = (
            f"the follower's reply is not optimal: {_describe(instance, blocked, reply)}, which is"
            f" {gain:.3g} more than by opening {instance.ids(opened)}"
        )
        yield _BetterReply(*_graded(gain, max(tolerance, NOISE * reply.value), reason))
    if not reply.proven:
        yield Finding.UNDECIDED, "the follower was not solved again in time"


def _graded(excess: float, tolerance: float, reason: str) -> Fault:
    finding = by_excess(excess, tolerance)
    return finding, reason + ", less than the solver's tolerance" * (finding is Finding.BORDERLINE)


def _describe(instance: Instance, blocked: tuple[int, ...], reply: Reply) -> str:
    return (
        f"with {instance.ids(blocked)} blocked, the follower opens {instance.ids(reply.opened)} and"
        f" scores {reply.value:.10g}"
    )
