"""Pairing models with aux files that lie apart from them."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice, takewhile
from pathlib import Path

from bench.common.errors import InputError
from bench.common.files import is_file, read_text
from bench.mps_export.limits import AUX_LIMIT
from bench.mps_export.model_files import (
    ModelFiles,
    aux_names,
    aux_stem,
    has_aux_ending,
    is_model,
    locate,
    model_stem,
)

_FIRST_KEYWORD = re.compile(r"\s*(#[^\n]*\n\s*)*(@[A-Z]+|[NM]\s+[0-9]+)\s", re.IGNORECASE)
_MODEL_LABEL = re.compile(r"^[ \t]*@(?:MPS|LP)\s+([^@\s][^\n]*)", re.IGNORECASE | re.MULTILINE)
_LEVELS_UP = 2
_MOST_NEIGHBOURS = 20_000


def files_of(model: Path, aux: Path | None = None) -> ModelFiles:
    """The model with the given aux file, the one beside it, or the only one near it."""
    if aux or not (is_file(model) and is_model(model)):
        return locate(model, aux)
    first, *others = aux_files_of(model)
    if others:
        raise InputError(f"{model}: both {first} and {others[0]} are for it; name one with --aux")
    return ModelFiles(model, first)


def aux_beside(model: Path) -> Path | None:
    """The aux file with the model's stem in its folder."""
    return next(filter(is_aux_file, aux_names(model)), None)


def aux_files_of(model: Path) -> list[Path]:
    """The aux file beside a model, or else those for it in its folder and one level below."""
    if beside := aux_beside(model):
        return [beside]
    near = [path for pattern in ("[!.]*", "[!.]*/[!.]*") for path in _some(model.parent, pattern)]
    models, found = Models([model]), []
    for aux in filter(is_aux_file, sorted(near)):
        with suppress(InputError):
            if (own := models.of(aux)) and own.samefile(model):
                found.append(aux)
    return found or [locate(model).aux]


def _some(folder: Path, pattern: str) -> Iterator[Path]:
    """A model may lie at the top of a whole disk."""
    return islice(folder.glob(pattern), _MOST_NEIGHBOURS)


def is_aux_file(path: Path) -> bool:
    """By its ending. A `.txt` file may be anything, so it must also begin like one."""
    if not has_aux_ending(path) or not is_file(path):
        return False
    if ".aux" in path.name.lower()[len(aux_stem(path)) :]:
        return True
    with suppress(InputError):
        return _FIRST_KEYWORD.match(read_text(path, AUX_LIMIT)) is not None
    return False


class Models:
    """Model files, among which an aux file finds its own. None is sought outside `within`."""

    def __init__(self, known: Iterable[Path], within: Path | None = None) -> None:
        self._within = within and _normal(within)
        self._by_stem: dict[str, list[Path]] = defaultdict(list)
        for model in known:
            self._by_stem[model_stem(model)].append(model)

    def of(self, aux: Path) -> Path | None:
        """The model beside it, else the one in `@MPS` or `@LP`, else the nearest of its stem."""
        if beside := self._in(aux.parent, aux_stem(aux)):
            return beside
        label = _MODEL_LABEL.search(read_text(aux, AUX_LIMIT))
        if label is None:
            return self._nearest(aux, aux_stem(aux))
        stated = aux.parent / label[1].strip().replace("\\", "/")
        if is_model(stated) and self._is_there(stated):
            return Path(os.path.normpath(stated))
        stem = model_stem(stated)
        return (
            self._in(stated.parent, stem)
            or self._nearest(aux, stem)
            or self._nearest(aux, aux_stem(aux))
        )

    def _nearest(self, aux: Path, stem: str) -> Path | None:
        """One in a folder above, or else a known one with no aux file of its own."""
        for up in range(_LEVELS_UP + 1):
            if above := self._in(Path(os.path.normpath(aux.parent / ("../" * up))), stem):
                return above
        own = _normal(aux)
        ranked = sorted(
            (_shared_folders(own, _normal(model)), model)
            for model in self._by_stem.get(stem, ())
            if aux_beside(model) is None
        )
        if len(ranked) > 1 and ranked[-1][0] == ranked[-2][0]:
            both = f"{ranked[-2][1]} or {ranked[-1][1]}"
            raise InputError(f"{aux}: its model may be {both}; give the path after @MPS")
        return ranked[-1][1] if ranked else None

    def _in(self, folder: Path, stem: str) -> Path | None:
        endings = (".mps", ".mps.gz", ".lp", ".lp.gz", ".MPS", ".MPS.GZ", ".LP", ".LP.GZ")
        return next(filter(self._is_there, (folder / (stem + e) for e in endings)), None)

    def _is_there(self, path: Path) -> bool:
        return is_file(path) and (not self._within or _normal(path).is_relative_to(self._within))


def _normal(path: Path) -> Path:
    return Path(os.path.normpath(path.absolute()))


def _shared_folders(first: Path, second: Path) -> tuple[int, int]:
    """How many folders two paths share from the root, and how many by name from the end."""
    ways = (first.parts, second.parts), (first.parent.parts[::-1], second.parent.parts[::-1])
    down, up = (
        len(list(takewhile(lambda pair: pair[0] == pair[1], zip(*way, strict=False))))
        for way in ways
    )
    return down, up
