"""Each usual way in which a library writes a model file.

A writer takes a program and a path. It writes the file, and returns the program that the library
holds, in the names and rows of that file. `python -m tests.mps_export.library_files FOLDER` runs
the writers of OR-Tools, which cannot share a process with highspy.
"""

import pickle
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from scipy import sparse

from tests.mps_export import library_models as models
from tests.mps_export.library_models import INF, with_ranges_split

PROGRAMS = [
    *(models.varied(seed, awkward, True) for seed in (1, 2) for awkward in (False, True)),
    *(models.varied(seed, awkward=seed % 4 > 0) for seed in range(3, 31)),
]


def renamed(program, columns=None, rows=None):
    return replace(
        program,
        column_names=tuple(columns or program.column_names),
        row_names=tuple(rows or program.row_names),
    )


def numbered(prefix, names, width=0):
    return [f"{prefix}{k:0{width}}" for k in range(len(names))]


def by_gurobipy(program, path):
    """The model is asked for its rows, since it has a column for each range."""
    model = models.in_gurobipy(program).model
    model.write(str(path))
    columns, rows = model.getVars(), model.getConstrs()
    added = len(columns) - len(program.column_names)
    return replace(
        program,
        column_names=tuple(each.VarName for each in columns),
        matrix=sparse.csr_array(model.getA()),
        row_lower=np.array([-INF if each.Sense == "<" else each.RHS for each in rows]),
        row_upper=np.array([INF if each.Sense == ">" else each.RHS for each in rows]),
        column_lower=np.array([each.LB for each in columns]),
        column_upper=np.array([each.UB for each in columns]),
        integer=np.append(program.integer, np.zeros(added, dtype=bool)),
        objective=np.array([each.Obj for each in columns]),
    )


def by_highspy(program, path):
    """In an LP file HiGHS numbers all columns, or all rows, if one name has a bracket."""
    models.in_highspy(program).model.writeModel(str(path))
    if path.suffix == ".mps":
        return program
    columns, rows = (
        numbered(prefix, names) if "[" in "".join(names) else names
        for prefix, names in (("c", program.column_names), ("r", program.row_names))
    )
    return with_ranges_split(renamed(program, columns, rows), ("lo", "up"))


def by_pyscipopt(program, path, generic=False):
    built = models.in_pyscipopt(program)
    built.model.writeProblem(str(path), genericnames=generic, verbose=False)
    if generic:
        order = [each.name for each in built.model.getVars()]
        columns = [f"x{order.index(name)}" for name in program.column_names]
        program = renamed(program, columns, numbered("c", program.row_names))
    return program if path.suffix == ".mps" else with_ranges_split(program, ("_lhs", "_rhs"))


def by_pulp(program, path, **options):
    """PuLP leaves the objective's constant out of both formats, so no reader can know it."""
    model = models.in_pulp(program).model
    held = replace(models.as_held_by(models.in_pulp, program), offset=0.0)
    if path.suffix == ".lp":
        model.writeLP(path)
        return held
    written = model.writeMPS(path, **options)
    if options.get("rename"):
        _, columns, rows, _ = written
        columns = [columns.get(name, name) for name in held.column_names]
        held = renamed(held, columns, [rows[name] for name in held.row_names])
    if options.get("mpsSense") and held.maximize:
        held = replace(held, maximize=False, objective=-held.objective)
    return held


def by_pyomo(program, path, file_format=None, **options):
    built = models.in_pyomo(program)
    _, key = built.model.write(str(path), format=file_format, io_options=options)
    symbols = built.model.solutions.symbol_map[key]
    columns = [symbols.byObject.get(id(each), f"unused{id(each)}") for each in built.columns]
    labels = {}
    for label, each in {**symbols.bySymbol, **symbols.aliases}.items():
        if label.startswith(("c_e_", "c_l_", "c_u_", "r_l_", "r_u_")):
            labels.setdefault(id(each), []).append(label)
    rows = [name for each in built.rows for name in sorted(labels.get(id(each), ["unwritten"]))]
    return renamed(with_ranges_split(program, ("", "")), columns, rows)


def by_pywraplp(program, path, obfuscated=False, fixed=False):
    model = models.in_pywraplp(program).model
    if path.suffix == ".lp":
        path.write_text(model.ExportModelAsLpFormat(obfuscated))
    else:
        path.write_text(model.ExportModelAsMpsFormat(fixed, obfuscated))
    return _as_or_tools_writes(program, path, obfuscated)


def by_model_builder(program, path, obfuscated=False):
    model = models.in_model_builder(program).model
    export = model.export_to_lp_string if path.suffix == ".lp" else model.export_to_mps_string
    path.write_text(export(obfuscated))
    return _as_or_tools_writes(program, path, obfuscated)


def _as_or_tools_writes(program, path, obfuscated):
    if obfuscated:
        columns, rows = (
            numbered(prefix, names, len(str(len(names))))
            for prefix, names in (("V", program.column_names), ("C", program.row_names))
        )
        program = renamed(program, columns, rows)
    if path.suffix == ".lp":
        return with_ranges_split(program, ("_lhs", "_rhs"))
    # An unused column stands only under BOUNDS, where FR and FX do not say that it is integer.
    lower, upper = program.column_lower, program.column_upper
    unmarked = (lower == upper) | ((lower == -INF) & (upper == INF))
    return replace(program, integer=program.integer & (models.is_used(program) | ~unmarked))


def _in_both_formats(writers):
    return {name + suffix: writers[name] for name in writers for suffix in (".mps", ".lp")}


WRITERS = {
    **_in_both_formats(
        {
            "gurobipy": by_gurobipy,
            "highspy": by_highspy,
            "pyscipopt": by_pyscipopt,
            "pyscipopt-generic": partial(by_pyscipopt, generic=True),
            "pulp": by_pulp,
            "pyomo": by_pyomo,
            "pyomo-symbolic": partial(by_pyomo, symbolic_solver_labels=True),
        }
    ),
    "pulp-renamed.mps": partial(by_pulp, rename=True),
    "pulp-objsense.mps": partial(by_pulp, with_objsense=True),
    "pulp-minimized.mps": partial(by_pulp, mpsSense=1),
    "pyomo-v1.lp": partial(by_pyomo, file_format="lp_v1"),
}
OR_TOOLS_WRITERS = {
    **_in_both_formats(
        {
            "pywraplp": by_pywraplp,
            "pywraplp-obfuscated": partial(by_pywraplp, obfuscated=True),
            "model_builder": by_model_builder,
            "model_builder-obfuscated": partial(by_model_builder, obfuscated=True),
        }
    ),
    "pywraplp-fixed.mps": partial(by_pywraplp, fixed=True),
}


def write_all(writer, name, folder):
    """The path of each program's file, with what the library holds."""
    paths = [folder / f"{k}-{name}" for k in range(len(PROGRAMS))]
    return {path: writer(program, path) for path, program in zip(paths, PROGRAMS, strict=True)}


if __name__ == "__main__":
    out = Path(sys.argv[1])
    held = {name: write_all(writer, name, out) for name, writer in OR_TOOLS_WRITERS.items()}
    (out / "held.pickle").write_bytes(pickle.dumps(held))
