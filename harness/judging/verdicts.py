"""From the checked runs on an instance to a verdict on each."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from bench.harness.judging.evidence import Evidence
from bench.harness.judging.margins import Value
from bench.harness.store.manifest import InstanceEntry, Manifest
from bench.harness.store.record import Record, Verdict


def judge_all(
    records: Iterable[Record],
    instances: Mapping[str, InstanceEntry],
    manifest: Manifest | None = None,
) -> list[Record]:
    by_instance = defaultdict(list)
    for record in records:
        by_instance[record.instance].append(record)
    return [
        run for name, runs in by_instance.items() for run in judge(runs, instances[name], manifest)
    ]


def judge(
    runs: Sequence[Record], instance: InstanceEntry, manifest: Manifest | None = None
) -> list[Record]:
    """The runs on one instance, each with its verdict, reference and primal integral.

    The `manifest` says which of the users' solvers share a search, and has the time limits.
    """
    if instance.misread:
        return [_about_another_program(run, instance.misread) for run in runs]
    evidence, judged = Evidence(runs, instance, manifest), []
    limits = {}
    if manifest and any(run.progress for run in runs):  # Older folders have none.
        limits = {name: setting.limits.time_s for name, setting in manifest.settings.items()}
    for run in runs:
        reference = evidence.reference_for(run)
        verdict, reason = evidence.verdict(run, reference)
        own = reference and evidence.in_own_sense(reference)
        is_measured = run.setting in limits and verdict is not Verdict.WRONG
        judged.append(
            replace(
                run,
                verdict=verdict,
                reason=reason,
                reference=own.value if own else None,
                reference_source=own.source if own else "",
                primal_integral=evidence.integral(run, limits[run.setting])
                if is_measured
                else None,
            )
        )
    return judged


def _about_another_program(run: Record, how: str) -> Record:
    reason = f"it is about another program than the files mean: {how}"
    return replace(
        run, verdict=Verdict.UNCHECKED, reason=reason, reference=None, reference_source=""
    )


def standing_optimum(runs: Sequence[Record], instance: InstanceEntry) -> Value | None:
    """The known optimum in the leader's own sense, unless a verified solution overrules it."""
    evidence = Evidence(runs, instance)
    return None if instance.misread else evidence.known and evidence.in_own_sense(evidence.known)
