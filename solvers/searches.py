"""The names of searches. Solvers that share their search are one witness to an optimum.

A name holds no path, version or digest, so it is the same on every machine and for every build.
"""

import re
from collections.abc import Collection, Iterable

_SHARED = {
    "icut": ("icut", "icut-hc", "kkt"),
    "od-bbc": ("od-bbc", "od-milp", "od-bbc-nogood", "od-bbc-lp", "od-bbc-degeneracy"),
    **{name: (name,) for name in ("enumeration", "hitting-set", "generic", "mibs", "hcpp")},
}
_SEARCHES = {solver: search for search, solvers in _SHARED.items() for solver in solvers}
_PACKAGES = {"kkt": "icut", "decomposition": "od-bbc", "hitting_set": "hitting-set"}
_CALLS_SOLVE = re.compile(
    r"^[^#\n]*\bapi\.solve\(|^\s*from bench\.api import (\([^)]*|[^#\n]*)\bsolve\b", re.MULTILINE
)
_CHOSEN = re.compile(r"""\bsolver(?:: *str)? *= *["']([\w-]+)["']""")
_IMPORTS_SOLVER = re.compile(
    r"^\s*(?:from|import) (bench\.solvers)(?:\.| import )(\w+)", re.MULTILINE
)


def search_of_name(name: str) -> str:
    """The search of a built-in solver, of `mibs` or of `hcpp`, and "" for any other name."""
    return _SEARCHES.get(name, "")


def search_of_program(name: str) -> str:
    """The search of a user's program, script or module, from its name without folder or ending."""
    return f"program:{name}"


def search_in_python(texts: Iterable[str], words: Collection[str] = ()) -> str:
    """The search of the solver that Python code runs through bench, or "" if it runs none.

    `texts` are source files. `words` are options, and what a function in memory refers to.
    """
    texts = [text for text in texts if "bench" in text]
    dotted = [".".join(found) for text in texts for found in _IMPORTS_SOLVER.findall(text)]
    for name in sorted(word for word in (*dotted, *words) if word.startswith("bench.solvers.")):
        package = name.split(".")[2]
        if search := _PACKAGES.get(package) or search_of_name(package):
            return search
    calls = "bench.api.solving.solve" in words or (
        "solve" in words and {"bench", "bench.api"} & {*words}
    )
    if not (calls or any(map(_CALLS_SOLVE.search, texts))):
        return ""
    quoted = [word for text in texts for word in _CHOSEN.findall(text)]
    return next(filter(None, map(search_of_name, (*sorted(words), *quoted))), "icut")
