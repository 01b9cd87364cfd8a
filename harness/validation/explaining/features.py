"""The features of a case, and the case with one of them taken out."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from bench.harness.reference import Answer
from bench.harness.validation.cases.edits import with_follower_flipped
from bench.harness.validation.cases.interdiction import as_interdiction
from bench.harness.validation.cases.mmclbp_case import Case, MmclbpCase, Variation
from bench.harness.validation.cases.program_case import ProgramCase
from bench.harness.validation.explaining.rules import RULES
from bench.harness.validation.explaining.shape import LARGE, Shape
from bench.mps_export.model_files import Dialect


@lru_cache(maxsize=8)
def features_of(case: Case) -> frozenset[str]:
    if isinstance(case, MmclbpCase):
        exported = features_of(case.as_program) if case.file_format.dialects else frozenset()
        return exported | {name for name, _ in _mmclbp_cures(case)}
    shape = Shape(case)
    return frozenset(name for name, (find, _) in RULES.items() if np.any(find(shape)))


def cured(case: Case, name: str) -> Case | None:
    """The case without this feature, or None if what is left is no case."""
    if isinstance(case, MmclbpCase):
        return dict(_mmclbp_cures(case)).get(name) or cured(case.as_program, name)
    shape, (find, cure) = Shape(case), RULES[name]
    return valid(cure(shape, np.asarray(find(shape))), case)


def valid(case: ProgramCase, before: ProgramCase) -> ProgramCase | None:
    """A changed case as its files can state it, if it has an answer as the one `before` had."""
    program = case.program
    if not program.follower_columns.size or (program.row_lower > program.row_upper).any():
        return None
    # MPS readers differ on crossed bounds, so no change may bring them in.
    if _has_crossed_bounds(case) and not _has_crossed_bounds(before):
        return None
    if case.file_format.interdiction:
        if (restored := as_interdiction(program)) is None:
            return None
        case = case.with_program(restored)
    if program.follower_maximizes and case.file_format.dialect is Dialect.NAME:
        case = case.with_program(with_follower_flipped(case.program))
    if case.reference is None:
        return case if before.reference is None else None
    return None if case.reference.answer is Answer.NOT_ATTAINED else case


def _has_crossed_bounds(case: ProgramCase) -> bool:
    return bool((case.program.column_lower > case.program.column_upper).any())


def _mmclbp_cures(case: MmclbpCase) -> Iterator[tuple[str, Case]]:
    instance, heaviest = case.instance, case.instance.weights.max()
    if heaviest >= LARGE or 0 < heaviest <= 0.01:
        factor = 2.0 ** -np.floor(np.log2(heaviest / 4))
        target = factor * (instance.target or 0)
        scaled = replace(instance, weights=factor * instance.weights, target=target)
        yield f"{'large' if heaviest > 1 else 'small'}-weights", replace(case, instance=scaled)
    for name, variation in (("scaled-rows", Variation.SCALED), ("mixed-order", Variation.PERMUTED)):
        if variation in case.variations:
            others = tuple(other for other in case.variations if other is not variation)
            yield name, replace(case, variations=others)
