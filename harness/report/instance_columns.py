"""The columns that say which instance a row is about, and what its optimum is."""

import math
from collections.abc import Mapping, Sequence

from bench.harness.report.document import Cell, Column, column
from bench.harness.report.notes import MISREAD, UNCHECKED
from bench.harness.report.published import has_paper_settings
from bench.harness.report.result_table import Optimum, ResultTable
from bench.harness.report.wording import NOTHING, number
from bench.harness.store.manifest import InstanceEntry
from bench.mmclbp.source import DEFAULT_SIDE


def instance_keys(instances: Mapping[str, InstanceEntry], shown: Sequence[str]) -> list[Column]:
    """The key columns: the generator's parameters if they are unique, else the name.

    The seed is left out if it is 0 throughout.
    """
    entries = [instances[name] for name in shown]
    distinct = {(e.m, e.n, e.seed, e.side, e.budget, e.beta) for e in instances.values()}
    if len(distinct) < len(instances) or any(e.seed is None for e in instances.values()):
        marks = (MISREAD * bool(entry.misread) for entry in entries)
        return [Column("instance", list(map(Cell, shown, marks)), left=True)]
    seeds = column("seed", (str(entry.seed) for entry in entries))
    return parameter_keys(entries) + [seeds] * any(e.seed for e in instances.values())


def parameter_keys(entries: Sequence[InstanceEntry]) -> list[Column]:
    """m and n, with the side, the budget and beta unless all are the paper's."""
    keys = [
        column("m", (number(entry.m) for entry in entries)),
        column("n", (number(entry.n) for entry in entries)),
    ]
    if any(entry.side for entry in entries):
        keys.append(column("side", (number(entry.side or DEFAULT_SIDE) for entry in entries)))
    if not all(map(has_paper_settings, entries)):
        keys.append(column("budget", (number(entry.budget) for entry in entries)))
        keys.append(column("beta", (number(entry.beta) for entry in entries)))
    return keys


def optimum_columns(table: ResultTable) -> list[Column]:
    optima = [table.optimum(instance) for instance in table.instances]
    values = [
        _optimum(optimum, entry.maximize)
        for optimum, entry in zip(optima, table.instances.values(), strict=True)
    ]
    sources = (optimum.source if optimum else NOTHING for optimum in optima)
    return [Column("value", values, "Optimum"), column("source", sources, "Optimum", left=True)]


def describe_optimum(optimum: Optimum) -> str:
    return "infeasible" if math.isinf(optimum.value) else number(optimum.value)


def _optimum(optimum: Optimum | None, maximize: bool) -> Cell:
    if optimum is None:
        return Cell(NOTHING)
    sense = "max " if maximize and math.isfinite(optimum.value) else ""
    return Cell(sense + describe_optimum(optimum), "" if optimum.confirmed else UNCHECKED)
