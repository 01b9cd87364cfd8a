"""Traits of the rows: their kinds, their owners and their coefficients."""

import math
from dataclasses import replace

from bench.harness.validation.generator.columns import make_binary
from bench.harness.validation.generator.draft import Draft, Row


def leader_rows(draft: Draft) -> None:
    """Half are budgets, as in interdiction problems."""
    row = draft.add_row(False, [draft.target(draft.leaders)], draft.leaders)
    if draft.chance():
        row.terms = {column: abs(draft.coefficient()) for column in draft.leaders}
    draft.offer_focus(row)


def coupling_rows(draft: Draft) -> None:
    for _ in range(draft.between(1, 2)):
        row = draft.add_row(False, [draft.target(draft.followers)], draft.columns)
    draft.offer_focus(row)


def leader_rows_on_follower(draft: Draft) -> None:
    draft.offer_focus(draft.add_row(False, [draft.target(draft.followers)], draft.followers))


def follower_rows_on_leader(draft: Draft) -> None:
    draft.offer_focus(draft.add_row(True, [draft.target(draft.leaders)], draft.leaders))


def singleton_rows(draft: Draft) -> None:
    column = draft.target(draft.columns)
    row = draft.add_row(column.is_follower, [column], [])
    draft.offer_focus(row)


def variable_bounds(draft: Draft) -> None:
    """A column of the leader opens or closes one of the follower: y ≤ u x, or y ≤ u (1 − x)."""
    sign = draft.pick((-1, 1))
    for column in draft.targets(draft.followers)[:3]:
        switch = draft.target(draft.leaders)
        row = Row(True, {column: 1, switch: sign * column.upper}, above=0)
        column.anchor, switch.anchor = (0, sign > 0) if draft.chance() else (column.upper, sign < 0)
        draft.rows.append(row)
    draft.offer_focus(row)


def one_signed_rows(draft: Draft) -> None:
    """Packing or covering in each level's columns, for which solvers have special cuts."""
    signs = {is_follower: draft.pick((-1, 1)) for is_follower in (False, True)}
    for row in draft.follower_rows:
        row.terms = {c: signs[c.is_follower] * abs(a) for c, a in row.terms.items()}
    for column in draft.followers:
        column.follower_cost = -signs[True] * abs(column.follower_cost)


def unit_coefficients(draft: Draft) -> None:
    for row in draft.rows:
        row.terms = {column: math.copysign(1, a) for column, a in row.terms.items()}
        row.above //= 3


def equality_rows(draft: Draft) -> None:
    """Large coefficients leave few integer points, so most get a 1 or a slack column."""
    for row in draft.targets(draft.rows)[: draft.pick((1, 1, 2))]:
        row.below = row.above = 0
        if draft.chance(0.2) and not draft.followers[0].stays_binary:
            slack = draft.add_column(row.is_follower)
            slack.cost = slack.follower_cost = 0
            row.terms[slack] = 1
        elif draft.chance(0.75):
            row.terms[draft.pick(list(row.terms))] = draft.pick((-1, 1))


def ranged_rows(draft: Draft) -> None:
    for row in draft.targets([row for row in draft.rows if row.below]):
        row.below = draft.between(1, draft.pick((1, 8, 8, 30)))


def decimal_coefficients(draft: Draft) -> None:
    for row in draft.targets(draft.rows):
        steps = draft.pick((2, 4, 10, 10, 100, 1000))
        for column in draft.targets(list(row.terms)):
            row.terms[column] += draft.between(1, steps - 1) / steps * draft.pick((-1, 1))
        if draft.chance(0.2):
            row.scale(0.1)


def decimal_sides(draft: Draft) -> None:
    for row in draft.targets(draft.rows):
        fraction = draft.pick((0.01, 0.1, 0.25, 0.5, 0.75, 0.99))
        if row.below == row.above == 0:
            row.below, row.above = -fraction, fraction
        else:
            row.above += fraction
            row.below += draft.pick((0, fraction))


def large_coefficients(draft: Draft) -> None:
    """Whole numbers up to 1e7 with no common factor, in rows that have no decimals."""
    whole = [row for row in draft.rows if all(a % 1 == 0 for a in row.terms.values())]
    for row in draft.targets(whole):
        factor = 10 ** draft.between(3, 6)
        row.scale(factor)
        for column in row.terms:
            row.terms[column] += draft.between(0, factor // 2)


def scaled_rows(draft: Draft) -> None:
    for row in draft.targets([r for r in draft.rows if max(map(abs, r.terms.values())) < 100]):
        row.scale(draft.pick((2, 3, 8, 10, 64, 1000)))


def big_m(draft: Draft) -> None:
    """A binary switches a column of the follower off, or relaxes one of its rows."""
    size = draft.pick((1, 1, 2, 5)) * 10 ** draft.between(3, 7)
    for _ in range(draft.between(1, 2)):
        switches = draft.leaders if draft.chance(0.8) else draft.columns
        switch = draft.pick([c for c in switches if c not in draft.focus] or switches)
        others = [column for column in draft.followers if column is not switch]
        if not others:
            continue
        make_binary(switch)
        column, is_on = draft.target(others), draft.chance(0.7)
        terms, side = {column: 1.0}, column.lower
        if draft.chance(0.25):
            terms = {other: draft.coefficient() for other in draft.some(others)}
            side = draft.between(-3, 3)
        terms[switch], switch.anchor = (-size, 1) if is_on else (size, 0)
        sides = -math.inf, side if is_on else side + size
        draft.rows.append(Row(draft.chance(0.9), terms, sides=sides))
        draft.offer_focus(draft.rows[-1])


def greater_rows(draft: Draft) -> None:
    for row in draft.targets(draft.rows):
        row.terms = {column: -a for column, a in row.terms.items()}
        row.below, row.above = row.above, row.below
        row.sides = row.sides and (-row.sides[1], -row.sides[0])


def repeated_rows(draft: Draft) -> None:
    """The copy may belong to the other level."""
    row = draft.target(draft.rows)
    is_follower = row.is_follower and draft.chance(0.7)
    draft.rows.append(replace(row, terms=dict(row.terms), is_follower=is_follower))


def free_rows(draft: Draft) -> None:
    draft.add_row(draft.chance(), [draft.pick(draft.columns)], draft.columns).above = math.inf


def empty_rows(draft: Draft) -> None:
    row = draft.add_row(draft.chance(), [], [])
    row.below, row.above = draft.pick(((math.inf, row.above), (row.above, math.inf), (0, 0)))


def contradictory_rows(draft: Draft) -> None:
    row = draft.target(draft.rows)
    low, high = row.limits()
    terms = {column: -a if high < math.inf else a for column, a in row.terms.items()}
    side = -high - 1 if high < math.inf else low - 1
    if math.isfinite(side):
        draft.rows.append(Row(draft.chance(), terms, sides=(-math.inf, side)))


def no_linking(draft: Draft) -> None:
    for row in draft.follower_rows:
        row.terms = {column: a for column, a in row.terms.items() if column.is_follower}


def no_follower_rows(draft: Draft) -> None:
    for row in draft.rows:
        row.is_follower = False


def no_leader_columns(draft: Draft) -> None:
    draft.columns = draft.followers
    for row in draft.rows:
        row.terms = {column: a for column, a in row.terms.items() if column.is_follower}
