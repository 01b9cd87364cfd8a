"""A model's names, made fit for MPS and aux files."""

from collections import Counter
from collections.abc import Sequence

from bench.common.notices import notify

_SHOWN = 3
_NO_START = "*$@'#"
"""The characters with which a comment, a keyword or a marker starts."""


def listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _SHOWN:,} more" if len(names) > _SHOWN else ""
    return ", ".join(map(repr, names[:_SHOWN])) + more


def fit_names(names: Sequence[str], prefix: str, what: str) -> list[str]:
    """Different names, of which each is the given one if that is fit and the first of its kind."""
    wanted = [_fit(name) or f"{prefix}{k}" for k, name in enumerate(names)]
    reserved = {name for name, fit in zip(names, wanted, strict=True) if name == fit}
    taken: dict[str, None] = {}
    repeats: Counter[str] = Counter()
    for name, stem in zip(names, wanted, strict=True):
        chosen = stem
        while chosen in taken or (chosen != name and chosen in reserved):
            repeats[stem] += 1
            chosen = f"{stem}_{repeats[stem] + 1}"
        taken[chosen] = None
    changed = [(old, new) for old, new in zip(names, taken, strict=True) if old and old != new]
    if changed:
        more = f", and {len(changed) - 1:,} more are renamed" if len(changed) > 1 else ""
        notify(
            f"The {what} {changed[0][0]!r} is named {changed[0][1]!r}{more}: "
            "names must differ, and be single words of an MPS file."
        )
    return list(taken)


def _fit(name: str) -> str:
    if " " in name or not name.isprintable():
        name = "".join(char if char.isprintable() and char != " " else "_" for char in name)
    return f"_{name}" if name and name[0] in _NO_START else name
