"""The grid of a user's instance files and folders."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from bench.errors import InputError
from bench.harness.case import Case
from bench.harness.grids import EVERY_SOLVER, GENERAL_PURPOSE, Grid
from bench.mmclbp.source import Source
from bench.mps_export.model_files import is_model, locate, model_stem


def grid_of_files(paths: Sequence[Path]) -> Grid:
    found = {file.resolve(): file for path in paths for file in _instance_files(path)}
    cases = [_case(file) for file in found.values()]
    counts = Counter(case.name for case in cases)
    common = os.path.commonpath([file.parent for file in found])
    cases = [
        case if counts[case.name] == 1 else replace(case, name=str(file.relative_to(common)))
        for case, file in zip(cases, found, strict=True)
    ]
    name = cases[0].name if len(cases) == 1 else Path(common).name or "instances"
    return Grid(name, tuple(cases), default_solvers(cases))


def default_solvers(cases: Iterable[Case]) -> tuple[str, ...]:
    tailored_apply = all(isinstance(case.origin, Source) for case in cases)
    return EVERY_SOLVER if tailored_apply else GENERAL_PURPOSE


def _instance_files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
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
    name = path.name.lower().removesuffix(".gz")
    return name.endswith(".json") and not name.endswith(".res.json")


def _case(file: Path) -> Case:
    if is_model(file):
        return Case(model_stem(file), locate(file))
    if not file.exists():
        raise InputError(f"{file}: no such file or folder")
    source = Source(file=file)
    return Case(source.name, source)
