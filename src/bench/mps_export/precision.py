"""How exactly a solver prints its numbers."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Precision:
    """So many `significant` digits, or `decimals`, or with both the coarser of the two.

    A number within `snap` of a whole one is printed as that whole number.
    """

    significant: int | None = None
    decimals: int | None = None
    snap: float = 0.0

    def error(self, value: float) -> float:
        """How far the number that was printed as `value` may be from it."""
        errors = [self.snap if value % 1 == 0 else 0.0]
        if self.decimals is not None:
            errors.append(0.5 * 10.0**-self.decimals)
        if self.significant is not None and value != 0 and math.isfinite(value):
            errors.append(0.5 * 10.0 ** (math.floor(math.log10(abs(value))) + 1 - self.significant))
        return max(errors)


EXACT = Precision()
SIX_DIGITS = Precision(significant=6)
