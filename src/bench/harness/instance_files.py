"""The grid of a user's instance files and folders."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from bench.errors import InputError
from bench.harness.case import Case
from bench.harness.grids import EVERY_SOLVER, GENERAL_PURPOSE, Grid
from bench.mmclbp.source import Source
from bench.mps_export.model_files import is_model, locate, model_stem

_COMPANION = re.compile(r"\.(aux|txt|csv|res\.json)(\.gz)?$", re.IGNORECASE)


def grid_of_files(paths: Sequence[Path]) -> Grid:
    found = {file.resolve(): file for path in paths for file in _instance_files(path)}
    if not found:
        raise InputError(f"{paths[0]}: not an instance; name the model that it belongs to")
    cases: dict[str, Case] = {}
    for file in found.values():
        # The first keeps the plain name, so that adding a namesake renames no stored runs.
        case = _case(file)
        case = replace(case, name=str(file)) if case.name in cases else case
        cases[case.name] = case
    common = Path(os.path.commonpath([file.parent for file in found]))
    name = next(iter(cases)) if len(cases) == 1 else common.name or "instances"
    return Grid(name, tuple(cases.values()), default_solvers(cases.values()))


def default_solvers(cases: Iterable[Case]) -> tuple[str, ...]:
    tailored_apply = all(isinstance(case.origin, Source) for case in cases)
    return EVERY_SOLVER if tailored_apply else GENERAL_PURPOSE


def _instance_files(path: Path) -> list[Path]:
    if not path.is_dir():
        # `models/*` brings the files that go with the models, too.
        return [] if path.is_file() and _COMPANION.search(path.name) else [path]
    if instances := list(_below(path)):
        return instances
    raise InputError(f"{path}: holds no .mps, .lp or instance .json file")


def _below(folder: Path) -> Iterator[Path]:
    """Hidden files are an editor's or a Mac's, and a result folder holds only copies."""
    for path in sorted(folder.glob("[!.]*")):
        if not path.is_dir():
            yield from [path] if is_model(path) or _is_instance_json(path) else []
        elif not path.is_symlink() and not (path / "manifest.json").exists():
            yield from _below(path)


def _is_instance_json(path: Path) -> bool:
    is_json = path.name.lower().endswith((".json", ".json.gz"))
    return is_json and not _COMPANION.search(path.name)


def _case(file: Path) -> Case:
    if is_model(file):
        return Case(model_stem(file), locate(file))
    if not file.exists():
        raise InputError(f"{file}: no such file or folder")
    source = Source(file=file)
    return Case(source.name, source)
