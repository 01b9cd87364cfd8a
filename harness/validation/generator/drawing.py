"""Choosing the traits of a program, and drawing until the follower's optimality matters.

Each program leaves most traits out, as in swarm testing (Groce et al., 2012), because one trait
can hide the fault that another would show.
"""

from collections.abc import Collection
from contextlib import suppress
from itertools import count

import numpy as np
from numpy.random import RandomState

from bench.harness.reference import SMALL_EFFORT, Answer, Reference, TooLarge, solve_exactly
from bench.harness.validation.generator.columns import make_binary
from bench.harness.validation.generator.draft import Draft
from bench.harness.validation.generator.traits import (
    DEGENERATE_TRAITS,
    FIRST_TRAITS,
    ODDS,
    TRAITS,
    can_meet,
)
from bench.mps_export.program import BilevelProgram

LARGE_COLUMNS = range(10, 31)

_INTENSITIES = (0.3, 0.7, 1.0, 1.6)
"""Each program multiplies the odds of all traits by one of these."""
_TRULY_BILEVEL = 0.92
_WITH_OPTIMUM = 0.7
"""These shares of the programs are drawn again until they are so, as far as their traits allow."""
_SETTLE_THE_ANSWER = (
    *("zero-leader-objective", "zero-follower-objective"),
    *("contradictory-rows", "unbounded-leader", "unbounded-follower"),
)
_MOST_TRIES = 10
_TINY_EFFORT = SMALL_EFFORT // 10
_LARGEST_SUM = 1e14
"""Of a row or an objective, in units of its last digit. Up to here a double holds it exactly."""
_NOT_WHEN_LARGE = (*DEGENERATE_TRAITS, "wide-bounds", "no-lower-bound")


def random_program(
    seed: int, number: int, forced: Collection[str] = (), barred: Collection[str] = ()
) -> tuple[BilevelProgram, Reference]:
    """A program and its exact answer. `forced` and `barred` name some of the `TRAITS`."""
    # RandomState, because numpy promises that its streams never change.
    return draw_program(RandomState([seed, number]), forced, barred)


def draw_program(
    random: RandomState, forced: Collection[str] = (), barred: Collection[str] = ()
) -> tuple[BilevelProgram, Reference]:
    """A program of a few columns. One whose infimum is not attained is drawn again."""
    wants_bilevel, wants_optimum = random.random_sample(2) < (_TRULY_BILEVEL, _WITH_OPTIMUM)
    tries = count()
    while True:
        if (tried := next(tries)) % (2 * _MOST_TRIES) == 0:
            traits = _choose_traits(random, forced, barred)
        most = 2 if "continuous-linking" in traits else random.choice((2, 3, 3, 3, 4))
        leaders, followers, rows = random.randint(1, most + 1, 3).tolist()
        draft = Draft.plain(random, min(leaders, 3), followers, rows)
        if (program := _with_traits(draft, traits)) is None:
            continue
        with suppress(TooLarge):
            reference = solve_exactly(program, _TINY_EFFORT)
            is_wanted = (reference.is_truly_bilevel or not wants_bilevel) and (
                reference.answer is Answer.OPTIMAL or not wants_optimum
            )
            cannot_be = tried >= _MOST_TRIES or not traits.isdisjoint(_SETTLE_THE_ANSWER)
            if reference.answer is not Answer.NOT_ATTAINED and (is_wanted or cannot_be):
                return program, reference


def draw_large_program(
    random: RandomState, forced: Collection[str] = (), barred: Collection[str] = ()
) -> BilevelProgram:
    """A program of 10 to 30 columns, most often near 10, on which a solver needs a search tree."""
    while True:
        traits = _choose_traits(random, forced, [*barred, *_NOT_WHEN_LARGE])
        columns = random.randint(LARGE_COLUMNS.start, random.choice((13, 17, LARGE_COLUMNS.stop)))
        leaders = random.randint(2, columns // 2 + 1)
        draft = Draft.plain(random, leaders, columns - leaders, random.randint(2, 8))
        for column in draft.leaders[4:] + draft.followers[8:]:
            make_binary(column)
        for row in draft.rows:  # Room for more than the anchor, in rows of many terms.
            row.above *= 1 + len(row.terms) // 4
        program = _with_traits(draft, traits)
        if program is not None and len(program.column_names) in LARGE_COLUMNS:
            return program


def _choose_traits(
    random: RandomState, forced: Collection[str], barred: Collection[str]
) -> set[str]:
    intensity, chosen = _INTENSITIES[random.randint(len(_INTENSITIES))], set(forced)
    if not DEGENERATE_TRAITS.isdisjoint(chosen):
        intensity = max(_INTENSITIES)  # There are few such programs, so each meets many traits.
    names, lots = list(TRAITS), random.random_sample(len(TRAITS))
    for k in random.permutation(len(names)):
        name = names[k]
        is_drawn = name not in barred and lots[k] < intensity * ODDS[name]
        if is_drawn and all(can_meet(name, other) for other in chosen):
            chosen.add(name)
    return chosen


def _with_traits(draft: Draft, traits: Collection[str]) -> BilevelProgram | None:
    """The program, or None if its numbers have more digits than floating point can hold."""
    for name in (name for name in TRAITS if name in traits and name in FIRST_TRAITS):
        TRAITS[name](draft)
    draft.cover_every_column()
    for name in (name for name in TRAITS if name in traits and name not in FIRST_TRAITS):
        TRAITS[name](draft)
    if "mixed-order" not in traits:
        draft.columns.sort(key=lambda column: column.is_follower)
        draft.rows.sort(key=lambda row: row.is_follower)
    program = draft.program()
    return program if fits_a_double(program, [c.anchor for c in draft.columns]) else None


def fits_a_double(program: BilevelProgram, point: Collection[float]) -> bool:
    """Whether floating point can tell apart the values of each row and objective near `point`."""
    follower_costs = np.zeros(len(point))
    follower_costs[program.follower_columns] = program.follower_objective
    sums = np.abs(np.vstack([program.matrix.toarray(), program.objective, follower_costs]))
    widths = np.clip(program.column_upper - program.column_lower, 0, 10)
    has_decimals = (sums % 1 != 0).any(axis=1)
    sizes = sums @ (np.abs(list(point)) + widths)
    return bool((sizes * np.where(has_decimals, 1e4, 1) <= _LARGEST_SUM).all())
