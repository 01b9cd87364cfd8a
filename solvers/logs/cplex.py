"""The node log of CPLEX, for a program that minimises and may call CPLEX more than once."""

import re
from collections.abc import Sequence

from bench.solvers.logs.lines import printed_number
from bench.solvers.outcome import Progress
from bench.solvers.progress import State, spread

_NODE = re.compile(r"[* ] *([0-9]+)(?:(\+) *| +)[0-9]+ +(\S.*)")
_CUTS = re.compile(r"[A-Za-z][A-Za-z ]*: +[0-9]+")
_FOUND = re.compile(r"Found incumbent of value (\S+) after ([0-9.]+) sec")
_ELAPSED = re.compile(r"Elapsed time = +([0-9.]+) sec")
_TOTAL = re.compile(r"Total \(root\+branch&cut\) = +([0-9.]+) sec")


def read_progress(lines: Sequence[str], end_s: float) -> list[Progress]:
    """Only some lines have a time, and the node lines between two of them are spread evenly.

    Each call has a clock of its own. The last call is taken to end with the run, at `end_s`.
    """
    points: list[Progress] = []
    waiting: list[State] = []
    began = now = 0.0
    last_call = slice(0, 0)
    for line in lines:
        if node := _NODE.fullmatch(line.rstrip()):
            waiting.append(_state(node))
        elif timed := _FOUND.match(line) or _ELAPSED.match(line) or _TOTAL.match(line):
            then, now = now, max(now, began + (printed_number(timed.groups()[-1]) or 0.0))
            # CPLEX states the time right after a node line.
            points += spread(waiting[:-1], then, now)
            points += [Progress(now, *state) for state in waiting[-1:]]
            if timed.re is _FOUND:
                points.append(Progress(now, printed_number(timed[1]), None))
            waiting = []
            if timed.re is _TOTAL:
                began, last_call = now, slice(last_call.stop, len(points))
    if waiting or len(points) > last_call.stop:  # It was cut off in a call.
        return points + spread(waiting, now, max(now, end_s))
    delay = max(end_s - now, 0.0)
    points[last_call] = [p._replace(seconds=p.seconds + delay) for p in points[last_call]]
    return points


def _state(node: re.Match[str]) -> State:
    """Of a line's objective, best integer and best bound, any may be blank or a word."""
    is_heuristic, text = bool(node[2]), node[3]
    words = _CUTS.sub("", text).split()
    numbers = [printed_number(word) for word in words if "." in word and "%" not in word]
    relaxation = numbers.pop(0) if numbers and not is_heuristic and "." in words[0] else None
    if _CUTS.search(text):  # The count of cuts stands in the bound's place.
        numbers.append(relaxation if node[1] == "0" else None)
    elif is_heuristic and len(numbers) == 1:
        numbers.append(None)
    objective, bound = [None, None, *numbers][-2:]
    if objective is not None and bound is not None:
        bound = min(bound, objective)
    return objective, bound
