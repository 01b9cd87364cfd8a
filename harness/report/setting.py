"""What a report says of its machine, versions and limits, and of the checks."""

from collections import Counter

from bench.common.text import counted
from bench.harness.report.result_table import ResultTable
from bench.harness.report.wording import number
from bench.harness.store.manifest import Limits, Machine, Setting
from bench.harness.store.record import Record, Verdict


def describe_machine(machine: Machine) -> str:
    cores = counted(machine.cores, "core")
    return f"{machine.cpu}, {cores}, {machine.memory_gb} GB, {machine.system}"


def describe_limits(limits: Limits) -> str:
    memory = "no memory limit"
    if limits.memory_bytes is not None:
        memory = f"{limits.memory_bytes / 2**30:.4g} GiB of memory"
    jobs = f"{counted(limits.jobs, 'run')} at a time"
    if limits.partition:
        jobs = f"on the Slurm partition {limits.partition}"
    return f"{number(limits.time_s)} s a run, {memory}, one thread, {jobs}"


def describe_setting(setting: Setting) -> str:
    return f"{describe_machine(setting.machine)}; {describe_limits(setting.limits)}"


def backends(table: ResultTable, solver: str) -> list[str]:
    """The MIP back ends that a solver ran on, the most used first."""
    used = Counter(name for series in table.column(solver) for name in series.backends)
    return [name for name, _ in used.most_common()]


def setting(table: ResultTable) -> list[tuple[str, str]]:
    manifest = table.manifest
    versions = [_version(table, solver) for solver in table.active]
    libraries = dict.fromkeys(
        library for name in table.active for library in table.solvers[name].backend.split(", ")
    )
    versions = [f"bench {manifest.bench_version}", *versions, *filter(None, libraries)]
    lines = [("Versions", "; ".join(versions))]
    for letter, each in table.settings.items():
        mark = f" {letter}" if letter and table.is_mixed else ""
        place = len(lines) if len(lines) > 1 else 0
        lines.insert(place, (f"Machine{mark}", describe_machine(each.machine)))
        lines.append((f"Limits{mark}", describe_limits(each.limits)))
    if table.view.where:
        lines.append(("Where", table.view.where))
    return lines


def _version(table: ResultTable, solver: str) -> str:
    entry = table.solvers[solver]
    words = [solver, entry.version]
    if used := backends(table, solver):
        words.append("on " + " and ".join(used))
    if entry.image_digest:
        words.append(f"(image {entry.image_digest.removeprefix('sha256:')[:12]})")
    return " ".join(filter(None, words))


def tally(records: list[Record]) -> str:
    verdicts = Counter(run.verdict for run in records)
    checked = len(records) - verdicts[Verdict.UNCHECKED]
    line = f"{counted(checked, 'answer')} checked, {verdicts[Verdict.WRONG]:,} wrong"
    if verdicts[Verdict.BORDERLINE]:
        line += f", {verdicts[Verdict.BORDERLINE]:,} borderline"
    if unchecked := sum(run.solved and run.verdict is Verdict.UNCHECKED for run in records):
        line += f"; {unchecked:,} more could not be confirmed"
    return line + "."
