"""Optima that come with a user's instances: a table, or BOBILib's `.res.json` files."""

import re
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from functools import cache
from pathlib import Path

from bench.errors import InputError
from bench.harness.case import Case, KnownOptimum
from bench.harness.progress import notify
from bench.mmclbp.tables.columns import Layout
from bench.mmclbp.tables.numbers import read_numbers
from bench.mmclbp.tables.reading import read_table
from bench.mps_export.model_files import ModelFiles, model_stem
from bench.mps_export.precision import Precision
from bench.solvers.logs.solution_files import read_result_json
from bench.solvers.outcome import Status

_LAYOUT = Layout(
    "optima",
    {"instance": ("instance", "name"), "optimum": ("optimum", "objective")},
    (("instance", "optimum"),),
    ("optim",),
)
_ENDING = re.compile(r"\.(mps|lp|json)(\.gz)?$", re.IGNORECASE)
_FEWEST_DIGITS = 6


def with_known_optima(cases: Iterable[Case], table: Path | None) -> tuple[Case, ...]:
    """From `table`, else from an `optima.csv` beside the instance, else from its `.res.json`."""
    read = cache(read_optima)
    given = read(table) if table else {}

    def known(case: Case) -> KnownOptimum | None:
        if case.name in given or not isinstance(case.origin, ModelFiles):
            return given.get(case.name)
        model = case.origin.model
        stem, beside = model_stem(model), model.with_name("optima.csv")
        if beside.is_file() and stem in read(beside):
            return read(beside)[stem]
        result = model.with_name(f"{stem}.res.json")
        return _from_result(result) if result.is_file() else None

    cases = tuple(replace(case, known=known(case)) for case in cases)
    if table and not any(case.name in given for case in cases):
        notify(f"{table} has an optimum for none of these instances, such as {cases[0].name}.")
    return cases


def read_optima(path: Path) -> dict[str, KnownOptimum]:
    """An optimum is a number or `infeasible`. An empty one is an open instance."""
    table = read_table(path, _LAYOUT)
    words = [str(cell).lower() for cell in table.columns["optimum"]]
    cells = [
        "0" if word in ("", "infeasible") else cell
        for word, cell in zip(words, table.columns["optimum"], strict=True)
    ]
    numeric = replace(table, columns={"optimum": cells})
    values = read_numbers(numeric, {"optimum": (-1e20, 1e20)}, None)["optimum"].tolist()
    optima: dict[str, KnownOptimum] = {}
    for k, name in enumerate(table.texts("instance")):
        name = name if "/" in name else _ENDING.sub("", name)
        if name in optima:
            raise table.error(k, f"the instance {name!r} is there twice")
        if words[k] == "infeasible":
            optima[name] = KnownOptimum(None, path.name)
        elif words[k]:
            optima[name] = _printed(values[k], path.name)
    return optima


def _from_result(path: Path) -> KnownOptimum | None:
    solution = read_result_json(path)
    if solution.status is Status.INFEASIBLE:
        return KnownOptimum(None, "res.json")
    if solution.status is not Status.OPTIMAL:
        return None
    if solution.objective is None:
        raise InputError(f"{path}: the status is optimal, but there is no objective")
    return _printed(solution.objective, "res.json")


def _printed(value: float, source: str) -> KnownOptimum:
    """A whole number is exact. Any other may be rounded at its last digit, the sixth or later."""
    if value.is_integer():
        return KnownOptimum(value, source)
    digits = max(len(Decimal(repr(value)).as_tuple().digits), _FEWEST_DIGITS)
    return KnownOptimum(value, source, Precision(digits).error(value))
