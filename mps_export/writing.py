"""Writing a program as an MPS file and its aux files."""

from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from bench.common.files import make_folder, replacing
from bench.mps_export.model_files import Dialect, ModelFiles
from bench.mps_export.mps_lines import mps_lines, title
from bench.mps_export.program import BilevelProgram
from bench.mps_export.words import spell


def write_program(
    program: BilevelProgram, folder: Path, stem: str, dialects: Iterable[Dialect]
) -> dict[Dialect, ModelFiles]:
    """Write `stem.mps` and `stem.aux`. With both dialects, the index one is `stem.index.aux`."""
    wanted = set(dialects)
    make_folder(folder)
    model = folder / f"{stem}.mps"
    write_lines(model, mps_lines(program))
    written = {}
    if Dialect.NAME in wanted:
        aux = folder / f"{stem}.aux"
        write_lines(aux, _name_lines(program, model.name))
        written[Dialect.NAME] = ModelFiles(model, aux)
    if Dialect.INDEX in wanted:
        aux = folder / (f"{stem}.index.aux" if written else f"{stem}.aux")
        write_lines(aux, _index_lines(program))
        written[Dialect.INDEX] = ModelFiles(model, aux)
    return written


def write_lines(path: Path, lines: Iterator[str]) -> None:
    with replacing(path) as file:
        while batch := list(islice(lines, 50_000)):
            file.write(("\n".join(batch) + "\n").encode(errors="replace"))


def _name_lines(program: BilevelProgram, model_name: str) -> Iterator[str]:
    yield from ("@NUMVARS", str(len(program.follower_columns)))
    yield from ("@NUMCONSTRS", str(len(program.follower_rows)))
    yield "@VARSBEGIN"
    for j, cost in zip(program.follower_columns, program.follower_costs.tolist(), strict=True):
        yield f"{program.column_names[j]} {spell(cost)}"
    yield from ("@VARSEND", "@CONSTRSBEGIN")
    yield from (program.row_names[i] for i in program.follower_rows)
    yield from ("@CONSTRSEND", "@NAME", title(program), "@MPS", " ".join(model_name.split()))


def _index_lines(program: BilevelProgram) -> Iterator[str]:
    yield f"N {len(program.follower_columns)}"
    yield f"M {len(program.follower_rows)}"
    yield from (f"LC {j}" for j in program.follower_columns.tolist())
    yield from (f"LR {i}" for i in program.follower_rows.tolist())
    yield from (f"LO {spell(value)}" for value in program.follower_objective.tolist())
    yield "OS -1" if program.follower_maximizes else "OS 1"
