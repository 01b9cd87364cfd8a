"""Running jobs on a Slurm cluster that shares this machine's files and Python."""

import getpass
import io
import re
import shutil
import signal
import subprocess
import time
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stderr, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bench.errors import InputError, SolverError
from bench.files import MIB
from bench.harness.preparing import LEAST_ALLOWANCE_S
from bench.harness.running.executor import T, Watch, attempt
from bench.solvers.runtime.leftovers import clearing, owner
from bench.solvers.settings import Settings

_LONGEST_ARRAY = 1000  # Slurm's default MaxArraySize allows no more.
_HARNESS_MB = 1024
_FILE_DELAY_S = 5  # A shared file system shows a node's files late.


@dataclass(frozen=True)
class Cluster:
    """`options` go to sbatch. `jobs` caps how many run at once."""

    partition: str
    options: Mapping[str, str]
    jobs: int | None = None


def cluster_from(partition: str | None, options: Sequence[str], jobs: int | None) -> Cluster | None:
    """Each of `options` is KEY or KEY=VALUE."""
    if partition is None:
        if options:
            raise InputError("--slurm-option goes with --slurm PARTITION")
        return None
    for text in (partition, *options):
        if not re.fullmatch(r"-{0,2}[\w.,-]+(=[^\n\r]+)?", text):
            raise InputError(f"{text!r} is not a Slurm partition or option")
    pairs = [option.lstrip("-").partition("=") for option in options]
    return Cluster(partition, {key: value for key, _, value in pairs}, jobs)


@contextmanager
def on_cluster(cluster: Cluster, folder: Path, settings: Settings) -> Iterator["Slurm"]:
    """Cancels the jobs of a dead command on this folder first, and its own at the end."""
    try:
        import submitit
    except ImportError:
        raise SolverError("--slurm needs submitit: pip install 'bilevel-bench[slurm]'") from None
    if not all(map(shutil.which, ("sbatch", "srun", "squeue", "scancel"))):
        raise SolverError("--slurm needs Slurm's commands, and they are not on PATH")
    executor = submitit.SlurmExecutor(folder / "slurm", max_num_timeout=0)
    executor.update_parameters(
        job_name=_job_name(),
        partition=cluster.partition,
        # The run, its check, and loading the instance.
        time=int(2 * settings.kill_after + LEAST_ALLOWANCE_S) // 60 + 1,
        cpus_per_task=1,
        mem=f"{settings.memory_limit // MIB + _HARNESS_MB}M",
        array_parallelism=cluster.jobs or _LONGEST_ARRAY,
        additional_parameters={key: value or True for key, value in cluster.options.items()},
    )
    cancel_jobs()
    try:
        yield Slurm(executor)
    finally:
        cancel_jobs()


@dataclass(frozen=True)
class Slurm:
    executor: Any

    def run(
        self, jobs: Sequence[Callable[[], T]], watch: Watch
    ) -> Generator[tuple[int, T | InputError | SolverError]]:
        for first in range(0, len(jobs), _LONGEST_ARRAY):
            try:
                batch = jobs[first : first + _LONGEST_ARRAY]
                with redirect_stderr(io.StringIO()):  # submitit prints a refusal, then raises it.
                    submitted = self.executor.map_array(_on_node, batch)
            except RuntimeError as error:
                raise SolverError(f"Slurm refused the jobs: {_last_line(error)}") from None
            yield from _collect(dict(enumerate(submitted, first)), watch)


def _collect(waiting: dict[int, Any], watch: Watch) -> Iterator[tuple[int, Any]]:
    """Asks the queue and not the accounts, which many clusters do not keep."""
    start = next_look = time.monotonic()
    while waiting:
        queued = None
        if (now := time.monotonic()) >= next_look:
            queued = _queued()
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
    with clearing():
        return attempt(job)


def cancel_jobs() -> None:
    """Returns once they are gone, so that none can store a run behind our back."""
    _ask("scancel", f"--user={getpass.getuser()}", f"--name={_job_name()}")
    for _ in range(120):
        if not _queued():
            return
        time.sleep(0.5)


def _job_name() -> str:
    return f"bench-{owner()}"


def _queued() -> set[str] | None:
    """None while the controller does not answer."""
    listing = _ask(
        "squeue", "--me", f"--name={_job_name()}", "--noheader", "--array", "--format=%i"
    )
    return None if listing is None else set(listing.split())


def _ask(*command: str) -> str | None:
    answer = subprocess.run(command, capture_output=True, text=True)
    return answer.stdout if answer.returncode == 0 else None


def _last_line(error: Exception) -> str:
    return (str(error).strip().splitlines() or [""])[-1]
