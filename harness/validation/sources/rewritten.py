"""Running a solver on rewritings of real models, whose answers must agree."""

import re
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from numpy.random import RandomState

from bench.common.errors import SolverError
from bench.harness.grids.instance_files import grid_of_files
from bench.harness.grids.unpacking import unpacked
from bench.harness.judging.checking import check_time_limit
from bench.harness.prepared import load_instance
from bench.harness.reference import Answer
from bench.harness.running.executor import Executor
from bench.harness.running.progress import run_with_progress
from bench.harness.store.finding import Finding
from bench.harness.validation.cases.file_format import FileFormat
from bench.harness.validation.cases.program_case import ProgramCase
from bench.harness.validation.cases.rewritings import REWRITINGS, Rewritten, rewrite
from bench.harness.validation.results import CaseResult
from bench.harness.validation.runner import Runner
from bench.harness.validation.sources.certified import complete_proofs
from bench.harness.validation.symptom import FAILED, Symptom
from bench.harness.validation.trial import Trial, is_tiny, judged
from bench.mps_export.portable import portable
from bench.mps_export.program import BilevelProgram
from bench.solvers.outcome import Status
from bench.solvers.settings import Deadline

RUNS_OF_A_MODEL = 1 + len(REWRITINGS) + 5
"""By default: the model as it is, each rewriting alone, and five mixes."""
_RUNS_OF_A_HARD_MODEL = 3
_D0_LIMIT_S = 600
_MIXES = 2
"""So many mixes of rewritings are run beside a generated program that has no reference."""


@dataclass(frozen=True)
class _Variant:
    """A job: the first run on one rewriting of a model."""

    model: str
    program: BilevelProgram
    number: int
    seed: int
    runner: Runner

    def __str__(self) -> str:
        return f"{self.model}-{self.number}"

    def rewritten(self) -> Rewritten:
        random = RandomState([self.seed, zlib.crc32(self.model.encode()), self.number])
        return rewrite(self.program, self.number, random)

    def __call__(self) -> Trial:
        case = ProgramCase(self.rewritten().program, FileFormat(self.runner.solver.dialects))
        return self.runner.trial(case) if is_tiny(case) else self.runner.quick_trial(case)


@dataclass(frozen=True)
class _Verdict:
    """A job: judges a run again, against the best solution that any run on its model gave.

    With a certificate, that solution is its own, and its answer is `proved`.
    """

    variant: _Variant
    trial: Trial
    best: Mapping[str, float] | None
    proved: Answer | None

    def __str__(self) -> str:
        return str(self.variant)

    def __call__(self) -> CaseResult:
        variant, rewritten, runner = self.variant, self.variant.rewritten(), self.variant.runner
        hint = self.trial.run.outcome.values if self.best is None else rewritten.forward(self.best)
        case = ProgramCase(rewritten.program, self.trial.case.file_format, hint, proved=self.proved)
        trial = judged(case, runner.solver, self.trial.run, runner.settings.time_limit)
        changes = f"with {', '.join(rewritten.steps)}" if rewritten.steps else "as it is"
        origin = f"the model `{variant.model}` {changes} (seed {variant.seed})"
        trial = replace(trial, in_full=self.trial.in_full)
        return CaseResult.of(str(variant), variant.model, origin, trial)


@dataclass(frozen=True)
class Rewritings:
    """`count` runs are dealt out to the models in turn. One that is too hard gets only a few.

    With `certify`, the models are proved first.
    """

    models: Mapping[str, BilevelProgram]
    count: int
    seed: int
    certify: bool = False

    @classmethod
    def read(cls, paths: Sequence[Path], count: int | None, seed: int) -> "Rewritings":
        """The models as `bench compare` gives them to a solver."""
        models: dict[str, BilevelProgram] = {}
        with unpacked(paths) as folders:
            for case in grid_of_files(paths, folders).cases:
                stem = re.sub(r"[^\w.-]", "_", case.name)[:100].lstrip(".") or "model"
                names = (stem if k == 1 else f"{stem}~{k}" for k in range(1, len(models) + 2))
                program = load_instance(case.origin, None, _D0_LIMIT_S).program
                models[next(n for n in names if n not in models)] = portable(program).program
        return cls(models, count or RUNS_OF_A_MODEL * len(models), seed)

    @property
    def families(self) -> dict[str, bool]:
        return dict.fromkeys(self.models, True)

    def run(
        self, runner: Runner, executor: Executor, deadline: Deadline
    ) -> Iterator[tuple[int, CaseResult]]:
        seconds = min(
            check_time_limit(runner.settings.time_limit),
            deadline.remaining / (4 * len(self.models)),
        )
        proofs = complete_proofs(self.models, executor, seconds) if self.certify else {}
        names, count, early = list(self.models), self.count, Deadline(deadline.remaining / 2)
        turns = [(names[k % len(names)], k // len(names)) for k in range(count)]
        variants = [_Variant(name, self.models[name], k, self.seed, runner) for name, k in turns]
        trials: dict[int, Trial] = {}
        first = min(count, _RUNS_OF_A_HARD_MODEL * len(names))
        yield from _run(variants, range(first), trials, executor, early)
        ended = {turns[k][0] for k, t in trials.items() if t.record.status != Status.TIME_LIMIT}
        rest = [k for k in range(first, count) if turns[k][0] in ended and not early.passed]
        yield from _run(variants, rest, trials, executor, early)

        places = sorted(trials)
        best = {
            name: _best_solution(
                model, ((variants[k].rewritten(), trials[k]) for k in places if turns[k][0] == name)
            )
            for name, model in self.models.items()
        }
        proved = {n: Answer.OPTIMAL if p.optimal else Answer.INFEASIBLE for n, p in proofs.items()}
        for name, proof in proofs.items():
            if proof.values is not None:
                best[name] = dict.fromkeys(self.models[name].column_names, 0.0) | proof.values
        jobs = [
            _Verdict(variants[k], trials[k], best[turns[k][0]], proved.get(turns[k][0]))
            for k in places
        ]
        for k, result in run_with_progress(executor, jobs, "Comparing"):
            if isinstance(result, SolverError):
                result = _lost(jobs[k].variant, result)
            runner.observe(result.timing)
            yield places[k], result


def against_rewritings(case: ProgramCase, runner: Runner, random: RandomState) -> Trial:
    """For a program past the reference: a run that a rewriting convicts, or else its own run."""
    rewritings = [Rewritten.unchanged(case.program)]
    rewritings += [rewrite(case.program, len(REWRITINGS) + 1, random) for _ in range(_MIXES)]
    trials = [runner.trial(case)]
    if trials[0].symptom.is_failure or not trials[0].record.status.is_closed:
        return trials[0]
    for rewritten in rewritings[1:]:
        trials.append(runner.trial(case.with_program(rewritten.program).past_the_reference()))
    best = _best_solution(case.program, zip(rewritings, trials, strict=True))
    if best is not None:
        for k, (rewritten, trial) in enumerate(zip(rewritings, trials, strict=True)):
            hinted = replace(case, program=rewritten.program, hint=rewritten.forward(best))
            trials[k] = runner.judged_again(trial, hinted.past_the_reference())
    return next((trial for trial in trials if trial.symptom.is_failure), trials[0])


def _run(
    variants: Sequence[_Variant],
    places: Sequence[int],
    trials: dict[int, Trial],
    executor: Executor,
    deadline: Deadline,
) -> Iterator[tuple[int, CaseResult]]:
    """Fills in `trials`, and yields the runs that were lost."""
    for k, trial in run_with_progress(executor, [variants[place] for place in places], "Cases"):
        if isinstance(trial, SolverError):
            yield places[k], _lost(variants[places[k]], trial)
        else:
            trials[places[k]] = trial
        if deadline.passed:
            return


def _lost(variant: _Variant, error: SolverError) -> CaseResult:
    return CaseResult(str(variant), variant.model, "", Symptom(FAILED, str(error)))


def _best_solution(
    program: BilevelProgram, runs: Iterable[tuple[Rewritten, Trial]]
) -> dict[str, float] | None:
    """The best verified solution of any run, in the columns of the original `program`."""
    points = [
        rewritten.back(trial.run.outcome.values)
        for rewritten, trial in runs
        if trial.record.check is Finding.FEASIBLE and trial.run.outcome.values is not None
    ]
    costs = -program.objective if program.maximize else program.objective
    return min(points, key=lambda p: costs @ [p[n] for n in program.column_names], default=None)
