"""Each feature in words, and whether its cure keeps the program's optimal solutions."""

from typing import NamedTuple


class Wording(NamedTuple):
    """A feature in words. `cure` ends the sentence "the failure goes away when"."""

    title: str
    cure: str
    is_exact: bool


_SAME_PROGRAM = {
    "negative-bounds": ("Negative lower bounds", "the lower bounds are shifted to 0"),
    "positive-lower-bounds": ("Positive lower bounds", "the lower bounds are shifted to 0"),
    "far-bounds": ("Bounds far from 0", "the columns are shifted to near 0"),
    "column-scales": ("Columns on very different scales", "they are rescaled"),
    "unconstrained-follower-column": (
        "Follower columns in none of its rows",
        "a redundant row holds them",
    ),
    "leader-rows-on-follower": (
        "Leader rows with no leader column",
        "they are given a leader column that is fixed at 0",
    ),
    "singleton-rows": ("Rows of one column", "they are given a second column, fixed at 0"),
    "one-signed-rows": ("Packing or covering rows", "a redundant row has the other signs"),
    "unit-coefficients": ("All coefficients 1 or −1", "the rows are doubled"),
    "fixed-columns": ("Fixed columns", "rows state their upper bounds"),
    "fractional-bounds": ("Fractional bounds on integer columns", "the bounds are rounded inward"),
    "crossed-bounds": ("A lower bound above the upper", "a row states the upper bound"),
    "binary-leader": ("All linking columns binary", "rows state their upper bounds"),
    "binary-follower": ("All follower columns binary", "rows state their upper bounds"),
    "empty-columns": ("Columns in no row", "a redundant row holds them"),
    "follower-rows-on-leader": (
        "Follower rows with no follower column",
        "these rows are given to the leader",
    ),
    "equality-rows": ("Equality rows", "each is split into two inequalities"),
    "ranged-rows": ("Ranged rows", "each is split into two inequalities"),
    "greater-rows": ("≥ rows", "they are negated into ≤ rows"),
    "free-rows": ("Rows with no finite side", "these rows are dropped"),
    "empty-rows": ("Rows with no entries", "these rows are dropped"),
    "repeated-rows": ("Repeated rows", "the copies are dropped"),
    "decimal-coefficients": ("Decimal coefficients", "the rows are scaled to whole numbers"),
    "decimal-sides": ("Decimal right-hand sides", "the sides are made whole"),
    "big-m": ("Big-M rows", "M is made as small as the bounds allow"),
    "scaled-rows": ("Rows with a common factor", "the rows are divided by it"),
    "decimal-objective": ("Decimal costs of the leader", "they are scaled to whole numbers"),
    "decimal-follower-objective": (
        "Decimal costs of the follower",
        "they are scaled to whole numbers",
    ),
    "zero-sum": ("Zero-sum objectives", "the follower's objective is doubled"),
    "aligned-objectives": ("Equal objectives", "the follower's objective is doubled"),
    "no-follower-rows": ("A follower with no rows", "it is given a redundant row"),
    "no-linking": ("No linking columns", "a redundant row links the levels"),
    "no-leader-columns": ("A leader with no columns", "it is given an idle column"),
    "larger-follower": (
        "More integer columns for the follower than for the leader",
        "the leader is given as many, all idle",
    ),
    "maximising-follower": ("A maximising follower", "it minimises the negated objective"),
    "maximising-leader": ("A maximising leader", "it minimises the negated objective"),
    "objective-constant": ("A constant in the objective", "the constant is dropped"),
    "mixed-order": (
        "Follower columns or rows before the leader's",
        "the leader's are put first",
    ),
    "unsorted-aux": ("An aux file out of the model's order", "its lists are sorted"),
    "long-names": ("Names of over 8 characters", "the names are shortened"),
    "other-dialect": ("The other aux dialect", "the preferred dialect is used"),
    "short-bounds": ("BV, LI, UI, PL and default bounds", "LO and UP state every bound"),
    "interdiction": ("The interdiction dialect", "the program is written out in full"),
    "large-weights": ("MMCLBP weights of 1000 and more", "weights and target are scaled down"),
    "small-weights": ("MMCLBP weights of 0.01 and less", "weights and target are scaled up"),
}
_OTHER_PROGRAM = {
    "no-lower-bound": ("Columns with no lower bound", "they are bounded, and shifted to 0"),
    "no-upper-bound": ("Columns with no upper bound", "they are bounded"),
    "wide-bounds": ("Bounds 1000 or more apart", "the bounds are narrowed"),
    "general-integers": ("General integer columns", "they are cut down to binaries"),
    "continuous-follower": ("Continuous follower columns", "they are made integer"),
    "continuous-linking": ("Continuous linking columns", "they are made integer"),
    "continuous-leader": ("Continuous leader columns that do not link", "they are made integer"),
    "unlinked-leader-column": ("Leader columns that do not link", "they are fixed and removed"),
    "separable-follower": ("No row with two columns of the follower", "one of its rows holds all"),
    "leader-rows": ("Leader rows on its own columns", "these rows are dropped"),
    "coupling-rows": ("Leader rows with follower columns", "these rows are dropped"),
    "large-coefficients": ("Coefficients of 1000 and more", "the rows are rounded to two digits"),
    "large-objective": ("Leader costs of 1000 and more", "they are brought down to two digits"),
    "large-follower-objective": (
        "Follower costs of 1000 and more",
        "they are brought down to two digits",
    ),
    "follower-ties": ("Ties among the follower's replies", "its costs break them the leader's way"),
    "zero-follower-objective": ("A follower with no objective", "it is given one"),
    "zero-leader-objective": ("A leader with no objective", "it is given one"),
    "unbounded-relaxation": ("An unbounded relaxation", "all columns are bounded"),
    "unbounded-follower": ("An unbounded follower", "all columns are bounded"),
}
WORDING = {
    name: Wording(*words, is_exact=table is _SAME_PROGRAM)
    for table in (_SAME_PROGRAM, _OTHER_PROGRAM)
    for name, words in table.items()
}
