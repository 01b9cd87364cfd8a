"""Loading a `Milp` into SCIP, which takes any coefficient of 1e-9 or less for zero.

No such coefficient is passed. A row is scaled until it has none, and a term too small for that is
replaced by its most favourable value. So the model is always a relaxation of the program.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, Expr, ExprCons, Model
from pyscipopt.scip import Term

from bench.common.errors import SolverError
from bench.mps_export.words import INFINITY
from bench.solvers.mip.milp import (
    Milp,
    max_activities,
    min_activity,
    opposite_rows,
    power_of_two,
    row_indices,
    row_maxima,
    with_entries,
)
from bench.solvers.settings import Deadline

SCIP_ZERO = 1e-9
"""SCIP's `numerics/epsilon`."""

SMALLEST_ENTRY, LARGEST_ENTRY = 1e-7, 1e4
"""A row with an entry outside this range is scaled, so that its extremes lie evenly about 1."""

_WIDEST_SPAN = SMALLEST_ENTRY**-2
"""No scaling keeps an entry that is so many times smaller than the largest of its row."""

_FARTHEST_VALUE = 1e9
"""Stands for an infinite bound in such a term, which is hardly above its row's rounding error."""


def scip_model(milp: Milp) -> tuple[Any, list[Any]]:
    """The model and its variables. Redundant rows are left out, and opposite ones are joined."""
    model = Model()
    model.hideOutput()
    # SCIP 10's presolver calls some feasible programs infeasible: where it aggregates integers
    # along an equation with fractional coefficients, and others if told not to aggregate.
    model.setPresolve(SCIP_PARAMSETTING.OFF)
    model.setParams(
        {"misc/usesymmetry": 0, "misc/scaleobj": False, "timing/statistictiming": False}
    )
    small_costs = np.where(np.abs(milp.cost) <= SCIP_ZERO, milp.cost, 0.0)
    if small_costs.any():
        if (offset := min_activity(small_costs, milp.lower, milp.upper)) == -np.inf:
            raise SolverError("an unbounded column has a cost that SCIP would take for zero")
        model.addObjoffset(offset)
    lower, upper = np.maximum(milp.lower, -INFINITY), np.minimum(milp.upper, INFINITY)
    kinds = np.where(milp.integer, np.where((lower == 0) & (upper == 1), "B", "I"), "C")
    costs = (milp.cost - small_costs).tolist()
    columns = zip(kinds.tolist(), lower.tolist(), upper.tolist(), costs, strict=True)
    variables = [model.addVar("", *column) for column in columns]

    binding = max_activities(milp.matrix, milp.lower, milp.upper) > milp.rhs
    rows = with_rows_for_scip(milp.restricted_to(binding))
    matrix, sides = rows.matrix, rows.rhs.tolist()
    opposite = opposite_rows(matrix)
    joined, starts = set(opposite.values()), matrix.indptr.tolist()
    terms = [Term(variable) for variable in variables]
    row_terms, values = [terms[j] for j in matrix.indices.tolist()], matrix.data.tolist()
    for i, side in enumerate(sides):
        if i not in joined:
            span = slice(starts[i], starts[i + 1])
            row = Expr(dict(zip(row_terms[span], values[span], strict=True)))
            model.addCons(ExprCons(row, -sides[opposite[i]] if i in opposite else None, side))
    return model, variables


def with_rows_for_scip(milp: Milp) -> Milp:
    """A relaxation in which no entry is under `SMALLEST_ENTRY`. Mostly it is only scaled."""
    matrix, rhs, sizes = milp.matrix, milp.rhs, np.abs(milp.matrix.data)
    if sizes.min(initial=1) >= SMALLEST_ENTRY and sizes.max(initial=1) <= LARGEST_ENTRY:
        return milp
    largest = row_maxima(matrix, sizes, 1.0)
    negligible = sizes * _WIDEST_SPAN < largest[row_indices(matrix)]
    if negligible.any():
        lower = np.where(np.isinf(milp.lower), -_FARTHEST_VALUE, milp.lower)
        upper = np.where(np.isinf(milp.upper), _FARTHEST_VALUE, milp.upper)
        rhs = rhs + max_activities(with_entries(matrix, -matrix.data * negligible), lower, upper)
        matrix = with_entries(matrix, matrix.data * ~negligible)
        matrix.eliminate_zeros()
    smallest = -row_maxima(matrix, -np.abs(matrix.data), -1.0)
    extreme = (largest > LARGEST_ENTRY) | (smallest < SMALLEST_ENTRY)
    divisors = np.where(extreme, power_of_two(np.sqrt(largest * smallest)), 1.0)
    matrix = with_entries(matrix, matrix.data / divisors[row_indices(matrix)])
    return replace(milp, matrix=matrix, rhs=rhs / divisors)


def use_safe_settings(model: Any) -> None:
    """Turns off what SCIP derives in floating point, and has its LP solver take more care."""
    model.setSeparating(SCIP_PARAMSETTING.OFF)
    model.setParams({"conflict/enable": False, "lp/scaling": 2, "lp/presolving": False})
    model.setParams({"lp/fastmip": 0, "lp/minmarkowitz": 0.9})


def optimize(model: Any, deadline: Deadline) -> str:
    """SCIP's status. A time limit is left to the caller, which may want the bound."""
    model.setParam("limits/time", min(deadline.remaining, INFINITY))
    try:
        model.optimize()
    except Exception as error:  # PySCIPOpt raises nothing more specific.
        if isinstance(error, MemoryError):
            raise
        raise SolverError(str(error)) from error
    status = str(model.getStatus())
    if status == "memlimit":
        raise MemoryError
    return status
