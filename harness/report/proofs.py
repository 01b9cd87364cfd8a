"""What `--certify` proved of general programs, at what cost, and why not where it did not."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from bench.common.text import counted
from bench.harness.report import wording
from bench.harness.report.document import Table, column
from bench.harness.report.result_table import ResultTable
from bench.harness.store.manifest import (
    CERTIFICATE,
    InstanceEntry,
    Proof,
)


def proof_notes(table: ResultTable) -> list[str]:
    """How many optima are proved, and why each other is not."""
    if not (attempts := _attempts(table)):
        return []
    unproved = defaultdict(list)
    for name, entry, proof in attempts:
        if entry.optimum_source != CERTIFICATE:
            unproved[" ".join(proof.obstacle.split())].append(name)
    proved = len(attempts) - sum(map(len, unproved.values()))
    return [
        f"Proved in exact arithmetic by a checked certificate: {proved:,} of"
        f" {counted(len(attempts), 'instance')}.",
        *(f"Not proved: {wording.listed(names)}: {why}." for why, names in unproved.items()),
    ]


def proof_tables(table: ResultTable) -> Iterator[Table]:
    if not (attempts := _attempts(table)):
        return
    names, proofs = [name for name, _, _ in attempts], [proof for _, _, proof in attempts]

    columns = [
        column("proved", [*(_claim(entry, proof) for _, entry, proof in attempts), ""], left=True),
        column("bound", [*(wording.number(proof.bound) for proof in proofs), ""]),
        column("objective", [*(wording.number(proof.objective) for proof in proofs), ""]),
        column("steps", _summed(wording.number, [proof.steps for proof in proofs])),
        column("size (kB)", _summed(wording.number, [-(-proof.size // 1000) for proof in proofs])),
        column(
            "proving", _summed(wording.seconds, [proof.prove_s for proof in proofs]), "Time (s)"
        ),
        column(
            "checking", _summed(wording.seconds, [proof.check_s for proof in proofs]), "Time (s)"
        ),
    ]
    keys = [column("instance", [*names, "all"], left=True)]
    yield Table(
        "proofs", "Certificates", keys, columns, proof_notes(table), frozenset([len(names)])
    )


def _summed(spell: Callable[[float], str], values: Sequence[float]) -> list[str]:
    return [spell(value) if value else wording.NOTHING for value in (*values, sum(values))]


def _attempts(table: ResultTable) -> list[tuple[str, InstanceEntry, Proof]]:
    return [(name, entry, entry.proof) for name, entry in table.instances.items() if entry.proof]


def _claim(entry: InstanceEntry, proof: Proof) -> str:
    if entry.optimum_source == CERTIFICATE:
        return "infeasible" if entry.optimum is None else "optimum"
    return "nothing" if proof.bound is None and proof.objective is None else "bounds"
