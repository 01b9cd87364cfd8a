"""How the time and memory of hitting-set grow with the number of customers.

python benchmarks/growth.py [--m 35] [--n 300000 1000000 3000000]
"""

import argparse
import json
import os
import subprocess
import sys
import time

from tabulate import tabulate


def measure(m: int, n: int) -> list[object]:
    command = [sys.executable, "-m", "bench", "solve", "--m", str(m), "--n", str(n), "--json"]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        answer = json.load(process.stdout)
        _, _, usage = os.wait4(process.pid, 0)
    whole_s = time.perf_counter() - start
    return [n, answer["status"], answer["solve_s"], whole_s, usage.ru_maxrss // 1024]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--m", type=int, default=35)
    parser.add_argument("--n", type=int, nargs="+", default=[300_000, 1_000_000, 3_000_000])
    options = parser.parse_args()
    rows = [measure(options.m, n) for n in options.n]
    headers = ("n", "status", "solve_s", "whole command (s)", "peak (MiB)")
    print(tabulate(rows, headers, floatfmt=".3f", intfmt=","))


if __name__ == "__main__":
    main()
