"""The summary of a validation, as text."""

import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from statistics import median_low

from tabulate import SEPARATING_LINE, tabulate

from bench.common.text import printable
from bench.harness.validation.coverage import (
    CONFIDENCE,
    FEWEST_FOR_A_PAIR,
    Coverage,
    detectable_rate,
)
from bench.harness.validation.results import Cause, Results, Shrunk, count_results
from bench.harness.validation.symptom import CORRECT, HANG, RESULTS

_WIDTH = 100
_THINNEST = 6
_PASSED = "Features that no failure is blamed on, with the number of correct answers"
_THIN = "Features with too few correct answers to tell"


def as_text(validation: Results) -> str:
    if validation.former is not None:
        parts = [f"{validation.title}, replay", *_replayed(validation), _hangs(validation)]
    else:
        parts = [
            f"{validation.title}, seed {validation.seed}",
            *("\n".join(_cause(k, cause)) for k, cause in enumerate(validation.causes, 1)),
            _features(_PASSED, validation.passed_features),
            _features(_THIN, validation.thin_features),
            _worth(validation.coverage),
            "\n".join(filter(None, (_not_judged(validation), _hangs(validation)))),
            _table(validation),
        ]
    lines = "\n\n".join(filter(None, parts)).split("\n")
    return "".join(f"{printable(line)}\n" for line in lines)


def headline(cause: Cause) -> str:
    """Such as "41 wrong; all go away when the lower bounds are shifted to 0"."""
    counts = Counter(failure.symptom.result for failure in cause.failures)
    text = ", ".join(f"{counts[result]} {result}" for result in RESULTS if counts[result])
    if cause.feature is None:
        return f"{text}; {'no cure stands out' if cause.is_examined else 'no cure was tried'}"
    total, cure = len(cause.failures), cause.cure
    if cause.cured == 0:
        return f"{text}; once shrunk, it goes away when {cure}"
    some = "it goes" if total == 1 else "all go" if cause.cured == total else f"{cause.cured} go"
    rest = "" if cause.cured == total else ", and the rest are like these"
    return f"{text}; {some}{'es' * (cause.cured == 1 < total)} away when {cure}{rest}"


def shrunk_size(shrunk: Shrunk) -> str:
    assert shrunk.original.trial is not None
    effort = "" if shrunk.is_minimal else ", until the effort ran out"
    if shrunk.smaller is not None:
        effort = ", as a smaller case ends within the limit"
    return f"{shrunk.trial.case.size}, from {shrunk.original.trial.case.size}{effort}"


def _cause(number: int, cause: Cause) -> Iterator[str]:
    name = f" ({cause.name})" if cause.features else ""
    yield f"{number}. {cause.title}{name}{': tentative, from few cases' * cause.is_tentative}"
    yield f"   {headline(cause)}"
    yield from (f"   {count:5} {symptom}" for symptom, count in cause.symptoms)
    if cause.by_tolerance:
        yield f"   An integrality tolerance times a big M explains {cause.by_tolerance} of them."
    for shrunk in cause.shrunk:
        others = ", ".join(
            c for c in shrunk.telling_cures(cause.features) if c not in cause.features
        )
        needs = others and f"; it also needs {others}"
        yield f"   shrunk/{shrunk.original.name}: {shrunk_size(shrunk)}{needs}"
    yield from (f"   {note}" for note in cause.notes)
    reported = [failure.name for failure in cause.failures if failure.trial]
    if reported and not cause.shrunk:
        yield f"   none shrunk (see --shrink and --time-budget); one is found/{reported[0]}"


def _features(heading: str, counts: Mapping[str, int]) -> str:
    return (
        _paragraph(heading, ", ".join(f"{name}\0({n})" for name, n in counts.items()))
        if counts
        else ""
    )


def _worth(coverage: Coverage) -> str:
    """What the run could have found."""
    if not coverage.cases:
        return ""

    def rate(cases: int) -> str:
        return f"{100 * detectable_rate(cases):.2g}%" if cases > 1 else "nearly all"

    caught = f"With a chance of {CONFIDENCE:.0%} it would have caught a fault"
    caught += f" in {rate(coverage.cases)} of such cases"
    if not any(coverage.pairs.values()):
        return _paragraph("What this run covers", f"{caught}.")
    pairs, trait = coverage.pairs, median_low(coverage.traits.values())
    pair = median_low(pairs.values())
    if trait:
        caught += (
            f", in {rate(trait)} of those with one trait ({trait:,} cases for the median trait)"
        )
    if pair:
        caught += f", or in {rate(pair)} of those with two ({pair:,} for the median pair)"
    untested = ", ".join(coverage.untested)
    thinnest = ", ".join(f"{a}+{b}\0({n})" for (a, b), n in coverage.thinnest(_THINNEST))
    return _paragraph(
        "What this run covers",
        f"{coverage.met:,} of {len(pairs):,} feasible pairs of traits"
        f" ({100 * coverage.met // len(pairs)}%) met in at least {FEWEST_FOR_A_PAIR} of"
        f" {coverage.cases:,} judged cases.",
        untested and f"Hardly tested, or not taken by the solver: {untested}.",
        f"The thinnest pairs: {thinnest}." * bool(thinnest),
        f"{caught}.",
    )


def _paragraph(heading: str, *sentences: str) -> str:
    """A NUL in the sentences is a space at which no line may break."""
    lines = [
        line for s in sentences for line in textwrap.wrap(s, _WIDTH - 3, break_on_hyphens=False)
    ]
    return "\n   ".join([heading, *lines]).replace("\0", " ")


def _not_judged(validation: Results) -> str:
    symptoms = Counter(case.symptom for case in validation.cases if case.symptom != CORRECT)
    return "\n".join(
        f"{n} {symptom}" for symptom, n in symptoms.most_common() if not symptom.is_failure
    )


def _hangs(validation: Results) -> str:
    """How long the runs that are called out of time were waited for."""
    trials = [case.trial for case in validation.cases if case.trial]
    trials += [shrunk.trial for cause in validation.causes for shrunk in cause.shrunk]
    hangs = [trial for trial in trials if trial.symptom == HANG]
    early = [hang.record.cpu_s or 0 for hang in hangs if not hang.in_full]
    verb = "was" if len(early) == 1 else "were"
    if not early:
        return ""
    return (
        f"Out of time: {len(hangs) - len(early)} had the whole limit of"
        f" {validation.time_limit:g} s, and {len(early)} {verb} stopped sooner, after at least"
        f" {min(early):.2f} s of CPU time."
    )


def _table(validation: Results) -> str:
    def row(name: str, family: str | None) -> list[str]:
        cases = [case for case in validation.cases if family in (None, case.family)]
        return [name, *map(str, count_results(cases).values())]

    rows = [row(n, n) if applies else [n, "n/a"] for n, applies in validation.families.items()]
    return tabulate(
        [*rows, SEPARATING_LINE, row("total", None)],
        ["family", "cases", *RESULTS],
        colalign=("left", *["right"] * (1 + len(RESULTS))),
        disable_numparse=True,
    )


def _replayed(validation: Results) -> Iterator[str]:
    assert validation.former is not None
    groups = defaultdict(list)
    for case in validation.cases:
        groups[validation.former[case.name].title].append(case)
    for title, cases in groups.items():
        lines = [
            f"{title}: {sum(case.symptom == CORRECT for case in cases)} of {len(cases)} mended"
        ]
        lines += [f"   {c.name}: {'mended' if c.symptom == CORRECT else c.symptom}" for c in cases]
        yield "\n".join(lines)
    mended = sum(case.symptom == CORRECT for case in validation.cases)
    yield f"{mended} of {len(validation.cases)} stored failures are mended."
