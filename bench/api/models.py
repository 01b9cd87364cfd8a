"""A bilevel program from the model of a modelling library."""

from typing import Any

from bench.api.programs import from_arrays
from bench.mps_export.program import BilevelProgram


def from_model(
    model: Any,
    *,
    follower_columns: Any,
    follower_rows: Any,
    follower_objective: Any,
    follower_maximizes: bool | None = None,
) -> BilevelProgram:
    """The program of a linear gurobipy, Pyomo, PuLP or PySCIPOpt model.

    The model has the variables and constraints of both levels, and the leader's objective. The
    follower's are given as the library's own objects or by name, singly or in any collections, and
    `follower_objective` is a linear expression or a variable. By default the follower minimises
    it, unless it is a Pyomo `Objective`, which has its own sense.
    """
    from bench.mps_export.libraries.catalog import open_model
    from bench.mps_export.libraries.splitting import split

    opened = open_model(model, follower_objective)
    parts = split(opened, follower_columns, follower_rows, follower_objective, follower_maximizes)
    return from_arrays(**parts)
