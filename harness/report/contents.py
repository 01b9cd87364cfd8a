"""The tables that a report can hold, by name, and which of them it holds."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from bench.common.errors import InputError
from bench.harness.report.document import Table
from bench.harness.report.groups import group_tables
from bench.harness.report.paired import paired_tables
from bench.harness.report.paper_table import paper_table
from bench.harness.report.progress import progress_tables
from bench.harness.report.proofs import proof_tables
from bench.harness.report.result_table import ResultTable
from bench.harness.report.slowdown_table import slowdown_table, speed_up_tables
from bench.harness.report.studies import breakdown_tables, seed_tables
from bench.harness.report.summary import gap_tables, mean_tables, outcome_tables
from bench.harness.report.variability import spread_tables, variability_tables

BY = "by"

_TABLES: dict[str, Callable[[ResultTable], Iterable[Table]]] = {
    BY: group_tables,
    "slowdowns": lambda table: [slowdown_table(table)] if table.instances else [],
    "speedups": speed_up_tables,
    "spread": spread_tables,
    "paper": lambda table: [paper_table(table)],
    "outcomes": outcome_tables,
    "means": mean_tables,
    "paired": paired_tables,
    "progress": progress_tables,
    "variability": variability_tables,
    "gaps": gap_tables,
    "proofs": proof_tables,
    "seeds": seed_tables,
    "breakdown": breakdown_tables,
}
_ALWAYS = ("slowdowns", "speedups", "spread")


@dataclass(frozen=True)
class Contents:
    """What a report holds: the named `tables` alone, or else a whole document."""

    paper: bool = False
    summary: bool = True
    tables: Sequence[str] = ()

    def __post_init__(self) -> None:
        for name in self.tables:
            if name not in _TABLES:
                raise InputError(f"unknown table {name!r}; choose from {', '.join(_TABLES)}")

    def build(self, table: ResultTable) -> list[Table]:
        asked = {BY: bool(table.view.by), "paper": self.paper} | dict.fromkeys(_ALWAYS, True)
        names = self.tables or [name for name in _TABLES if asked.get(name, self.summary)]
        built = [part for name in dict.fromkeys(names) for part in _TABLES[name](table)]
        if self.tables and not built:
            raise InputError(f"--tables {','.join(names)}: these runs give no such table")
        return built
