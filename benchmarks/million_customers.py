"""Loads a million customers from CSV and solves, in a fresh process whose memory is measured.

python benchmarks/million_customers.py [--customers N] [--sites M] [--budget B]
"""

import argparse
import multiprocessing
import resource
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from bench import api


def write_places(path: Path, count: int, seed: int, weighted: bool) -> None:
    """Spread evenly over about 30 km by 30 km, the side of the paper's square."""
    random = np.random.default_rng(seed)
    columns = {
        "id": np.arange(1, count + 1),
        "latitude": 36.6 + 0.27 * random.random(count),
        "longitude": -76.2 + 0.337 * random.random(count),
    }
    if weighted:
        columns["weight"] = random.integers(1, 6, count)
    rows = np.column_stack(list(columns.values()))
    np.savetxt(path, rows, "%.9g", ",", header=",".join(columns), comments="")


def measure(source: api.Source) -> str:
    started = time.perf_counter()
    instance = api.load(source).instance
    loaded = time.perf_counter()
    answer = api.solve(instance)
    solved = time.perf_counter()
    usage = resource.getrusage(resource.RUSAGE_SELF)
    peak_mb = usage.ru_maxrss / 2**10
    return (
        f"{api.describe(answer)}\n\nload {loaded - started:.2f} s, D0 and solve"
        f" {solved - loaded:.2f} s, CPU {usage.ru_utime + usage.ru_stime:.2f} s,"
        f" peak {peak_mb:.0f} MB"
    )


def in_fresh_process(function: Callable[..., Any], *arguments: object) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--customers", type=int, default=1_000_000)
    parser.add_argument("--sites", type=int, default=40)
    parser.add_argument("--budget", type=float, default=10)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        sites, customers = Path(folder, "sites.csv"), Path(folder, "customers.csv")
        write_places(sites, options.sites, seed=0, weighted=False)
        # Not here, because a child inherits its parent's record of peak memory.
        in_fresh_process(write_places, customers, options.customers, 1, True)
        source = api.Source(sites=sites, customers=customers, budget=options.budget)
        print(in_fresh_process(measure, source))


if __name__ == "__main__":
    main()
