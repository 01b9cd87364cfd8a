"""The results in a folder, with a verdict on every run."""

import math
from dataclasses import replace
from functools import partial
from pathlib import Path

from bench.harness.grids.known_optima import RESULT_JSON
from bench.harness.judging.verdicts import judge_all
from bench.harness.store.folder import lacks_column, read_folder
from bench.harness.store.manifest import InstanceEntry
from bench.harness.store.misread import stored_files, with_misread_marked
from bench.harness.store.record import Record
from bench.harness.store.results import Results
from bench.mps_export.precision import SIX_DIGITS, Printed

_COARSEST_DECIMALS = 0.05


def read_results(folder: Path) -> Results:
    """The stored verdicts, unless there are pending runs or the rules have changed since."""
    results, has_pending = read_folder(folder)
    if is_older := lacks_column(folder, "bound_rounding"):
        instances = {name: _with_digits(e) for name, e in results.manifest.instances.items()}
        manifest = replace(results.manifest, instances=instances)
        results = Results(folder, manifest, [*map(_with_bound_rounding, results.records)])
    marked = with_misread_marked(results, partial(stored_files, folder))
    is_older |= marked.manifest != results.manifest
    results = marked
    if not (has_pending or is_older):
        return results
    return replace(results, records=judge_all(results.records, results.manifest.instances))


def _with_digits(entry: InstanceEntry) -> InstanceEntry:
    """Older folders took a whole number in a `.res.json` as exact, even 1.23457e+06."""
    if entry.optimum_source != RESULT_JSON or entry.optimum is None or entry.optimum_error:
        return entry
    return replace(entry, optimum_error=SIX_DIGITS.error(Printed(repr(entry.optimum))))


def _with_bound_rounding(run: Record) -> Record:
    """Older folders have one rounding for objective and bound, that of the larger.

    A coarse one comes from significant digits, and so shrinks with the number. That is known only
    for an MMCLBP, where no constant was added to what the solver printed.
    """
    if run.m is None or run.rounding <= _COARSEST_DECIMALS or not (run.objective and run.bound):
        return run
    objective, bound = (math.floor(math.log10(abs(x))) for x in (run.objective, run.bound))
    rounding = max(run.rounding * 10.0 ** min(bound - objective, 0), _COARSEST_DECIMALS)
    return replace(run, bound_rounding=rounding)
