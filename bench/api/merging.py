"""Joining result folders. The harness is loaded on first use."""

from dataclasses import replace
from pathlib import Path

from bench.api.comparison import Comparison, read_results
from bench.api.options import PathLike, Paths, paths_from
from bench.common.errors import InputError
from bench.common.notices import notify


def merge(*folders: Paths, out: PathLike) -> Comparison:
    """Joins result folders in a new one and judges all runs together, as `bench merge` does."""
    from bench.harness.judging.verdicts import judge_all
    from bench.harness.report.merging import Union
    from bench.harness.report.together import read_together
    from bench.harness.store.transfer import require_new

    paths = [path for given in folders for path in paths_from(given)]
    if len(paths) < 2:
        raise InputError("give two or more result folders to merge")
    require_new(Path(out))
    union = Union()
    for part in read_together(paths):
        union.add(part)
    joined = union.results(Path(out))
    judged = judge_all(joined.records, joined.manifest.instances, joined.manifest)
    union.transfer.write(replace(joined, records=judged))
    for notice in union.notices:
        notify(notice)
    return read_results(out)
