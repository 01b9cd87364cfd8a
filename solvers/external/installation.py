"""A program as it is installed: on this machine, or in an image."""

import os
import re
import shlex
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from bench.common.errors import NotInstalled, SolverError
from bench.common.files import MIB
from bench.solvers.runtime.local import environment, run_locally
from bench.solvers.runtime.ownership import temporary_folder
from bench.solvers.runtime.stopwatch import STOPWATCH, Report, stopwatch_arguments
from bench.solvers.settings import Settings
from bench.solvers.sources import digest_of_files

LICENCE_LABEL = "bench.licence-file"
PLACEHOLDER = re.compile(r"\{(\w+)\}")


@dataclass(frozen=True)
class Call:
    """One call of a program. `arguments` hold placeholders for `values` and for `inputs`."""

    arguments: Sequence[str]
    inputs: Mapping[str, Path]
    values: Mapping[str, str]
    settings: Settings

    def stage(self, folder: Path) -> None:
        """Copy the inputs into `folder`, read-only and readable by any user."""
        folder.mkdir()
        folder.chmod(0o755)
        for kind, path in self.inputs.items():
            _copy(path, folder / f"model.{kind}", 0o444)

    def command(self, program: Sequence[str], inputs: Path, scratch: Path) -> list[str]:
        values = {
            **self.values,
            **{kind: str(inputs / f"model.{kind}") for kind in self.inputs},
            "scratch": str(scratch),
            "solution": str(scratch / "solution"),
        }
        filled = [PLACEHOLDER.sub(lambda m: values.get(m[1], m[0]), a) for a in self.arguments]
        return [*program, *filled]

    def timed(self, command: Sequence[str], scratch: Path) -> list[str]:
        # A printed solution is shorter than its model, so the tail of the log holds it whole.
        tail_bytes = MIB + sum(path.stat().st_size for path in self.inputs.values())
        return stopwatch_arguments(command, self.settings, tail_bytes, scratch / "solution")


@dataclass(frozen=True)
class Execution:
    command: str
    report: Report
    output: bytes


@dataclass(frozen=True)
class Binary:
    """A program on this machine. It runs in `folder`, or else in an empty one."""

    program: Path
    libraries: tuple[Path, ...] = ()
    folder: Path | None = None

    def __post_init__(self) -> None:
        if not (self.program.is_file() and os.access(self.program, os.X_OK)):
            raise SolverError(f"{self.program} is not an executable file")

    def digest(self) -> str:
        """A digest of the program and its shared libraries, which often hold the solver's code."""
        return digest_of_files([self.program, *self.shared_libraries()])

    def execute(self, call: Call) -> Execution:
        with temporary_folder() as folder:
            inputs, scratch = folder / "inputs", folder / "scratch"
            call.stage(inputs)
            scratch.mkdir()
            command = call.command([str(self.program)], inputs, scratch)
            timed = call.timed(command, scratch)
            report, output = run_locally(timed, self.folder or scratch, self.libraries)
        return Execution(shlex.join(command), report, output)

    def shared_libraries(self) -> list[Path]:
        """The shared libraries that the program loads on this machine."""
        variables = environment(self.libraries)
        with suppress(OSError):
            listing = subprocess.run(["ldd", self.program], env=variables, capture_output=True)
            return [Path(os.fsdecode(p)) for p in re.findall(rb"=> (/.*) \(0x", listing.stdout)]
        return []


@dataclass(frozen=True)
class Image:
    """A program in an image. The host's file `licence` is mounted in `folder` as `licence_name`."""

    name: str
    id: str
    program: tuple[str, ...]
    folder: str
    licence: Path | None = None
    licence_name: str = ""

    def digest(self) -> str:
        return f"{self.id} {self.program}"

    def execute(self, call: Call) -> Execution:
        from bench.solvers.runtime.container import INPUTS, SCRATCH, run_in_container

        working_folder = Path(self.folder or SCRATCH)
        with temporary_folder() as folder:
            call.stage(folder / "inputs")
            _copy(STOPWATCH, folder / "inputs" / "stopwatch", 0o555)
            mounts = {folder / "inputs": INPUTS}
            if self.licence is not None:
                _copy(self.licence, folder / "licence", 0o444)
                mounts[folder / "licence"] = working_folder / self.licence_name
            command = call.command(self.program, INPUTS, SCRATCH)
            timed, memory = call.timed(command, SCRATCH), call.settings.memory_limit
            report, output = run_in_container(self.id, timed, working_folder, mounts, memory)
        return Execution(f"{shlex.join(command)}  # in the image {self.id}", report, output)


def find_image(name: str, program: str = "", licence_name: str = "") -> Image:
    """The installed image of this name, with `program` in place of its entry point if given."""
    from docker.errors import ImageNotFound

    from bench.solvers.runtime.container import engine

    with engine() as client:
        try:
            image = client.images.get(name)
        except ImageNotFound:
            raise NotInstalled(f"there is no image {name}") from None
    config = image.attrs.get("Config") or {}
    command = (program,) if program else tuple(config.get("Entrypoint") or ())
    if not command:
        raise SolverError(f"the image {name} has no entry point, so its `program` must be named")
    licence = None
    if licence_name:
        licence = Path(os.environ.get("BENCH_LICENSE") or image.labels.get(LICENCE_LABEL, ""))
        if not licence.is_file():
            raise SolverError(f"{licence_name} is missing; set BENCH_LICENSE to its path")
    folder = config.get("WorkingDir") or ""
    return Image(name, str(image.id), command, folder, licence, licence_name)


def _copy(source: Path, copy: Path, mode: int) -> None:
    shutil.copyfile(source, copy)
    copy.chmod(mode)
