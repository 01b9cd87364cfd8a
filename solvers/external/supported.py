"""The two programs that need no description from the user."""

import re

from bench.common.errors import SolverError
from bench.mps_export.model_files import Dialect
from bench.solvers.external.external import External
from bench.solvers.external.layout import Layout
from bench.solvers.logs import hcpp, mibs


def _mibs_version(text: str) -> str:
    if version := mibs.version(text):
        return version
    raise SolverError("the program does not greet as MibS does")


def _hcpp_version(text: str) -> str:
    """Check the licence. HC++ prints no version, so only its digest identifies a build."""
    if refusal := re.search(r"^License (is invalid|for .* has expired).*", text, re.MULTILINE):
        raise SolverError(refusal[0])
    return ""


MIBS = External(
    name="mibs",
    search="mibs",
    summary="MibS, general-purpose",
    arguments=(
        *("-Alps_instance", "{mps}"),
        *("-MibS_auxiliaryInfoFile", "{aux}"),
        *("-Alps_timeLimit", "{time_limit}"),
        *(mibs.GAP_OPTION, "0", "-Blis_optimalAbsGap", "0"),
    ),
    early_stop_s=mibs.EARLY_STOP_S,
    dialect=Dialect.NAME,
    also_reads=tuple(Dialect),
    reads_interdiction=True,
    read_log=mibs.read_log,
    read_progress=mibs.read_progress,
    precision=mibs.PRECISION,
    tolerance=mibs.TOLERANCE,
    layout=Layout("bin/mibs", ("lib", "lib64")),
    variable="BENCH_MIBS",
    image="bench/mibs:latest",
    on_path="mibs",
    how_to_get="run `bench images build mibs`, or set BENCH_MIBS to a release of it",
    parse_version=_mibs_version,
)

HCPP = External(
    name="hcpp",
    search="hcpp",
    summary="HC++ (intersection cuts), general-purpose",
    arguments=(
        *("-mpsfile", "{mps}", "-auxfile", "{aux}", "-setting", "99"),
        *("-time_limit", "{whole_seconds}", "-num_threads", "1", "-randomseed", "-1"),
        *("-print_sol", "1", "-available_memory", "{memory_mb}", "-nodefile", "{scratch}"),
    ),
    dialect=Dialect.INDEX,
    read_log=hcpp.read_log,
    read_progress=hcpp.read_progress,
    precision=hcpp.PRECISION,
    tolerance=hcpp.TOLERANCE,
    layout=Layout("bilevel", (".",), licence="bilevel.license"),
    variable="BENCH_HCPP",
    image="bench/hcpp:latest",
    how_to_get="ask its authors, then `bench images build hcpp --from PATH` or set BENCH_HCPP",
    parse_version=_hcpp_version,
    mask=hcpp.mask_licensee,
)

SUPPORTED = {solver.name: solver for solver in (MIBS, HCPP)}
