"""Where a stored instance can be loaded from, given only its result folder."""

import json
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import msgspec

from bench.common.errors import InputError
from bench.common.files import MIB, read_json, write_text
from bench.harness.store.manifest import InstanceEntry
from bench.mmclbp.source import Source
from bench.mps_export.model_files import ModelFiles

_OPTIONS = "options.json"


def store_options(given: Path, origin: Source | ModelFiles) -> None:
    """Keeps an MMCLBP's options beside the copies of its files."""
    if isinstance(origin, Source):
        values = {
            k: v for k, v in vars(origin).items() if v is not None and not isinstance(v, Path)
        }
        write_text(given / _OPTIONS, json.dumps(values) + "\n")


def possible_origins(given: Path, entry: InstanceEntry) -> Iterator[Source | ModelFiles]:
    """The origins that fit the copies in `given`. The entry's digest tells which it was.

    Older folders keep no options, and their entries do not say whether the budget and β were given.
    """
    parts = sorted(path for path in given.glob("[!.]*") if path.is_dir())
    for copies in product(*(sorted(part.glob("[!.]*")) for part in parts)):
        files = {copy.parent.name: copy for copy in copies}
        if files.keys() == {"model", "aux"}:
            yield ModelFiles(**files)
            continue
        for options in _options(given, entry):
            try:
                yield msgspec.convert(options | files, Source, strict=False)
            except (msgspec.ValidationError, InputError, TypeError):
                continue


def _options(given: Path, entry: InstanceEntry) -> Iterator[dict[str, object]]:
    if (given / _OPTIONS).exists():
        yield read_json(given / _OPTIONS, MIB)
    sizes = {"m": entry.m, "n": entry.n, "seed": entry.seed, "side": entry.side}
    for budget, beta in product((None, entry.budget), (None, entry.beta)):
        yield {"budget": budget, "beta": beta, **(sizes if entry.seed is not None else {})}
