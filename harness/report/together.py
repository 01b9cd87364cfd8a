"""Reading result folders that are to be compared or joined."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from bench.harness.judging.stored import read_results
from bench.harness.judging.verdicts import judge_all
from bench.harness.store.misread import stored_files, with_misread_marked
from bench.harness.store.results import Results
from bench.mps_export.model_files import ModelFiles


def read_together(folders: Sequence[Path]) -> list[Results]:
    """Where a folder has lost its copies of an instance's files, another's show what it misread."""
    parts = [read_results(folder) for folder in folders]
    homes: dict[str, list[tuple[Path, str]]] = {}
    for part in parts:
        for name, entry in part.manifest.instances.items():
            homes.setdefault(entry.digest, []).append((part.folder, name))

    def marked(part: Results) -> Results:
        def files_of(name: str) -> ModelFiles | None:
            if stored_files(part.folder, name):
                return None  # They have been looked at.
            copies = (stored_files(*home) for home in homes[part.manifest.instances[name].digest])
            return next(filter(None, copies), None)

        manifest = with_misread_marked(part, files_of).manifest
        if manifest == part.manifest:
            return part
        records = judge_all(part.records, manifest.instances, manifest)
        return replace(part, manifest=manifest, records=records)

    return list(map(marked, parts))
