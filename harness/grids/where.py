"""The conditions of `--where`, which select instances by their properties.

    condition  = term {"or" term}
    term       = factor {"and" factor}
    factor     = "not" factor | "(" condition ")" | flag | membership | comparison
    membership = property ["not"] "in" "(" operand {"," operand} ")"
    comparison = operand relation operand {relation operand}

The text is parsed by this grammar, and is never evaluated as Python.
"""

import operator
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from bench.common.errors import InputError
from bench.harness.grids.properties import COLUMN_TYPES, PROPERTIES, STORED, Value, value_of
from bench.harness.store.manifest import InstanceEntry

MAX_LENGTH = 10_000
MAX_DEPTH = 50

_Test = Callable[[Mapping[str, Value]], bool]

_TOKEN = re.compile(r"""'[^']*'|"[^"]*"|[<>=!]=?|[(),]|[^\s'"<>=!(),]+|\S""")
_NUMBER = re.compile(r"[+-]?(\d[\d_]*\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
_EQUALITIES = {"==": operator.eq, "=": operator.eq, "!=": operator.ne}
_RELATIONS: dict[str, Callable[[Any, Any], Any]] = {
    **_EQUALITIES,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_RESERVED = {*_RELATIONS, "and", "or", "not", "in", "(", ")", ",", "!", "'", '"', ""}
_TRUTH = {"true": True, "yes": True, "false": False, "no": False}


@dataclass(frozen=True)
class Where:
    """A parsed condition, and the `properties` that it names."""

    text: str
    properties: frozenset[str]
    _test: _Test

    def holds(self, name: str, entry: InstanceEntry) -> bool:
        """A comparison with what only an MMCLBP has, such as `m`, is false of other programs."""
        for lacking in sorted(self.properties & STORED.keys() - entry.properties.keys()):
            raise InputError(f"--where: the {lacking} of the instance {name!r} is not known")
        return self._test({key: value_of(name, entry, key) for key in self.properties})


def parse_where(text: str) -> Where:
    if len(text) > MAX_LENGTH:
        raise InputError(f"--where: the condition is longer than {MAX_LENGTH:,} characters")
    parser = _Parser(text)
    test = parser.condition(0)
    if parser.next:
        raise parser.expected("`and`, `or` or the end")
    return Where(" ".join(text.split()), frozenset(parser.properties), test)


class _Parser:
    def __init__(self, text: str) -> None:
        self._tokens: list[str] = _TOKEN.findall(text)[::-1]
        self.properties: set[str] = set()

    @property
    def next(self) -> str:
        return self._tokens[-1] if self._tokens else ""

    def expected(self, what: str) -> InputError:
        found = repr(self.next) if self.next else "the end"
        return InputError(f"--where: expected {what}, but found {found}")

    def condition(self, depth: int) -> _Test:
        terms = [[self._factor(depth)]]
        while self.next.lower() in ("and", "or"):
            if self._tokens.pop().lower() == "or":
                terms.append([])
            terms[-1].append(self._factor(depth))
        return lambda values: any(all(factor(values) for factor in term) for term in terms)

    def _take(self, token: str) -> bool:
        if found := self.next.lower() == token:
            self._tokens.pop()
        return found

    def _require(self, token: str) -> None:
        if not self._take(token):
            raise self.expected(f"`{token}`")

    def _operand(self) -> str:
        if self.next.lower() in _RESERVED:
            raise self.expected("a property or a value")
        return self._tokens.pop()

    def _factor(self, depth: int) -> _Test:
        if depth > MAX_DEPTH:
            raise InputError(f"--where: the condition is nested more than {MAX_DEPTH} deep")
        if self._take("not"):
            negated = self._factor(depth + 1)
            return lambda values: not negated(values)
        if self._take("("):
            inner = self.condition(depth + 1)
            self._require(")")
            return inner
        left = self._operand()
        if self.next.lower() in ("in", "not"):
            return self._membership(left)
        tests = []
        while self.next in _RELATIONS:
            relation, right = self._tokens.pop(), self._operand()
            tests.append(self._comparison(left, relation, right))
            left = right
        if not tests and property_type("--where", left) is not bool:
            raise self.expected(f"a comparison such as `{left} == ...`")
        tests = tests or [self._comparison(left, "==", "true")]
        return lambda values: all(test(values) for test in tests)

    def _membership(self, left: str) -> _Test:
        relation, combine = ("!=", all) if self._take("not") else ("==", any)
        self._require("in")
        self._require("(")
        tests = [self._comparison(left, relation, self._operand())]
        while self._take(",") and self.next != ")":
            tests.append(self._comparison(left, relation, self._operand()))
        self._require(")")
        return lambda values: combine(test(values) for test in tests)

    def _comparison(self, left: str, relation: str, right: str) -> _Test:
        named = right if right in PROPERTIES and left not in PROPERTIES else left
        if property_type("--where", named) in (str, bool) and relation not in _EQUALITIES:
            raise InputError(f"--where: {named} is not a number, so it takes only == and !=")
        first, second = self._getter(left, named), self._getter(right, named)

        def test(values: Mapping[str, Value]) -> bool:
            pair = first(values), second(values)
            return None not in pair and bool(_RELATIONS[relation](*pair))

        return test

    def _getter(self, token: str, named: str) -> Callable[[Mapping[str, Value]], Value]:
        """The value of an operand that is compared with the property `named`."""
        if token not in PROPERTIES:
            constant = _constant(token, named)
            return lambda _values: constant
        if len(kinds := {PROPERTIES[token], PROPERTIES[named]}) > 1 and kinds != {int, float}:
            raise InputError(f"--where: {named} and {token} cannot be compared")
        self.properties.add(token)
        return operator.itemgetter(token)


def property_type(option: str, name: str) -> type:
    if name not in PROPERTIES:
        raise InputError(
            f"{option}: unknown property {name!r}; choose from {', '.join(PROPERTIES)}"
        )
    return PROPERTIES[name]


def _constant(token: str, named: str) -> Value:
    text, kind = token[1:-1] if token[0] in "'\"" else token, PROPERTIES[named]
    if named.endswith("_type") and text not in COLUMN_TYPES:
        raise InputError(f"--where: {named} is one of {', '.join(COLUMN_TYPES)}, not {text!r}")
    if kind is str:
        return text
    if kind is bool and text.lower() in _TRUTH:
        return _TRUTH[text.lower()]
    if kind is not bool and _NUMBER.fullmatch(text):
        with suppress(ValueError):
            return float(text)
    wanted = "true or false" if kind is bool else "a number"
    raise InputError(f"--where: {named} is {wanted}, and cannot be compared with {text!r}")
