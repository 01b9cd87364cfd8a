"""Writing a new result folder whose logs and instances are copies from other folders."""

import os
import shutil
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from bench.common.errors import InputError
from bench.common.files import make_folder, writing
from bench.harness.store.definitions import add_definitions
from bench.harness.store.folder import RUN_FILES, instance_folder, slug, write_manifest, write_runs
from bench.harness.store.manifest import CERTIFICATE
from bench.harness.store.record import Record
from bench.harness.store.results import Results
from bench.harness.store.sources import Given, add_sources, read_sources


@dataclass
class Transfer:
    """The files to copy, by their place in the new folder. None is from outside its own folder."""

    definitions: dict[str, str] = field(default_factory=dict)
    _files: dict[Path, Path] = field(default_factory=dict)
    _sources: dict[Path, Given] = field(default_factory=dict)

    def add_instances(self, part: Results, names: Mapping[str, str]) -> None:
        """`names` has the new name of each instance. The first folder that has a file gives it.

        A complete certificate takes the place of an earlier one.
        """
        for name, new in names.items():
            home = instance_folder(part.folder, name)
            is_proved = part.manifest.instances[name].optimum_source == CERTIFICATE
            for path in home.rglob("[!.]*"):
                place = instance_folder(Path(), new) / path.relative_to(home)
                if is_proved and path.name.startswith(CERTIFICATE):
                    self._files.pop(place, None)
                self._add(part.folder, path, place)
        for path, given in read_sources(part.folder).items():
            if given.instance in names:
                self._sources.setdefault(path, replace(given, instance=names[given.instance]))

    def add_log(self, part: Results, run: Record) -> Record:
        """The run, which has its new names already, with the new place of its log."""
        if not run.log:
            return run
        old, new = run.log.removesuffix(".log"), f"logs/{slug(run.instance)}/{slug(run.solver)}"
        for ending in RUN_FILES:
            self._add(
                part.folder, part.folder / (old + ending), Path(f"{new}.{run.number}{ending}")
            )
        return replace(run, log=f"{new}.{run.number}.log")

    def _add(self, folder: Path, source: Path, place: Path) -> None:
        # Unlike Path.is_file, this does not raise on a name that is too long.
        if os.path.isfile(source) and source.resolve().is_relative_to(folder.resolve()):  # noqa: PTH113
            self._files.setdefault(place, source)

    def write(self, results: Results) -> None:
        """The folder appears whole, or not at all."""
        folder = results.folder.resolve()
        partial = folder.with_name(f".{folder.name}.{os.getpid()}.partial")
        make_folder(partial)
        try:
            with writing(results.folder):
                for place, source in self._files.items():
                    (partial / place).parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(source, partial / place)
                add_sources(partial, self._sources.items())
                add_definitions(partial, self.definitions)
                write_runs(partial, results.records)
                write_manifest(partial, results.manifest)
                partial.rename(folder)
        finally:
            shutil.rmtree(partial, ignore_errors=True)


def require_new(folder: Path) -> None:
    if folder.exists() and not (folder.is_dir() and not any(folder.iterdir())):
        raise InputError(f"{folder}: it exists already; choose another --out")
