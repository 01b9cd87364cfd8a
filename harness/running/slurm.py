"""Running jobs on a Slurm cluster that shares this machine's files and Python."""

import io
import math
import os
import re
import shutil
import signal
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bench.common.errors import InputError, SolverError
from bench.common.files import MIB
from bench.common.notices import notify
from bench.harness.judging.checking import check_time_limit
from bench.harness.running import slurm_commands
from bench.harness.running.executor import T, Watch, attempt
from bench.harness.running.preparing import LEAST_ALLOWANCE_S, Preparation
from bench.harness.running.proving import Proving
from bench.harness.running.slurm_options import Cluster
from bench.solvers.runtime.cleanup import cleaning_up
from bench.solvers.settings import Settings

_DEFAULT_BATCH = 1000
_HARNESS_MB = 1024
_FILE_DELAY_S = 5  # A shared file system shows a node's files late.

_PREPARATION_STEPS = 5
"""The most searches in one preparation: D0, enumeration, two follower checks and the enumeration
without tolerance. A certificate and its check come only in place of the last three."""

_OVERHEAD_S = 600
"""For starting Python and for reading and writing the instance. It includes the last 150 s of a
job's time, in which Slurm may already send the signal on which submitit gives up."""

_SUBMIT_LIMIT = re.compile(r"(Max|Grp)Submit")
"""In sbatch's reasons, such as AssocMaxSubmitJobLimit and QOSMaxSubmitJobPerUserLimit."""


class _SubmitLimit(SolverError):
    """The jobs would pass the number that this user or account may have in the queue."""


@contextmanager
def on_cluster(cluster: Cluster, folder: Path, settings: Settings) -> Iterator["Slurm"]:
    """Cancels the jobs of a dead command on this folder first, and its own at the end."""
    try:
        import submitit  # noqa: F401
    except ImportError:
        raise SolverError("--slurm needs submitit: pip install 'bilevel-bench[slurm]'") from None
    if not all(map(shutil.which, ("sbatch", "srun", "squeue", "scancel"))):
        raise SolverError("--slurm needs Slurm's commands, and they are not on PATH")
    slurm = Slurm(
        cluster,
        folder / "slurm",
        settings,
        slurm_commands.largest_array(),
        slurm_commands.longest_minutes(cluster.partition),
    )
    for shortfall in slurm.shortfalls():
        notify(shortfall)
    slurm_commands.cancel_jobs()
    try:
        yield slurm
    finally:
        slurm_commands.cancel_jobs()


def longest_seconds(job: object, settings: Settings) -> float:
    """How long a job takes if each of its steps uses all the time that it is allowed."""
    if isinstance(job, Preparation):
        return _PREPARATION_STEPS * max(job.time_limit, LEAST_ALLOWANCE_S) + _OVERHEAD_S
    if isinstance(job, Proving):  # A first solution, the proof, its check, and its solution's.
        return 4 * check_time_limit(job.time_limit) + _OVERHEAD_S
    return _run_seconds(settings) + _OVERHEAD_S


def _run_seconds(settings: Settings) -> float:
    return settings.kill_after + check_time_limit(settings.time_limit)


@dataclass(frozen=True)
class Slurm:
    """Submits jobs in batches, each once the last has ended. A batch is one or more arrays."""

    cluster: Cluster
    folder: Path
    settings: Settings
    largest_array: int
    longest_minutes: float

    def shortfalls(self) -> Iterator[str]:
        """Where a job gets less than the limits promise to a solver."""
        limit_mb, given_mb = self.settings.memory_limit / MIB, self.cluster.memory_mb
        if given_mb is not None and given_mb < limit_mb:
            yield (
                f"--slurm-option gives a job {given_mb:.0f} MiB, so Slurm may kill a solver that is"
                f" within the memory limit of {limit_mb:.0f} MiB. Lower --memory-limit to match."
            )
        if 60 * self.longest_minutes < _run_seconds(self.settings):
            yield (
                f"{self.cluster.partition} allows a job {self.longest_minutes:.0f} minutes, which"
                " is less than a run and its check may take. A run that is cut off is not stored."
            )

    def run(
        self, jobs: Sequence[Callable[[], T]], watch: Watch
    ) -> Generator[tuple[int, T | InputError | SolverError]]:
        first, most = 0, self.cluster.batch or _DEFAULT_BATCH
        size = most
        while first < len(jobs):
            slurm_commands.await_empty_queue()
            batch = self._submit_batch(jobs[first : first + size])
            yield from _collect(dict(enumerate(batch, first)), watch)
            first += len(batch)
            size = min(2 * len(batch), most)  # The user's other jobs may have made room.

    def _submit_batch(self, jobs: Sequence[Callable[[], T]]) -> list[Any]:
        """As many of the first jobs as Slurm accepts, and at least one.

        MaxSubmitJobs can be set on a user, an account or a QOS, and other jobs count towards it.
        So the room is found by halving an array that is refused.
        """
        batch: list[Any] = []
        size = self.largest_array
        while array := jobs[len(batch) : len(batch) + size]:
            # Slurm applies the cap of --jobs to each array by itself.
            if batch and len(batch) + len(array) > (self.cluster.jobs or math.inf):
                break
            try:
                batch += self._submit_array(array)
            except _SubmitLimit:
                size = len(array) // 2
                if not size and not batch:
                    raise
        return batch

    def _submit_array(self, jobs: Sequence[Callable[[], T]]) -> list[Any]:
        executor = self._executor(max(longest_seconds(job, self.settings) for job in jobs))
        hidden = {key: os.environ.pop(key) for key in self.cluster.overriding(os.environ)}
        try:
            with redirect_stderr(io.StringIO()):  # submitit prints a refusal, then raises it.
                return list(executor.map_array(_on_node, jobs))
        except RuntimeError as error:
            for unsent in self.folder.glob("[0-9a-f]" * 32 + ".pkl"):
                unsent.unlink()
            reason = "; ".join(re.sub(r"(?m)^sbatch: \w+: ", "", str(error)).splitlines())
            kind = _SubmitLimit if _SUBMIT_LIMIT.search(reason) else SolverError
            raise kind(f"Slurm refused the jobs: {reason}") from None
        finally:
            os.environ.update(hidden)

    def _executor(self, seconds: float) -> Any:
        from submitit import SlurmExecutor

        minutes = math.ceil(min(seconds / 60, self.longest_minutes))
        memory_mb = self.settings.memory_limit // MIB + _HARNESS_MB
        options = self.cluster.sbatch_options(minutes, memory_mb)
        executor = SlurmExecutor(self.folder, max_num_timeout=0)
        executor.update_parameters(
            job_name=slurm_commands.job_name(),
            partition=self.cluster.partition,
            time=minutes,
            array_parallelism=self.cluster.jobs or self.largest_array,
            additional_parameters={name: value or True for name, value in options.items()},
            srun_args=["--nodes=1", "--ntasks=1"],  # One copy, however much the options reserve.
        )
        return executor


def _collect(waiting: dict[int, Any], watch: Watch) -> Iterator[tuple[int, Any]]:
    """Asks the queue and not the accounts, which many clusters do not keep."""
    start = next_look = time.monotonic()
    while waiting:
        queued = None
        if (now := time.monotonic()) >= next_look:
            queued = slurm_commands.queued()
            next_look = now + min(2 + (now - start) / 10, 60)
        for place, job in list(waiting.items()):
            if job.paths.result_pickle.exists() or (
                queued is not None and job.job_id not in queued
            ):
                del waiting[place]
                yield place, _result(job)
        watch(f"{len(waiting)} on the cluster")
        time.sleep(0.5 if waiting else 0)


def _result(job: Any) -> Any:
    for _ in range(_FILE_DELAY_S):
        if job.paths.result_pickle.exists():
            with suppress(RuntimeError):
                return job.result()
            break
        time.sleep(1)
    return SolverError(f"Slurm job {job.job_id} gave no result; see {job.paths.stderr}")


def _on_node(job: Callable[[], T]) -> T | InputError | SolverError:
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # submitit would carry on after `scancel`.
    with cleaning_up():
        return attempt(job)
