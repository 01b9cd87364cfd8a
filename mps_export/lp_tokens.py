"""Cutting the text of an LP file into numbers, names, operators and headings."""

import re
from collections.abc import Container, Iterator
from enum import Enum, auto
from typing import NamedTuple

from bench.mps_export.words import LineError, quote


class Kind(Enum):
    """A label is the name of a row with its colon."""

    NUMBER = auto()
    NAME = auto()
    LABEL = auto()
    SIGN = auto()
    RELATION = auto()
    HEADING = auto()
    OTHER = auto()


class Token(NamedTuple):
    """The text of a heading is the usual name of its section, and a relation is <, > or =."""

    kind: Kind
    text: str
    line: int


_HEADINGS = {
    "minimize": r"minimi[sz]e|minimum|min",
    "maximize": r"maximi[sz]e|maximum|max",
    "subject_to": r"subject\s+to|such\s+that|s\.t\.?|st\.?",
    "lazy": r"lazy\s+constraints",
    "bounds": r"bounds?",
    "unsupported": r"general\s+constraints?|user\s+cuts|sos[12]?|pwlobj|gencons",
    "generals": r"generals?|gen|integers?",
    "binaries": r"binaries|binary|bin",
    "semis": r"semi-continuous|semis?",
    "end": r"end",
}
_HEADING = re.compile(
    r"\s*(?:{})(?=\s|$)".format("|".join(f"(?P<{k}>{v})" for k, v in _HEADINGS.items())),
    re.IGNORECASE,
)
_AFTER_A_NAME = re.compile(r"\s*(?:[:<>=]|free\s*$)", re.IGNORECASE)

_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_RELATION = r"<=|=<|>=|=>|==|[<>=]"
_NAME = r"[^\s0-9.+\-*/^<>=:\[\]](?:[^\s+\-*^<>=:\[\]]|\[[^\s\[\]]*\])*+"
_COMPACT = re.compile(
    rf"(?P<LABEL>(?:{_NAME}|[0-9.][\w.]*+))\s*:|(?P<NUMBER>{_NUMBER})|(?P<NAME>{_NAME})"
    rf"|(?P<OTHER>->)|(?P<SIGN>[+-])|(?P<RELATION>{_RELATION})|\S"
)
_SPACED = re.compile(
    rf"(?P<LABEL>\S+):(?!\S)|(?P<SIGN>[+-])(?!>)|(?P<NUMBER>{_NUMBER})(?!\S)"
    rf"|(?P<RELATION>{_RELATION})(?!\S)|(?P<OTHER>->|[\[\]*^]|\]/2)(?!\S)|(?P<NAME>\S+)"
)
_PLAIN_NAME = re.compile(_NAME)

_SPACING_WRITERS = re.compile(
    r"\s*+(?:\\[^\n]*\n\s*+)*?\\ (?:LP format - for model|SCIP STATISTICS|File written by HiGHS)"
    r"|\s*+\\\* [^\n]* \*\\\s+M(?:in|ax)imize\s*\n\S+:"
)
"""The first lines of Gurobi, SCIP, HiGHS and PuLP. They put blanks between all words, and write a
name such as `a-b` or `2x` as it is."""


def is_spaced(text: str) -> bool:
    """Whether the file is from a writer whose names end only at a blank."""
    return _SPACING_WRITERS.match(text[:10_000]) is not None


def is_plain_name(name: str) -> bool:
    """Whether every reader takes the word for one name."""
    return _PLAIN_NAME.fullmatch(name) is not None


def tokens(text: str, columns: Container[str]) -> Iterator[Token]:
    """`columns` grows as the tokens are read: a column may be called `end` or `st`."""
    pattern, first = _SPACED if is_spaced(text) else _COMPACT, ""
    for number, line in enumerate(text.split("\n"), 1):
        line, start = line.partition("\\")[0], 0
        if (match := _HEADING.match(line)) and _is_heading(match, first, columns):
            section, start, first = match.lastgroup or "", match.end(), first or match[0]
            if section == "unsupported":
                raise LineError(number, f"the section {quote(match[0].strip())} is not supported")
            yield Token(Kind.HEADING, section, number)
        for word in pattern.finditer(line, start):
            kind = word.lastgroup or "OTHER"
            spelt = word[word.lastgroup or 0]
            if kind == "RELATION":
                spelt = spelt.strip("=") or "="
            yield Token(Kind[kind], spelt, number)


def _is_heading(match: re.Match[str], first: str, columns: Container[str]) -> bool:
    """Whether a keyword that begins a line opens a section, where the `first` heading is known.

    Writers indent names and not headings, but for PuLP, whose headings have a capital letter.
    """
    word, rest = match[0].strip(), match.string[match.end() :]
    if not first:
        return True
    is_indented = match[0][0].isspace() and not first[0].isspace()
    if _AFTER_A_NAME.match(rest) and not (match.lastgroup == "bounds" and not is_indented):
        return False
    if match.lastgroup in ("minimize", "maximize"):
        return False
    if word in columns:
        if first in ("Minimize", "Maximize") and not is_indented:
            # PuLP lists a column such as `BOUND` or `Bin` without indenting it.
            return word in ("Bounds", "Generals", "Binaries", "End")
        return not is_indented and word.islower() == first.islower()
    return not (is_indented and re.match(r"\s*[+-]", rest))
