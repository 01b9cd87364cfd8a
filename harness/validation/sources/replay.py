"""Running a solver on the failures that an earlier validation stored."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import msgspec

from bench.common.errors import InputError, SolverError
from bench.common.files import MIB, convert, read_json, read_text
from bench.harness.running.executor import Executor
from bench.harness.running.progress import run_with_progress
from bench.harness.store.record import Verdict
from bench.harness.validation.cases.families import FAMILIES, Reader
from bench.harness.validation.cases.file_format import FileFormat
from bench.harness.validation.cases.mmclbp_case import Case, MmclbpCase
from bench.harness.validation.cases.program_case import ProgramCase
from bench.harness.validation.reports.bug_report import FEASIBLE, OPTIMAL
from bench.harness.validation.reports.folder import SUMMARY_JSON
from bench.harness.validation.results import CaseResult, StoredCause
from bench.harness.validation.runner import Runner
from bench.harness.validation.sources.generated import Generated
from bench.harness.validation.symptom import FAILED, Symptom
from bench.mmclbp.instance_json import read_instance
from bench.mps_export.aux_file import parse_aux
from bench.mps_export.limits import AUX_LIMIT
from bench.mps_export.model_files import Dialect, locate
from bench.mps_export.reading import read_program
from bench.solvers.logs.solution_files import read_solution
from bench.solvers.outcome import Status
from bench.solvers.settings import Deadline

_MOST_SITES = 10
_WARM_UP_CASES = 6
_NO_CAUSE = StoredCause("Failures with no stored cause")


class _Named(msgspec.Struct):
    name: str


class _Cause(msgspec.Struct):
    title: str
    failures: list[_Named]
    feature: str | None = None
    features: list[str] = []


class _Summary(msgspec.Struct):
    causes: list[_Cause]


@dataclass(frozen=True)
class Replay:
    """Stored cases, by the path of their bug reports. One that the solver cannot take is None."""

    cases: Mapping[str, Case | None]
    causes: Mapping[str, StoredCause]
    reader: Reader

    @classmethod
    def read(cls, root: Path, reader: Reader) -> "Replay":
        """Every bug report in or below `root`. The shrunk ones come first."""
        if not root.is_dir():
            raise InputError(f"{root}: no such folder")
        folders = sorted(model.parent for model in root.rglob("model.mps"))
        if not folders:
            raise InputError(f"{root}: holds no bug report (a folder with model.mps and model.aux)")
        folders.sort(key=lambda folder: folder.parent.name != "shrunk")
        named = {f.relative_to(root).as_posix() if f != root else "case": f for f in folders}
        causes = _causes(root / SUMMARY_JSON)
        return cls(
            {name: _case(folder, reader) for name, folder in named.items()},
            {name: causes.get(folder.name, _NO_CAUSE) for name, folder in named.items()},
            reader,
        )

    @property
    def families(self) -> dict[str, bool]:
        return {"replay": True}

    def run(
        self, runner: Runner, executor: Executor, deadline: Deadline
    ) -> Iterator[tuple[int, CaseResult]]:
        if len(self.cases) > 1:
            # The stored cases may all hang, and so teach the runner nothing of the usual time.
            family = FAMILIES["integer" if self.reader.dialects else "plain"]
            list(
                Generated([family], _WARM_UP_CASES, 0, self.reader).run(runner, executor, deadline)
            )
        jobs = [_Job(name, case, runner, deadline) for name, case in self.cases.items()]
        for place, result in run_with_progress(executor, jobs, "Replaying"):
            if isinstance(result, SolverError):
                result = jobs[place].not_run(Symptom(FAILED, str(result)))
            runner.observe(result.timing)
            yield place, result


def _causes(path: Path) -> dict[str, StoredCause]:
    if not path.exists():
        return {}
    causes = convert(read_json(path, 200 * MIB), _Summary, path).causes
    return {
        failure.name: StoredCause(cause.title, "+".join(cause.features) or cause.feature or "")
        for cause in causes
        for failure in cause.failures
    }


def _case(folder: Path, reader: Reader) -> Case | None:
    """The solver gets the stored files themselves, if it reads their dialect."""
    files = locate(folder / "model.mps")
    program, file_format = read_program(files), FileFormat(reader.dialects)
    aux = parse_aux(read_text(files.aux, AUX_LIMIT), files.aux)
    dialect = Dialect.NAME if aux.by_name else Dialect.INDEX
    if reader.interdiction if aux.budget is not None else dialect in reader.dialects:
        file_format = replace(file_format.in_dialect(dialect), stored=files)
    if (path := folder / "instance.json").exists():
        instance = read_instance(path)
        if instance.num_sites > _MOST_SITES or instance.target is None:
            raise InputError(f"{path}: a stored case has a target, and {_MOST_SITES} sites at most")
        sides = dict(zip(program.row_names, program.row_upper.tolist(), strict=True))
        case = MmclbpCase(instance, file_format, sides.get("allowance"))
        return case if reader.dialects or case.allowance is None else None
    solutions = [folder / name for name in (OPTIMAL, FEASIBLE) if (folder / name).exists()]
    hint = read_solution(solutions[0], program).values if solutions else None
    return ProgramCase(program, file_format, hint) if reader.dialects else None


@dataclass(frozen=True)
class _Job:
    """Runs one stored case."""

    name: str
    case: Case | None
    runner: Runner
    deadline: Deadline

    def __str__(self) -> str:
        return self.name

    def __call__(self) -> CaseResult:
        if self.case is None:
            return self.not_run(Symptom(Status.UNSUPPORTED, "it is a general program"))
        if self.deadline.passed:
            return self.not_run(Symptom(Verdict.UNCHECKED, "the time budget ran out"))
        origin = f"the stored case `{self.name}`"
        return CaseResult.of(self.name, "replay", origin, self.runner.trial(self.case))

    def not_run(self, symptom: Symptom) -> CaseResult:
        return CaseResult(self.name, "replay", "", symptom)
