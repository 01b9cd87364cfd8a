"""The tree's dealings with SCIP."""

import numpy as np

from bench import api
from bench.solvers.branch_and_bound import standard_form, tree
from bench.solvers.icut.solver import solve_program
from bench.solvers.outcome import Status
from bench.solvers.settings import Settings
from tests.shared import DATA
from tests.solvers.disguises import plain_program
from tests.solvers.general import SOLVERS


def test_the_cutoff_never_changes_once_a_node_has_children(monkeypatch):
    """SCIP's tree-size estimator then follows a null pointer, as it did here without the shift."""
    children, pass_cutoff = [], tree._Tree._pass_cutoff

    def checked(self):
        if self._incumbent.lp_cutoff < self._cutoff and self.model.getStageName() == "SOLVING":
            children.append(self.model.getNChildren())
            assert not children[-1]
        pass_cutoff(self)

    monkeypatch.setattr(tree._Tree, "_pass_cutoff", checked)
    monkeypatch.setattr(standard_form, "choose_origin", lambda milp: np.zeros_like(milp.cost))
    bilevel = api.read_program(DATA / "faults/far-bounds-crash/model.mps")
    assert solve_program(bilevel, Settings()).objective == 3_199_977
    for seed in range(3):
        SOLVERS["kkt"](plain_program(seed, linear_follower=True), Settings())
    assert children


def test_an_infeasible_that_no_proof_confirms_is_not_believed(monkeypatch):
    answers, optimize = ["infeasible"], tree.optimize
    monkeypatch.setattr(tree, "optimize", lambda *a: answers.pop() if answers else optimize(*a))
    assert solve_program(plain_program(0), Settings()).status is Status.OPTIMAL and not answers
