"""The two files that hold a bilevel program, and their names."""

import re
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from bench.common.errors import InputError
from bench.common.files import is_file

INTERDICT = "interdict_"
"""The prefix of the leader's binaries that an interdiction file implies."""

_MODEL_ENDING = re.compile(r"\.(mps|lp)(\.gz)?$", re.IGNORECASE)
_AUX_ENDING = re.compile(r"(\.index)?\.(aux|txt)(\.[0-9]|\.gz)?$", re.IGNORECASE)
_BESIDE = (".aux", ".aux.gz", ".txt", ".AUX", ".AUX.GZ", ".TXT", ".index.aux", ".txt.1")
_STOCHASTIC = (".sto", ".tim", ".stoch", ".time")


class Dialect(StrEnum):
    """How an aux file refers to the follower's columns and rows."""

    NAME = "name"
    INDEX = "index"


@dataclass(frozen=True)
class ModelFiles:
    """Two paths: `model` (MPS or LP) has every row and column; `aux` lists the follower's."""

    model: Path
    aux: Path


def is_model(path: Path) -> bool:
    return _MODEL_ENDING.search(path.name) is not None


def is_lp(path: Path) -> bool:
    return path.name.lower().endswith((".lp", ".lp.gz"))


def model_stem(path: Path) -> str:
    """The name without its endings: `p0033-0.5` for `p0033-0.5.mps.gz`."""
    return _MODEL_ENDING.sub("", path.name)


def has_aux_ending(path: Path) -> bool:
    """Whether the name may be that of an aux file. BilevelLib has `p0033.txt.1`."""
    return _AUX_ENDING.search(path.name) is not None


def aux_stem(path: Path) -> str:
    """The name without its endings: `model` for `model.index.aux`."""
    return _AUX_ENDING.sub("", path.name)


def aux_names(model: Path) -> list[Path]:
    """The paths that an aux file beside the model may have, the most usual first."""
    return [model.with_name(model_stem(model) + ending) for ending in _BESIDE]


def locate(model: Path, aux: Path | None = None) -> ModelFiles:
    """The model with the given aux file, or else with the one of the same stem beside it."""
    for path in (model, aux):
        if path is not None and not is_file(path):
            raise InputError(f"{path}: no such file")
    if not is_model(model):
        raise InputError(f"{model}: a model's name must end in .mps, .mps.gz, .lp or .lp.gz")
    if found := aux or next(filter(is_file, aux_names(model)), None):
        return ModelFiles(model, found)
    raise _without_aux(model)


def _without_aux(model: Path) -> InputError:
    stem = model_stem(model)
    endings = (*_STOCHASTIC, *map(str.upper, _STOCHASTIC))
    names = [stem + ending + packed for ending in endings for packed in ("", ".gz")]
    if part := next((name for name in names if is_file(model.with_name(name))), None):
        return InputError(
            f"{model}: with {part} it is a stochastic program (SMPS), and stochastic programs are"
            " not read; write its deterministic equivalent, with an aux file"
        )
    return InputError(f"{model}: no aux file beside it ({stem}.aux, .aux.gz or .txt)")
