"""The names of searches. Solvers that share their search are one witness to an optimum.

A name holds no path, version or digest, so it is the same on every machine and for every build.
"""

_SHARED = {
    "icut": ("icut", "icut-hc", "kkt"),
    "od-bbc": ("od-bbc", "od-milp", "od-bbc-nogood", "od-bbc-lp", "od-bbc-degeneracy"),
    **{name: (name,) for name in ("enumeration", "hitting-set", "generic", "mibs", "hcpp")},
}
_SEARCHES = {solver: search for search, solvers in _SHARED.items() for solver in solvers}


def search_of_name(name: str) -> str:
    """The search of a built-in solver, of `mibs` or of `hcpp`, and "" for any other name."""
    return _SEARCHES.get(name, "")


def search_of_program(name: str) -> str:
    """The search of a user's program, script or module, from its name without folder or ending."""
    return f"program:{name}"
