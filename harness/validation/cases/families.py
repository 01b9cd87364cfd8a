"""The named families of cases. A case follows from the seed, its family and its number alone."""

import zlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import count

from numpy.random import RandomState

from bench.common.errors import InputError
from bench.harness.reference import Answer
from bench.harness.validation.cases import instances
from bench.harness.validation.cases.edits import with_follower_flipped
from bench.harness.validation.cases.form import Form
from bench.harness.validation.cases.interdiction import draw_interdiction
from bench.harness.validation.cases.mmclbp_case import Case, MmclbpCase, Variation
from bench.harness.validation.cases.program_case import ProgramCase
from bench.harness.validation.generator import TRAITS, draw_program
from bench.mmclbp.instance import Instance
from bench.mps_export.model_files import Dialect

Draw = Callable[[RandomState, Form], Case]

_ORDINARY = {"binary-leader", "leader-rows", "coupling-rows", "greater-rows", "maximising-follower"}


@dataclass(frozen=True)
class Reader:
    """What a solver reads. A tailored solver, which takes no files, has no `dialects`."""

    dialects: tuple[Dialect, ...]
    interdiction: bool = False


@dataclass(frozen=True)
class Family:
    """Of every round of cases, a family gets its `share`. One with none must be asked for."""

    name: str
    draw: Draw
    applies_to: Callable[[Reader], bool] = lambda reader: bool(reader.dialects)
    share: int = 1

    def case(self, seed: int, number: int, reader: Reader) -> Case:
        # RandomState, because numpy promises that its streams never change.
        random = RandomState([seed, zlib.crc32(self.name.encode()), number])
        return self.draw(random, Form(reader.dialects))


def _mmclbp(
    draw: Callable[[RandomState], Instance], *variations: Variation
) -> Callable[[RandomState, Form], MmclbpCase]:
    def case(random: RandomState, form: Form) -> MmclbpCase:
        form = form.in_dialect(Dialect.INDEX) if Variation.FLIPPED in variations else form
        return MmclbpCase(draw(random), form, None, variations, salt=random.randint(2**31))

    return case


def _over_allowance(random: RandomState, form: Form) -> Case:
    case = _mmclbp(instances.plain)(random, form)
    assert case.expected.value is not None
    return replace(case, allowance=case.expected.value - 1)


def _other_dialect(random: RandomState, form: Form) -> Case:
    return _mmclbp(instances.plain)(random, replace(form, other_dialect=True))


def _general(random: RandomState, form: Form, forced: Sequence[str] = ()) -> Case:
    other, short = random.random_sample(2) < (0.2, 0.06)
    form = replace(form, other_dialect=bool(other) and len(form.dialects) > 1)
    if "maximising-follower" in forced and Dialect.INDEX in form.dialects:
        form = form.in_dialect(Dialect.INDEX)
    return _drawn(random, replace(form, short_bounds=bool(short)), forced, ())


def _integer(random: RandomState, form: Form, answer: Answer, forced: Sequence[str] = ()) -> Case:
    if forced and len(form.dialects) > 1:
        form = replace(form, other_dialect=random.random_sample() < 0.6)
    while True:
        case = _drawn(random, form, forced, [name for name in TRAITS if name not in _ORDINARY])
        if case.reference and case.reference.answer is answer and case.reference.is_truly_bilevel:
            return case


def _drawn(
    random: RandomState, form: Form, forced: Sequence[str], barred: Sequence[str]
) -> ProgramCase:
    program, reference = draw_program(random, forced, barred)
    if program.follower_maximizes and form.dialect is Dialect.NAME:
        program = with_follower_flipped(program)
    return ProgramCase.solved(program, form, reference)


def _interdiction(random: RandomState, form: Form) -> Case:
    return ProgramCase(draw_interdiction(random), replace(form, interdiction=True))


def _any_solver(reader: Reader) -> bool:
    return True


_FAMILIES = (
    Family("general", _general, share=60),
    Family("interdiction", _interdiction, lambda reader: reader.interdiction, share=4),
    Family("integer", partial(_integer, answer=Answer.OPTIMAL), share=2),
    Family(
        "integer-infeasible", partial(_integer, answer=Answer.INFEASIBLE, forced=["coupling-rows"])
    ),
    Family(
        "integer-rewritten",
        partial(_integer, answer=Answer.OPTIMAL, forced=["mixed-order", "scaled-rows"]),
    ),
    Family("plain", _mmclbp(instances.plain), _any_solver),
    Family("costs", _mmclbp(instances.unequal_costs), _any_solver),
    Family("ties", _mmclbp(instances.ties), _any_solver),
    Family("boundary", _mmclbp(instances.on_boundary), _any_solver),
    Family("large-weights", _mmclbp(instances.large_weights), _any_solver),
    Family("small-weights", _mmclbp(instances.small_weights), _any_solver),
    Family("infeasible", _over_allowance),
    Family("permuted", _mmclbp(instances.plain, Variation.PERMUTED)),
    Family(
        "sense-flipped",
        _mmclbp(instances.plain, Variation.FLIPPED),
        lambda reader: Dialect.INDEX in reader.dialects,
    ),
    Family("rows-scaled", _mmclbp(instances.plain, Variation.SCALED)),
    Family("other-dialect", _other_dialect, lambda reader: len(reader.dialects) > 1),
    *(Family(trait, partial(_general, forced=[trait]), share=0) for trait in TRAITS),
)
FAMILIES = {family.name: family for family in _FAMILIES}


def find_families(wanted: Sequence[str] | None) -> list[Family]:
    """By default all that have a share. Families that are named get equal shares."""
    if wanted is None:
        return [family for family in _FAMILIES if family.share]
    for name in wanted:
        if name not in FAMILIES:
            raise InputError(f"unknown family {name!r}; choose from {', '.join(FAMILIES)}")
    return [replace(family, share=1) for family in _FAMILIES if family.name in wanted]


def dealt(families: Sequence[Family]) -> Iterator[tuple[Family, int]]:
    """Endless cases, as a family and a number from 1. Any first few are close to the shares."""
    turns = sorted(
        ((k + 0.5) / family.share if family.share > 1 else (place + 0.5) / len(families), place)
        for place, family in enumerate(families)
        for k in range(family.share)
    )
    numbers: Counter[int] = Counter()
    for _ in count():
        for _, place in turns:
            numbers[place] += 1
            yield families[place], numbers[place]
