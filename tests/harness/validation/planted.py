"""Copies of the toy solver, each with one planted fault, and the features that are to blame."""

import sys
from pathlib import Path

EXAMPLES = Path(__file__).parents[3] / "examples"
START = "    main(*sys.argv[1:])"

_LOWER = "self.lower[column] = float(value)"
_READ = "        self.rows = [\n"
PLANTED = {
    "negative-bounds": (_LOWER, "self.lower[column] = max(float(value), 0)"),
    "positive-lower-bounds": (_LOWER, "self.lower[column] = min(float(value), 0)"),
    "fractional-bounds": ("math.floor(self.upper[column])", "math.ceil(self.upper[column])"),
    "fixed-columns": ('("LO", "LI", "FX")', '("LO", "LI")'),
    "short-bounds": ('("LO", "LI", "FX")', '("LO", "FX")'),
    "follower-ties": (
        "in optimal_replies(replies, costs) if",
        "in sorted(optimal_replies(replies, costs), key=lambda r: total(model.costs, r))[-1:] if",
    ),
    "decimal-coefficients": ("{column: sign * a for", "{column: sign * (round(a) or a) for"),
    "decimal-sides": (
        "sides[words[1]] = float(words[2])",
        "sides[words[1]] = round(float(words[2]))",
    ),
    "decimal-follower-objective": ("sense * cost for", "sense * (round(cost) or cost) for"),
    "coupling-rows": ("leaders += row", "leaders += [] if set(row[0][0]) & set(costs) else row"),
    "equality-rows": ('"E": [1, -1]', '"E": [1]'),
    "ranged-rows": ("if width is not None:", "if False:"),
    "greater-rows": ('"G": [-1]', '"G": [1]'),
    "maximising-follower": ('entries["OS"][0]', "1"),
    "unsorted-aux": ('zip(entries["LC"],', 'zip(sorted(entries["LC"]),'),
    "big-m": ("+ 1e-13 for", "+ 1e-13 + 1e-5 * max([0, *map(abs, terms.values())]) for"),
    "continuous-follower": ("if in_integers:", "if True:"),
    "empty-rows": (
        _READ,
        "        assert all(terms[r] for r in kinds if kinds[r] != 'N')\n" + _READ,
    ),
    "free-rows": (_READ, "        while 1e30 in sides.values():\n            pass\n" + _READ),
}
PLANTED |= {
    # An equality loses its lower side if it holds a continuous column.
    "continuous-follower+equality-rows": (
        _READ,
        "        kinds |= {r: 'L' for r in terms if kinds[r] == 'E'"
        " and {*terms[r]} - self.integer}\n" + _READ,
    ),
    # A fractional lower bound below -1 is rounded up too far.
    "fractional-bounds+negative-bounds": (
        "math.ceil(self.lower[column]),",
        "math.ceil(low := self.lower[column]) + (low < -1 and low % 1 > 0),",
    ),
    # The range of a row is lost if the row is the leader's and holds a column of the follower.
    "coupling-rows+ranged-rows": (
        "leaders += row",
        "leaders += row[:1] if set(row[0][0]) & set(costs) and row[0][1] != -row[-1][1] else row",
    ),
    # A >= row is read with whole coefficients.
    "decimal-coefficients+greater-rows": (
        "{column: sign * a for",
        "{column: sign * (kind == 'G' and width is None and round(a) or a) for",
    ),
    # The costs of a maximising follower go to the wrong columns if those are out of order.
    "maximising-follower+unsorted-aux": (
        'zip(entries["LC"],',
        'zip(sorted(entries["LC"]) if sense < 0 else entries["LC"],',
    ),
}


def write_stand_in(folder, old=START, new=START):
    """The toy solver with one change, as `stand-in` in the `solvers.toml` that is returned."""
    source = (EXAMPLES / "toy_solver.py").read_text()
    assert source.count(old) == 1
    (folder / "toy_solver.py").write_text(source.replace(old, new))
    table = (EXAMPLES / "solvers.toml").read_text().replace("solvers.toy", "solvers.stand-in")
    table = table.replace('"python3"', f'"{sys.executable}"')
    (folder / "solvers.toml").write_text(table.replace("arguments = [", 'arguments = ["-IS", '))
    return folder / "solvers.toml"
