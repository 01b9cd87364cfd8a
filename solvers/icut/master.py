"""The relaxation that the tree solves at each node, chosen by the program's structure."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from bench.mps_export.program import Floats
from bench.solvers.branch_and_bound.presolve import with_tight_coefficients
from bench.solvers.branch_and_bound.standard_form import StandardForm
from bench.solvers.icut.families import Family
from bench.solvers.icut.interdiction import Interdiction
from bench.solvers.icut.replies import Replies
from bench.solvers.icut.value_rows import ValueRows
from bench.solvers.mip.milp import Mask, Milp, min_activity

_NEED_BINARIES = Family.BENDERS | Family.INTERDICTION

_WORK = 1e6
"""What the search for a reply that is feasible for every x may spend."""

_FEW_ROWS, _DENSE = 20, 100
"""No row is lazy among so few, and no row with so few entries is dense."""


@dataclass(frozen=True, eq=False)
class Master:
    """The high-point relaxation or, if `projected`, the leader's columns and the follower's cost.

    That cost, d·y, is `follower_cost` · z, and at most `value_upper_bound`. `families` are those
    that apply, and `binary` says that all linking columns are. A blocker problem has the form
    min c·x subject to d·y ≥ D, with y optimal for the follower: the leader pays nothing for y, but
    must make the follower pay at least D.
    """

    milp: Milp
    follower_cost: Floats
    value_upper_bound: float
    families: Family
    binary: bool
    is_blocker: bool
    projected: bool = False
    interdiction: Interdiction | None = None

    @property
    def lazy(self) -> Mask:
        """Rows that slow SCIP and seldom bind: dense ones, and those of a blocker's follower."""
        milp, lengths = self.milp, np.diff(self.milp.matrix.indptr)
        if self.projected or len(lengths) <= _FEW_ROWS or np.isinf(milp.upper - milp.lower).any():
            return np.zeros(len(lengths), dtype=bool)
        if self.is_blocker:
            return np.ones(len(lengths), dtype=bool)
        return np.asarray(lengths > max(_DENSE, len(milp.cost) // 2))


def choose_master(
    form: StandardForm, relaxation: Milp, rows: ValueRows, replies: Replies, families: Family
) -> Master:
    """`relaxation` is that of the form, with the bounds that its rows imply."""
    lower, upper, linking = relaxation.lower, relaxation.upper, slice(form.num_linking)
    binary = bool((lower[linking] >= 0).all() and (upper[linking] <= 1).all())
    blocker = bool(rows.slopes[-1] == 0 and replies.value_lower_bound(lower, upper) > -np.inf)
    if not binary:
        families &= ~_NEED_BINARIES
    interdiction = Interdiction.detect(form) if Family.INTERDICTION in families else None

    # The follower's columns can go if the leader sees only their cost, there is always a reply,
    # and some family bounds that cost without them.
    if rows.complete and (interdiction or (blocker and Family.BENDERS in families)):
        reply = replies.reply_for_box(lower, upper, np.inf, -np.inf, _WORK)
        if reply is not None:
            highest = replies.value(reply)
            milp = _projected(form, rows, highest)
            if interdiction:
                milp = _with_dominance_rows(milp, interdiction.dominances(rows))
            cost = np.append(np.zeros(form.num_leader), 1.0)
            families &= _NEED_BINARIES
            return Master(milp, cost, highest, families, binary, blocker, True, interdiction)
    highest = -min_activity(-form.follower_cost, lower, upper)
    milp = with_tight_coefficients(relaxation)
    return Master(milp, form.follower_cost, highest, families, binary, blocker, False, interdiction)


def _projected(form: StandardForm, rows: ValueRows, value_upper_bound: float) -> Milp:
    """The leader's rows and objective, over its own columns and one for the follower's cost."""
    relaxation, follower, leaders = form.relaxation, form.follower, slice(form.num_leader)
    matrix = sparse.hstack([rows.leader, sparse.csr_array(rows.slopes[:, None])], format="csr")
    matrix.eliminate_zeros()
    least = min_activity(follower.cost, follower.lower, follower.upper)
    return Milp(
        matrix[:-1],
        rows.rhs[:-1],
        matrix[[-1]].toarray()[0],
        np.append(relaxation.lower[leaders], min(least, value_upper_bound)),
        np.append(relaxation.upper[leaders], value_upper_bound),
        np.append(relaxation.integer[leaders], False),
    )


def _with_dominance_rows(milp: Milp, pairs: list[tuple[int, int]]) -> Milp:
    """With the second column of each pair at most the first."""
    rows = np.zeros((len(pairs), len(milp.cost)))
    for row, (first, second) in zip(rows, pairs, strict=True):
        row[first], row[second] = -1, 1
    return milp.with_rows(rows, np.zeros(len(pairs)))
