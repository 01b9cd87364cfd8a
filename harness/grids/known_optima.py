"""Optima and solutions that come with a user's instances: tables, and BOBILib's `.res.json`."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import takewhile
from pathlib import Path

from bench.common.errors import InputError, noting
from bench.common.files import is_file
from bench.common.notices import notify
from bench.harness.grids.case import Case, KnownOptimum
from bench.harness.grids.instance_files import instance_stem
from bench.mmclbp.tables.columns import Layout
from bench.mmclbp.tables.numbers import read_numbers
from bench.mmclbp.tables.reading import read_table
from bench.mmclbp.tables.sheet import as_text
from bench.mps_export.precision import AS_PRINTED, Printed
from bench.mps_export.tolerances import NOISE
from bench.mps_export.words import spell
from bench.solvers.logs.solution_files import read_result_json
from bench.solvers.outcome import Status

RESULT_JSON = "res.json"

_LAYOUT = Layout(
    "optima",
    {"instance": ("instance", "name"), "optimum": ("optimum", "objective")},
    (("instance", "optimum"),),
    ("optim",),
)
_CLASS_LAYOUT = replace(
    _LAYOUT, columns={**_LAYOUT.columns, "class": ("class", "set", "family", "group")}
)
_ENDING = re.compile(r"\.(mps|lp|aux|res\.json|json)(\.gz)?$", re.IGNORECASE)
_RESULT_ENDING = re.compile(r"\.res\.json(\.gz)?$", re.IGNORECASE)
_SCIENTIFIC = re.compile(r"[+-]?[0-9]+([.,][0-9]*)?e[+-]?[0-9]+", re.IGNORECASE)


def with_known_optima(
    cases: Iterable[Case], optima: Path | None, unread: list[str] | None = None
) -> tuple[Case, ...]:
    """From `optima`, else from an `optima.csv` beside the instance, else from its `.res.json`.

    `optima` is a table, a `.res.json` file or a folder of them. The solution in a `.res.json` is
    kept whichever gives the optimum. A faulty file beside an instance is an error, unless there is
    a list `unread` to add it to.
    """
    cases, read_beside = tuple(cases), cache(read_optima)
    given = _given(cases, optima) if optima else [None] * len(cases)
    if optima and not any(given):
        notify(f"{optima} has an optimum for none of these instances, such as {cases[0].name}.")

    def known(case: Case, first: KnownOptimum | None) -> KnownOptimum | None:
        found = [first] if first else []
        with noting(unread):
            found += _beside(case, read_beside)
        best = next((each for each in found if each.source), KnownOptimum(None, ""))
        solution = next((each.solution for each in found if each.solution), None)
        return replace(best, solution=solution) if best.source or solution else None

    return tuple(replace(c, known=known(c, first)) for c, first in zip(cases, given, strict=True))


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
        name = _key(name)
        if name in optima:
            raise table.error(k, f"the instance {name!r} is there twice")
        if words[k] == "infeasible":
            optima[name] = KnownOptimum(None, path.name)
        elif words[k]:
            # A spreadsheet pads with zeros, so only an exponent says more than the value does.
            text = words[k].replace(",", ".") if _SCIENTIFIC.fullmatch(words[k]) else ""
            is_exact = values[k].is_integer() and not text
            error = 0.0 if is_exact else AS_PRINTED.error(Printed(text or spell(values[k])))
            optima[name] = _figure(values[k], error, path.name)
    return optima


def read_classes(path: Path) -> dict[str, str]:
    """The class of each instance, if the table of optima has such a column."""
    table = read_table(path, _CLASS_LAYOUT)
    if "class" not in table.columns:
        return {}
    names, classes = map(_key, table.texts("instance")), map(as_text, table.columns["class"])
    return dict(zip(names, classes, strict=True))


def is_table(optima: Path) -> bool:
    return not optima.is_dir() and not _RESULT_ENDING.search(optima.name)


def table_beside(model: Path) -> Path | None:
    table = model.with_name("optima.csv")
    return table if table.is_file() else None


def _key(name: str) -> str:
    return name if "/" in name else _ENDING.sub("", name)


def _given(cases: Sequence[Case], optima: Path) -> list[KnownOptimum | None]:
    if is_table(optima):
        table = read_optima(optima)
        return [table[key] if key else None for key in matching_keys(cases, table, optima)]
    found = sorted(optima.rglob("[!.]*")) if optima.is_dir() else [optima]
    files = {str(path): path for path in found if _RESULT_ENDING.search(path.name)}
    if not files:
        raise InputError(f"{optima}: holds no .res.json file")
    return [
        _from_result(files[key]) if key else None for key in matching_keys(cases, files, optima)
    ]


def matching_keys(
    cases: Sequence[Case], keys: Mapping[str, object], source: Path | None = None
) -> list[str]:
    """The key of each case, or "". Among namesakes, the end of the path must tell them apart.

    Where it does not, a notice names the `source` of the optima.
    """
    by_stem, namesakes = defaultdict(list), defaultdict(list)
    for key in keys:
        by_stem[_parts(Path(key))[0]].append(key)
    for case in cases:
        namesakes[_own_parts(case)[0]].append(case)

    def key_of(case: Case) -> str:
        stem = _own_parts(case)[0]
        if case.name in keys and (not case.paths or case.name != stem):
            return case.name
        ranked = sorted((_likeness(case, key), key) for key in by_stem[stem])
        if not ranked:
            return ""
        best, key = ranked[-1]
        rivals = [_likeness(other, key) for other in namesakes[stem] if other.name != case.name]
        if best > max([*rivals, *(likeness for likeness, _ in ranked[:-1])], default=0):
            return key
        if source and best >= max(rivals, default=0):
            notify(f"{source}: it is unclear which {stem} is {case.name}, so it gives no optimum.")
        return ""

    return [key_of(case) for case in cases]


def _parts(path: Path) -> tuple[str, ...]:
    """The stem, then the folders from the innermost out."""
    return _ENDING.sub("", path.name), *reversed(path.parent.parts)


def _own_parts(case: Case) -> tuple[str, ...]:
    path = case.paths[0] if case.paths else case.files.get("model")
    return (case.name,) if path is None else _parts(path)


def _likeness(case: Case, key: str) -> int:
    pairs = zip(_own_parts(case), _parts(Path(key)), strict=False)
    return len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))


def _beside(case: Case, read: Callable[[Path], Mapping[str, KnownOptimum]]) -> list[KnownOptimum]:
    if (file := case.naming_file) is None:
        return []
    stem, table = instance_stem(file), table_beside(file)
    found = [read(table)[stem]] if table and stem in read(table) else []
    results = [file.with_name(f"{stem}.{RESULT_JSON}{ending}") for ending in ("", ".gz")]
    return found + [_from_result(path) for path in results if is_file(path)]


def _from_result(path: Path) -> KnownOptimum:
    result = read_result_json(path)
    solution = None if result.values is None else result
    if result.status is Status.INFEASIBLE:
        return KnownOptimum(None, RESULT_JSON)
    if result.status is not Status.OPTIMAL:
        return KnownOptimum(None, "", solution=solution)
    if result.objective is None:
        raise InputError(f"{path}: the status is optimal, but there is no objective")
    error = result.precision.error(result.objective)
    return replace(_figure(float(result.objective), error, RESULT_JSON), solution=solution)


def _figure(value: float, error: float, source: str) -> KnownOptimum:
    """A fractional optimum carries the noise of the solver that found it."""
    return KnownOptimum(value, source, error + NOISE * abs(value) * (not value.is_integer()))
