"""Texts for fuzzing: a good file with a few of its words or lines lost, repeated or replaced."""

import re

from hypothesis import strategies as st

_NASTY = [
    *("", "\n", " ", "0", "-1", "0.5", "nan", "inf", "-inf", "1e999", "1e20", "-1e30", "1e-320"),
    *(
        "9" * 5000,
        "²",
        "\u0661",
        "1_0",
        "\x0c",
        "\x85",
        "\u2028",
        "$",
        "*",
        "#",
        "@",
        ";",
        "=",
        "{",
    ),
    *("null", "[]", '"', "'MARKER'"),
]


@st.composite
def damaged(draw, *texts):
    text = draw(st.sampled_from(texts))
    pieces = re.split(draw(st.sampled_from([r"(\s+)", r"(\n)"])), text)
    places = st.integers(0, len(pieces) // 2).map(lambda k: 2 * k)
    others = st.sampled_from(_NASTY) | st.sampled_from(pieces[::2]) | st.text(max_size=5)
    for place, other in draw(st.lists(st.tuples(places, others), min_size=1, max_size=3)):
        pieces[place] = other
    return "".join(pieces[: draw(st.none() | st.none() | places)])


def damaged_bytes(*texts):
    encoded = damaged(*texts).map(lambda text: text.encode(errors="replace"))
    return st.one_of(encoded, encoded, encoded, st.binary(max_size=60))
