"""An instance in memory, ready for any solver: an MMCLBP with its D0, or a general program."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from bench.common.errors import InputError, SolverError
from bench.harness.grids.properties import Properties, mmclbp_properties, program_properties
from bench.harness.judging.checking import (
    blocked_sites,
    check_on_problem,
    check_on_program,
    check_time_limit,
)
from bench.harness.judging.exact_reference import with_exact_reference
from bench.harness.reference import FULL_EFFORT
from bench.harness.store.finding import Finding, Verification
from bench.harness.store.manifest import (
    ENUMERATION,
    InstanceEntry,
)
from bench.harness.store.record import Record
from bench.mmclbp.coverage import Floats
from bench.mmclbp.direct import reply_above
from bench.mmclbp.follower import best_reply
from bench.mmclbp.instance import TOLERANCE
from bench.mmclbp.loading import load
from bench.mmclbp.problem import Problem
from bench.mmclbp.source import Source
from bench.mps_export.model_files import Dialect, ModelFiles
from bench.mps_export.permutation import permuted
from bench.mps_export.program import BilevelProgram
from bench.mps_export.remarks import Remarks
from bench.solvers import enumeration
from bench.solvers.interface import Run, Solver
from bench.solvers.outcome import Outcome, Progress, Status
from bench.solvers.settings import Settings


class PreparedInstance(ABC):
    """What the harness does with an instance of either kind: export it, run on it, and check."""

    @property
    @abstractmethod
    def program(self) -> BilevelProgram:
        """The instance as general-purpose solvers see it."""

    @property
    @abstractmethod
    def costs(self) -> Floats:
        """The leader's objective coefficients."""

    @property
    @abstractmethod
    def properties(self) -> Properties: ...

    @abstractmethod
    def entry(self, time_limit: float, effort: int = FULL_EFFORT) -> InstanceEntry:
        """Its entry in a manifest, with the optimum if our own reference reaches that.

        Enumeration has the `time_limit`, and the exact reference of a general program the `effort`.
        """

    @abstractmethod
    def run(self, solver: Solver, folder: Path, settings: Settings) -> Run:
        """The solver's run, in this instance's terms. `folder` has the exported files."""

    @abstractmethod
    def check(self, outcome: Outcome, solver: Solver, time_limit: float) -> Verification: ...

    @property
    def least_cost(self) -> float:
        """The size of the smallest of `costs` that is not zero, else 1."""
        return float(abs(self.costs[self.costs != 0]).min()) if self.costs.any() else 1.0

    def export(self, folder: Path, permutation: int = 0) -> None:
        """Writes the files, with the rows and columns in the order that has this seed."""
        from bench.mps_export.interdiction_writing import in_own_dialect, interdiction_files
        from bench.mps_export.portable import portable
        from bench.mps_export.writing import write_program

        form, folder = portable(self.program), export_folder(folder, permutation)
        write_program(permuted(form.program, permutation), folder, "model", Dialect)
        if parts := in_own_dialect(form):
            parts = replace(parts, model=permuted(parts.model, permutation))
            parts.write(interdiction_files(folder))

    def record(self, name: str, solver: Solver, outcome: Outcome, time_limit: float) -> Record:
        """Checks the solution. The verdict waits for the other runs on the instance."""
        try:
            checked = self.check(outcome, solver, check_time_limit(time_limit))
        except InputError as error:  # More likely our misreading than the solver's fault.
            checked = Verification(Finding.UNDECIDED, str(error))
        findings = [checked.reason, outcome.reason]
        echoed = outcome.details.get("follower_columns")
        if echoed is not None and echoed != (columns := len(self.program.follower_columns)):
            findings.append(f"it read {echoed:.0f} columns as the follower's, not {columns}")
        in_time = [step for step in outcome.progress if step.seconds <= time_limit]
        found = [step.seconds for step in in_time if step.objective is not None]
        return Record(
            instance=name,
            solver=solver.name,
            status=outcome.status,
            objective=outcome.objective,
            bound=outcome.bound,
            solve_s=outcome.solve_s,
            cpu_s=outcome.cpu_s,
            peak_mb=outcome.peak_mb,
            effort=outcome.effort,
            backend=outcome.backend,
            reads_files=solver.dialect is not None,
            check=checked.finding,
            finding="; ".join(filter(None, findings)),
            cost=checked.cost,
            cost_error=checked.cost_error,
            rounding=outcome.objective_error,
            bound_rounding=outcome.bound_error,
            gap=outcome.gap,
            details=dict(outcome.details),
            first_solution_s=None if checked.cost is None else min(found, default=None),
            progress=outcome.progress,
        )


@dataclass(frozen=True, eq=False)
class PreparedProblem(PreparedInstance):
    """An MMCLBP."""

    problem: Problem

    @cached_property
    def program(self) -> BilevelProgram:
        from bench.mps_export.relaxation import high_point_relaxation

        return high_point_relaxation(self.problem)

    @property
    def costs(self) -> Floats:
        return self.problem.instance.blocking_costs

    @property
    def properties(self) -> Properties:
        return mmclbp_properties(self.problem.instance)

    def entry(self, time_limit: float, effort: int = FULL_EFFORT) -> InstanceEntry:
        problem, instance = self.problem, self.problem.instance
        entry = InstanceEntry(
            "",
            instance.num_sites,
            instance.num_customers,
            budget=instance.budget,
            beta=instance.beta,
            d0=problem.d0,
            target=problem.target,
            least_cost=self.least_cost,
        )
        outcome = enumeration.solve(problem, Settings(time_limit))
        if outcome.status is not Status.OPTIMAL or outcome.blocked is None:
            return entry
        # Every solver is handed this D0, so an error in it would go unseen by any comparison.
        if reply_above(instance, (), problem.d0 * (1 + TOLERANCE), time_limit).opened:
            raise SolverError(
                "the two follower searches disagree on D0; please report this instance"
            )
        entry = replace(entry, optimum=outcome.objective, optimum_source=ENUMERATION)
        if reply_above(instance, outcome.blocked, problem.target, time_limit).opened:
            strict = enumeration.optimum(instance, problem.target)
            return replace(entry, strict_optimum=None if strict == entry.optimum else strict)
        return entry

    def run(self, solver: Solver, folder: Path, settings: Settings) -> Run:
        if solver.dialect is None:
            return solver.run(self.problem, settings)
        run = solver.run(exported_files(folder, solver.dialect), settings)
        if run.outcome.values is None:
            return run
        blocked = blocked_sites(self.problem.instance, run.outcome.values)
        return replace(run, outcome=replace(run.outcome, blocked=blocked))

    def check(self, outcome: Outcome, solver: Solver, time_limit: float) -> Verification:
        return check_on_problem(self.problem, outcome, solver, time_limit)


@dataclass(frozen=True, eq=False)
class PreparedProgram(PreparedInstance):
    """A general bilevel program."""

    original: BilevelProgram

    @property
    def program(self) -> BilevelProgram:
        return self.original

    @property
    def costs(self) -> Floats:
        return self.program.objective

    @property
    def properties(self) -> Properties:
        return program_properties(self.program)

    def entry(self, time_limit: float, effort: int = FULL_EFFORT) -> InstanceEntry:
        entry = InstanceEntry("", maximize=self.program.maximize, least_cost=self.least_cost)
        return with_exact_reference(entry, self.program, effort, time_limit)

    def run(self, solver: Solver, folder: Path, settings: Settings) -> Run:
        from bench.mps_export.interdiction_writing import in_own_dialect, interdiction_files
        from bench.mps_export.portable import portable
        from bench.solvers.external.external import External

        if solver.dialect is None:
            reason = f"{solver.name} solves only the MMCLBP"
            return Run(Outcome(Status.UNSUPPORTED, reason=reason), "", "")
        form = portable(self.program)

        def own(value: float | None) -> float | None:
            return None if value is None else form.original_objective(value)

        def restated(said: Outcome) -> Outcome:
            return replace(
                said,
                objective=own(said.objective),
                bound=own(said.bound),
                values=None if said.values is None else form.original_values(said.values),
                reason=form.in_original_names(said.reason),
                progress=tuple(Progress(s, own(x), own(bound)) for s, x, bound in said.progress),
            )

        settings = replace(settings, own_names=form.aliases)
        if (watch := settings.watch) is not None:
            settings = replace(settings, watch=lambda so_far: watch(restated(so_far)))
        files = exported_files(folder, solver.dialect)
        # MibS uses its cuts for interdiction only on that dialect, and is far slower without them.
        if isinstance(solver, External) and solver.reads_interdiction and in_own_dialect(form):
            files = interdiction_files(folder)
        run = solver.run(files, settings)
        return replace(run, outcome=restated(run.outcome))

    def check(self, outcome: Outcome, solver: Solver, time_limit: float) -> Verification:
        return check_on_program(self.program, outcome, solver, time_limit)


def load_instance(
    origin: Source | ModelFiles, d0: float | None, time_limit: float, remarks: Remarks | None = None
) -> PreparedInstance:
    """An MMCLBP's D0, unless it is given, is found within `time_limit`."""
    if isinstance(origin, ModelFiles):
        from bench.mps_export.reading import read_program

        return PreparedProgram(read_program(origin, remarks))
    instance = load(origin).instance
    if d0 is None:
        reply = best_reply(instance, time_limit=time_limit)
        if not reply.proven:
            raise SolverError(f"D0 was not found within {time_limit:g} s")
        d0 = reply.value
    return PreparedProblem(Problem(instance, d0))


def export_folder(folder: Path, permutation: int) -> Path:
    """Where an instance's folder has the files in that order."""
    return folder / f"permutation-{permutation}" if permutation else folder


def exported_files(folder: Path, dialect: Dialect) -> ModelFiles:
    aux = "model.aux" if dialect is Dialect.NAME else "model.index.aux"
    return ModelFiles(folder / "model.mps", folder / aux)
