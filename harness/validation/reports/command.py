"""A shell script that repeats a run on the files beside it, and names no path of this machine."""

import re
import shlex
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from bench.solvers.built_in import BuiltIn
from bench.solvers.external.external import External
from bench.solvers.interface import Solver
from bench.solvers.runtime.ownership import owner
from bench.solvers.settings import Settings

LOCAL = "local.sh"
"""Beside the summary, the one file that says where the solver is on this machine."""

_FUNCTION = "# Give this script --solver-file FILE, with a file that describes the function."
_IMAGE_COMMENT = re.compile(r"  # in the image ([^\s']+)\Z")
"""It ends the command of a run in a container. In an argument, a quote would follow these words."""


@dataclass
class Commands:
    """Writes the scripts. Each path of this machine becomes a variable, which `local` sets."""

    solver: Solver
    settings: Settings
    _variables: dict[str, str] = field(default_factory=dict)
    _libraries: str = ""

    def script(self, command: str) -> str:
        """For the `command` that a run was started with."""
        lines = ["#!/bin/sh", 'cd "$(dirname "$0")" || exit']
        if isinstance(self.solver, BuiltIn):
            lines.append(self._bench_solve())
        elif not isinstance(self.solver, External):
            lines += [f"# The run was {' '.join(command.split())!a}.", _FUNCTION]
            lines.append(f'{self._bench_solve()} "$@"')
        elif _IMAGE_COMMENT.search(command):
            lines.append(_in_container(command))
        else:
            lines += self._external(self.solver, shlex.split(command))
        return "\n".join(lines) + "\n"

    @property
    def local(self) -> str:
        """A variable that is already set is left as it is."""
        lines = [f'[ -n "${n}" ] || {n}={shlex.quote(p)}' for p, n in self._variables.items()]
        if self._libraries:
            libraries = f'{shlex.quote(self._libraries)}"${{LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}}"'
            lines.insert(0, f'[ -n "$SOLVER" ] || export LD_LIBRARY_PATH={libraries}')
        return "\n".join(lines) + "\n" if lines else ""

    def without_paths(self, text: str) -> str:
        """A log, with the paths of the run and of the solver cut down to their last parts."""
        text = re.sub(_temporary() + "/?", "", text)
        for path, name in sorted(self._variables.items(), key=lambda pair: -len(pair[0])):
            text = text.replace(path, f"${name}")
        return re.sub(
            r"""(?<![^\s"'(=])/(?:[^\s"'/]+/)+(?=site-packages/|python3[\d.]*/)""", "", text
        )

    def _bench_solve(self) -> str:
        given = ["model.mps", "--aux", "model.aux"] if self.solver.dialect else ["instance.json"]
        options = ["--backend", self.settings.backend]
        options += ["--time-limit", f"{self.settings.time_limit:g}"]
        return shlex.join(["bench", "solve", *given, "--solver", self.solver.name, *options])

    def _external(self, solver: External, words: list[str]) -> list[str]:
        program, *arguments = words
        binary = solver.layout.binary(Path(program))
        self._variables[program], self._libraries = "SOLVER", ":".join(map(str, binary.libraries))
        used, start = {"SOLVER": Path(program).name}, ['"$SOLVER"']
        if binary.folder is not None:
            start.insert(0, f"env -C {self._variable(str(binary.folder), used)}")
        command = " ".join([*start, *(self._argument(word, used) for word in arguments)])
        defaults = [f'[ -n "${n}" ] || {n}={shlex.quote(value)}' for n, value in used.items()]
        return [f"[ ! -f ../../{LOCAL} ] || . ../../{LOCAL}", *defaults, command]

    def _argument(self, word: str, used: dict[str, str]) -> str:
        """The run's temporary folders become the script's own."""
        parts = re.split(_temporary(), word)
        head, slash, tail = word.partition("/")
        if len(parts) == 1 and slash and head[-1:] in ("", "=") and Path("/" + tail).exists():
            path = Path("/" + tail)
            name = shlex.quote("/" + path.name)
            return f"{head and shlex.quote(head)}{self._variable(str(path.parent), used)}{name}"
        return '"$PWD"'.join(part and shlex.quote(part) for part in parts) or "''"

    def _variable(self, folder: str, used: dict[str, str]) -> str:
        count = len(self._variables)
        name = self._variables.setdefault(folder, "SOLVER_FILES" + (f"_{count}" * (count > 1)))
        used[name] = "."
        return f'"${name}"'


def _temporary() -> str:
    return rf"{re.escape(tempfile.gettempdir())}/bench-{owner()}-\w+(?:/inputs|/scratch)?"


def _in_container(command: str) -> str:
    from bench.solvers.runtime.container import INPUTS, SCRATCH

    inside, image, _ = _IMAGE_COMMENT.split(command)
    program, *arguments = shlex.split(inside)
    return f'docker run --rm --network none -v "$PWD":{INPUTS}:ro --tmpfs {SCRATCH} ' + shlex.join(
        ["--entrypoint", program, image, *arguments]
    )
