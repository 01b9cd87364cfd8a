"""What bench reads from a library's MPS or LP file is what that library holds."""

import pickle
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from bench import api
from tests.mps_export.library_files import OR_TOOLS_WRITERS, WRITERS, write_all
from tests.mps_export.library_models import columns_of, contents, is_used
from tests.mps_export.programs import ladder

FILLER_ROWS = {"c_e_ONE_VAR_CONSTANT", "_dummy"}


def without_filler(program, held):
    """The program with the column that the library added, if any, replaced by its fixed value.

    Libraries add one to hold a constant, or to fill an empty row or objective.
    """
    is_filler = ~np.isin(program.column_names, held.column_names)
    lower, upper = program.column_lower.copy(), program.column_upper.copy()
    for i in np.flatnonzero(np.isin(program.row_names, list(FILLER_ROWS))):
        [j] = program.matrix[[i]].indices
        lower[j], upper[j] = program.row_lower[i], program.row_upper[i]
    assert is_filler.sum() <= 1 and (lower == upper)[is_filler].all()
    values = np.where(is_filler, lower, 0)
    return replace(
        program,
        matrix=program.matrix.multiply(~is_filler).tocsr(),
        row_lower=program.row_lower - program.matrix @ values,
        row_upper=program.row_upper - program.matrix @ values,
        objective=program.objective * ~is_filler,
        offset=program.offset + program.objective @ values,
    )


def with_aux_file(held, path):
    """Writes the aux file. It names no unused column or empty row, which a file may lack."""
    own = is_used(held)[held.follower_columns]
    held = replace(
        held,
        follower_columns=held.follower_columns[own],
        follower_objective=held.follower_objective[own],
        follower_rows=held.follower_rows[abs(held.matrix).sum(axis=1)[held.follower_rows] > 0],
    )
    costs = zip(held.follower_columns, held.follower_costs.tolist(), strict=True)
    lines = [
        *("@NUMVARS", len(held.follower_columns), "@NUMCONSTRS", len(held.follower_rows)),
        *("@VARSBEGIN", *(f"{held.column_names[j]} {cost}" for j, cost in costs), "@VARSEND"),
        *("@CONSTRSBEGIN", *(held.row_names[i] for i in held.follower_rows), "@CONSTRSEND"),
    ]
    path.write_text("".join(f"{line}\n" for line in lines))
    return held


def differences(path, held):
    aux = path.with_suffix(".aux")
    held = with_aux_file(held, aux)
    try:
        read = without_filler(api.read_program(path, aux), held)
    except api.InputError as error:
        return [str(error)]
    found, expected = contents(read), contents(held)
    for name in FILLER_ROWS:
        found.pop(f"row {name}", None)
    for key in expected.keys() - found.keys():
        if key.startswith("row") and not expected[key][1]:  # A file may lack an empty row.
            del expected[key]
    wrong = [
        f"{path.name}: {key} is {found.get(key)}, and not {expected.get(key)}"
        for key in sorted(found.keys() | expected.keys())
        if found.get(key) != expected.get(key)
    ]
    unused = {each for each in columns_of(read) if f"column {each[0]}" not in found}
    for column in unused - set(columns_of(held)):
        if column[0] in held.column_names:
            wrong.append(f"{path.name}: the unused column is {column}")
    return wrong


def assert_all_read_back(files):
    wrong = [line for path, held in files.items() for line in differences(path, held)]
    assert not wrong, "\n".join(wrong)


@pytest.mark.parametrize("name", WRITERS)
def test_a_file_reads_as_its_library_holds_it(name, tmp_path):
    assert_all_read_back(write_all(WRITERS[name], name, tmp_path))


@pytest.fixture(scope="module")
def or_tools_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("or-tools")
    command = [sys.executable, "-m", "tests.mps_export.library_files", folder]
    subprocess.run(command, check=True, cwd=Path(__file__).parents[2])
    return pickle.loads((folder / "held.pickle").read_bytes())


@pytest.mark.parametrize("name", OR_TOOLS_WRITERS)
def test_a_file_reads_as_or_tools_holds_it(name, or_tools_files):
    assert_all_read_back(or_tools_files[name])


@pytest.mark.parametrize("column", ["Bin", "BIN", "Gen", "Bound", "END", "ST", "Semi"])
def test_pulps_integer_column_with_the_name_of_a_heading_opens_no_section(column, tmp_path):
    path, program = tmp_path / "a.lp", replace(ladder(), column_names=(column, "y"))
    assert_all_read_back({path: WRITERS["pulp.lp"](program, path)})
