"""The results in a folder, with a verdict on every run."""

import math
import shlex
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from bench.common.errors import InputError
from bench.common.files import MIB, read_text
from bench.harness.grids.known_optima import RESULT_JSON
from bench.harness.judging.verdicts import judge_all
from bench.harness.store.folder import lacks_column, read_folder
from bench.harness.store.manifest import InstanceEntry
from bench.harness.store.misread import stored_files, with_misread_marked
from bench.harness.store.record import Record
from bench.harness.store.results import Results
from bench.mps_export.precision import SIX_DIGITS, Printed
from bench.solvers.searches import search_of_name

_COARSEST_DECIMALS = 0.05


def read_results(folder: Path) -> Results:
    """The stored verdicts, unless there are pending runs or the rules have changed since."""
    results, has_pending = read_folder(folder)
    if lacks_column(folder, "bound_rounding"):
        instances = {name: _with_digits(e) for name, e in results.manifest.instances.items()}
        manifest = replace(results.manifest, instances=instances)
        results = Results(folder, manifest, [*map(_with_bound_rounding, results.records)])
    if is_older := lacks_column(folder, "primal_integral"):
        results = _with_searches(results)
    marked = with_misread_marked(results, partial(stored_files, folder))
    manifest = marked.manifest
    if not (has_pending or is_older or manifest != results.manifest):
        return results
    return replace(marked, records=judge_all(marked.records, manifest.instances, manifest))


def _with_searches(results: Results) -> Results:
    """Older folders do not say which solvers share a search, but a run's command shows it."""
    from bench.solvers.external.command_search import search_of_command

    solvers, logs = dict(results.manifest.solvers), {r.solver: r.log for r in results.records}
    for name, entry in solvers.items():
        search = entry.search or search_of_name(name)
        if not search and logs.get(name):
            with suppress(InputError, ValueError):
                command = (results.folder / logs[name]).with_suffix(".command")
                program, *arguments = shlex.split(read_text(command, MIB))
                search = search_of_command(program, arguments)
        solvers[name] = replace(entry, search=search or entry.image_digest)
    return replace(results, manifest=replace(results.manifest, solvers=solvers))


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
