"""A report independent of its format. All text in it is plain: each format escapes it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby


@dataclass(frozen=True, slots=True)
class Cell:
    """A table cell. `marks` refer to notes, and `logs` are relative to the result folder.

    `short` takes the place of `text` where a table would not fit otherwise.
    """

    text: str
    marks: str = ""
    highlighted: bool = False
    logs: tuple[str, ...] = ()
    short: str = ""


@dataclass(frozen=True)
class Column:
    """A table column, right-aligned unless `left`. Neighbours in one `group` share a heading.

    `short` takes the place of `title` where a table would not fit otherwise.
    """

    title: str
    cells: list[Cell]
    group: str = ""
    left: bool = False
    short: str = ""


@dataclass(frozen=True)
class Table:
    """A table whose `keys` columns identify a row, and are repeated when it is split.

    `name` gives its label in LaTeX. A rule stands above each of the rows in `rules`.
    """

    name: str
    title: str
    keys: list[Column]
    columns: list[Column]
    notes: Sequence[str] = ()
    rules: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Plot:
    """`data` are the rows of a table, with its header first."""

    name: str
    caption: str
    content: bytes
    data: Sequence[Sequence[object]]


@dataclass(frozen=True)
class Document:
    title: str
    setting: list[tuple[str, str]]
    tables: list[Table]
    tally: str


def column(title: str, texts: Iterable[str], group: str = "", *, left: bool = False) -> Column:
    return Column(title, [Cell(text) for text in texts], group, left)


def groups(columns: Iterable[Column]) -> list[list[Column]]:
    return [list(members) for _, members in groupby(columns, lambda column: column.group)]


def rows(columns: Iterable[Column]) -> Iterable[tuple[Cell, ...]]:
    return zip(*(column.cells for column in columns), strict=True)
