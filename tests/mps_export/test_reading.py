import gzip
import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings

from bench.common.errors import InputError
from bench.common.files import MIB
from bench.mps_export import limits, reading
from bench.mps_export.model_files import ModelFiles, locate
from bench.mps_export.reading import read_program
from tests.mps_export.damage import damaged_bytes
from tests.mps_export.programs import INF
from tests.shared import shared

MPS = """NAME demo
ROWS
 N cost
 L cap
 G need
COLUMNS
 m 'MARKER' 'INTORG'
 x cost -1 cap 1
 x need -1
 m 'MARKER' 'INTEND'
 y cost -3 cap 1
 y need 2
RHS
 rhs cap 7 need 1
BOUNDS
 UP bnd x 4
 UP bnd y 5
ENDATA
"""
LP = """\\ a comment
Minimize
 cost: - x - 3 y
Subject To
 cap: x + y <= 7
 need: - x + 2 y >= 1
Bounds
 x <= 4
 y <= 5
General
 x
End
"""
FIXED = """NAME          demo
ROWS
 N  cost
 L  the cap
 G  need
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    my x      cost      -1             the cap   1
    my x      need      -1
    MARKER    'MARKER'                 'INTEND'
    y         cost      -3             the cap   1
    y         need      2
RHS
              the cap   7              need      1
BOUNDS
 UP           my x      4
 UP           y         5
ENDATA
"""
INDEX = "N 1\nM 1\nLC 1\nLR 1\nLO 1\nOS 1\n"
NAME = (
    "@NUMVARS\n1\n@NUMCONSTRS\n1\n@VARSBEGIN\ny 1\n@VARSEND\n@CONSTRSBEGIN\nneed\n@CONSTRSEND\n"
    "@NAME\nmy N model\n@MPS\na.mps\n"
)
UNCLOSED = "N 1\nM 1\nOS 1\n@VARSBEGIN\ny 1\n@CONSTSBEGIN\nneed\n"
INTERDICTION = "N 2\nM 4\nLC 2\nLC 3\nLR 1\nLR 2\nLR 3\nLR 4\nLO 1\nLO 3\nOS -1\nIC 2\nIC 6\nIB 7\n"


@pytest.fixture
def read(tmp_path):
    def read(model=MPS, aux=INDEX, ending="mps"):
        files = ModelFiles(tmp_path / f"a.{ending}", tmp_path / "a.aux")
        for path, content in ((files.model, model), (files.aux, aux)):
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_program(files)

    return read


def test_the_plain_file(read):
    program = read()
    assert (program.column_names, program.row_names) == (("x", "y"), ("cap", "need"))
    assert program.matrix.toarray().tolist() == [[1, 1], [-1, 2]]
    assert (program.row_lower.tolist(), program.row_upper.tolist()) == ([-INF, 1], [7, INF])
    assert (program.integer.tolist(), program.objective.tolist()) == ([True, False], [-1, -3])
    assert (program.follower_columns.tolist(), program.follower_rows.tolist()) == ([1], [1])


@pytest.mark.parametrize(
    ("model", "ending"),
    [
        (LP, "lp"),
        (gzip.compress(LP.encode()), "lp.gz"),
        (gzip.compress(MPS.encode()), "mps.gz"),
        (MPS.replace("\n", "\r\n").encode("utf-8-sig"), "mps"),
        (MPS.encode("utf-16"), "mps"),
        (MPS.replace("NAME demo", "NAME:my demo"), "mps"),
        (MPS.replace(" G need", "LAZYCONS\n G need"), "mps"),
        (MPS.replace(" ", "\t").replace("ROWS", "* a comment\n\nROWS"), "mps"),
        (MPS.replace("\n ", "\n"), "mps"),
        (MPS.replace(" rhs", "").replace(" bnd", ""), "mps"),
        (MPS.replace("cap 7", "cap 0.7D1").replace("need 2", "need 2 $ a comment"), "mps"),
        (MPS.replace(" L cap", " N more\n L cap").replace("need 2", "need 2 more 9"), "mps"),
        (MPS.replace("ROWS\n", "OBJNAME\n cost\nROWS\n N first\n"), "mps"),
    ],
    ids=lambda value: value if value[:2] in ("lp", "mp") else "",
)
def test_every_way_to_save_the_model_gives_the_same_program(read, model, ending):
    assert read(model, ending=ending).digest() == read().digest()


def test_fixed_format_names_may_hold_blanks(read):
    program = read(FIXED)
    assert (program.column_names, program.row_names) == (("my_x", "y"), ("the_cap", "need"))
    assert (program.row_upper[0], program.column_upper.tolist()) == (7, [4, 5])


@pytest.mark.parametrize(
    "aux",
    [
        NAME,
        NAME.replace("CONSTRS", "CONSTR").replace("@MPS", "@LP"),
        NAME.lower().replace("\n", "\r\n\r\n").encode("utf-8-sig"),
        NAME.replace("y 1", "y -1") + "@OBJSENSE\nMAX\n",
        INDEX.replace("LC 1", "LC y").replace("LR 1", "LR need"),
        INDEX.replace("LO 1\nOS 1", "LO -1.0\nOS -1"),
        INDEX.replace("OS 1\n", "").replace("\n", "\t"),
        gzip.compress(INDEX.encode()),
        NAME.replace("@CONSTRS", "@CONSTS"),
        NAME.replace("@VARSEND\n", "").replace("@CONSTRSEND\n", ""),
        UNCLOSED,
        UNCLOSED.replace("OS 1\n", "").replace("y 1", "y -1") + "OS -1",
        "N 1\nM 1\n@CONSTSBEGIN\nneed\n@VARSBEGIN\ny 1\n",
    ],
    ids=range(13),
)
def test_every_spelling_of_the_aux_file_gives_the_same_program(read, aux):
    assert read(aux=aux).digest() == read().digest()


@pytest.mark.parametrize(
    ("lines", "lower", "upper", "integer"),
    [
        ("", 0, INF, False),
        ("LO bnd y -2", -2, INF, False),
        ("UP bnd y -2", -INF, -2, False),
        ("UP bnd y 1e30", 0, INF, False),
        ("UP bnd y 2\n UP bnd y 3", 0, 3, False),
        ("FX bnd y 2.5", 2.5, 2.5, False),
        ("FR bnd y", -INF, INF, False),
        ("MI bnd y", -INF, INF, False),
        ("LO bnd y 1\n PL bnd y", 1, INF, False),
        ("BV bnd y", 0, 1, True),
        ("BV bnd y 1.", 0, 1, True),
        ("FX bnd y 1\n BV bnd y", 1, 1, True),
        ("UP bnd y 0\n BV bnd y", 0, 0, True),
        ("LO bnd y -3\n UP bnd y 7\n BV bnd y", 0, 1, True),
        ("BV bnd y\n FX bnd y 0", 0, 0, True),
        ("LI bnd y 2", 2, INF, True),
        ("UI bnd y 1e+30", 0, INF, True),
    ],
)
def test_every_type_of_bound(read, lines, lower, upper, integer):
    program = read(MPS.replace("UP bnd y 5", lines))
    found = (program.column_lower[1], program.column_upper[1], program.integer[1])
    assert found == (lower, upper, integer)


def test_a_marked_column_is_binary_only_if_it_has_no_bound_at_all(read):
    assert read(MPS.replace(" UP bnd x 4\n", "")).column_upper[0] == 1
    assert read(MPS.replace("UP bnd x 4", "LO bnd x 0")).column_upper[0] == INF


@pytest.mark.parametrize(
    ("kind", "width", "interval"),
    [("L", 2, (5, 7)), ("L", -2, (5, 7)), ("G", -2, (7, 9)), ("E", 2, (7, 9)), ("E", -2, (5, 7))],
)
def test_ranges(read, kind, width, interval):
    text = MPS.replace("L cap", f"{kind} cap").replace("BOUNDS", f"RANGES\n r cap {width}\nBOUNDS")
    program = read(text)
    assert (program.row_lower[0], program.row_upper[0]) == interval


@pytest.mark.parametrize("sense", ["OBJSENSE\n MAX", "OBJSENSE MAXIMIZE", "OBJSENSE\nmax"])
def test_sense_and_constant(read, sense):
    program = read(MPS.replace("ROWS", f"{sense}\nROWS").replace("RHS", "RHS\n rhs cost 10"))
    assert (program.maximize, program.offset, program.objective.tolist()) == (True, -10, [-1, -3])


def test_tiny_and_huge_coefficients_are_kept(read):
    program = read(MPS.replace("need -1", "need 1e-40").replace("need 2", "need 1e18"))
    assert program.matrix.toarray()[1].tolist() == [1e-40, 1e18]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("need 2", "need 2,5", "line 12: '2,5' is not a number"),
        ("need 2", "need nan", "line 12: 'nan' is not a number"),
        ("need 2", "need 1e25", "line 12: a coefficient must be below"),
        ("need 2", "ned 2", "line 12: the row 'ned' is not declared"),
        ("need 2", "cap 2", "line 12: a second value"),
        ("y need 2", "x need 2", "line 12: the lines of the column 'x' are not together"),
        ("G need", "G cap", "line 5: the row 'cap' is declared twice"),
        ("bnd y", "bnd z", "line 17: the column 'z' is not declared"),
        ("bnd y", "other y", "line 17: a second set of BOUNDS"),
        ("UP bnd y", "SC bnd y", "line 17: semi-continuous"),
        ("ENDATA", "QUADOBJ\n x x 1\nENDATA", "line 18: the section QUADOBJ is not supported"),
        ("ENDATA", "", "without ENDATA"),
    ],
)
def test_a_faulty_mps_file_is_refused_with_its_line(read, old, new, message):
    with pytest.raises(InputError, match=f"a.mps, .*{message}"):
        read(MPS.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("x + y <= 7", "x + 2 + y <= 9"),
        ("x + y <= 7", "7 >= x + y"),
        ("x + y <= 7", "-1e30 <= x+y=<7"),
        ("x + y <= 7", "3x + y\n - 2 x\n <\n 7"),
        ("+ 2 y", "- -2e0y \\ a comment\n"),
        ("x <= 4\n y <= 5", "4 >= x 0 <= y <= 5"),
        ("Minimize\n", "MIN"),
        ("Subject To\n", "  s.t."),
        (" need:", "Lazy Constraints\n need :"),
        ("End", "Semi\nBinaries\nend\n\\ done"),
    ],
)
def test_every_spelling_of_an_lp_file_gives_the_same_program(read, old, new):
    assert read(LP.replace(old, new), ending="lp").digest() == read().digest()


@pytest.mark.parametrize("name", ["y[0,a]", "y[-1]", "e1", "inf", "free", "st", "end", "bin", "ü"])
def test_an_lp_column_may_have_an_awkward_name(read, name):
    text = re.sub(r"\by\b", name, LP).replace("General\n", f"General\n {name}\n")
    program = read(text, ending="lp")
    assert program.column_names == ("x", name)
    assert program.matrix.toarray().tolist() == [[1, 1], [-1, 2]]
    assert (program.column_upper.tolist(), program.integer.all()) == ([4, 5], True)


@pytest.mark.parametrize("name", ["a-b", "2x", "p<q", "x*y"])
def test_a_name_in_a_file_of_gurobi_ends_only_at_a_blank(read, name):
    text = "\\ LP format - for model browsing.\n" + re.sub(r"\by\b", name, LP)
    assert read(text, ending="lp").column_names == ("x", name)


@pytest.mark.parametrize(
    ("row", "lower", "upper", "terms"),
    [
        ("-2 <= x + 1 <= 7", -3, 6, [1, 0]),
        ("1e-15 x = 1", 1, 1, [1e-15, 0]),
        ("<= 7", -INF, 7, [0, 0]),
        ("2 >= -7", -9, INF, [0, 0]),
    ],
)
def test_lp_rows_that_are_two_sided_tiny_or_empty(read, row, lower, upper, terms):
    program = read(LP.replace("x + y <= 7", row).replace("need:", ""), ending="lp")
    assert (program.row_lower[0], program.row_upper[0]) == (lower, upper)
    assert program.matrix.toarray().tolist() == [terms, [-1, 2]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("x + y", "x y", "line 5"),
        ("<= 7", "<= 7 y", "line 5: expected the end of the row"),
        ("<= 7", "<= 7,5", "line 5: expected the end of the row"),
        ("<= 7", "<= y", "line 5: expected a number"),
        ("x + y <= 7", "1 <= x + y >= 7", "line 5: of two relations"),
        ("x + y", "1e20 x + y", "line 5: a coefficient must be below"),
        ("x + y", "x = 1 -> y", "line 5: indicator"),
        ("x + y", "x * y", "line 5: .*quadratic"),
        ("x <= 4", "x >= inf", "'x' has a lower bound of"),
        ("End", "SOS\n s: S1:: x:1 y:2\nEnd", "line 12: the section 'SOS' is not supported"),
        ("End", "", "without End"),
        ("End", "End\n x <= 1", "line 13: expected nothing after End"),
        ("Minimize\n", "min: ", "line 2: expected Minimize or Maximize"),
        ("need:", "cap:", "2 rows are called 'cap'"),
        ("- 3 y", "- 3 y + [ x^2 ] / 2", "quadratic"),
        ("End", "Semi-continuous\n y\nEnd", "semi-continuous"),
    ],
)
def test_a_faulty_lp_file_is_refused_with_its_line(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(LP.replace(old, new), ending="lp")


@pytest.mark.parametrize(
    ("aux", "message"),
    [
        (INDEX.replace("N 1", "N 2"), "line 1: 2 follower columns are announced but 1 listed"),
        (INDEX + "LO 1", "line 1: 1 objective coefficients are announced but 2 listed"),
        (INDEX.replace("M 1", "M 0"), "line 2: 0 follower rows"),
        (INDEX.replace("LC 1", "LC 2"), "line 3: column 2 is out of range"),
        (INDEX.replace("LR 1", "LR -1"), "line 4: row -1 is out of range"),
        (INDEX.replace("M 1", "M 2") + "LR 1", "line 7: the row '1' is listed twice"),
        (INDEX.replace("M 1", "M 2") + "LR 0.5", "line 7: the model has no row '0.5'"),
        (INDEX.replace("LO 1", "LO inf"), "line 5: 'inf' is not a number"),
        (INDEX.replace("OS 1", "OS 0"), "line 6: the sense must be"),
        (INDEX + "OS -1", "line 7: OS is given twice"),
        (INDEX + "XY 1", "line 7: 'XY' is not a keyword"),
        (NAME.replace("y 1", "z 1"), "line 6: the model has no column 'z'"),
        (NAME.replace("y 1", "y"), "line 6: the column 'y' needs a number"),
        (NAME.replace("need", "cost"), "line 9: the model has no row 'cost'"),
        (NAME.replace("@VARSEND\n", ""), "line 5: @VARSBEGIN is not closed"),
        (INTERDICTION.replace("IB 7", ""), "line 13: interdiction costs need a budget"),
        (INTERDICTION.replace("LC 3", "LC 4"), "line 4: column 4 is out of range"),
        (NAME.replace("@CONSTRSEND\n", ""), "line 8: @CONSTRSBEGIN is not closed"),
        (NAME.replace("@VARSEND", "@CONSTSEND"), "line 5: @VARSBEGIN is not closed"),
        ("@NUMVARS 1\n@NUMCONSTRS 0\n@VARSBEGIN\ny 1", "line 3: @VARSBEGIN is not closed"),
        (UNCLOSED.replace("need\n", ""), "line 2: 1 follower rows are announced but 0 listed"),
        (UNCLOSED.replace("N 1", "N 2"), "line 1: 2 follower columns are announced but 1 listed"),
        (UNCLOSED.replace("y 1", "y"), "line 5: the column 'y' needs a number"),
        (UNCLOSED + "more\n", "line 8: 'more' is not a keyword"),
        (UNCLOSED.replace("M 1\n", ""), "line 5: @CONSTSBEGIN is not closed, and no count"),
    ],
    ids=range(25),
)
def test_a_faulty_aux_file_is_refused_with_its_line(read, aux, message):
    with pytest.raises(InputError, match=f"a.aux, {message}"):
        read(aux=aux)


def test_an_interdiction_file_gains_a_leader_who_opposes_the_follower(read):
    program = read(aux=INTERDICTION)
    assert program.column_names == ("interdict_x", "interdict_y", "x", "y")
    assert program.matrix.toarray().tolist() == [
        [2, 6, 0, 0],
        [0, 0, 1, 1],
        [0, 0, -1, 2],
        [4, 0, 1, 0],
        [0, 5, 0, 1],
    ]
    assert program.row_upper.tolist() == [7, 7, INF, 4, 5]
    assert program.follower_rows.tolist() == [1, 2, 3, 4]
    assert (program.objective.tolist(), program.maximize) == ([0, 0, 1, 3], False)
    assert program.follower_costs.tolist() == [-1, -3]


def test_the_leader_opposes_the_objective_of_the_model_in_either_sense(read):
    stated = MPS.replace("cost -3", "cost -8").replace("RHS", "RHS\n rhs cost 10")
    for text, sign in ((stated, 1), (stated.replace("ROWS", "OBJSENSE MAX\nROWS"), -1)):
        program = read(text, INTERDICTION)
        assert (sign * program.objective).tolist() == [0, 0, 1, 8]
        assert (sign * program.offset, program.follower_costs.tolist()) == (10, [-1, -3])


def test_two_values_after_one_keyword_are_read_only_if_the_count_needs_both(read):
    joined = INTERDICTION.replace("LO 1\nLO 3", "LO 1 3")
    assert read(aux=joined).digest() == read(aux=INTERDICTION).digest()
    with pytest.raises(InputError, match="2 objective coefficients are announced but 3 listed"):
        read(aux=INTERDICTION.replace("LO 3", "LO 3 000"))


def test_a_column_only_under_bounds_is_unused(read):
    program = read(MPS.replace("ENDATA", " UI bnd spare 3\nENDATA"))
    assert (program.column_names[2], program.column_upper[2], program.integer[2]) == ("spare", 3, 1)


def test_an_unbounded_column_cannot_be_interdicted(read):
    with pytest.raises(InputError, match="column y must be non-negative and have an upper bound"):
        read(MPS.replace(" UP bnd y 5\n", ""), INTERDICTION)


def test_the_instances_of_bilevellib_are_read():
    programs = {p.stem: read_program(locate(p)) for p in shared("bilevel").glob("*.mps")}
    assert all(len(program.linking_columns) for program in programs.values())
    assert programs["2AP05-1"].matrix.shape == (46, 50)
    assert programs["linderoth"].column_upper.tolist() == [1, 1, 1, 1, INF, INF]


def test_a_gzip_bomb_is_refused(read):
    bomb = gzip.compress(b"\n" * (16 * MIB)) * (reading.AUX_LIMIT // (16 * MIB) + 1)
    with pytest.raises(InputError, match="larger than the limit of 256 MiB"):
        read(aux=bomb)


def test_an_oversized_model_is_refused_unread(read, tmp_path):
    read()
    with (tmp_path / "a.mps").open("wb") as file:
        file.truncate(limits.MODEL_LIMIT + 1)
    with pytest.raises(InputError, match="larger than the limit of 2,048 MiB"):
        read_program(locate(tmp_path / "a.mps"))


def test_too_many_lines_and_too_long_a_line_are_refused(read):
    with pytest.raises(InputError, match="limit of 60,000,000 lines"):
        read("\n" * (limits.MAX_LINES + 1))
    with pytest.raises(InputError, match="line 7: longer than"):
        read(aux=INDEX + "N " * limits.MAX_LINE_LENGTH)


def assert_sound(program):
    rows, columns = program.matrix.shape
    assert (rows, columns) == (len(program.row_names), len(program.column_names))
    assert set(program.follower_columns) <= set(range(columns))
    assert set(program.follower_rows) <= set(range(rows))
    assert len(program.follower_objective) == len(program.follower_columns)
    assert np.isfinite([*program.matrix.data, *program.objective, program.offset]).all()


@settings(max_examples=300)
@given(aux=damaged_bytes(INDEX, NAME, UNCLOSED, INTERDICTION))
def test_any_aux_file_gives_a_program_or_a_clear_error(read, aux):
    with suppress(InputError):
        assert_sound(read(aux=aux))


@settings(max_examples=200)
@given(mps=damaged_bytes(MPS, FIXED), lp=damaged_bytes(LP))
def test_any_model_file_gives_a_program_or_a_clear_error(read, mps, lp):
    with suppress(InputError):
        assert_sound(read(mps))
    with suppress(InputError):
        assert_sound(read(lp, ending="lp"))
