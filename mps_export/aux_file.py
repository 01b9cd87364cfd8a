"""What an aux file says, in any dialect, before it is matched with a model."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, takewhile
from pathlib import Path
from typing import NamedTuple

from bench.common.errors import InputError
from bench.mps_export.words import INFINITY, parse, quote

# The keywords of the name dialect, in each spelling, as those of the index dialect.
_KEYWORDS = {key: key for key in ("N", "M", "LC", "LR", "LO", "OS", "IC", "IB")} | {
    **dict.fromkeys(("@NUMVARS", "@NUMVAR"), "N"),
    **dict.fromkeys(("@NUMCONSTRS", "@NUMCONSTR"), "M"),
    "@OBJSENSE": "OS",
}
_LISTS = ("LC", "LR", "LO", "IC")
_LIST_START = re.compile(r"@(VAR|CONSTR?)S?BEGIN")
_LIST_END = re.compile(r"@(VAR|CONSTR?)S?END")
_LABELS = ("@NAME", "@MPS", "@LP")
_SENSES = {"MIN": 1.0, "MINIMIZE": 1.0, "MAX": -1.0, "MAXIMIZE": -1.0}


class Word(NamedTuple):
    line: int
    text: str


@dataclass(frozen=True)
class AuxFile:
    """A parsed aux file. Only the interdiction dialect has `costs` and a `budget`."""

    path: Path
    columns: list[Word]
    rows: list[Word]
    by_name: bool
    objective: list[float]
    maximizes: bool
    costs: list[float]
    budget: float | None
    notices: tuple[str, ...] = ()


def line_error(path: Path, word: Word, cause: str) -> InputError:
    return InputError(f"{path}, line {word.line}: {cause}")


def parse_aux(text: str, path: Path) -> AuxFile:
    found, by_name = _gather(text, path)
    for key in ("N", "M", "OS", "IB"):
        if len(found[key]) > 1:
            raise line_error(path, found[key][1], f"{key} is given twice")
    if not found["N"] or not found["M"]:
        raise InputError(f"{path}: an aux file needs N and M, or @NUMVARS and @NUMCONSTRS")
    _check_count(path, found["N"][0], found["LC"], "follower columns")
    _check_count(path, found["N"][0], found["LO"], "objective coefficients")
    _check_count(path, found["M"][0], found["LR"], "follower rows")
    if not found["LC"]:
        raise line_error(path, found["N"][0], "the follower has no columns")
    if found["IC"] or found["IB"]:
        _check_count(path, found["N"][0], found["IC"], "interdiction costs (IC)")
        if not found["IB"]:
            raise line_error(path, found["IC"][-1], "interdiction costs need a budget (IB)")
    return AuxFile(
        path,
        found["LC"],
        found["LR"],
        by_name,
        objective=[_number(path, word) for word in found["LO"]],
        maximizes=any(_maximizes(path, word) for word in found["OS"]),
        costs=[_number(path, word) for word in found["IC"]],
        budget=_number(path, found["IB"][0]) if found["IB"] else None,
        notices=tuple(
            f"{path}, line {word.line}: {word.text} has no keyword of its own, so it is read as"
            " the next value of that line's list, which makes the count come out right."
            for word in found["unlabelled"][:1]
        ),
    )


def _words(text: str) -> Iterator[Word]:
    """Every word but for comments and the labels, whose values may hold blanks."""
    label_follows = False
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        if not words or words[0] == "#":
            continue
        if words[0].upper() in _LABELS:
            label_follows = len(words) == 1
        elif label_follows and not words[0].startswith("@"):
            label_follows = False
        else:
            label_follows = False
            for word in words:
                yield Word(number, word)


def _gather(text: str, path: Path) -> tuple[dict[str, list[Word]], bool]:
    """The values after each keyword of the index dialect, and whether lists of names gave them."""
    found: dict[str, list[Word]] = defaultdict(list)
    by_name = False
    words, closes_lists = _words(text), _closes_lists(text)
    last: list[Word] = []
    for word in words:
        keyword = word.text.upper()
        if keyword in _KEYWORDS:
            if (value := next(words, None)) is None:
                raise line_error(path, word, f"{word.text} has no value")
            found[_KEYWORDS[keyword]].append(value)
            last = found[keyword] if keyword in _LISTS else []
        elif last and last[-1].line == word.line and parse(word.text) is not None:
            # As in `LO 1 4`. Were it one mistyped number, the list would now be too long.
            last.append(word)
            found["unlabelled"].append(word)
        elif start := _LIST_START.fullmatch(keyword):
            by_name = True
            of_rows = start[1] != "VAR"
            if closes_lists:
                listed = _until_end(words, word, of_rows, path)
            else:
                listed = _counted(words, word, found["M" if of_rows else "N"], of_rows, path)
            if of_rows:
                found["LR"] += listed
            else:
                _check_pairs(path, listed)
                found["LC"] += listed[::2]
                found["LO"] += listed[1::2]
        else:
            raise line_error(path, word, f"{quote(word.text)} is not a keyword of an aux file")
    return found, by_name


def _closes_lists(text: str) -> bool:
    """Whether lists must end with a keyword. In MibS's older files none does.

    A file with @NUMVARS and one open list is rather a newer one that was cut short.
    """
    if "@" not in text:
        return True
    marks = [word.text.upper() for word in _words(text) if word.text[0] == "@"]
    if any(map(_LIST_END.fullmatch, marks)):
        return True
    lists = sum(_LIST_START.fullmatch(mark) is not None for mark in marks)
    return lists < 2 and any(_KEYWORDS.get(mark) == "N" for mark in marks)


def _until_end(words: Iterator[Word], start: Word, of_rows: bool, path: Path) -> list[Word]:
    listed: list[Word] = []
    for word in words:
        if word.text[0] == "@":
            end = _LIST_END.fullmatch(word.text.upper())
            if end and (end[1] != "VAR") == of_rows:
                return listed
            if _LIST_START.fullmatch(word.text.upper()):
                break
        listed.append(word)
    closing = start.text.upper().replace("BEGIN", "END")
    raise line_error(path, start, f"{start.text} is not closed by {closing}")


def _counted(
    words: Iterator[Word], start: Word, counts: list[Word], of_rows: bool, path: Path
) -> list[Word]:
    """A list with no closing keyword, whose length is the count that came before it."""
    count = whole_number(counts[0]) if counts else None
    if count is None or count < 0:
        raise line_error(path, start, f"{start.text} is not closed, and no count comes before it")
    length = count if of_rows else 2 * count
    listed = list(
        takewhile(lambda word: not _LIST_START.fullmatch(word.text.upper()), islice(words, length))
    )
    if not of_rows:
        _check_pairs(path, listed)
    what = "follower rows" if of_rows else "follower columns"
    _check_count(path, counts[0], listed if of_rows else listed[::2], what)
    return listed


def _check_pairs(path: Path, listed: list[Word]) -> None:
    for k in range(0, len(listed), 2):
        if k + 1 == len(listed) or parse(listed[k + 1].text) is None:
            cause = f"the column {quote(listed[k].text)} needs a number, its objective coefficient"
            raise line_error(path, listed[k], cause)


def whole_number(word: Word) -> int | None:
    return int(word.text) if re.fullmatch(r"[+-]?[0-9]{1,18}", word.text) else None


def _check_count(path: Path, count: Word, listed: list[Word], what: str) -> None:
    if whole_number(count) is None:
        raise line_error(path, count, f"{quote(count.text)} is not a count")
    if whole_number(count) != len(listed):
        raise line_error(path, count, f"{count.text} {what} are announced but {len(listed)} listed")


def _number(path: Path, word: Word) -> float:
    value = parse(word.text)
    if value is None or abs(value) >= INFINITY:
        raise line_error(path, word, f"{quote(word.text)} is not a number below {INFINITY:g}")
    return value


def _maximizes(path: Path, word: Word) -> bool:
    sense = _SENSES.get(word.text.upper()) or parse(word.text)
    if sense not in (1, -1):
        cause = f"the sense must be 1 or MIN, or -1 or MAX, not {quote(word.text)}"
        raise line_error(path, word, cause)
    return sense == -1


def positions(aux: AuxFile, words: list[Word], names: tuple[str, ...], what: str) -> list[int]:
    """Where in `names` the words point: as indices if they all are whole numbers, else as names."""
    as_names = aux.by_name or any(whole_number(word) is None for word in words)
    lookup = {name: k for k, name in enumerate(names)} if as_names else {}
    if as_names and not aux.by_name:
        # Report a mistyped index, not the good ones around it.
        mistyped = [w for w in words if whole_number(w) is None and w.text not in lookup]
        words = mistyped or words
    found: dict[int, None] = {}
    for word in words:
        k = lookup.get(word.text) if as_names else int(word.text)
        if k is None:
            raise line_error(aux.path, word, f"the model has no {what} {quote(word.text)}")
        if not 0 <= k < len(names):
            cause = f"{what} {k} is out of range: the model has {len(names)}, counted from 0"
            raise line_error(aux.path, word, cause)
        if k in found:
            raise line_error(aux.path, word, f"the {what} {quote(word.text)} is listed twice")
        found[k] = None
    return list(found)
