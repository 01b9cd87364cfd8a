import os
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.shared import ROOT

SOURCES = ROOT / "native" / "hitting_set"
DRIVER = Path(__file__).with_name("hitting_set_driver.cpp")


def test_the_solver_runs_clean_under_the_sanitizers(tmp_path):
    """Every width, with threads, time limits and a full pool. It takes the portable code, which
    the other tests never reach on a processor with AVX2."""
    compiler = shutil.which(os.environ.get("CXX", "c++"))
    if compiler is None:
        pytest.skip("there is no C++ compiler")
    flags = ["-std=c++17", "-pthread", "-DBENCH_PORTABLE_ONLY"]
    flags += ["-fsanitize=address,undefined", "-fno-sanitize-recover=all", f"-I{SOURCES}"]
    # As one file, the templates that the sources have in common are compiled once.
    for source in ("solve.cpp", "best_reply.cpp"):
        flags += ["-include", SOURCES / source]
    subprocess.run([compiler, *flags, DRIVER, "-o", tmp_path / "driver"], check=True)

    run = subprocess.run([tmp_path / "driver"], capture_output=True, text=True, timeout=600)
    assert (run.returncode, run.stdout, run.stderr) == (0, "", "")
