"""`definitions.json`: how a user's own solvers were defined, so that they can be run again."""

import json
from collections.abc import Mapping
from pathlib import Path

from bench.common.files import MIB, convert, read_json, write_text

DEFINITIONS = "definitions.json"


def read_definitions(folder: Path) -> dict[str, str]:
    """Each as JSON text, by the solver's name. A folder need not have the file."""
    if not (file := folder / DEFINITIONS).exists():
        return {}
    tables = convert(read_json(file, 16 * MIB), dict[str, dict[str, object]], file)
    return {name: json.dumps(table) for name, table in tables.items()}


def add_definitions(folder: Path, added: Mapping[str, str]) -> None:
    """The caller holds the folder's lock."""
    old = read_definitions(folder)
    if (new := old | {name: text for name, text in added.items() if text}) != old:
        tables = {name: json.loads(text) for name, text in new.items()}
        write_text(folder / DEFINITIONS, json.dumps(tables, indent=2) + "\n")
