"""All that a report is made from."""

from dataclasses import dataclass
from pathlib import Path

from bench.harness.results.manifest import Manifest
from bench.harness.results.record import Record


@dataclass(frozen=True)
class Results:
    folder: Path
    manifest: Manifest
    records: list[Record]
