"""The limit on the reference's work. It is a count, so every machine gives up at the same step."""

from dataclasses import dataclass

FULL_EFFORT = 100_000_000
"""For an instance of a comparison, which is solved once."""
SMALL_EFFORT = 4_000_000
"""For a case of a validation, of which there are thousands."""


class TooLarge(Exception):
    """The exact reference would take too long on this program."""


@dataclass
class Effort:
    """The work that is `left`, in operations on integers of about one machine word."""

    left: float

    def spend(self, operations: int) -> None:
        self.left -= operations
        if self.left < 0:
            raise TooLarge
