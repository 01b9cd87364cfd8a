"""The names under which a user's instance files stand in a result folder.

An instance is its file's stem and its content. The order of the arguments, the spelling of a path
and the other instances play no part in finding its stored runs.
"""

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from bench.common.archives import archive_stem, is_archive
from bench.common.notices import notify
from bench.harness.grids.case import Case
from bench.harness.grids.instance_files import instance_stem, is_instance_file
from bench.harness.store.folder import MANIFEST, read_manifest
from bench.harness.store.misread import SET_ASIDE
from bench.harness.store.sources import read_sources


class _File(NamedTuple):
    """An instance as it is given. Files of one `identity` are copies of one instance."""

    path: Path
    stem: str
    digest: str

    @property
    def identity(self) -> tuple[str, str]:
        return self.stem, self.digest


@dataclass
class _Stored:
    """A folder's instances: their digests, their names by stem, and where they were given."""

    digests: dict[str, str] = field(default_factory=dict)
    by_stem: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    paths: dict[str, list[Path]] = field(default_factory=lambda: defaultdict(list))


def named_for(folder: Path, cases: Sequence[Case]) -> tuple[Case, ...]:
    """The cases of `grid_of_files` with their names in `folder`. Copies get the same name.

    An edited file keeps the name of its stored instance, so `require_same` reports the change.
    """
    files = [_File(case.paths[0], case.name, case.digest()) for case in cases]
    stored, in_order = _read_stored(folder), sorted(files)
    names = _stored_names(in_order, stored)
    names |= _new_names([file for file in in_order if file not in names], stored)
    _report_namesakes(names, stored)
    return tuple(replace(case, name=names[file]) for file, case in zip(files, cases, strict=True))


def without_copies(cases: Iterable[Case]) -> tuple[Case, ...]:
    """One case of each name, with the paths of all its copies."""
    copies: dict[str, list[Case]] = defaultdict(list)
    for case in cases:
        copies[case.name].append(case)
    if repeated := [name for name, group in copies.items() if len(group) > 1]:
        others = f" and {len(repeated) - 1:,} more" if repeated[1:] else ""
        notify(f"Identical files of one name count as one instance: {repeated[0]}{others}.")
    return tuple(map(_merged, copies.values()))


def _read_stored(folder: Path) -> _Stored:
    stored = _Stored()
    if not (folder / MANIFEST).exists():
        return stored
    entries = read_manifest(folder).instances.items()
    stored.digests = {name: e.digest for name, e in entries if not name.endswith(SET_ASIDE)}
    for path, given in read_sources(folder).items():
        if stored.digests.get(given.instance) == given.digest:
            stored.paths[given.instance].append(path)
    for name in stored.digests:
        stored.by_stem[name].append(name)
        if "/" in name or is_instance_file(Path(name)):
            stored.by_stem[instance_stem(Path(name))].append(name)
            # In a folder without `sources.json`, such a name is the path as it was typed.
            typed = Path(os.path.realpath(Path(name).parent), Path(name).name)
            stored.paths.setdefault(name, [typed])
    return stored


def _stored_names(files: Sequence[_File], stored: _Stored) -> dict[_File, str]:
    """The stored instance of each file that has one."""
    names: dict[_File, str] = {}
    claims: dict[str, str] = {}
    of_copies: dict[tuple[str, str], str] = {}
    for file, name in _candidates(files, stored):
        if file not in names and claims.setdefault(name, file.digest) == file.digest:
            names[file] = name
            of_copies.setdefault(file.identity, name)
    return {file: of_copies[file.identity] for file in files if file.identity in of_copies} | names


def _candidates(files: Sequence[_File], stored: _Stored) -> Iterator[tuple[_File, str]]:
    """Pairs of a file and a stored instance that it may be, from the strongest evidence down."""
    at_path = {path: name for name, paths in stored.paths.items() for path in paths}
    by_path = [(file, at_path[file.path]) for file in files if file.path in at_path]
    # Edited files come first, so that an unchanged copy cannot hide the change.
    yield from sorted(by_path, key=lambda pair: pair[0].digest == stored.digests[pair[1]])

    by_content = defaultdict(list)
    for stem, names in stored.by_stem.items():
        for name in names:
            by_content[stem, stored.digests[name]].append(name)
    for file in files:
        yield from ((file, name) for name in by_content[file.identity])

    # Where a stored instance's file is unknown or gone, this one may be it, moved and edited.
    lost = {name for name in stored.digests if not any(map(_exists, stored.paths[name]))}
    for file in files:
        if file.path not in at_path and not by_content[file.identity]:
            yield from ((file, name) for name in stored.by_stem[file.stem] if name in lost)


def _exists(path: Path) -> bool:
    """A member of an archive is taken to exist as long as the archive does."""
    places = [path, *filter(is_archive, path.parents)]
    return any(map(os.path.isfile, places))


def _new_names(files: Sequence[_File], stored: _Stored) -> dict[_File, str]:
    """The stem, or among namesakes the shortest end of the path that tells them apart."""
    first = {file.identity: file for file in reversed(files)}
    uses = Counter(name for file in first.values() for name in {*_possible_names(file)})
    names = {}
    for identity, file in first.items():
        free = (n for n in _possible_names(file) if uses[n] == 1 and not stored.by_stem.get(n))
        names[identity] = next(free, "~".join(identity))
    return {file: names[file.identity] for file in files}


def _possible_names(file: _File) -> list[str]:
    """An archive counts as the folder that it would be unpacked to."""
    parts = [archive_stem(Path(part)) for part in file.path.parts[1:]]
    ends = ["/".join(parts[-k:]) for k in range(2, len(parts) + 1)]
    return [file.stem, *(os.fsencode(end).decode(errors="replace") for end in ends)]


def _report_namesakes(names: dict[_File, str], stored: _Stored) -> None:
    for file, name in names.items():
        if name not in stored.digests and (namesakes := stored.by_stem[file.stem]):
            notify(f"{name} differs from the stored instance {namesakes[0]}, so it is a new one.")


def _merged(copies: Sequence[Case]) -> Case:
    """A known optimum may lie beside only one of the copies."""
    chosen = min(copies, key=lambda case: (case.known is None, case.paths))
    return replace(chosen, paths=tuple(path for case in copies for path in case.paths))
