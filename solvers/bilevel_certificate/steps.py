"""The lines of a certificate, and reading them one at a time from an untrusted file."""

import gzip
import zlib
from collections.abc import Generator
from pathlib import Path
from typing import Annotated, Literal

import msgspec

from bench.common.errors import InputError
from bench.common.files import MIB

FORMAT = 3
SLOTS = 10_000
LINE_LIMIT = 16 * MIB

_PACKING_LIMIT = 200
"""Certificates pack about 5 to 1. A small file that unpacks to far more only takes up time."""

_RATIONAL = "-?[0-9]{1,4000}(/[1-9][0-9]{0,3999})?"
Index = Annotated[int, msgspec.Meta(ge=0)]
Pairs = list[tuple[int, int]]
"""A sparse vector: positions with whole numbers."""
Rational = Annotated[str, msgspec.Meta(pattern=rf"\A{_RATIONAL}\Z")]


class Header(msgspec.Struct, forbid_unknown_fields=True):
    """The claim: nothing is better than `bound`, and `solution` is feasible."""

    format: Literal[3]
    rows: int
    columns: int
    bound: Annotated[str, msgspec.Meta(pattern=rf"\A(infeasible|{_RATIONAL})\Z")] | None
    solution: list[tuple[Index, Rational]] | None


class _Step(msgspec.Struct, array_like=True, forbid_unknown_fields=True, tag=str.lower): ...


class Leaf(_Step):
    multipliers: Pairs


class Bounds(_Step):
    """`lower` and `upper` are new bounds by column, which the multipliers imply."""

    multipliers: Pairs
    lower: Pairs
    upper: Pairs


class Split(_Step):
    terms: Pairs
    value: int


class Reply(_Step):
    """A rival reply. Each of its columns is a constant and terms, over the `denominator`."""

    denominator: int
    columns: list[tuple[Index, int, Pairs]]
    cases: list[Index]


class Move(_Step):
    """The rival reply y + Δ, where Δ is `change` over the `denominator`."""

    denominator: int
    change: Pairs
    cases: list[Index]


class Direction(_Step):
    """An improving direction of the follower's continuous columns."""

    change: Pairs
    cases: list[Index]


class Lemma(_Step):
    """A rival reply that is feasible at the root. Its cut is kept in the `slot`."""

    slot: Annotated[int, msgspec.Meta(ge=1, le=SLOTS)]
    denominator: int
    columns: list[tuple[Index, int, Pairs]]


Step = Leaf | Bounds | Split | Reply | Move | Direction | Lemma

decode_header = msgspec.json.Decoder(Header).decode
decode_step = msgspec.json.Decoder(Step).decode


def read_lines(path: Path) -> Generator[bytes]:
    """The lines of a file, gzipped or not."""
    try:
        with path.open("rb") as raw:
            is_packed = raw.peek(2)[:2] == b"\x1f\x8b"
            file, unpacked = gzip.GzipFile(fileobj=raw) if is_packed else raw, 0
            while line := file.readline(LINE_LIMIT + 1):
                unpacked += len(line)
                if len(line) > LINE_LIMIT:
                    raise InputError(f"{path}: a line is longer than {LINE_LIMIT // MIB} MiB")
                if is_packed and unpacked > MIB + _PACKING_LIMIT * raw.tell():
                    raise InputError(f"{path}: it unpacks to over {_PACKING_LIMIT} times its size")
                yield line
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{path}: damaged gzip file ({error})") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None
