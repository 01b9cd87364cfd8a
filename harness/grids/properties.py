"""The properties of an instance that `bench info` shows: sizes, integrality and structure."""

from typing import TYPE_CHECKING

import numpy as np

from bench.harness.store.manifest import InstanceEntry
from bench.mmclbp.instance import Instance
from bench.mps_export.program import BilevelProgram

if TYPE_CHECKING:
    from numpy.typing import NDArray

Properties = dict[str, bool | int | str]
Value = bool | int | float | str | None

CLASS = "class"

STORED: dict[str, type] = {
    CLASS: str,
    "leader_columns": int,
    "follower_columns": int,
    "linking_columns": int,
    "rows": int,
    "leader_rows": int,
    "follower_rows": int,
    "coupling_rows": int,
    "leader_type": str,
    "follower_type": str,
    "linking_type": str,
    "leader_integers": int,
    "follower_integers": int,
    "zero_sum": bool,
    "interdiction": bool,
}
"""The keys of `InstanceEntry.properties`, and the type of each."""

PARAMETERS: dict[str, type] = {"m": int, "n": int, "seed": int, "budget": float, "beta": float}
"""The fields of an `InstanceEntry` that only an MMCLBP has."""

PROPERTIES: dict[str, type] = {"instance": str, **STORED, **PARAMETERS}

COLUMN_TYPES = ("binary", "integer", "mixed", "continuous", "none")


def value_of(name: str, entry: InstanceEntry, property: str) -> Value:
    """A property of the instance `name`, or None if it has none or none was stored."""
    if property == "instance":
        return name
    return getattr(entry, property) if property in PARAMETERS else entry.properties.get(property)


def program_properties(program: BilevelProgram) -> Properties:
    """All of `STORED` but the class. They do not depend on names, or on the form of the rows."""
    from bench.harness.grids import structure

    binary, integer = structure.binary_columns(program), program.integer
    leader, follower = program.leader_columns, program.follower_columns
    linking, rows = program.linking_columns, len(program.row_names)
    return {
        "leader_columns": len(leader),
        "follower_columns": len(follower),
        "linking_columns": len(linking),
        "rows": rows,
        "leader_rows": rows - len(program.follower_rows),
        "follower_rows": len(program.follower_rows),
        "coupling_rows": structure.count_coupling_rows(program),
        "leader_type": _column_type(integer[leader], binary[leader]),
        "follower_type": _column_type(integer[follower], binary[follower]),
        "linking_type": _column_type(integer[linking], binary[linking]),
        "leader_integers": int(integer[leader].sum()),
        "follower_integers": int(integer[follower].sum()),
        "zero_sum": structure.is_zero_sum(program),
        "interdiction": structure.is_interdiction(program),
    }


def _column_type(integer: "NDArray[np.bool_]", binary: "NDArray[np.bool_]") -> str:
    if not len(integer):
        return "none"
    if integer.all():
        return "binary" if binary.all() else "integer"
    return "mixed" if integer.any() else "continuous"


def mmclbp_properties(instance: Instance) -> Properties:
    """Those of the instance's high-point relaxation, which is not built."""
    m, n = instance.num_sites, instance.num_customers
    follower_rows = len(instance.coverage.sites) + n + 1 + m
    return size_properties(m, n) | {
        "rows": follower_rows + 1,
        "follower_rows": follower_rows,
        "coupling_rows": int(instance.weights.any()),
    }


def size_properties(m: int, n: int) -> Properties:
    """Those that every MMCLBP with m sites and n customers has."""
    return {
        "leader_columns": m,
        "follower_columns": m + n,
        "linking_columns": m,
        "leader_rows": 1,
        "leader_type": "binary",
        "follower_type": "mixed",
        "linking_type": "binary",
        "leader_integers": m,
        "follower_integers": m,
        "zero_sum": False,
        "interdiction": True,
    }
