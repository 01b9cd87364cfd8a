"""One instance of a comparison: its name, where it comes from, and what is known of it."""

import hashlib
import shutil
from dataclasses import dataclass, fields, replace
from pathlib import Path

from bench.common.files import file_digest, make_folder, replacing
from bench.harness.grids.stored_origin import store_options
from bench.mmclbp.source import Source
from bench.mps_export.model_files import ModelFiles, is_model
from bench.solvers.logs.solution_files import Solution


@dataclass(frozen=True)
class KnownOptimum:
    """An optimum that came with an instance.

    With a `source`, a `value` of None means infeasible. `error` allows for its printed digits.
    `solution` is one that came with the instance, optimal or not, and is yet to be verified.
    """

    value: float | None
    source: str
    error: float = 0.0
    solution: Solution | None = None


@dataclass(frozen=True)
class Case:
    """An entry of a grid, not yet loaded.

    `paths` are where `--instances` found it: absolute, and leading through any archive.
    """

    name: str
    origin: Source | ModelFiles
    known: KnownOptimum | None = None
    paths: tuple[Path, ...] = ()
    its_class: str = ""

    @property
    def seed(self) -> int | None:
        """The generator's seed, for a generated instance."""
        origin = self.origin
        return (origin.seed or 0) if isinstance(origin, Source) and origin.m is not None else None

    @property
    def side(self) -> float | None:
        """The side of a generated instance's square, if it is not the paper's."""
        return self.origin.side if isinstance(self.origin, Source) else None

    @property
    def naming_file(self) -> Path | None:
        """The file after which a general program is named: its aux file, if that lies apart."""
        if not isinstance(self.origin, ModelFiles):
            return None
        return self.origin.aux if self.paths and not is_model(self.paths[0]) else self.origin.model

    def digest(self) -> str:
        """A digest of the settings and of the files' bytes, the same on any machine."""
        parts = [
            (name, file_digest(value).hex() if isinstance(value, Path) else value)
            for name, value in sorted((vars(self.origin) | {"seed": self.seed}).items())
            if value is not None
        ]
        return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]

    def stored_in(self, folder: Path) -> "Case":
        """The case that reads copies of its files in `folder`, which no later edit can change."""
        copies = {name: folder / name / path.name for name, path in self.files.items()}
        return replace(self, origin=replace(self.origin, **copies))  # type: ignore[arg-type]

    def store(self, folder: Path) -> None:
        copies = self.stored_in(folder).files
        make_folder(folder)
        store_options(folder, self.origin)
        for name, path in self.files.items():
            make_folder(copies[name].parent)
            with path.open("rb") as original, replacing(copies[name]) as copy:
                shutil.copyfileobj(original, copy)

    @property
    def files(self) -> dict[str, Path]:
        values = {field.name: getattr(self.origin, field.name) for field in fields(self.origin)}
        return {name: value for name, value in values.items() if isinstance(value, Path)}
