"""The Python interface. The names in `__all__` are public; all else in `bench` is private."""

from bench.api.building import from_coverage, from_points
from bench.api.comparing import compare
from bench.api.comparison import Comparison, read_results
from bench.api.inspecting import info
from bench.api.merging import merge
from bench.api.models import from_model
from bench.api.programs import export, from_arrays, read_program, verify
from bench.api.solving import describe, solve, sweep
from bench.api.validating import validate
from bench.common.errors import InputError, Interrupted, SolverError
from bench.harness.judging.certificates import ProgramCheck
from bench.harness.solving.answer import Answer
from bench.harness.solving.map_plot import plot_map
from bench.harness.solving.program import ProgramAnswer
from bench.harness.solving.site_file import write_sites
from bench.harness.solving.sweep_plot import plot_sweep
from bench.mmclbp.generator import generate
from bench.mmclbp.instance import Instance
from bench.mmclbp.instance_json import read_instance, write_instance
from bench.mmclbp.loading import load
from bench.mmclbp.maps import Map
from bench.mmclbp.source import Source
from bench.mps_export.program import BilevelProgram

__all__ = [
    "Answer",
    "BilevelProgram",
    "Comparison",
    "InputError",
    "Instance",
    "Interrupted",
    "Map",
    "ProgramAnswer",
    "ProgramCheck",
    "SolverError",
    "Source",
    "compare",
    "describe",
    "export",
    "from_arrays",
    "from_coverage",
    "from_model",
    "from_points",
    "generate",
    "info",
    "load",
    "merge",
    "plot_map",
    "plot_sweep",
    "read_instance",
    "read_program",
    "read_results",
    "solve",
    "sweep",
    "validate",
    "verify",
    "write_instance",
    "write_sites",
]
