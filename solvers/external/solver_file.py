"""The TOML file in which a user defines solvers."""

from pathlib import Path
from typing import Any

import msgspec

from bench.common.files import convert, read_toml
from bench.solvers.definition import anchored
from bench.solvers.users import Draft, UsersSolver, make_solvers


class _File(msgspec.Struct, forbid_unknown_fields=True):
    solvers: dict[str, dict[str, Any]]


def drafts_in(path: Path) -> list[Draft]:
    drafts = []
    for name, table in convert(read_toml(path), _File, path).solvers.items():
        where = f"{path}, solver {name!r}"
        table = anchored(table, path.absolute().parent, where)
        drafts.append(Draft(name, table, where, f"from {path.name}"))
    return drafts


def read_solvers(path: Path) -> list[UsersSolver]:
    """The solvers of a file that refers to no other."""
    return list(make_solvers(drafts_in(path)).values())
