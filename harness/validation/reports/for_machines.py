"""The summary of a validation as JSON, and as JUnit XML."""

from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from bench.common.text import printable
from bench.harness.store.record import Verdict
from bench.harness.validation.coverage import Coverage, detectable_rate
from bench.harness.validation.reports.summary import headline
from bench.harness.validation.results import CaseResult, Cause, Results, Shrunk, count_results
from bench.harness.validation.symptom import CORRECT, FAILED
from bench.solvers.outcome import Status

FORMAT = 1
_THINNEST = 20

_ELEMENTS: dict[str, str] = {
    Verdict.WRONG: "failure",
    FAILED: "error",
    Status.UNSUPPORTED: "skipped",
    Verdict.UNCHECKED: "skipped",
}


def as_json(validation: Results) -> dict[str, Any]:
    cases = validation.cases
    facts = {
        "format": FORMAT,
        "solver": validation.title,
        "seed": validation.seed,
        "passed": validation.passed,
        "total": count_results(cases),
        "causes": [_cause(cause) for cause in validation.causes],
        "passed_features": validation.passed_features,
        "thin_features": validation.thin_features,
        "coverage": _coverage(validation.coverage),
        "families": {
            name: count_results([c for c in cases if c.family == name]) if applies else None
            for name, applies in validation.families.items()
        },
    }
    if validation.former is not None:
        facts["replayed"] = [
            {
                **_case(case),
                "cause": validation.former[case.name].title,
                "mended": case.symptom == CORRECT,
            }
            for case in cases
        ]
    return facts


def _coverage(coverage: Coverage) -> dict[str, Any]:
    return {
        "judged_cases": coverage.cases,
        "detectable_rate": detectable_rate(coverage.cases),
        "pairs": len(coverage.pairs),
        "pairs_met": coverage.met,
        "untested": coverage.untested,
        "thinnest": [{"pair": list(pair), "cases": n} for pair, n in coverage.thinnest(_THINNEST)],
    }


def _cause(cause: Cause) -> dict[str, Any]:
    return {
        "feature": cause.feature,
        "features": list(cause.features),
        "title": cause.title,
        "cure": cause.cure,
        "tentative": cause.is_tentative,
        "examined": cause.is_examined,
        "cured": cause.cured,
        "explained_by_tolerance": cause.by_tolerance,
        "shrunk": [_shrunk(shrunk) for shrunk in cause.shrunk],
        "failures": [_case(failure) for failure in cause.failures],
    }


def _shrunk(shrunk: Shrunk) -> dict[str, Any]:
    rows, columns = shrunk.trial.case.program.matrix.shape
    facts = {"name": shrunk.original.name, "columns": columns, "rows": rows}
    return facts | {"minimal": shrunk.is_minimal, "cures": list(shrunk.cures)}


def _case(case: CaseResult) -> dict[str, Any]:
    return {"name": case.name, "result": case.result, "symptom": case.symptom.words}


def as_junit(validation: Results) -> str:
    """One test a case. A failure's type is its cause, or in a replay its stored one."""
    causes = {f.name: cause for cause in validation.causes for f in cause.failures}
    types = {name: cause.name for name, cause in (validation.former or causes).items()}
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name=printable(validation.title))
    suite.extend(
        _test(case, causes.get(case.name), types.get(case.name)) for case in validation.cases
    )
    suite.set("tests", str(len(validation.cases)))
    for attribute, tag in (("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
        suite.set(attribute, str(len(suite.findall(f"testcase/{tag}"))))
    ElementTree.indent(root)
    return ElementTree.tostring(root, "unicode", xml_declaration=True) + "\n"


def _test(case: CaseResult, cause: Cause | None, kind: str | None) -> ElementTree.Element:
    seconds = f"{(case.record and case.record.solve_s) or 0:.3f}"
    names = {"classname": printable(case.family), "name": printable(case.name), "time": seconds}
    test = ElementTree.Element("testcase", names)
    if case.symptom == CORRECT:
        return test
    tag = _ELEMENTS.get(case.symptom.result, "system-out")
    detail = ElementTree.SubElement(test, tag)
    detail.text = "\n".join(map(printable, _details(case, cause)))
    if tag != "system-out":
        detail.set("message", printable(str(case.symptom)))
    if tag in ("failure", "error"):
        detail.set("type", printable(kind or "unexplained"))
    return test


def _details(case: CaseResult, cause: Cause | None) -> Iterator[str]:
    # A solver's own last words may hold paths of this machine.
    yield str(case.symptom) if case.result == FAILED else f"{case.result}: {case.reason}"
    if cause is not None:
        yield f"{cause.title}: {headline(cause)}"
        yield from (f"See shrunk/{shrunk.original.name}" for shrunk in cause.shrunk)
