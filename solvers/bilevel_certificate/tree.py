"""A proof that no point is under a cutoff. It is followed step by step, depth first."""

from collections.abc import Sequence

from bench.solvers.bilevel_certificate.exact_program import ExactProgram, Inequality, Number
from bench.solvers.bilevel_certificate.node import Node, require
from bench.solvers.bilevel_certificate.rules import Disjunction, FollowerRules, as_terms
from bench.solvers.bilevel_certificate.steps import Bounds, Leaf, Lemma, Split, Step

MOST_DEPTH = 10_000


class Tree:
    """Over the bilevel feasible points or, given a `decision`, over the follower's replies to it.

    It holds only the path to the current node. The cutoff is numbered after the program's own
    inequalities, and the assumptions of the path come after it.
    """

    def __init__(self, program: ExactProgram, decision: Sequence[Number] | None = None) -> None:
        self.program, self.cutoff_number = program, len(program.inequalities)
        self.cost = program.cost if decision is None else program.follower_cost
        own, is_bilevel = program.follower_inequalities, decision is None
        given = program.inequalities if is_bilevel else map(own.get, range(self.cutoff_number))
        self.node = Node([*given, None], program.integer)
        self.rules = FollowerRules(program) if is_bilevel else None
        self.root = Node(program.inequalities, program.integer)
        for j, value in enumerate(decision or ()):
            if j not in program.followers:
                self.node.lower[j] = self.node.upper[j] = value
        self.is_closed = False
        self._open: list[tuple[tuple[int, int, int], Inequality, Disjunction]] = []

    @property
    def depth(self) -> int:
        return len(self._open)

    def set_cutoff(self, value: Number | None) -> None:
        """The claim is that no point costs less than `value` or, with None, that there is none."""
        cutoff = None if value is None else self.program.at_most(self.cost, value, strict=True)
        self.node.inequalities[self.cutoff_number] = cutoff

    def restart(self, mark: tuple[int, int, int]) -> None:
        """Goes back to a node at which no other was open."""
        self.node.undo(mark)
        self._open, self.is_closed = [], False

    def apply(self, step: Step) -> None:
        node, program = self.node, self.program
        if isinstance(step, Leaf):
            require(node.refutes(node.combination(step.multipliers)), "it is no contradiction")
            self._close()
        elif isinstance(step, Bounds):
            self._tighten(step)
        elif isinstance(step, Split):
            terms = as_terms(step.terms, range(len(program.integer)))
            require(program.is_whole(terms), "it splits on a continuous column")
            first = program.at_most(terms, step.value)
            self._branch(Disjunction([(first, program.opposite(first))], None))
        elif self.rules is None:
            require(False, "the follower's own tree has only splits, bounds and leaves")
        elif isinstance(step, Lemma):
            cases, cut = self.rules.cases(step, self.root)
            require(not cases, "the reply is not feasible throughout the root")
            node.keep_lemma(step.slot, cut)
        else:
            self._branch(self.rules.disjunction(step, node))

    def _tighten(self, step: Bounds) -> None:
        node, total = self.node, self.node.combination(step.multipliers)
        claims = [(j, v, 1) for j, v in step.upper] + [(j, v, -1) for j, v in step.lower]
        implied = node.implied_bounds(total, (j for j, _, _ in claims))
        for j, value, sign in claims:
            follows = (
                j in implied and sign * total.terms[j] > 0 and sign * (value - implied[j]) >= 0
            )
            require(follows, f"the bound of column {j} does not follow")
            node.tighten(j, value, is_upper=sign > 0)
        node.hold(Inequality({}, value) for _, value, _ in claims)

    def _branch(self, disjunction: Disjunction) -> None:
        cases, last = disjunction
        self.node.hold(filter(None, [last, *(side for case in cases for side in case)]))
        self._descend(Disjunction(cases[::-1], last))

    def _descend(self, rest: Disjunction) -> None:
        """Goes to the next child. The last one takes its parent's place, so a cut adds no depth."""
        if rest.cases:
            require(self.depth < MOST_DEPTH, f"the tree is deeper than {MOST_DEPTH:,} levels")
            case, otherwise = rest.cases.pop()
            self._open.append((self.node.mark(), otherwise, rest))
            self.node.assume(case)
        elif rest.last is not None:
            self.node.assume(rest.last)

    def _close(self) -> None:
        if not self._open:
            self.is_closed = True
            return
        mark, otherwise, rest = self._open.pop()
        self.node.undo(mark)
        self.node.assume(otherwise)
        self._descend(rest)
