"""Cases of `bench validate` that a certificate can settle, each with its exact answer."""

from bench.harness.reference import Answer
from bench.harness.validation.cases.families import FAMILIES, Reader
from bench.mps_export.model_files import Dialect
from bench.solvers.prover.prove import is_covered


def covered_cases(seed, count, family="general"):
    for number in range(1, count + 1):
        case = FAMILIES[family].case(seed, number, Reader(tuple(Dialect), interdiction=True))
        exact = case.reference
        if (
            exact
            and exact.answer in (Answer.OPTIMAL, Answer.INFEASIBLE)
            and is_covered(case.program)
        ):
            yield case.program, exact
