"""A user's own grid, from a TOML file."""

from collections.abc import Iterator
from dataclasses import fields
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

import msgspec

from bench.common.errors import InputError
from bench.common.files import convert, expand_home, read_toml
from bench.common.units import parse_seconds
from bench.harness.grids.case import Case
from bench.harness.grids.instance_files import default_solvers
from bench.harness.grids.named import DEFAULT_TIME_LIMIT, GRIDS, Grid
from bench.mmclbp.generator import check_size
from bench.mmclbp.source import Source
from bench.mps_export.model_files import is_model, model_stem
from bench.mps_export.pairing import files_of

MAX_CASES = 100_000
_KEYS = ("name", "aux", *(field.name for field in fields(Source)))


class _File(msgspec.Struct, forbid_unknown_fields=True):
    instances: list[dict[str, Any]]
    solvers: list[str] = []
    baseline: str = ""
    time_limit: str | float = DEFAULT_TIME_LIMIT


def find_grid(name: str) -> Grid:
    if name in GRIDS:
        return GRIDS[name]
    if name.lower().endswith(".toml") or Path(name).is_file():
        return read_grid(Path(name))
    raise InputError(f"unknown grid {name!r}; choose from {', '.join(GRIDS)}, or a .toml file")


def read_grid(path: Path) -> Grid:
    file = convert(read_toml(path), _File, path)
    cases: dict[str, Case] = {}
    for number, table in enumerate(file.instances, 1):
        try:
            for case in _cases(table, path.parent, MAX_CASES - len(cases)):
                if case.name in cases:
                    raise InputError(f"the name {case.name!r} is taken; give it another `name`")
                cases[case.name] = case
        except InputError as error:
            raise InputError(f"{path}, instance {number}: {error}") from None
    if not cases:
        raise InputError(f"{path}: the grid has no instances")
    time_limit = parse_seconds(str(file.time_limit), f"{path}: time_limit")
    solvers = tuple(file.solvers) or default_solvers(cases.values())
    return Grid(
        path.stem, (*cases.values(),), solvers, time_limit, file.baseline, bool(file.solvers)
    )


def _cases(table: dict[str, Any], folder: Path, room: int) -> Iterator[Case]:
    """A key may hold a list, and every combination is an instance."""
    for alias, key in (("seeds", "seed"), ("column", "columns")):
        if key not in table:
            table = {key if name == alias else name: value for name, value in table.items()}
    if isinstance(names := table.get("columns"), str | list):
        texts = [names] if isinstance(names, str) else names
        if all(isinstance(text, str) for text in texts):  # Texts ROLE=NAME belong together.
            table = table | {"columns": [texts]}
    for key in table.keys() - _KEYS:
        raise InputError(f"unknown key {key!r}; choose from {', '.join(_KEYS)}")
    choices = [value if isinstance(value, list) else [value] for value in table.values()]
    count = prod(map(len, choices))
    if not 0 < count <= room:
        raise InputError(f"a grid takes no empty list, and at most {MAX_CASES:,} instances")
    for combination in product(*choices):
        settings = dict(zip(table, combination, strict=True))
        name, aux = str(settings.pop("name", "")), settings.pop("aux", None)
        case = _case(settings, aux and folder / str(aux), folder)
        if name:
            case = Case(name if count == 1 else f"{name}-{case.name}", case.origin)
        yield case


def _case(settings: dict[str, Any], aux: Path | None, folder: Path) -> Case:
    try:
        source = msgspec.convert(settings, Source, strict=False, dec_hook=_path).relative_to(folder)
    except msgspec.ValidationError as error:
        raise InputError(str(error).replace("`$.", "`")) from None
    if source.file is not None and is_model(source.file):
        if source.given != ["file"]:
            raise InputError("a bilevel model takes no key but `aux` and `name`")
        return Case(model_stem(source.file), files_of(source.file, aux))
    if aux is not None:
        raise InputError("`aux` goes with a `file` that is a bilevel model")
    if source.m is not None and source.n is not None:
        check_size(source.m, source.n, source.seed or 0)
    return Case(source.name, source)


def _path(kind: type, value: object) -> Path:
    if not isinstance(value, str) or "\0" in value:
        raise TypeError("Expected a path")
    return expand_home(value)
