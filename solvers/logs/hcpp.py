"""The output of the intersection-cut solver of Fischetti, Ljubić, Monaci and Sinnl."""

import re

from bench.mps_export.precision import Precision
from bench.solvers.logs import cplex
from bench.solvers.logs.lines import failure, printed_number
from bench.solvers.outcome import Outcome, Progress, Status

PRECISION = Precision(decimals=6)
"""The precision of the objective and the bound. Columns show four more decimals."""

TOLERANCE = 1e-6

_FIELDS = "STAH; input_file; zbest; final_bound; root_bound; time; root_time; opt; nodes; ; ; "
_STATUSES = {"1": Status.OPTIMAL, "0": Status.TIME_LIMIT, "-1": Status.INFEASIBLE}
_MAXIMISES = "Change leader objective from MAX to MIN"
_LICENSEE = re.compile(r"License for '[^\r\n]*")
_FATAL = re.compile(r"^\s*(STAT; *)?ERROR")
_ERROR_PATTERNS = (
    re.compile(r"License is invalid|has expired|Unknown Setting"),
    _FATAL,
    # "No solution exists" is printed in good runs too.
    re.compile(r"(?i:error)(?! +1217)|Segmentation|[Aa]bort|Assert"),
)


def is_log(text: str) -> bool:
    return re.search(r"^(STA[HT];|License (for '|is invalid))", text, re.MULTILINE) is not None


def mask_licensee(text: str) -> str:
    return _LICENSEE.sub(_masked, text)


def _masked(match: re.Match[str]) -> str:
    line = match[0]
    rest = max(line.rfind("' expires"), line.rfind("' has expired"))
    return "License for 'LICENSEE" + (line[rest:] if rest >= 0 else "'")


def read_log(text: str) -> Outcome:
    """The outcome in a log, with the objective and the bound in the model's own sense."""
    lines = mask_licensee(text).splitlines()
    fields = _statistics(lines)
    status = _STATUSES.get(fields.get("opt", ""))
    objective, bound = (printed_number(fields.get(key, "")) for key in ("zbest", "final_bound"))
    lacks_objective = status == Status.OPTIMAL and objective is None
    if status is None or lacks_objective or any(map(_FATAL.match, lines)):
        status, reason = failure(lines, *_ERROR_PATTERNS)
        return Outcome(status, reason=reason)
    nodes = printed_number(fields.get("nodes", ""))
    effort = None if nodes is None else int(nodes)
    if status == Status.INFEASIBLE:
        return Outcome(status, effort=effort)
    if objective is not None and bound is not None:
        bound = min(bound, objective)
    if _MAXIMISES in text:
        objective, bound = (None if value is None else 0.0 - value for value in (objective, bound))
    values = None if objective is None else _values(lines)
    return Outcome(status, objective, bound, values=values, effort=effort)


def read_progress(text: str, wall_s: float, cpu_s: float) -> list[Progress]:
    """The progress in CPLEX's node log, in the model's own sense."""
    lines = text.split("\n")[:-1]
    stated_s = printed_number(_statistics(lines).get("time (s.)", ""))
    points = cplex.read_progress(lines, wall_s if stated_s is None else stated_s)
    if _MAXIMISES not in text:
        return points
    return [Progress(p.seconds, *(None if x is None else 0.0 - x for x in p[1:])) for p in points]


def _statistics(lines: list[str]) -> dict[str, str]:
    """The last STAT line by the names in the STAH line, or nothing if it lacks fields."""
    header = next((line for line in reversed(lines) if line.startswith("STAH;")), _FIELDS)
    row = next((line for line in reversed(lines) if line.startswith("STAT;")), "")
    names, words = ([word.strip() for word in line.split(";")] for line in (header, row))
    if len(words) < len(names):
        return {}
    # From the right, because the file's name on the left may hold a semicolon.
    return dict(zip(reversed(names), reversed(words), strict=False))


def _values(lines: list[str]) -> dict[str, float] | None:
    """The printed solution, or None if it is incomplete: a lost value would be read as zero."""
    starts = [k for k, line in enumerate(lines) if line.lstrip().startswith("LEADER COST")]
    if not starts:
        return None
    values: dict[str, float] = {}
    for line in lines[starts[-1] + 1 :]:
        if line.startswith("-" * 20):
            return values
        if words := line.split():
            value = printed_number(words[-1])
            if len(words) != 2 or value is None or words[0] in values:
                return None
            values[words[0]] = value
    return None
