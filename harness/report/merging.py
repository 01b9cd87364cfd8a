"""Joining result folders. Runs share a name only if they are of one solver on one program."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from operator import attrgetter
from pathlib import Path
from string import ascii_lowercase

from bench.common.errors import InputError
from bench.harness.report.result_table import Optimum
from bench.harness.store.consistency import differences
from bench.harness.store.definitions import read_definitions
from bench.harness.store.manifest import (
    CERTIFICATE,
    FORMAT,
    MIXED_FORMAT,
    InstanceEntry,
    Setting,
    SolverEntry,
    is_proven_here,
)
from bench.harness.store.record import Record
from bench.harness.store.results import Results
from bench.harness.store.transfer import Transfer
from bench.solvers.logs import mibs
from bench.solvers.outcome import Status
from bench.solvers.searches import search_of_name

_LETTERS = ("", *ascii_lowercase[1:])


@dataclass
class Union:
    """Folders as they are joined. `notices` say where they differ. No run is judged anew here."""

    transfer: Transfer = field(default_factory=Transfer)
    notices: list[str] = field(default_factory=list)
    _parts: list[Results] = field(default_factory=list)
    _settings: dict[Setting, str] = field(default_factory=dict)
    _instances: dict[str, InstanceEntry] = field(default_factory=dict)
    _solvers: dict[str, SolverEntry] = field(default_factory=dict)
    _runs: dict[str, dict[str, list[Record]]] = field(default_factory=lambda: defaultdict(dict))
    """By solver, and then by instance."""
    _renamed: dict[tuple[str, str], list[str]] = field(default_factory=lambda: defaultdict(list))

    def add(self, part: Results) -> None:
        self._parts.append(part)
        ran = [run for run in part.records if run.status is not Status.UNAVAILABLE]
        letters = {key: self._letter(part, key) for key in sorted({run.setting for run in ran})}
        names = {name: self._add_instance(part, name) for name in part.manifest.instances}
        self.transfer.add_instances(part, names)
        by_solver, definitions = defaultdict(list), read_definitions(part.folder)
        for run in ran:
            placed = replace(run, instance=names[run.instance], setting=letters[run.setting])
            by_solver[run.solver].append(placed)
        for solver in part.manifest.solvers:
            name = self._add_solver(part, solver, by_solver[solver])
            if solver in definitions and by_solver[solver]:
                self.transfer.definitions.setdefault(name, definitions[solver])
            for run in by_solver[solver]:
                self._add_run(part, run, name)

    def results(self, folder: Path) -> Results:
        first = self._parts[0].manifest
        main, *others = list(self._settings) or [first.settings[""]]
        versions = dict.fromkeys(part.manifest.bench_version for part in self._parts)
        manifest = replace(
            first,
            title=" + ".join(dict.fromkeys(part.manifest.title for part in self._parts)),
            bench_version=" and ".join(versions),
            machine=main.machine,
            limits=main.limits,
            solvers=self._solvers,
            instances=self._instances,
            format=MIXED_FORMAT if others else FORMAT,
            other_settings={self._settings[setting]: setting for setting in others},
        )
        cells = (self._runs[s].get(name, []) for name in self._instances for s in self._solvers)
        records = [
            r for runs in cells for r in sorted(runs, key=attrgetter("permutation", "repeat"))
        ]
        return Results(folder, manifest, records)

    def _letter(self, part: Results, key: str) -> str:
        setting = part.manifest.settings[key]
        if setting not in self._settings:
            if len(self._settings) == len(_LETTERS):
                raise InputError(f"{part.folder}: more than {len(_LETTERS)} machines and limits")
            letter = self._settings[setting] = _LETTERS[len(self._settings)]
            first = next(iter(self._settings))
            pairs = {"machine": (first.machine, setting.machine)}
            for what, pair in (pairs | {"set of limits": (first.limits, setting.limits)}).items():
                if changes := differences(*pair):
                    self.notices.append(
                        f"{part.folder} has another {what} ({changes}). Its times are marked"
                        f" {letter}, and every figure that compares them with others is marked ~."
                    )
        return self._settings[setting]

    def _names(self, kind: str, name: str, part: Results) -> Iterator[str]:
        """The name, those that its namesakes got, and new ones that end in the folder's."""
        yield from (name, *self._renamed[kind, name])
        for k in count(1):
            new = f"{name}@{part.folder.resolve().name}" + f"-{k}" * (k > 1)
            if new not in (*part.manifest.instances, *part.manifest.solvers):
                self._renamed[kind, name].append(new)
                yield new

    def _add_instance(self, part: Results, given: str) -> str:
        entry = part.manifest.instances[given]
        name = next(
            name
            for name in self._names("instance", given, part)
            if self._instances.get(name, entry).program == entry.program
        )
        if name != given:
            is_one_file = self._instances[given].digest == entry.digest
            cause = "was read as another program" if is_one_file else "has other content"
            self.notices.append(f"{part.folder}: its {given} {cause}, so it is now {name}.")
        self._instances[name] = _joined(self._instances.get(name, entry), entry, given, part.folder)
        return name

    def _add_solver(self, part: Results, given: str, runs: Sequence[Record]) -> str:
        entry = part.manifest.solvers[given]
        if not runs:
            self._solvers.setdefault(given, entry)
            return given
        name = next(
            n for n in self._names("solver", given, part) if not self._clash(n, entry, runs)
        )
        if name != given:
            cause = self._clash(given, entry, runs)
            self.notices.append(f"{part.folder}: its {given} {cause}, so it is now {name}.")
        if not self._runs[name]:
            self._solvers[name] = entry
        elif self._solvers[name].build != entry.build:
            self.notices.append(f"{part.folder}: its {given} is another build of the same version.")
        if name != given:  # Neither may confirm the other's claims for want of a stated search.
            twins = self._solvers[given], self._solvers[name]
            search = twins[0].search or twins[1].search or search_of_name(given) or given
            for key, twin in zip((given, name), twins, strict=True):
                self._solvers[key] = replace(twin, search=twin.search or search)
        return name

    def _clash(self, name: str, entry: SolverEntry, runs: Sequence[Record]) -> str:
        """Why these runs cannot join those of the solver `name`, if they cannot."""
        if not (cells := self._runs[name]):
            return ""
        known = self._solvers[name]
        if (known.version, known.image_digest) != (entry.version, entry.image_digest):
            return "is another version"
        if any(cells.get(run.instance, [run])[0].setting != run.setting for run in runs):
            return "ran the same instances on another machine or with other limits"
        # One version is built anew on each machine, so only there does the build tell.
        machines = {letter: setting.machine for setting, letter in self._settings.items()}
        ours = {machines[found[0].setting] for found in cells.values()}
        is_same_build = (known.build, known.backend) == (entry.build, entry.backend)
        if not is_same_build and ours & {machines[run.setting] for run in runs}:
            return "is another build, or has other options"
        return ""

    def _add_run(self, part: Results, run: Record, solver: str) -> None:
        """A copy of a run that is there is dropped. Any other is one more repeat."""
        cell = self._runs[solver].setdefault(run.instance, [])
        repeats = [other for other in cell if other.permutation == run.permutation]
        if any(_measurement(other) == _measurement(run) for other in repeats):
            return
        if run.repeat in (taken := {other.repeat for other in repeats}):
            run = replace(run, repeat=max(taken) + 1)
        if run.gap is None and run.solver == "mibs" != solver and run.status is Status.OPTIMAL:
            # Under its own name, an empty gap stands for the default one.
            run = replace(run, gap=mibs.DEFAULT_GAP * abs(run.objective or 0))
        cell.append(self.transfer.add_log(part, replace(run, solver=solver)))


def _measurement(run: Record) -> tuple[object, ...]:
    return run.status, run.objective, run.solve_s, run.cpu_s, run.peak_mb, run.effort


def _joined(old: InstanceEntry, new: InstanceEntry, name: str, folder: Path) -> InstanceEntry:
    """All that two folders know of one program. An optimum proven by bench outranks a given one."""
    first, second = sorted(
        (old, new),
        key=lambda e: (
            e.optimum_source != CERTIFICATE,
            not is_proven_here(e),
            not e.optimum_source,
        ),
    )
    is_outranked = is_proven_here(first) and not is_proven_here(second)
    if second.optimum_source and not is_outranked:
        was, now = (
            Optimum(math.inf if e.optimum is None else e.optimum, e.optimum_error, e.optimum_source)
            for e in (old, new)
        )
        if not was.agrees_with(now):
            raise InputError(
                f"{folder}: its optimum of {name!r} is {now.value:.15g} ({now.source}), but an"
                f" earlier folder's is {was.value:.15g} ({was.source}); correct one with --optima"
            )
    return replace(
        first,
        incumbent=first.incumbent or second.incumbent,
        proof=first.proof if first.optimum_source == CERTIFICATE else old.proof or new.proof,
        least_cost=first.least_cost or second.least_cost,
        no_reference=first.no_reference or second.no_reference,
        reading=max(old.reading, new.reading),
        properties=new.properties | old.properties,
    )
