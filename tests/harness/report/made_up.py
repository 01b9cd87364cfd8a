"""Invented results for the tests of reports and of `diff`."""

import json
import random
from dataclasses import asdict, replace
from pathlib import Path

from bench.harness.report.contents import Contents
from bench.harness.report.result_table import result_table
from bench.harness.report.view import View
from bench.harness.store.folder import MANIFEST, RUNS
from bench.harness.store.manifest import InstanceEntry, Limits, Machine, Manifest, SolverEntry
from bench.harness.store.record import Record, Verdict
from bench.harness.store.results import Results
from bench.harness.store.runs_csv import format_records
from bench.solvers.outcome import Status

LIMIT = 60.0
SOLVERS = ["od-bbc", "od-milp", "enumeration", "hitting-set", "generic", "mibs", "hcpp"]
AWKWARD = [
    "=1+1",
    "<script>",
    "a_b&c%",
    "$x^$",
    "a|b",
    "bell\a\x1b[31m\nline",
    "[x](y)*`z`",
    "\\input{x}~#--",
    "Zürich-Łódź-β-東京",
    "_hidden",
]

STOPPED = {"status": Status.TIME_LIMIT, "verdict": Verdict.UNCHECKED, "objective": None}
WRONG = {"verdict": Verdict.WRONG, "reason": "the blocking leaves too much coverage"}
BORDERLINE = {"verdict": Verdict.BORDERLINE, "reason": "over the target by 2e-6"}
UNCHECKED = {"verdict": Verdict.UNCHECKED, "reason": "no other solver closed it"}
ERROR = {"status": Status.ERROR, "verdict": Verdict.UNCHECKED, "reason": "killed by SIGSEGV"}
NO_MEMORY = {**ERROR, "status": Status.OUT_OF_MEMORY, "reason": "passed 4 GiB"}
UNSUPPORTED = {**ERROR, "status": Status.UNSUPPORTED, "reason": "more than 25 sites"}


def run(solver, seconds, instance="one", **changes):
    fields = {"status": Status.OPTIMAL, "verdict": Verdict.CORRECT, "objective": 4.0, "effort": 12}
    return Record(instance=instance, solver=solver, solve_s=seconds, **fields | changes)


def repeats(solver, times, instance="one"):
    """None stands for a run that was stopped."""
    return [
        run(solver, time or LIMIT + 1, instance, repeat=k, **({} if time else STOPPED))
        for k, time in enumerate(times, 1)
    ]


def generated(m, n, seed=0, **changes):
    entry = InstanceEntry(f"{m}/{n}/{seed}", m, n, seed, m // 5, 0.7, d0=0.6 * n)
    return replace(entry, **{"optimum": 4.0, "optimum_source": "enumeration"} | changes)


def results(records, folder=Path(), **changes):
    known = InstanceEntry("digest", optimum=4.0, optimum_source="enumeration")
    manifest = Manifest(
        title="made up",
        bench_version="0.1.0",
        machine=Machine("Abacus 3000", 8, 16, "Linux"),
        limits=Limits(LIMIT),
        baseline="od-bbc",
        solvers={record.solver: SolverEntry("1.2.3") for record in records},
        instances={record.instance: known for record in records},
    )
    return Results(folder, replace(manifest, **changes), records)


def eventful(instances, solvers=SOLVERS, repeat=1, folder=Path()):
    """Seeded runs, among them every kind of fault."""
    draw = random.Random(0)
    kinds = [WRONG, BORDERLINE, UNCHECKED, ERROR, NO_MEMORY, UNSUPPORTED] + [{}] * 60 * repeat
    records = []
    for name in instances:
        for place, solver in enumerate(solvers):
            typical = 10 ** (draw.uniform(-1, 0.5) + (0, 1, -2, -3, 1, 2, 1.5)[place % 7])
            for k in range(1, repeat + 1):
                time = typical * draw.uniform(0.9, 1.1)
                kind = STOPPED | {"objective": 5.0, "bound": 3.0} if time > LIMIT else {}
                fields = {"repeat": k, "effort": int(300 * typical) + 5, "cpu_s": time}
                if place < 2:
                    fields["backend"] = draw.choice(["gurobi"] * 9 + ["scip"])
                    fields["details"] = {"master_s": time / 4, "benders_cuts": 900.0}
                records.append(run(solver, time, name, **fields | (kind or draw.choice(kinds))))
    return results(records, folder, instances=instances)


def paper_grid(seeds=(0,)):
    sizes = [(m, n, seed) for m in (10, 15, 20) for n in (50, 500, 5000) for seed in seeds]
    return {f"m{m}-n{n}-s{seed}": generated(m, n, seed) for m, n, seed in sizes}


def awkward():
    """Every awkward name as an instance, a solver, a reason, a counter and the title."""
    records = [
        run(solver, 1.0 + k, instance, details={solver: 1.0}, backend=solver)
        for k, solver in enumerate(AWKWARD)
        for instance in AWKWARD
    ]
    records += [run(name, 1.0, "bad", verdict=Verdict.WRONG, reason=name) for name in AWKWARD]
    return results(records, title=" ".join(AWKWARD), baseline=AWKWARD[1])


def stored(found, folder):
    folder.mkdir()
    (folder / MANIFEST).write_text(json.dumps(asdict(found.manifest)))
    (folder / RUNS).write_text(format_records(found.records), encoding="utf-8")
    return str(folder)


def named(found, name, **view):
    """The one table of this name."""
    [table] = Contents(tables=[name]).build(result_table(found, View(**view)))
    return table


def cells(table):
    """A table's texts with their marks, by group and title."""
    columns = table.keys + table.columns
    return {(c.group, c.title): [cell.text + cell.marks for cell in c.cells] for c in columns}
