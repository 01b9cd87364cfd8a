"""The grid of a user's instance files, folders and archives."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from bench.common.archives import archive_stem
from bench.common.errors import InputError, noting
from bench.common.files import is_file, read_text
from bench.common.notices import notify
from bench.harness.grids.case import Case
from bench.harness.grids.named import EVERY_SOLVER, GENERAL_PURPOSE, Grid
from bench.harness.grids.unpacking import by_archive
from bench.mmclbp.instance_json import MAX_BYTES
from bench.mmclbp.source import Source
from bench.mps_export.model_files import ModelFiles, aux_stem, has_aux_ending, is_model, model_stem
from bench.mps_export.pairing import Models, aux_beside, aux_files_of, is_aux_file

_COMPANION = re.compile(r"\.(csv|res\.json|sto|tim)(\.gz)?$", re.IGNORECASE)
_INSTANCE_KEY = re.compile(r'"(coverage|opening_costs|blocking_costs)"')


@dataclass(frozen=True)
class _Found:
    """A file, with the argument that led to it. `root` is the folder of an unpacked archive."""

    file: Path
    argument: Path
    root: Path | None

    @property
    def place(self) -> Path:
        """Its absolute path, which leads through any archive."""
        if self.root is None:
            return Path(os.path.realpath(self.file.parent), self.file.name)
        return self.argument.resolve() / self.file.relative_to(self.root)

    @property
    def real(self) -> Path:
        """Its path with no link, and with an archive as the folder that it would be unpacked to."""
        if self.root is None:
            return Path(os.path.realpath(self.file))
        name = archive_stem(self.argument) or self.argument.name
        return self.argument.resolve().with_name(name) / self.file.relative_to(self.root)


def grid_of_files(paths: Sequence[Path], unpacked: Mapping[Path, Path] | None = None) -> Grid:
    """As `readable_files`, but one file that is no instance is an error."""
    grid = readable_files(paths, unpacked or {})
    for reason in grid.unread:
        raise InputError(reason)
    return grid


def readable_files(paths: Sequence[Path], unpacked: Mapping[Path, Path]) -> Grid:
    """The instances, of which there must be one, and why each other file gives none.

    Cases are named by their stems, which may repeat until `named_for` has told them apart.
    `unpacked` has the folder of each archive among `paths`.
    """
    found = [
        _Found(file, path, unpacked.get(path))
        for path in paths
        for file in _files(unpacked.get(path, path))
    ]
    unread: list[str] = []
    origins = {each.place: (each, origin) for each, origin in _origins(found, unread)}
    unread = [by_archive(reason, unpacked) for reason in dict.fromkeys(unread)]
    if not origins:
        raise InputError(unread[0] if unread else _nothing_in(paths[0]))
    cases = tuple(
        Case(instance_stem(each.file), origin, paths=(place,))
        for place, (each, origin) in origins.items()
    )
    real_files = {each.real for each, _ in origins.values()}
    common = Path(os.path.commonpath([file.parent for file in real_files]))
    name = cases[0].name if len(real_files) == 1 else common.name or "instances"
    return Grid(name, cases, default_solvers(cases), unread=tuple(unread), archives=unpacked)


def default_solvers(cases: Iterable[Case]) -> tuple[str, ...]:
    tailored_apply = all(isinstance(case.origin, Source) for case in cases)
    return EVERY_SOLVER if tailored_apply else GENERAL_PURPOSE


def _nothing_in(path: Path) -> str:
    if is_file(path) and archive_stem(path) == path.name:
        return f"{path}: not an instance; name the model that it belongs to"
    return f"{path}: holds no .mps, .lp or instance .json file"


def _files(path: Path) -> list[Path]:
    if os.path.isdir(path):  # noqa: PTH112
        if files := list(_below(path)):
            return files
        raise InputError(f"{path}: holds no .mps, .lp or instance .json file")
    if not os.path.exists(path):  # noqa: PTH110
        raise InputError(f"{path}: no such file{'' if is_model(path) else ' or folder'}")
    return [] if _COMPANION.search(path.name) else [path]  # `models/*` brings these too.


def _below(folder: Path) -> Iterator[Path]:
    """Hidden files are an editor's or a Mac's, and a result folder holds only copies."""
    for path in sorted(folder.glob("[!.]*")):
        if not path.is_dir():
            yield from [path] if is_instance_file(path) or is_aux_file(path) else []
        elif not path.is_symlink() and not (path / "manifest.json").exists():
            yield from _below(path)


def _origins(
    found: Sequence[_Found], unread: list[str]
) -> Iterator[tuple[_Found, Source | ModelFiles]]:
    """Each instance with the file that names it: its aux file, if that is not beside its model."""
    apart = _aux_files_apart(found, unread)
    paired = {os.path.realpath(model) for model in apart.values()}
    models = {each.file.with_name(model_stem(each.file)) for each in found if is_model(each.file)}
    for each in found:
        file = each.file
        with noting(unread):
            if is_file(file) and not os.access(file, os.R_OK):
                raise InputError(f"{file}: cannot be read (Permission denied)")
            if file in apart:
                yield each, ModelFiles(apart[file], file)
            elif is_model(file):
                if aux_beside(file) or os.path.realpath(file) not in paired:
                    yield from _with_own_aux_files(each)
            elif not has_aux_ending(file) and not _is_side_file(each, models):
                yield each, Source(file=file)


def _with_own_aux_files(model: _Found) -> Iterator[tuple[_Found, ModelFiles]]:
    if not is_file(model.file):
        raise InputError(f"{model.file}: no such file")
    for aux in aux_files_of(model.file):
        is_beside = aux.parent == model.file.parent and aux_stem(aux) == model_stem(model.file)
        named_by = model if is_beside else _Found(aux, model.argument, model.root)
        yield named_by, ModelFiles(model.file, aux)


def _aux_files_apart(found: Sequence[_Found], unread: list[str]) -> dict[Path, Path]:
    """The model of each aux file that has none beside it."""
    known = [each.file for each in found if is_model(each.file)]
    models = {root: Models(known, root) for root in {each.root for each in found}}
    apart, alone = {}, []
    for each in found:
        if is_aux_file(aux := each.file):
            with noting(unread):
                if (model := models[each.root].of(aux)) is None:
                    alone.append(each)
                elif (model.parent, model_stem(model)) != (aux.parent, aux_stem(aux)):
                    apart[aux] = model
    if alone:
        others = f" and {len(alone) - 1:,} more" if alone[1:] else ""
        notify(f"No model was found for the aux file {alone[0].place}{others}.")
    return apart


def _is_side_file(found: _Found, models: set[Path]) -> bool:
    """Whether it is JSON of another kind, such as a generator's settings, and was not asked for."""
    file = found.file
    if file == found.argument and file.with_name(instance_stem(file)) not in models:
        return False
    text = read_text(file, MAX_BYTES)
    if _INSTANCE_KEY.search(text) or not text.rstrip().endswith(("}", "]")):
        return False
    notify(f"{found.place} is not an instance, so it is left out.")
    return True


def is_instance_file(path: Path) -> bool:
    """Whether the name is that of a model or of an instance JSON file."""
    is_json = path.name.lower().endswith((".json", ".json.gz"))
    return is_model(path) or (is_json and not _COMPANION.search(path.name))


def instance_stem(file: Path) -> str:
    """The name without its ending. Bytes that are not UTF-8 could not stand in a manifest."""
    if is_model(file) or has_aux_ending(file):
        stem = model_stem(file) if is_model(file) else aux_stem(file)
    else:
        stem = Source(file=file).name
    return os.fsencode(stem).decode(errors="replace")
