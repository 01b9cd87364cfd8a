"""A bilevel solver that tries everything: `python3 toy_solver.py MODEL.mps MODEL.aux`.

It is here to be validated, and needs only Python. It reads the index dialect, and MPS as bench
writes it, with finite bounds. A continuous column must be the follower's, have a cost for it,
and be the only continuous one in each of the follower's rows.
"""

import math
import sys
from collections import defaultdict
from itertools import product

TOLERANCE = 2e-15
"""What floating point may add to a sum, as a share of the size of its terms."""
MOST_POINTS = 10**5


class Unsupported(Exception):
    pass


class Model:
    """Each of `rows` is a list of inequalities (terms, limit), which mean Σ terms ≤ limit."""

    def __init__(self, path):
        self.costs, self.lower, self.upper, self.integer = {}, defaultdict(float), {}, set()
        kinds, terms, sides = {}, defaultdict(dict), defaultdict(float)
        ranges = {}
        section, in_integers = "", False
        for line in read_lines(path):
            words = line.split()
            if not line[0].isspace():
                section = words[0]
            elif section == "ROWS":
                kinds[words[1]] = words[0]
            elif section == "COLUMNS" and words[1] == "'MARKER'":
                in_integers = words[2] == "'INTORG'"
            elif section == "COLUMNS":
                column, row, value = words
                self.costs.setdefault(column, 0.0)
                (self.costs if kinds[row] == "N" else terms[row])[column] = float(value)
                if in_integers:
                    self.integer.add(column)
            elif section == "RHS":
                sides[words[1]] = float(words[2])
            elif section == "RANGES":
                ranges[words[1]] = float(words[2])
            elif section == "BOUNDS":
                self.read_bound(*words)
            else:
                raise Unsupported(f"the section {section}")
        self.rows = [
            inequalities(terms[row], kind, sides[row], ranges.get(row))
            for row, kind in kinds.items()
            if kind != "N"
        ]

    def read_bound(self, kind, _, column, value="1"):
        if kind in ("LO", "LI", "FX"):
            self.lower[column] = float(value)
        if kind in ("UP", "UI", "FX", "BV"):
            self.upper[column] = float(value)
        if kind in ("MI", "PL", "FR"):
            raise Unsupported("a column with wide bounds")

    def points(self, columns):
        return [
            dict(zip(columns, values, strict=True))
            for values in product(*(self.choices(column) for column in columns))
        ]

    def choices(self, column):
        return range(math.ceil(self.lower[column]), math.floor(self.upper[column]) + 1)


def inequalities(terms, kind, side, width):
    signs = {"L": [1], "G": [-1], "E": [1, -1]}[kind]
    limits = [(sign, sign * side) for sign in signs]
    if width is not None:
        limits.append((-signs[0], width - signs[0] * side))
    return [({column: sign * a for column, a in terms.items()}, limit) for sign, limit in limits]


def read_lines(path):
    with open(path) as file:  # noqa: PTH123
        return [line for line in file if line.strip()]


def read_follower(path, model):
    """Its costs by column, to be minimised, and the numbers of its rows."""
    entries = defaultdict(list)
    for key, value in map(str.split, read_lines(path)):
        entries[key].append(float(value))
    names, sense = list(model.costs), entries["OS"][0]
    pairs = zip(entries["LC"], entries["LO"], strict=True)
    return {names[int(j)]: sense * cost for j, cost in pairs}, {int(i) for i in entries["LR"]}


def total(terms, point):
    return sum(factor * point[column] for column, factor in terms.items())


def error(terms, point):
    return TOLERANCE * sum(abs(factor * point[column]) for column, factor in terms.items())


def holds(rows, point):
    return all(total(terms, point) <= b + error(terms, point) + 1e-13 for terms, b in rows)


def completed(point, model, costs, bounding):
    """With each continuous column as far as the follower can push it, or None if it has no room."""
    point = dict(point)
    for column, rows in bounding.items():
        low, high, point[column] = model.lower[column], model.upper[column], 0
        doubt = TOLERANCE * max(abs(low), abs(high))
        for terms, limit in rows:
            end = (limit - total(terms, point)) / terms[column]
            low, high = (low, min(high, end)) if terms[column] > 0 else (max(low, end), high)
            doubt += error(terms, point) / abs(terms[column])
        if low > high + doubt:
            return None
        point[column] = low if costs[column] > 0 else high
    return point


def optimal_replies(replies, costs):
    least = min((total(costs, reply) for reply in replies), default=0)
    return [reply for reply in replies if total(costs, reply) <= least + error(costs, reply)]


def solve(model, costs, own_rows):
    """The optimistic optimum, or None if there is no solution."""
    bounding = {column: [] for column in model.costs if column not in model.integer}
    if any(not costs.get(column) for column in bounding):
        raise Unsupported("a continuous column that the follower does not price")
    if any(model.upper.get(c, math.inf) - model.lower[c] > MOST_POINTS for c in model.costs):
        raise Unsupported("a column with wide bounds")
    if math.prod(len(model.choices(column)) for column in model.integer) > MOST_POINTS:
        raise Unsupported("too many points to try")
    whole, leaders = [], []
    for number, row in enumerate(model.rows):
        continuous = [column for column in row[0][0] if column in bounding]
        if number not in own_rows:
            leaders += row
        elif len(continuous) > 1:
            raise Unsupported("two continuous columns in a row of the follower")
        else:
            (bounding[continuous[0]] if continuous else whole).extend(row)

    options = model.points([column for column in costs if column in model.integer])
    solutions = []
    for decision in model.points([column for column in model.costs if column not in costs]):
        points = [point for option in options if holds(whole, point := decision | option)]
        replies = [reply for p in points if (reply := completed(p, model, costs, bounding))]
        solutions += [reply for reply in optimal_replies(replies, costs) if holds(leaders, reply)]
    return min(solutions, key=lambda point: total(model.costs, point), default=None)


def main(mps, aux):
    try:
        model = Model(mps)
        best = solve(model, *read_follower(aux, model))
    except Unsupported as cause:
        print(f"Cannot handle {cause}")
        return
    if best is None:
        print("No solution exists")
        return
    print(f"Optimal value: {total(model.costs, best)!r}")
    for column, value in best.items():
        print(f"  {column} = {value!r}")


if __name__ == "__main__":
    main(*sys.argv[1:])
