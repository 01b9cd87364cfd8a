"""The class of an instance: a column of the optima table, or else the folder of its file."""

import os
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from bench.common.archives import archive_stem
from bench.harness.grids.case import Case
from bench.harness.grids.known_optima import is_table, matching_keys, read_classes, table_beside
from bench.mps_export.model_files import ModelFiles, model_stem

GENERATED = "generated"


def classes_of(cases: Sequence[Case], optima: Path | None) -> dict[str, str]:
    """By the case's name: from `optima`, else from an `optima.csv` beside it, else its folder."""
    table = read_classes(optima) if optima and is_table(optima) else {}
    read_beside = cache(read_classes)

    def beside(case: Case) -> str:
        if isinstance(case.origin, ModelFiles) and (path := table_beside(case.origin.model)):
            return read_beside(path).get(model_stem(case.origin.model), "")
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
