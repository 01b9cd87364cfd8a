"""Solving one instance or program."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import overload

from bench.api.options import Bytes, PathLike, Paths, Seconds, count_from, paths_from, settings_from
from bench.common.errors import InputError, Interrupted, SolverError
from bench.common.files import check_writable
from bench.harness.running.own_process import in_own_process
from bench.harness.solving import wording
from bench.harness.solving.answer import Answer, solve_with
from bench.harness.solving.instance import solve_instance
from bench.harness.solving.program import ProgramAnswer, solve_program
from bench.mmclbp.follower import best_reply
from bench.mmclbp.instance import Instance
from bench.mmclbp.problem import Problem
from bench.mps_export.program import BilevelProgram
from bench.solvers import hitting_set
from bench.solvers.catalog import find_solvers
from bench.solvers.outcome import Outcome, Status
from bench.solvers.settings import Settings
from bench.solvers.strongest import strongest_for

DEFAULT_BETAS = (0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1)
_SOLVER = hitting_set.NAME

Progress = Callable[[float, float], object]


@overload
def solve(
    instance: Instance,
    *,
    time_limit: Seconds = ...,
    threads: int = ...,
    solver: str | None = ...,
    memory_limit: Bytes = ...,
    backend: str = ...,
    certificate: PathLike | None = ...,
    solver_files: Paths = ...,
    progress: Progress | None = ...,
) -> Answer: ...
@overload
def solve(
    instance: BilevelProgram,
    *,
    time_limit: Seconds = ...,
    threads: int = ...,
    solver: str | None = ...,
    memory_limit: Bytes = ...,
    backend: str = ...,
    certificate: PathLike | None = ...,
    solver_files: Paths = ...,
    progress: Progress | None = ...,
) -> ProgramAnswer: ...
def solve(
    instance: Instance | BilevelProgram,
    *,
    time_limit: Seconds = math.inf,
    threads: int = 1,
    solver: str | None = None,
    memory_limit: Bytes = None,
    backend: str = "auto",
    certificate: PathLike | None = None,
    solver_files: Paths = None,
    progress: Progress | None = None,
) -> Answer | ProgramAnswer:
    """The optimum of an MMCLBP or a general program, checked.

    For an MMCLBP, D0, the search and the last reply each get `time_limit`. By default `hitting-set`
    solves it in this process. Any other run has a process of its own, as in `bench solve`.

    A search in this process calls `progress` with the lower bound and the best blocking's cost,
    five times a second. Ctrl-C then raises `Interrupted`, whose `best` is the answer so far.
    """
    if not isinstance(instance, Instance | BilevelProgram):
        raise InputError(f"solve takes an Instance or a BilevelProgram, not {instance!r:.60}")
    settings = settings_from(time_limit, memory_limit, backend)
    settings = replace(settings, threads=count_from("threads", threads), certify=bool(certificate))
    if isinstance(instance, Instance) and (solver or _SOLVER) == _SOLVER:
        _check_size(instance)
    if isinstance(instance, Instance) and not (solver or memory_limit or certificate):
        search = _search(settings, progress)
        return solve_with(instance, _SOLVER, search, settings.time_limit, threads=settings.threads)
    if progress is not None:
        raise InputError("progress is for an MMCLBP with no solver, memory limit or certificate")

    name = solver or (_SOLVER if isinstance(instance, Instance) else strongest_for(instance))
    [chosen] = find_solvers([name], paths_from(solver_files))
    if name != _SOLVER and (threads > 1 or (certificate and isinstance(instance, Instance))):
        raise InputError(f"--certificate and --threads are for hitting-set, not {name}")
    if proof := Path(certificate) if certificate else None:
        check_writable(proof)
    if isinstance(instance, BilevelProgram):
        return in_own_process(solve_program, instance, chosen, settings, proof)
    return in_own_process(solve_instance, instance, chosen, settings, proof)


def describe(answer: Answer | ProgramAnswer) -> str:
    """The words that `bench solve` prints."""
    return wording.describe(answer) if isinstance(answer, Answer) else str(answer)


def sweep(
    instance: Instance,
    betas: Iterable[float] = DEFAULT_BETAS,
    *,
    time_limit: Seconds = math.inf,
    threads: int = 1,
) -> list[Answer]:
    """One answer for each β, in the order given. The instance's own target plays no part."""
    settings = replace(settings_from(time_limit, None), threads=count_from("threads", threads))
    search, seconds = _search(settings), settings.time_limit
    _check_size(instance)
    variants = [instance.with_settings(beta=float(beta)) for beta in betas]
    if not variants:
        raise InputError("a sweep needs at least one beta")
    answers: list[Answer] = []
    try:
        nominal = best_reply(instance, (), seconds, settings.threads)
        for variant in variants:
            answers.append(solve_with(variant, _SOLVER, search, seconds, nominal, settings.threads))
    except Interrupted:
        raise Interrupted(answers) from None
    return answers


def _check_size(instance: Instance) -> None:
    """Before D0, which can take long."""
    if reason := hitting_set.refusal(instance):
        raise SolverError(reason)


def _search(settings: Settings, progress: Progress | None = None) -> Callable[[Problem], Outcome]:
    """`hitting-set`, in this process."""
    if progress is not None:

        def watch(so_far: Outcome) -> None:
            progress(so_far.bound or 0.0, so_far.objective or 0.0)

        settings = replace(settings, watch=watch)

    def search(problem: Problem) -> Outcome:
        outcome = hitting_set.solve(problem, settings)
        if outcome.status not in (Status.OPTIMAL, Status.TIME_LIMIT):
            raise SolverError(f"{_SOLVER}: {outcome.reason or outcome.status}")
        return outcome

    return search
