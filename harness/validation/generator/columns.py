"""Traits of the columns: their kinds and bounds."""

import math

from bench.harness.validation.generator.draft import Column, Draft, Row

_FRACTIONS = (0.01, 0.25, 0.5, 0.5, 0.9, 0.99)


def binary_leader(draft: Draft) -> None:
    for column in draft.leaders:
        make_binary(column)


def binary_follower(draft: Draft) -> None:
    for column in draft.followers:
        make_binary(column)


def make_binary(column: Column) -> None:
    column.lower, column.upper, column.integer = 0, 1, True
    column.anchor, column.stays_binary = int(column.anchor) % 2, True


def continuous_follower(draft: Draft) -> None:
    for column in draft.followers if draft.chance(0.3) else draft.targets(draft.followers):
        column.integer = False


def continuous_linking(draft: Draft) -> None:
    """Mostly with a continuous follower, which is the linear bilevel program of the textbooks."""
    followers = [column for column in draft.followers if not column.stays_binary]
    for column in draft.targets(draft.leaders)[:2] + (followers if draft.chance(0.7) else []):
        column.integer = False


def unlinked_leader_column(draft: Draft) -> None:
    """One that only a row of the leader holds. It is continuous as often as not."""
    column = draft.add_column(is_follower=False)
    column.integer = draft.chance()
    draft.add_row(False, [column], draft.columns if draft.chance() else draft.leaders)
    draft.offer_focus(column)


def unconstrained_follower_column(draft: Draft) -> None:
    """One that only a row of the leader holds, so that the follower takes it to a bound."""
    column = draft.add_column(is_follower=True)
    if all(other.stays_binary for other in draft.followers if other is not column):
        make_binary(column)
    rows = [row for row in draft.rows if not row.is_follower and draft.chance()]
    row = draft.target(rows) if rows else draft.add_row(False, [], draft.columns)
    row.terms[column] = draft.coefficient()
    draft.offer_focus(column)


def negative_bounds(draft: Draft) -> None:
    """The range holds 0, ends at 0, or lies below it."""
    for column in draft.targets(_general(draft)):
        width = column.upper - column.lower
        steps = (
            draft.between(1, width),
            draft.between(1, width),
            width,
            width + draft.between(1, 30),
        )
        draft.shift(column, -int(draft.pick(steps)))


def positive_lower_bounds(draft: Draft) -> None:
    for column in draft.targets([column for column in _general(draft) if column.lower == 0]):
        draft.shift(column, draft.between(1, draft.pick((1, 4, 40))))


def far_bounds(draft: Draft) -> None:
    """Narrow ranges between 1e3 and 1e7 from 0, on one side of it or on both."""
    size, signs = 10 ** draft.pick((3, 4, 4, 5, 5, 6, 7)), draft.pick(((-1,), (1,), (1,), (-1, 1)))
    for column in _general(draft) if draft.chance(0.3) else draft.targets(_general(draft)):
        draft.shift(
            column, draft.pick(signs) * (size - draft.between(0, size // 4) * draft.chance())
        )


def column_scales(draft: Draft) -> None:
    """Continuous columns in units that are 1e2 to 1e7 times too large or too small.

    Mostly the units of several columns go opposite ways, which spreads a row the widest.
    """
    free, is_spread = (
        [column for column in draft.followers if not column.stays_binary],
        draft.chance(0.6),
    )
    if all(column.integer for column in draft.columns) or is_spread:
        if not free:
            unlinked_leader_column(draft)
        for column in (free[:3] if is_spread else draft.targets(free)) or draft.columns[-1:]:
            column.integer = False
    powers, sign = draft.pick(((2, 4), (4, 5), (4, 6), (5, 7))), draft.pick((-1, 1))
    continuous = [column for column in draft.columns if not column.integer]
    for column in continuous if is_spread else draft.targets(continuous):
        sign = -sign if is_spread else draft.pick((-1, 1))
        unit = 10.0 ** (sign * draft.between(*powers))
        column.lower, column.upper = column.lower * unit, column.upper * unit
        column.anchor, column.cost = column.anchor * unit, column.cost / unit
        column.follower_cost /= unit
        for row in draft.rows:
            if column in row.terms:
                row.terms[column] /= unit


def fixed_columns(draft: Draft) -> None:
    """A new column, or one of those that there are."""
    others = [c for c in _general(draft) if len(draft.followers) > 1 or not c.is_follower]
    if others and draft.chance(0.3):
        column = draft.target(others)
    else:
        column = draft.add_column(draft.chance())
        for row in draft.targets(draft.rows):
            row.terms[column] = draft.coefficient()
        draft.offer_focus(column)
    column.lower = column.upper = column.anchor


def fractional_bounds(draft: Draft) -> None:
    for column in draft.targets([c for c in _general(draft) if c.integer] or draft.columns):
        upper, lower = draft.pick(((1, 0), (1, 0), (0, 1), (1, 1)))
        column.upper += upper * draft.pick(_FRACTIONS)
        column.lower -= lower * draft.pick(_FRACTIONS)


def wide_bounds(draft: Draft) -> None:
    for column in draft.targets(_general(draft))[:2]:
        width = 10 ** draft.between(3, draft.pick((4, 7)))
        if draft.chance(0.85):
            _bound_by_row(draft, column, (-math.inf, column.upper))
            column.upper += width - column.upper % 1
        else:
            _bound_by_row(draft, column, (column.lower, math.inf))
            column.lower -= width


def no_upper_bound(draft: Draft) -> None:
    for column in draft.targets(_general(draft))[:2]:
        _bound_by_row(draft, column, (-math.inf, column.upper))
        column.upper = math.inf


def no_lower_bound(draft: Draft) -> None:
    """As often as not the column is free."""
    column, is_free = draft.target(_general(draft)), draft.chance()
    _bound_by_row(draft, column, (column.lower - draft.between(0, 2), math.inf))
    column.lower = -math.inf
    if is_free:
        _bound_by_row(draft, column, (-math.inf, column.upper))
        column.upper = math.inf


def crossed_bounds(draft: Draft) -> None:
    column = draft.target(draft.columns)
    column.lower, column.upper = column.anchor + 1, column.anchor


def empty_columns(draft: Draft) -> None:
    column = draft.add_column(draft.chance())
    column.cost *= draft.between(0, 1)
    if column.is_follower and draft.followers[0].stays_binary:
        make_binary(column)
    if draft.chance(0.3):
        draft.offer_focus(column)


def unbounded_relaxation(draft: Draft) -> None:
    """A slack column with no upper bound, which the follower minimises and the leader maximises."""
    column = _slack(draft)
    column.follower_cost, column.cost = draft.between(1, 5), -draft.between(1, 9)


def unbounded_follower(draft: Draft) -> None:
    column = _slack(draft)
    column.follower_cost, column.cost = -draft.between(1, 5), draft.between(0, 9)


def unbounded_leader(draft: Draft) -> None:
    column = draft.add_column(is_follower=False)
    column.upper, column.cost, column.integer = math.inf, -draft.between(1, 9), draft.chance()
    draft.add_row(False, [column], draft.leaders).terms[column] = -1


def _slack(draft: Draft) -> Column:
    column = draft.add_column(is_follower=True)
    column.upper, column.anchor, column.integer = math.inf, 0, draft.chance()
    for row in draft.targets([row for row in draft.follower_rows if row.sides is None])[:1]:
        row.terms[column] = -1 if row.above < math.inf else 1
    return column


def _general(draft: Draft) -> list[Column]:
    """The columns whose bounds can change without undoing another trait, if there are any."""
    return [column for column in draft.columns if not column.stays_binary] or draft.columns


def _bound_by_row(draft: Draft, column: Column, sides: tuple[float, float]) -> None:
    """Mostly a row takes the place of the bound. Otherwise the other rows must hold the column."""
    if draft.chance(0.6) and any(map(math.isfinite, sides)):
        sign = 1 if sides[1] < math.inf else -1
        upper = sides[1] if sign == 1 else -sides[0]
        draft.rows.append(Row(column.is_follower, {column: sign}, sides=(-math.inf, upper)))
