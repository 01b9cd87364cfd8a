"""Random bilevel programs, each with a combination of independent traits."""

from bench.harness.validation.generator.drawing import (
    LARGE_COLUMNS,
    draw_large_program,
    draw_program,
    random_program,
)
from bench.harness.validation.generator.traits import PAIRS, TRAITS, planned_pair

__all__ = [
    "LARGE_COLUMNS",
    "PAIRS",
    "TRAITS",
    "draw_large_program",
    "draw_program",
    "planned_pair",
    "random_program",
]
