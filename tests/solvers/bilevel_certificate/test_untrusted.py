"""No change to a true certificate, or to its program, makes the checker accept a false claim."""

import gzip
import json
import random
import re
import tracemalloc
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import given, settings

from bench import api
from bench.common.errors import InputError
from bench.harness.reference import Answer, TooLarge, solve_exactly
from bench.solvers.bilevel_certificate.check import check_certificate
from bench.solvers.bilevel_certificate.steps import LINE_LIMIT
from bench.solvers.prover.prove import prove
from tests.mps_export.damage import damaged_bytes
from tests.shared import DATA
from tests.solvers.prover.cases import covered_cases

STORED = DATA / "format-3"
MOORE = api.read_program(STORED / "moore.mps")
HEADER = b'{"format":3,"rows":4,"columns":2,"bound":"-1000","solution":null}\n'


@cache
def true_certificates():
    found = []
    with TemporaryDirectory() as folder:
        for program, exact in covered_cases(seed=5, count=60):
            if prove(program, path := Path(folder, "proof"), None, 20).is_written:
                found.append((program, exact, path.read_text()))
    return [each for each in found if 4 < each[2].count("\n") < 200]


def assert_true(proved, program, exact):
    """Whatever is accepted holds by the exact reference."""
    sign, has_solution = -1 if program.maximize else 1, exact.answer is not Answer.INFEASIBLE
    assert not (proved.infeasible and has_solution)
    if proved.bound is not None and has_solution:
        assert exact.optimum is not None and sign * proved.bound <= sign * exact.optimum
    if proved.objective is not None:
        assert has_solution
        assert exact.optimum is None or sign * proved.objective >= sign * exact.optimum


def mutated(text, draw):
    lines = text.splitlines()
    k = draw.choice([0, draw.randrange(len(lines))])
    match draw.randrange(4):
        case 0:
            del lines[max(k, 1)]
        case 1:
            lines.insert(max(k, 1), draw.choice(lines[1:]))
        case _:
            at = draw.choice([*re.finditer(r"-?[0-9]+", lines[k])] or [re.match("", "")])
            value = int(at[0] or 0)
            other = draw.choice([value + 1, value - 1, -value, 0, 2 * value])
            lines[k] = f"{lines[k][: at.start()]}{other}{lines[k][at.end() :]}"
    return "\n".join(lines)


def with_false_bound(text, program, exact):
    header, *steps = text.splitlines()
    false = "infeasible" if exact.optimum is None else exact.optimum + (-1) ** program.maximize
    return "\n".join([json.dumps(json.loads(header) | {"bound": str(false)}), *steps])


def test_no_mutation_proves_a_false_claim(tmp_path):
    draw, outcomes = random.Random(0), []
    for program, exact, text in true_certificates():
        for start in (text, with_false_bound(text, program, exact)) * 30:
            (tmp_path / "proof").write_text(mutated(start, draw))
            with suppress(InputError):
                outcomes.append((proved := check_certificate(tmp_path / "proof", program)).valid)
                assert_true(proved, program, exact)
    assert outcomes.count(True) > 50 and outcomes.count(False) > 500


def changed(program, draw):
    name = draw.choice(
        [
            *("row_lower", "row_upper", "column_lower", "column_upper"),
            *("objective", "follower_objective", "matrix", "integer", "follower_rows"),
        ]
    )
    part = getattr(program, name).copy()
    values = part.data if name == "matrix" else part
    if name == "follower_rows" or not len(values):
        return replace(program, follower_rows=program.follower_rows[1:])
    k = draw.randrange(len(values))
    values[k] = not values[k] if name == "integer" else values[k] + draw.choice([-1, 1, 0.5])
    return replace(program, **{name: part})


def test_no_certificate_proves_a_false_claim_of_a_changed_program(tmp_path):
    draw, outcomes = random.Random(0), []
    for program, _, text in true_certificates():
        (tmp_path / "proof").write_text(text)
        for other in (changed(program, draw) for _ in range(25)):
            outcomes.append((proved := check_certificate(tmp_path / "proof", other)).valid)
            with suppress(TooLarge):
                if proved.valid:
                    assert_true(proved, other, solve_exactly(other))
    assert outcomes.count(True) > 30 and outcomes.count(False) > 100


@settings(max_examples=200)
@given(content=damaged_bytes((STORED / "moore.jsonl").read_text().replace(",", " , ")))
def test_any_file_gives_a_verdict_or_a_clear_error(tmp_path_factory, content):
    (path := tmp_path_factory.getbasetemp() / "damaged").write_bytes(content)
    with suppress(InputError):
        assert_true(check_certificate(path, MOORE), MOORE, solve_exactly(MOORE))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not a certificate"),
        (HEADER.replace(b":3", b":4"), "not a certificate"),
        (HEADER.replace(b"-1000", b"1e999999999"), "not a certificate"),
        (HEADER + b'["leaf",' + b"[" * 100_000, "line 2: not a certificate"),
        (HEADER + b'["leaf",[[0,' + b"9" * 5000 + b"]]]", "line 2: not a certificate"),
        (HEADER + b" " * (LINE_LIMIT + 1), "longer than 16 MiB"),
        (gzip.compress(HEADER + b'["split",[[0,1]],5]\n')[:-9], "damaged gzip"),
        (gzip.compress(HEADER + b" \n" * 10**7), "times its size"),
    ],
    ids=range(8),
)
def test_a_damaged_or_huge_file_is_an_error_that_names_it(tmp_path, content, cause):
    (tmp_path / "proof").write_bytes(content)
    with pytest.raises(InputError, match=f"proof.*{cause}"):
        check_certificate(tmp_path / "proof", MOORE)


def test_too_deep_a_tree_is_refused(tmp_path):
    (tmp_path / "proof").write_bytes(HEADER + b'["split",[[0,1]],5]\n' * 20_000)
    assert "line 10002: the tree is deeper" in check_certificate(tmp_path / "proof", MOORE).reason


def test_memory_does_not_grow_with_the_leaves(tmp_path):
    def peak(depth):
        tree = b'["leaf",[[12,1]]]\n'
        for _ in range(depth):
            tree = b'["split",[[0,1]],5]\n' + tree + tree
        (tmp_path / "proof").write_bytes(HEADER + tree)
        tracemalloc.start()
        assert check_certificate(tmp_path / "proof", MOORE).steps == 2 ** (depth + 1) - 1
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    assert peak(12) < peak(6) + 50_000


@pytest.mark.parametrize("name", ["moore", "items"])
def test_a_stored_certificate_of_format_3_holds_however_it_was_saved(tmp_path, name):
    text, optimum = (STORED / f"{name}.jsonl").read_text(), {"moore": -22, "items": 2}[name]
    for content in (text.encode(), text.replace("\n", "\r\n\r\n").encode("utf-8-sig")):
        (tmp_path / "proof").write_bytes(content)
        found = api.verify(STORED / f"{name}.mps", certificate=tmp_path / "proof")
        assert (found.optimal, found.objective) == (True, optimum)
