"""Traits of the two objectives, and of the order and the names in the files."""

from bench.harness.validation.generator.draft import Column, Draft


def follower_ties(draft: Draft) -> None:
    """Costs of zero, equal costs, or costs that lie along a row."""
    row, way = draft.target(draft.rows), draft.between(0, 2)
    if way == 0:
        draft.target(draft.followers).follower_cost = 0
    for column in draft.followers if way else ():
        a = row.terms.get(column, 0)
        column.follower_cost = -a if way == 1 and abs(a) < 100 else -1


def zero_follower_objective(draft: Draft) -> None:
    for column in draft.followers:
        column.follower_cost = 0


def zero_leader_objective(draft: Draft) -> None:
    for column in draft.columns if draft.chance(0.6) else draft.pick(_levels(draft)):
        column.cost = 0


def decimal_objective(draft: Draft) -> None:
    for column in draft.targets(draft.columns):
        column.cost = _decimal(draft, column.cost)


def decimal_follower_objective(draft: Draft) -> None:
    if draft.chance():
        _near_ties(draft, factor=1, nudge=draft.pick((0.4, 0.1, 0.01)))
        return
    for column in draft.targets(draft.followers):
        column.follower_cost = _decimal(draft, column.follower_cost)


def large_objective(draft: Draft) -> None:
    """Whole costs up to 1e12. Where their leading digits tie, the last ones decide."""
    factor, way = _large_factor(draft), draft.between(0, 2)
    for column in draft.columns if way else draft.targets(draft.columns):
        leading = draft.between(-1, 1) if way == 2 else column.cost
        column.cost = round(leading * factor) + draft.between(0, draft.pick((9, 99)))


def large_follower_objective(draft: Draft) -> None:
    factor = _large_factor(draft)
    if draft.chance():
        _near_ties(draft, factor, nudge=draft.between(1, 99))
        return
    for column in draft.targets(draft.followers):
        column.follower_cost = round(column.follower_cost * factor) + draft.between(0, 99)


def zero_sum(draft: Draft) -> None:
    keeps_own_costs = draft.chance(0.3)
    for column in draft.followers if keeps_own_costs else draft.columns:
        column.cost = -column.follower_cost


def aligned_objectives(draft: Draft) -> None:
    for column in draft.followers:
        column.cost = column.follower_cost


def maximising_follower(draft: Draft) -> None:
    draft.follower_maximizes = True


def maximising_leader(draft: Draft) -> None:
    draft.maximize = True


def objective_constant(draft: Draft) -> None:
    draft.offset = draft.coefficient(50)


def mixed_order(draft: Draft) -> None:
    draft.columns, draft.rows = draft.shuffled(draft.columns), draft.shuffled(draft.rows)


def unsorted_aux(draft: Draft) -> None:
    draft.unsorted_aux = True


def long_names(draft: Draft) -> None:
    draft.long_names = True


def _large_factor(draft: Draft) -> int:
    factor: int = 10 ** draft.between(*draft.pick(((4, 6), (7, 11))))
    return factor


def _levels(draft: Draft) -> list[list[Column]]:
    return [draft.leaders, draft.followers]


def _near_ties(draft: Draft, factor: float, nudge: float) -> None:
    """Follower costs that tie but for a small `nudge`, which works against the leader."""
    follower_ties(draft)
    for column in draft.followers:
        column.follower_cost *= factor
    column = max(draft.followers, key=lambda column: abs(column.cost))
    column.follower_cost += nudge if column.cost < 0 else -nudge


def _decimal(draft: Draft, number: float) -> float:
    steps = draft.pick((2, 10, 10, 100))
    return number / steps if draft.chance() else number + draft.between(1, steps - 1) / steps
