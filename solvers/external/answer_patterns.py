"""Reading a solver's answer with the regular expressions that its user gives."""

import re

import msgspec

from bench.common.errors import InputError
from bench.solvers.logs.lines import printed_number
from bench.solvers.outcome import Outcome, Progress, Status

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_IS = r"[ \t:=]+"
_LONGEST_LINE = 2000  # A pattern may backtrack for very long on a broken run's long lines.
_GROUPS = {"objective": 1, "bound": 1, "effort": 1, "value": 2}


class AnswerPatterns(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """Regular expressions for the parts of an answer. The last line that matches one counts."""

    optimal: str = rf"(?i)^status{_IS}optimal\b"
    infeasible: str = rf"(?i)^status{_IS}infeasible\b"
    time_limit: str = rf"(?i)^status{_IS}time.?limit\b"
    unsupported: str = rf"(?i)^status{_IS}unsupported\b"
    objective: str = rf"(?i)^objective{_IS}(\S+)"
    bound: str = rf"(?i)^bound{_IS}(\S+)"
    effort: str = rf"(?i)^nodes{_IS}(\d+)"
    values_after: str = ""
    value: str = rf"^\s*([^\s:=]+){_IS}({_NUMBER})\s*$"
    progress: str | tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name, pattern in [*self._answer.items(), *(("progress", p) for p in self._progress)]:
            try:
                compiled = re.compile(pattern)
            except (re.error, RecursionError, OverflowError) as error:
                raise ValueError(f"{name} is not a regular expression ({error})") from None
            if pattern and compiled.groups < _GROUPS.get(name, 0):
                raise ValueError(f"{name} needs {_GROUPS[name]} group(s) in parentheses")
            named = {*compiled.groupindex}
            if name == "progress" and not {"seconds"} < named <= {*Progress._fields}:
                groups = "(?P<seconds>...), and (?P<objective>...) or (?P<bound>...) or both"
                raise ValueError(f"progress needs the named groups {groups}, and no other")

    @property
    def _answer(self) -> dict[str, str]:
        return {name: p for name, p in msgspec.structs.asdict(self).items() if name != "progress"}

    @property
    def _progress(self) -> list[str]:
        patterns = [self.progress] if isinstance(self.progress, str) else self.progress
        return [pattern for pattern in patterns if pattern]

    def as_option(self) -> str:
        """The patterns, for a fingerprint. Stored ones hold this text without `progress`."""
        fields = {**self._answer, **({"progress": self._progress} if self._progress else {})}
        return f"AnswerPatterns({', '.join(f'{name}={p!r}' for name, p in fields.items())})"

    def read_progress(self, text: str, wall_s: float, cpu_s: float) -> list[Progress]:
        """The lines that match `progress`, at the times that they state: output may be buffered."""
        patterns, points = [re.compile(pattern) for pattern in self._progress], []
        for line in text.split("\n")[:-1]:
            for match in filter(None, (p.search(line[:_LONGEST_LINE]) for p in patterns)):
                words = match.groupdict()
                seconds, *state = (printed_number(words.get(k) or "") for k in Progress._fields)
                if seconds is not None:
                    points.append(Progress(seconds, *state))
        return points

    def read_log(self, text: str) -> Outcome:
        patterns = {name: re.compile(p) for name, p in self._answer.items() if p}
        progress = [re.compile(pattern) for pattern in self._progress]
        value = patterns.pop("value", None)
        status: Status | None = None
        numbers: dict[str, float | None] = {}
        values: dict[str, float] | None = None if self.values_after else {}
        lines = [line[:_LONGEST_LINE] for line in text.splitlines() if line.strip()]
        for line in lines:
            matches = {name: match for name, p in patterns.items() if (match := p.search(line))}
            for name, match in matches.items():
                if name in _GROUPS:
                    numbers[name] = printed_number(match[1] or "")
                elif name == "values_after":
                    values = {}
                else:
                    status = Status(name)
            is_taken = matches or any(pattern.search(line) for pattern in progress)
            if not is_taken and value and values is not None and (pair := value.search(line)):
                if (number := printed_number(pair[2] or "")) is None:
                    raise InputError(f"the value in {line[:80]!r} is not a number")
                values[pair[1]] = number

        if status is None:
            last = f"; its last line is {lines[-1][:200]!r}" if lines else ""
            return Outcome(Status.ERROR, reason=f"no status was found in the output{last}")
        effort = None if (count := numbers.get("effort")) is None else int(count)
        if status in (Status.INFEASIBLE, Status.UNSUPPORTED):
            return Outcome(status, effort=effort)
        objective = numbers.get("objective")
        # No values at all are a solution of zeros only if the solver began to print one.
        if not values and not self.values_after:
            values = None
        bound = numbers.get("bound")
        return Outcome(status, objective, bound, values=values, effort=effort, may_omit_reply=True)
