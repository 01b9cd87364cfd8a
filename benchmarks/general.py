"""icut beside MibS on general programs: `bench compare`, then `bench report --by class`.

Run: python benchmarks/general.py FOLDER --out results/general [more options of `bench compare`]

FOLDER has one folder of MPS and aux files for each class. A stopped run resumes.
"""

import argparse
import subprocess
import sys
from pathlib import Path

SOLVERS = ("icut", "mibs")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--time-limit", default="60")
    given, more = parser.parse_known_args()
    bench = [sys.executable, "-m", "bench"]
    command = [*bench, "compare", "--instances", given.folder]
    command += ["--solvers", ",".join(SOLVERS), "--baseline", SOLVERS[0], "--out", given.out]
    status = subprocess.run([*command, "--time-limit", given.time_limit, *more]).returncode
    if status == 2 or not (given.out / "runs.csv").exists():
        return status
    subprocess.run([*bench, "report", given.out, "--by", "class", "--tables", "by,paired"])
    return status


if __name__ == "__main__":
    raise SystemExit(main())
