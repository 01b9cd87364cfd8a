"""What bench needs to know of a model, whichever library holds it."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from bench.common.errors import InputError

Kind = Literal["variable", "constraint"]
ONLY_LINEAR = "bench takes only linear constraints and objectives"


@dataclass(frozen=True, slots=True)
class Expression:
    """A constant plus terms, each a column's position and its coefficient.

    `products` are the pairs of columns in quadratic terms, and `nonlinear` says that there is more.
    """

    terms: Sequence[tuple[int, float]] = ()
    constant: float = 0.0
    products: Sequence[tuple[int, int]] = ()
    nonlinear: bool = False


@dataclass(frozen=True, slots=True)
class Column:
    name: str
    lower: float
    upper: float
    integer: bool


@dataclass(frozen=True, slots=True)
class Row:
    name: str
    lower: float
    body: Expression
    upper: float


@dataclass(eq=False)
class LibraryModel(ABC):
    """A user's model as columns and rows, and the means to find the library's objects among them.

    `columns` can still grow when a variable is looked up: not every library lists them all.
    `range_slacks` gives, for each column that the library added to hold a range, its row.
    """

    name: str
    columns: list[Column] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    objective: Expression = Expression()
    maximize: bool = False
    range_slacks: dict[int, int] = field(default_factory=dict)

    @abstractmethod
    def kind_of(self, item: Any) -> Kind | None:
        """Whether the item is one variable or one constraint of this library."""

    @abstractmethod
    def column_of(self, variable: Any) -> int:
        """The variable's position. Raises an `InputError` if it is not this model's."""

    @abstractmethod
    def rows_of(self, constraint: Any) -> Sequence[int]:
        """The constraint's positions. Raises an `InputError` if it is not this model's."""

    @abstractmethod
    def expression_of(self, item: Any) -> Expression | None:
        """The item as an expression, if it is one of this library."""

    def members_of(self, item: Any, kind: Kind) -> Iterable[Any] | None:
        """What the item holds, if it is a collection that only this library has."""
        return None

    def find(self, name: str, kind: Kind) -> Any:
        """What the library itself knows by a name that no column or row has, or else `None`."""
        return None

    def sense_of(self, objective: Any) -> bool | None:
        """Whether the objective is to be maximised, if it says so itself."""
        return None

    def review(self, follower_columns: Sequence[int]) -> None:  # noqa: B027
        """Tells the user what only this library can tell, once the follower's parts are known."""


def not_linear(what: str) -> InputError:
    return InputError(f"the model has {what}: {ONLY_LINEAR}")


def several_objectives(which: str) -> InputError:
    return InputError(
        f"the model has several objectives ({which}): it must have only the leader's, "
        "and the follower's is given as follower_objective"
    )


def foreign(kind: Kind, name: str | None) -> InputError:
    what = f"the {kind} {name!r}" if name else f"a {kind}"
    return InputError(f"{what} is not in this model: it is another model's, or was removed")
