"""What the harness itself costs: its help, its share of a run, and a report over 100,000 runs.

python benchmarks/harness.py
"""

import resource
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from bench.harness.judging.stored import read_results
from bench.harness.report.rendering import Format
from bench.harness.store.results import Results
from bench.harness.store.store import Store

RUNS = 100_000


def seconds(*arguments: object) -> float:
    start = time.perf_counter()
    command = [sys.executable, "-m", "bench", *map(str, arguments)]
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def cpu_seconds(*arguments: object) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds(*arguments)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def overhead(solver: str, folder: Path) -> float:
    """All the wall time of the command that is not `solve_s`, for each run."""
    whole = seconds(
        "compare", "--grid", "small", "--solvers", solver, "--repeat", 5, "--out", folder
    )
    records = read_results(folder).records
    return (whole - sum(record.solve_s or 0 for record in records)) / len(records)


def multiply(folder: Path, copy: Path) -> None:
    """Stores the runs of `folder` over and over, each time under other names."""
    results = read_results(folder)
    copies = range(RUNS // len(results.records) + 1)
    entries = results.manifest.instances
    instances = {f"{name}-{k}": entry for k in copies for name, entry in entries.items()}
    copy.mkdir()
    records = [replace(r, instance=f"{r.instance}-{k}") for k in copies for r in results.records]
    Store(Results(copy, replace(results.manifest, instances=instances), records)).close()


def main() -> None:
    print(f"bench --help: {statistics.median(seconds('--help') for _ in range(9)):.2f} s")
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for solver in ("hitting-set", "od-bbc", "generic"):
            print(f"harness time a run of {solver}: {overhead(solver, folder / solver):.3f} s")
        seconds(
            "compare", "--grid", "small", "--solvers", "od-bbc,generic", "--out", folder / "few"
        )
        multiply(folder / "few", folder / "many")
        for format in Format:
            taken = cpu_seconds("report", folder / "many", "--format", format)
            print(f"report over {RUNS:,} runs as {format}: {taken:.1f} s of CPU time")
        taken = cpu_seconds("report", folder / "many", "--by", "class", "--plots", folder / "plots")
        print(f"report over {RUNS:,} runs by class, with plots: {taken:.1f} s of CPU time")


if __name__ == "__main__":
    main()
