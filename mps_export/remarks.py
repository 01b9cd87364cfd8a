"""What a reader has to say of a file besides its program."""

from dataclasses import dataclass, field
from enum import StrEnum

READING = 2
"""The version of the readers. It rises when they make another program of a file than before."""


class Revision(StrEnum):
    """The ways in which the readers of version 1 made another program of a file."""

    SENSE = "PuLP's comment *SENSE:Maximize was passed over"
    FIXED_BINARY = "BV undid an earlier bound of its column"
    WIDE_BINARY = "a binary column kept a bound outside 0 and 1"
    NO_LOWER_BOUND = "a column that OR-Tools leaves unbounded below got the bound 0"
    SPLIT_NAME = "a name was read as an expression"
    INTERDICTION = "the leader opposed the objective of the aux file, not that of the model"


@dataclass
class Remarks:
    """`notices` are for the user, and `revisions` are those that apply to the file."""

    notices: list[str] = field(default_factory=list)
    revisions: set[Revision] = field(default_factory=set)
