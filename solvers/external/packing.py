"""Packing a prebuilt solver into an image."""

import re
import shutil
from contextlib import suppress
from dataclasses import replace
from importlib import resources
from pathlib import Path

from docker.errors import APIError, BuildError
from docker.utils import parse_repository_tag

from bench.common.archives import unpack
from bench.common.downloads import is_url
from bench.common.errors import InputError, SolverError
from bench.solvers.external.external import External
from bench.solvers.external.installation import LICENCE_LABEL, Binary
from bench.solvers.external.layout import Layout
from bench.solvers.external.releases import RELEASES, downloaded
from bench.solvers.interface import Identity
from bench.solvers.runtime.container import engine
from bench.solvers.runtime.ownership import temporary_folder

_C_LIBRARY = re.compile(r"(ld-linux.*|lib(c|m|mvec|dl|rt|pthread|resolv|util|anl))\.so")


def build_from(solver: External, source: str | None, base: str, tag: str) -> Identity:
    """Builds the image from a path, from an address, or else from the authors' release."""
    if source is not None and not is_url(source):
        return build_image(solver, Path(source), base, tag)
    if source is None and solver.name not in RELEASES:
        raise InputError(f"{solver.name} has no public release, so it needs --from")
    with engine():  # Without one, the download would be in vain.
        pass
    with downloaded(source or RELEASES[solver.name]) as archive:
        return build_image(solver, archive, base, tag)


def build_image(solver: External, source: Path, base: str, tag: str) -> Identity:
    """Build the solver's image, and tag it only once the solver has started in it."""
    with temporary_folder() as temporary:
        unpacked = source if source.is_dir() else unpack(source, temporary / "unpacked")
        program = _find_program(solver.layout, unpacked, source)
        context = temporary / "context"
        _copy_solver(solver.layout, program, context / "solver")
        dockerfile = resources.files("bench.containers") / solver.name / "Dockerfile"
        (context / "Dockerfile").write_bytes(dockerfile.read_bytes())
        licence = program.parent / solver.layout.licence
        remembered = solver.layout.licence and source.is_dir() and licence.is_file()
        image = _build(
            context, base, {LICENCE_LABEL: str(licence.absolute())} if remembered else {}
        )

    with engine() as client:
        try:
            identity = replace(
                solver, variable="", on_path="", how_to_get="", image=image
            ).identify("")
        except SolverError as error:
            with suppress(APIError):
                client.images.remove(image)
            hint = _hint(str(error))
            raise SolverError(f"{source}: {error}{hint}") from None
        client.images.get(image).tag(*parse_repository_tag(tag))
    return identity


def _hint(error: str) -> str:
    if "shared lib" in error:
        return "; install the library on this machine, or choose a --base that has it"
    if re.search(r"version `\w+_[0-9.]+' not found", error):
        return "; choose a --base as new as the system that built the program or its libraries"
    return ""


def _build(context: Path, base: str, labels: dict[str, str]) -> str:
    with engine() as client:
        try:
            image, _ = client.images.build(
                path=str(context), buildargs={"BASE": base}, labels=labels, forcerm=True, rm=True
            )
        except BuildError as error:
            raise SolverError(f"no image could be built on {base}: {error.msg.strip()}") from None
    return str(image.id)


def _find_program(layout: Layout, folder: Path, source: Path) -> Path:
    """The program's path in `folder` or a few levels below, where archives often put it."""
    name = Path(layout.program).name
    for depth in range(4):
        found = [path for path in folder.glob("*/" * depth + name) if path.is_file()]
        if len(found) > 1:
            raise InputError(f"{source}: holds more than one program named {name}")
        if found:
            return found[0]
    raise InputError(f"{source}: holds no prebuilt program named {name}")


def _copy_solver(layout: Layout, program: Path, target: Path) -> None:
    """Copy the program and its shared libraries to `target`. A licence is never copied."""
    libraries = [
        path
        for name in layout.libraries
        for path in sorted((layout.folder_of(program) / name).glob("*.so*"))
        if path.is_file()
    ]
    places = {target / layout.libraries[0] / path.name: path for path in libraries}
    for place, path in {**places, target / layout.program: program}.items():
        place.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, place)
    (target / layout.program).chmod(0o755)
    _copy_system_libraries(layout, target)
    for path in (target, *target.rglob("*")):
        path.chmod(0o755)


def _copy_system_libraries(layout: Layout, target: Path) -> None:
    """Copy the system libraries that the program loads, such as LAPACK: the base may lack them.

    The C library is left out: it works only with its own loader, and every base has both.
    """
    program = Binary(target / layout.program, (target / layout.libraries[0],))
    (target / "system").mkdir()
    for path in program.shared_libraries():
        if not path.resolve().is_relative_to(target.resolve()) and not _C_LIBRARY.match(path.name):
            shutil.copyfile(path, target / "system" / path.name)
