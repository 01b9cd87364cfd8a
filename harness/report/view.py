"""The part of a folder that a report shows, and how it counts."""

from dataclasses import dataclass, replace

from bench.common.errors import InputError
from bench.harness.grids.inspecting import with_properties
from bench.harness.grids.properties import STORED
from bench.harness.grids.where import parse_where, property_type
from bench.harness.store.manifest import Manifest
from bench.harness.store.results import Results

NOT_STORED = "the folder is from a release that did not store it, and has no files that show it"


@dataclass(frozen=True)
class View:
    """The choices of `bench report`. The defaults show the whole folder as it was stored.

    `by` are the properties by which instances are grouped.
    """

    solvers: tuple[str, ...] = ()
    baseline: str = ""
    where: str = ""
    by: tuple[str, ...] = ()
    count_borderline: bool = False


WHOLE = View()


def narrowed(view: View, further: View) -> View:
    """The view with the choices that `further` makes. Both conditions must hold."""
    conditions = [parse_where(text).text for text in (view.where, further.where) if text]
    return View(
        further.solvers or view.solvers,
        further.baseline or view.baseline,
        "({}) and ({})".format(*conditions) if conditions[1:] else "".join(conditions),
        tuple(dict.fromkeys(further.by or view.by)),
        further.count_borderline or view.count_borderline,
    )


def described(results: Results, view: View) -> Results:
    """The results with the properties that the view names, as far as they can be found."""
    for name in view.by:
        property_type("--by", name)
    named = parse_where(view.where).properties if view.where else ()
    return with_properties(results, {*view.by, *named})


def viewed_manifest(results: Results, view: View) -> Manifest:
    """The manifest with only the view's instances and solvers, and with its baseline."""
    manifest = described(results, view).manifest
    instances = manifest.instances
    if view.where:
        where = parse_where(view.where)
        for name, entry in instances.items():
            for lacking in sorted(where.properties & STORED.keys() - entry.properties.keys()):
                raise InputError(f"{results.folder}: no {lacking} of {name!r}: {NOT_STORED}")
        instances = {name: entry for name, entry in instances.items() if where.holds(name, entry)}
        if not instances:
            raise InputError(f"{results.folder}: no instance meets --where {where.text!r}")

    for name in (*view.solvers, *filter(None, [view.baseline])):
        if name not in manifest.solvers:
            known = ", ".join(manifest.solvers)
            raise InputError(f"{results.folder}: it has no solver {name!r}; choose from {known}")
    names = list(view.solvers or manifest.solvers)
    if view.baseline and view.baseline not in names:
        names.insert(0, view.baseline)
    is_dropped = bool(view.solvers) and manifest.baseline not in names
    baseline = view.baseline or (names[0] if is_dropped else manifest.baseline)
    solvers = {name: manifest.solvers[name] for name in names}
    return replace(manifest, instances=instances, solvers=solvers, baseline=baseline)
