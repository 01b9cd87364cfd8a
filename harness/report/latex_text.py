"""Escaping any text to ASCII that pdflatex typesets with no package beyond fontenc."""

import unicodedata
from functools import cache, lru_cache

from bench.common.text import printable

_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308", "`'^~=u.\"", strict=True))
_ACCENTS |= dict(zip("\u030a\u030b\u030c\u0327\u0328", "rHvck", strict=True))
_LETTERS = "ss ae AE oe OE o O l L dj DJ dh DH th TH"
_GREEK = "alpha beta gamma delta epsilon theta lambda mu xi pi rho sigma tau phi omega"

_COMMANDS = {
    **{char: "\\" + char for char in "&%$#_{}"},
    **{
        char: f"\\{name}{{}}"
        for char, name in zip("ßæÆœŒøØłŁđĐðÐþÞ", _LETTERS.split(), strict=True)
    },
    **{char: f"$\\{name}$" for char, name in zip("αβγδεθλμξπρστφω", _GREEK.split(), strict=True)},
    # After a line break, a bare bracket or star would be read as its argument.
    **{char: f"{{{char}}}" for char in "[]*"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    "`": r"\textasciigrave{}",
    "<": "$<$",
    ">": "$>$",
    "–": r"\textendash{}",
    "—": r"\textemdash{}",
    "−": "$-$",
    "×": r"$\times$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "®": r"\textregistered{}",
    "…": r"\dots{}",
    "\N{RIGHT SINGLE QUOTATION MARK}": "'",
}


@cache
def _command(char: str) -> str | None:
    if char in _COMMANDS or char.isascii():
        return _COMMANDS.get(char, char)
    letter, *accents = list(unicodedata.normalize("NFD", char))
    if letter.isascii() and len(accents) == 1 and accents[0] in _ACCENTS and letter.isalpha():
        return f"\\{_ACCENTS[accents[0]]}{{{letter}}}"
    return None


def typesettable(text: str) -> str:
    """The text with the code point in place of each character that the fonts lack."""
    if text.isascii():
        return printable(text)
    text = unicodedata.normalize("NFC", printable(text))
    return "".join(char if _command(char) else f"[U+{ord(char):04X}]" for char in text)


@lru_cache(maxsize=2**16)
def escape(text: str) -> str:
    escaped = "".join(_command(char) or "" for char in typesettable(text))
    for char in "-,'":
        # Doubled, these would join into a dash or a quotation mark.
        while char * 2 in escaped:
            escaped = escaped.replace(char * 2, char + "{}" + char)
    return escaped
