"""The four general-purpose solvers, as functions of a program and settings."""

from functools import partial

import pytest

from bench.solvers.generic import solver as generic
from bench.solvers.icut import solver as icut
from bench.solvers.icut.families import HYPERCUBE_SETTING
from bench.solvers.kkt import solver as kkt

SOLVERS = {
    "icut": icut.solve_program,
    "icut-hc": partial(icut.solve_program, families=HYPERCUBE_SETTING),
    "kkt": kkt.solve_program,
    "generic": generic.solve_program,
}
EACH_SOLVER = pytest.mark.parametrize("name", SOLVERS)
FOR_INTEGER_FOLLOWERS = ("icut", "icut-hc", "generic")
