"""Choosing the traits of a program, and drawing until the follower's optimality matters.

Each program leaves most traits out, as in swarm testing (Groce et al., 2012), because one trait
can hide the fault that another would show.
"""

from collections.abc import Callable, Collection
from contextlib import suppress
from itertools import count

from numpy.random import RandomState

from bench.harness.reference import SMALL_EFFORT, Answer, Reference, TooLarge, solve_exactly
from bench.harness.validation.generator import columns, objectives, rows
from bench.harness.validation.generator.draft import Draft
from bench.mps_export.program import BilevelProgram

# In the order in which they are applied, each with its usual odds. One with odds of 0 uses a part
# of MPS on which readers differ, and must be asked for.
_ODDS: dict[Callable[[Draft], None], float] = {
    columns.binary_leader: 0.25,
    columns.binary_follower: 0.12,
    columns.continuous_follower: 0.2,
    columns.continuous_linking: 0.05,
    columns.unlinked_leader_column: 0.1,
    rows.leader_rows: 0.15,
    rows.coupling_rows: 0.25,
    rows.follower_rows_on_leader: 0.05,
    columns.negative_bounds: 0.14,
    columns.positive_lower_bounds: 0.08,
    columns.fixed_columns: 0.05,
    rows.one_signed_rows: 0.15,
    rows.unit_coefficients: 0.08,
    rows.equality_rows: 0.1,
    rows.ranged_rows: 0.06,
    rows.decimal_coefficients: 0.1,
    rows.decimal_sides: 0.06,
    rows.large_coefficients: 0.06,
    rows.scaled_rows: 0.06,
    rows.big_m: 0.12,
    objectives.follower_ties: 0.15,
    objectives.zero_follower_objective: 0.015,
    objectives.zero_leader_objective: 0.04,
    objectives.decimal_objective: 0.08,
    objectives.decimal_follower_objective: 0.08,
    objectives.large_objective: 0.04,
    objectives.large_follower_objective: 0.04,
    objectives.aligned_objectives: 0.02,
    objectives.zero_sum: 0.08,
    columns.fractional_bounds: 0.04,
    columns.wide_bounds: 0.04,
    columns.no_upper_bound: 0.07,
    columns.no_lower_bound: 0.04,
    columns.unbounded_relaxation: 0.02,
    columns.unbounded_follower: 0.01,
    columns.unbounded_leader: 0.005,
    columns.empty_columns: 0.04,
    columns.crossed_bounds: 0,
    rows.contradictory_rows: 0.01,
    rows.greater_rows: 0.35,
    rows.repeated_rows: 0.04,
    rows.free_rows: 0.02,
    rows.empty_rows: 0.02,
    rows.no_linking: 0.015,
    rows.no_follower_rows: 0.01,
    rows.no_leader_columns: 0.01,
    objectives.maximising_follower: 0.25,
    objectives.maximising_leader: 0,
    objectives.objective_constant: 0,
    objectives.mixed_order: 0.15,
    objectives.unsorted_aux: 0.04,
    objectives.long_names: 0.03,
}
TRAITS = {trait.__name__.replace("_", "-"): trait for trait in _ODDS}

_INTENSITIES = (0.4, 0.7, 1.0, 1.6)
_TRULY_BILEVEL = 0.92
_MOST_TRIES = 12


def random_program(
    seed: int, number: int, forced: Collection[str] = (), barred: Collection[str] = ()
) -> tuple[BilevelProgram, Reference]:
    """A program and its exact answer. `forced` and `barred` name some of the `TRAITS`."""
    # RandomState, because numpy promises that its streams never change.
    return draw_program(RandomState([seed, number]), forced, barred)


def draw_program(
    random: RandomState, forced: Collection[str] = (), barred: Collection[str] = ()
) -> tuple[BilevelProgram, Reference]:
    """A program whose infimum is not attained has no answer to ask for, and is drawn again."""
    wants_bilevel = random.random_sample() < _TRULY_BILEVEL
    for tries in count():
        if tries % (2 * _MOST_TRIES) == 0:
            traits = _choose_traits(random, forced, barred)
        program = _draw(random, traits)
        with suppress(TooLarge):
            reference = solve_exactly(program, SMALL_EFFORT)
            if reference.answer is not Answer.NOT_ATTAINED and (
                reference.is_truly_bilevel or not wants_bilevel or tries >= _MOST_TRIES
            ):
                break
    return program, reference


def _choose_traits(
    random: RandomState, forced: Collection[str], barred: Collection[str]
) -> list[Callable[[Draft], None]]:
    intensity = _INTENSITIES[random.randint(len(_INTENSITIES))]
    lots = random.random_sample(len(TRAITS))
    return [
        trait
        for (name, trait), lot in zip(TRAITS.items(), lots, strict=True)
        if name in forced or (name not in barred and lot < intensity * _ODDS[trait])
    ]


def _draw(random: RandomState, traits: Collection[Callable[[Draft], None]]) -> BilevelProgram:
    draft = Draft.plain(random, most_columns=2 if columns.continuous_linking in traits else 3)
    for trait in traits:
        trait(draft)
    if objectives.mixed_order not in traits:
        draft.columns.sort(key=lambda column: column.is_follower)
        draft.rows.sort(key=lambda row: row.is_follower)
    return draft.program()
