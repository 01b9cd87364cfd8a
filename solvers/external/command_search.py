"""Which search a user's command runs, as far as its words and its scripts tell.

In doubt two commands are twins: that costs a confirmation, while the opposite error would let a
solver confirm itself. So programs of one file name are builds of one program, wherever they lie.
"""

import hashlib
import os
import re
import shlex
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from pathlib import Path, PurePosixPath

from bench.solvers.searches import search_in_python, search_of_name, search_of_program

_LAUNCHER = re.compile(
    r"(python|pypy|perl|ruby|lua)[0-9.]*|(ba|da|z|k)?sh|java|julia|Rscript|node|octave|dotnet|mono"
    r"|env|exec|nice|time|timeout|taskset|stdbuf|numactl|mpirun|mpiexec|uv|poetry|pixi|conda|run"
)
_SCRIPT = re.compile(r".+\.(py|pyz|sh|jl|jar|[Rr]|m|js|pl|rb|lua|dll|exe)")
_NO_PROGRAM = re.compile(r"-.*|\w+=.*|[0-9][0-9.,-]*[smh]?|.*\{\w+\}.*", re.DOTALL)
_UTILITY = re.compile(
    r"cd|echo|printf|cat|cp|mv|rm|sed|grep|sleep|kill|touch|export|set|source|ulimit|exit|test"
    r"|if|then|else|fi|case|esac|for|while|do|done|[.:\[]|\w+=.*|[0-9]+"
)
_SHELL_SCRIPT = re.compile(r"#!.*\b(ba|da|z|k)?sh\b")
_LONGEST_SCRIPT = 2**16


def search_of_command(program: str, arguments: Sequence[str], image: str = "") -> str:
    """The search of `program`, or of the entry point of `image` if `program` is empty."""
    words = [program or _repository(image), *arguments]
    spelt_out = [part for word in words for part in (*_words(word), *_words(_shell_script(word)))]
    if known := _known_search([*words, *spelt_out]):
        return known
    if known := search_in_python([_start_of(w) for w in words if w.endswith(".py")], words):
        return known
    if not program:
        return search_of_program(_repository(image))
    return search_of_program(_launched(words))


def _known_search(words: Sequence[str]) -> str:
    """The search of MibS, HC++ or a built-in solver, if the words call one."""
    names = [PurePosixPath(word).name for word in words]
    if "mibs" in names or any(word.startswith(("-MibS_", "$BENCH_MIBS")) for word in words):
        return "mibs"
    if {"bilevel", "hcpp"} & {*names} and "-mpsfile" in words:
        return "hcpp"
    if ("bench", "solve") not in pairwise(names):
        return ""
    parts = [part for word in words for part in word.split("=", 1)]
    chosen = [after for word, after in pairwise(parts) if word == "--solver"]
    return search_of_name(chosen[-1] if chosen else "icut")


def _launched(words: Sequence[str]) -> str:
    """The name of the program or script that the words start, past interpreters and the like."""
    if not _LAUNCHER.fullmatch(PurePosixPath(words[0]).name):
        return _stem(words[0])
    for before, word in pairwise(words):
        if before == "-m":
            return word
        if _SCRIPT.fullmatch(word) and not word.startswith("-") and before not in ("-c", "-cp"):
            return _stem(word)
    for before, word in pairwise(words):
        if before == "-c":
            return _launched_inline(word)
        if not (_NO_PROGRAM.fullmatch(word) or _LAUNCHER.fullmatch(PurePosixPath(word).name)):
            return _stem(word)
    return _stem(words[0])


def _launched_inline(script: str) -> str:
    """The first program that a script in an argument starts. One that starts none is its own."""
    for command in re.split(r"[;&|\n]+", script):
        if (words := _words(command)) and not _UTILITY.fullmatch(words[0]):
            return _launched(words)
    return hashlib.sha256(script.encode()).hexdigest()[:16]


def _stem(path: str) -> str:
    name = PurePosixPath(path)
    return name.stem if _SCRIPT.fullmatch(name.name) else name.name


def _repository(image: str) -> str:
    """An image's name without its registry, tag and digest."""
    return re.split("[:@]", image.rpartition("/")[2])[0]


def _words(text: str) -> list[str]:
    try:
        return shlex.split(text, comments=True)
    except ValueError:
        return text.split()


def _shell_script(word: str) -> str:
    """The text of the shell script at this path, and "" for anything else."""
    text = _start_of(word)
    return text if word.endswith(".sh") or _SHELL_SCRIPT.match(text) else ""


def _start_of(path: str) -> str:
    if path.startswith("/") and os.path.isfile(path):  # noqa: PTH113
        with suppress(OSError), Path(path).open("rb") as file:
            return file.read(_LONGEST_SCRIPT).decode(errors="replace")
    return ""
