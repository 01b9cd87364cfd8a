"""Which library a model is of. A library is imported only once a model of it is met."""

import sys
from typing import Any

from bench.common.errors import InputError
from bench.mps_export.libraries.interface import LibraryModel


def open_model(model: Any, follower_objective: Any) -> LibraryModel:
    """`follower_objective` tells a Pyomo model's two objectives apart."""
    if _is(model, "gurobipy", "Model"):
        from bench.mps_export.libraries.gurobi import GurobiModel

        return GurobiModel(model)
    if _is(model, "pyomo.core.base.block", "BlockData"):
        from bench.mps_export.libraries.pyomo import PyomoModel

        return PyomoModel(model, follower_objective)
    if _is(model, "pulp", "LpProblem"):
        from bench.mps_export.libraries.pulp import PulpModel

        return PulpModel(model)
    if _is(model, "pyscipopt", "Model"):
        from bench.mps_export.libraries.scip import ScipModel

        return ScipModel(model)
    raise InputError(
        "model must be a Model of gurobipy or PySCIPOpt, a ConcreteModel of Pyomo or an LpProblem "
        f"of PuLP, not a {type(model).__module__}.{type(model).__name__}. "
        "read_program reads an MPS or LP file"
    )


def _is(model: Any, module: str, name: str) -> bool:
    return isinstance(model, getattr(sys.modules.get(module), name, ()))
