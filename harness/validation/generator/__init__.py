"""Random bilevel programs, each with a combination of independent traits."""

from bench.harness.validation.generator.drawing import (
    LARGE_COLUMNS,
    draw_large_program,
    draw_program,
    fits_a_double,
    random_program,
)
from bench.harness.validation.generator.traits import PAIRS, TRAITS, can_meet, planned_pair

__all__ = [
    "LARGE_COLUMNS",
    "PAIRS",
    "TRAITS",
    "can_meet",
    "draw_large_program",
    "draw_program",
    "fits_a_double",
    "planned_pair",
    "random_program",
]
