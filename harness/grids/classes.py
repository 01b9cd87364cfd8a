"""The class of an instance: a column of the optima table, or else the folder of its file."""

import os
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from bench.common.archives import archive_stem
from bench.common.errors import InputError
from bench.harness.grids.case import Case
from bench.harness.grids.instance_files import instance_stem
from bench.harness.grids.known_optima import is_table, matching_keys, read_classes, table_beside

GENERATED = "generated"


def classes_of(cases: Sequence[Case], optima: Path | None) -> dict[str, str]:
    """By the case's name: from `optima`, else from an `optima.csv` beside it, else its folder."""
    table = read_classes(optima) if optima and is_table(optima) else {}
    read_beside = cache(read_classes)

    def beside(case: Case) -> str:
        if (file := case.naming_file) and (path := table_beside(file)):
            with suppress(InputError):  # Reading its optima reports the fault.
                return read_beside(path).get(instance_stem(file), "")
        return ""

    def folder(case: Case) -> str:
        path = min(case.paths, default=None) or next(iter(case.files.values()), None)
        return GENERATED if path is None else folder_class(path)

    pairs = zip(cases, matching_keys(cases, table), strict=True)
    return {case.name: table.get(key) or beside(case) or folder(case) for case, key in pairs}


def folder_class(file: Path) -> str:
    """The name of the file's folder. An archive counts as the folder that it would unpack to."""
    folder = Path(os.path.realpath(file.parent))
    return os.fsencode(archive_stem(folder) or folder.name or "/").decode(errors="replace")
