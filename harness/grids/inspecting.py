"""Finding an instance's properties from its files, without solving anything."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from bench.common.errors import InputError
from bench.harness.grids.case import Case
from bench.harness.grids.classes import GENERATED, folder_class
from bench.harness.grids.properties import (
    CLASS,
    STORED,
    Properties,
    mmclbp_properties,
    program_properties,
    size_properties,
)
from bench.harness.grids.stored_origin import possible_origins
from bench.harness.store.folder import instance_folder
from bench.harness.store.manifest import InstanceEntry
from bench.harness.store.results import Results
from bench.harness.store.sources import read_sources
from bench.mmclbp.loading import load
from bench.mmclbp.source import Source
from bench.mps_export.model_files import ModelFiles


def entry_of(case: Case, its_class: str) -> InstanceEntry:
    """An entry with the properties and an MMCLBP's parameters, but no digest, D0 or optimum."""
    entry = _inspect(case.origin)
    return replace(entry, seed=case.seed, properties={CLASS: its_class, **entry.properties})


def _inspect(origin: Source | ModelFiles) -> InstanceEntry:
    if isinstance(origin, ModelFiles):
        from bench.mps_export.reading import read_program

        program = read_program(origin)
        return InstanceEntry("", maximize=program.maximize, properties=program_properties(program))
    instance = load(origin).instance
    return InstanceEntry(
        "",
        instance.num_sites,
        instance.num_customers,
        budget=instance.budget,
        beta=instance.beta,
        properties=mmclbp_properties(instance),
    )


def with_properties(results: Results, wanted: set[str]) -> Results:
    """The results with the `wanted` properties, where the folder lacks them but gives them away.

    The class follows from `sources.json`, and the rest from an MMCLBP's size or from the copies of
    the instance's files.
    """
    wanted = wanted & STORED.keys()
    entries = results.manifest.instances
    lacking = [name for name, entry in entries.items() if wanted - entry.properties.keys()]
    if not lacking:
        return results
    sources = sorted(read_sources(results.folder).items(), reverse=True)
    paths = {(given.instance, given.digest): path for path, given in sources}
    entries = dict(entries)
    for name in lacking:
        entry = entries[name]
        found: Properties = size_properties(entry.m, entry.n) if entry.m and entry.n else {}
        if path := paths.get((name, entry.digest)):
            found[CLASS] = folder_class(path)
        elif entry.seed is not None:
            found[CLASS] = GENERATED
        if wanted - {CLASS, *found, *entry.properties}:
            with suppress(InputError):
                if origin := _stored_origin(instance_folder(results.folder, name) / "given", entry):
                    found |= _inspect(origin).properties
        entries[name] = replace(entry, properties=found | entry.properties)
    return replace(results, manifest=replace(results.manifest, instances=entries))


def _stored_origin(given: Path, entry: InstanceEntry) -> Source | ModelFiles | None:
    """A misread instance has none, since its runs are about another program than its files."""
    origins = () if entry.misread else possible_origins(given, entry)
    return next((each for each in origins if Case("", each).digest() == entry.digest), None)
