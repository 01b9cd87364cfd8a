"""The exact answer to a small bilevel program. It shares no code with any solver."""

from bench.harness.reference.bilevel import (
    Answer,
    Reference,
    has_improving_ray,
    has_tie,
    solve_exactly,
)
from bench.harness.reference.effort import FULL_EFFORT, SMALL_EFFORT, TooLarge

__all__ = [
    "FULL_EFFORT",
    "SMALL_EFFORT",
    "Answer",
    "Reference",
    "TooLarge",
    "has_improving_ray",
    "has_tie",
    "solve_exactly",
]
