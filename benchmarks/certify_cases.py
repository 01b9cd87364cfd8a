"""Proves cases of `bench validate`, and holds each checked certificate against the exact reference.

Usage: certify_cases.py [COUNT [SEED [SECONDS]]]. The prover is given no solution to start from.
"""

import sys
import tempfile
from collections import Counter
from itertools import islice
from pathlib import Path

from bench.harness.reference import Answer
from bench.harness.validation.cases.families import Reader, dealt, find_families
from bench.harness.validation.cases.program_case import ProgramCase
from bench.mps_export.model_files import Dialect
from bench.mps_export.program import BilevelProgram
from bench.solvers.bilevel_certificate.check import Proved, check_certificate
from bench.solvers.prover.prove import is_covered, prove


def outcome(program: BilevelProgram, exact: object, seconds: float) -> str:
    """`exact` is the optimum, or None if the program is infeasible."""
    with tempfile.TemporaryDirectory() as folder:
        attempt = prove(program, path := Path(folder, "proof.jsonl"), None, seconds)
        proved = check_certificate(path, program) if attempt.is_written else Proved(True)
    if not proved.valid:
        return f"REFUSED: {proved.reason}"
    if proved.optimal or proved.infeasible:
        return "proved" if proved.objective == exact else "DISAGREES"
    sign = -1 if program.maximize else 1
    is_enclosed = (proved.objective is None or exact is not None) and all(
        exact is None or value is None or side * sign * (value - exact) >= 0  # type: ignore[operator]
        for side, value in ((1, proved.objective), (-1, proved.bound))
    )
    return f"open: {attempt.obstacle}" if is_enclosed else "DISAGREES"


def main(count: float = 3000, seed: float = 0, seconds: float = 10) -> None:
    reader, outcomes = Reader(tuple(Dialect), interdiction=True), Counter[str]()
    for family, number in islice(dealt(find_families(None)), int(count)):
        case = family.case(int(seed), number, reader)
        exact = case.reference if isinstance(case, ProgramCase) else None
        if exact is None:
            found = "no exact reference"
        elif exact.answer not in (Answer.OPTIMAL, Answer.INFEASIBLE) or not is_covered(
            case.program
        ):
            found = "not covered"
        elif (found := outcome(case.program, exact.optimum, seconds)) != "proved":
            print(f"{family.name}-{number}: {found}", flush=True)
        outcomes[found] += 1
    print(dict(outcomes))


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
