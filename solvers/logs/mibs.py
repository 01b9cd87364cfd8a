"""The output and the solution file of MibS 1.1 and 1.2."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from bench.mps_export.model_files import INTERDICT
from bench.mps_export.precision import Precision
from bench.solvers.logs.lines import failure, printed_number
from bench.solvers.outcome import Outcome, Progress, Status
from bench.solvers.progress import spread

PRECISION = Precision(significant=6, snap=1e-6)
TOLERANCE = 1e-5
DEFAULT_GAP = 1e-6
GAP_OPTION = "-Blis_optimalRelGap"

EARLY_STOP_S = 3.0
"""MibS reports a time-out as soon as less than this is left of its limit."""

# The messages with which the tree search, ALPS, says why it ended.
_ENDINGS = {
    "0198": (Status.ERROR, "the search failed"),
    "0200": (Status.ERROR, "the search was left incomplete"),
    "0202": (Status.INFEASIBLE, ""),
    "0204": (Status.TIME_LIMIT, "reached its node limit"),
    "0206": (Status.OUT_OF_MEMORY, "ran out of memory"),
    "0208": (Status.OPTIMAL, ""),
    "0210": (Status.TIME_LIMIT, "reached its solution limit"),
    "0230": (Status.TIME_LIMIT, ""),
}
_ENDING = re.compile(rf"Alps({'|'.join(_ENDINGS)})I")
_QUALITY = re.compile(r"Alps026[01]I Best solution found had quality (\S+)\s")
_NO_SOLUTION = re.compile(r"Alps0262I|ALPS did not find a solution")
_COST = re.compile(r"^Cost = (\S+)[ \t]*\n", re.MULTILINE)
_NODES = re.compile(r"Number of nodes (?:fully )?processed: +([0-9]{1,18})\s")
_COLUMNS = re.compile(r"Number of (UL|LL) Variables \(total\): +([0-9]{1,18})\s")
# Nodes, upper bound and lower bound, in fixed widths because a bound may be blank.
_PROGRESS = re.compile(r"([ 0-9]{9}[0-9K])(.{14})(.{14})[ 0-9.%A-Za-z]{10,60}[0-9K]\s*")
# The same, and then the gap and the whole seconds of CPU time, or the hours.
_TIMED = re.compile(r"[ 0-9]{9}[0-9K](.{14})(.{14}).*?([0-9]{1,7})(H?) +[0-9]+K?\s*")
_SOLUTION_STARTS = ("Cost = ", "First stage (")
_REFUSAL = re.compile(
    r"^ERROR: *((?:All [-a-z]+ variables (?:should|must)|Instance must) be .*)", re.MULTILINE
)
_ERROR_PATTERNS = (
    re.compile(r"Coin[0-9]{4}E|Bad image|No match for|does not belong"),
    re.compile(
        r"error|abort|assert|segmentation|exception|terminate|what\(\)|wrong", re.IGNORECASE
    ),
)


def is_log(text: str) -> bool:
    marks = ("Welcome to MibS", "Optimal solution:\nCost = ", "First stage (")
    return any(mark in text for mark in marks) or _ENDING.search(text) is not None


def relative_gap(arguments: Sequence[str]) -> float:
    """The gap at which MibS stops with these arguments. The option itself is in per cent."""
    given = [after for word, after in pairwise(arguments) if word == GAP_OPTION]
    percent = printed_number(given[-1]) if given else None
    return DEFAULT_GAP if percent is None else min(max(percent, 0), 99) / 100


def version(text: str) -> str:
    """The version in the banner, or "" if there is none."""
    match = re.search(r"^Version: *(\S+)", text, re.MULTILINE)
    return match[1] if match else ""


def read_log(text: str) -> Outcome:
    text = text.replace("\r\n", "\n")
    lines = text.split("\n")
    nodes, bound = _progress(lines[:-1])
    counted = _NODES.findall(text)
    sides = {"UL": "leader_columns", "LL": "follower_columns"}
    outcome = Outcome(
        Status.ERROR,
        bound=bound,
        effort=int(counted[-1]) if counted else nodes,
        details={sides[side]: int(count) for side, count in _COLUMNS.findall(text)},
    )
    objectives = _COST.findall(text) or _QUALITY.findall(text)
    objective = printed_number(objectives[-1]) if objectives else None
    status, reason = _status(text, objective) or failure(lines, *_ERROR_PATTERNS)
    if status == Status.INFEASIBLE:
        return replace(outcome, status=status, bound=None)
    if objective is not None and status == Status.OPTIMAL:
        bound = objective
    elif objective is not None and bound is not None:
        # The table's bound is that of the open nodes, which can all be worse than the incumbent.
        bound = min(bound, objective)
    values = None if objective is None else _values(lines)
    return replace(
        outcome, status=status, reason=reason, objective=objective, bound=bound, values=values
    )


def read_progress(text: str, wall_s: float, cpu_s: float) -> list[Progress]:
    """The search's table. Its times are whole seconds, so its lines are spread over each second."""
    lines = [line for line in text.split("\n")[:-1] if _PROGRESS.fullmatch(line)]
    rows = filter(None, map(_TIMED.fullmatch, lines))
    cpu_s = cpu_s or wall_s
    stretch, points = wall_s / cpu_s if cpu_s else 1.0, []
    for (count, hours), group in groupby(rows, key=lambda row: (int(row[3]), row[4])):
        states = []
        for row in group:
            objective, bound = printed_number(row[1]), printed_number(row[2])
            if objective is not None and bound is not None:
                bound = min(bound, objective)
            states.append((objective, bound))
        start, end = (min(k * (3600 if hours else 1), cpu_s) for k in (count, count + 1))
        points += spread(states, start * stretch, end * stretch)
    return points


def _status(text: str, objective: float | None) -> tuple[Status, str] | None:
    endings = _ENDING.findall(text)
    if refusal := _REFUSAL.search(text):
        return Status.UNSUPPORTED, f"MibS refuses it: {refusal[1][:200].strip()}"
    if not endings:
        is_optimal = objective is not None and "\nOptimal solution:" in f"\n{text}"
        return (Status.OPTIMAL, "") if is_optimal else None
    status, reason = _ENDINGS[endings[-1]]
    if status == Status.OPTIMAL and objective is None:
        return (Status.INFEASIBLE, "") if _NO_SOLUTION.search(text) else None
    return status, reason


def _progress(lines: list[str]) -> tuple[int | None, float | None]:
    """The nodes and the lower bound in the last line of the search's table."""
    for line in reversed(lines):
        match = _PROGRESS.fullmatch(line)
        if match and (nodes := match[1].replace("K", "000").strip()).isdigit():
            return int(nodes), printed_number(match[3])
    return None, None


def _values(lines: list[str]) -> dict[str, float] | None:
    """The printed solution, or None if it is incomplete: a lost value would be read as zero."""
    starts = [k for k, line in enumerate(lines) if line.startswith(_SOLUTION_STARTS)]
    if not starts:
        return None
    # In an interdiction problem the leader's columns are printed under the follower's names.
    prefix = INTERDICT if "interdiction" in lines[starts[-1]] else ""
    values: dict[str, float] = {}
    second_stage = lines[starts[-1]].startswith("Cost")  # Version 1.1 has no headings.
    for line in lines[starts[-1] + 1 :]:
        if line.startswith("Second stage ("):
            prefix, second_stage = "", True
        elif line.startswith(("Number of problems", "=====")):
            return values if second_stage else None
        elif words := line.split():
            value = printed_number(words[-1])
            if len(words) != 3 or words[1] != "=" or value is None or prefix + words[0] in values:
                return None
            values[prefix + words[0]] = value
    return None
