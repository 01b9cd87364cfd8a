"""Reading files as people save them, and writing them so that a crash leaves no half file."""

import codecs
import gzip
import hashlib
import io
import json
import os
import tomllib
import zlib
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import product
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

import msgspec

from bench.common.errors import InputError
from bench.common.notices import notify

T = TypeVar("T")

MIB = 2**20

_NAME_BYTES = 200
"""Of the 255 that a file's name may have, those that leave room for an ending of ours."""

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def read_bytes(path: Path, limit: int) -> bytes:
    """The content of a file, unpacked if it is gzipped, and refused above `limit` bytes."""
    too_large = InputError(f"{path}: larger than the limit of {limit // MIB:,} MiB")
    try:
        if path.stat().st_size > limit:
            raise too_large
        with path.open("rb") as file:
            data = file.read() if path.is_file() else file.read(limit + 1)
        if data.startswith(b"\x1f\x8b"):
            # Measured before it is unpacked, so that a gzip bomb takes no memory.
            if gzip.GzipFile(fileobj=io.BytesIO(data)).seek(limit + 1) > limit:
                raise too_large
            data = gzip.decompress(data)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{path}: damaged gzip file ({error})") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None
    if len(data) > limit:
        raise too_large
    return data


def is_file(path: Path) -> bool:
    """Unlike `Path.is_file`, it is false where the name is too long or the folder is closed."""
    return os.path.isfile(path)  # noqa: PTH113


def file_digest(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").digest()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) / 4:
            return encoding
    return None


def decode(data: bytes, path: Path, legacy_encoding: str = "cp1252") -> str:
    """Text with no byte-order mark and with Unix line ends.

    Unmarked text that is not UTF-8 is taken to be in `legacy_encoding`.
    """
    marked = marked_encoding(data)
    for encoding in [marked] if marked else ["utf-8", legacy_encoding]:
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(f"{path}: not a text file in a known encoding")


def read_text(path: Path, limit: int) -> str:
    return decode(read_bytes(path, limit), path)


def read_json(path: Path, limit: int) -> Any:
    text = read_text(path, limit)
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid JSON ({error})") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in pairs:
        if key in result:
            raise ValueError(f"the key {key!r} is given twice")
        result[key] = value
    return result


def read_toml(path: Path) -> dict[str, Any]:
    data = read_bytes(path, 4 * MIB)
    text = decode(data, path)
    if not marked_encoding(data) and data.decode(errors="ignore").encode() != data:
        notify(f"{path}: not UTF-8, so it was read as cp1252")
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid TOML ({error})") from None


def convert(data: object, shape: type[T], where: object) -> T:
    """Parsed JSON or TOML as `shape`, or an error that names `where` and the field."""
    try:
        return msgspec.convert(data, shape, strict=False)
    except msgspec.ValidationError as error:
        raise InputError(f"{where}: {str(error).replace('`$.', '`')}") from None


def expand_home(text: str) -> Path:
    """A path from a settings file. `~` and an unknown user stays as it is, and is not found."""
    return Path(os.path.expanduser(text))  # noqa: PTH111


def unwritable(path: Path, cause: str | None) -> InputError:
    return InputError(f"{path}: cannot be written ({cause})")


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turns the system's errors in the block into one that names `path`."""
    try:
        yield
    except OSError as error:
        raise unwritable(path, error.strerror) from None


def check_writable(path: Path) -> None:
    """Refuses a file that could not be saved, so that no solve is wasted on it."""
    with writing(path):
        if path.is_dir():
            raise unwritable(path, "it is a folder")
        if not path.parent.is_dir():
            raise unwritable(path, f"there is no folder {path.parent}")
    if not os.access(path.parent, os.W_OK):
        raise unwritable(path, "Permission denied")


def protect(inputs: Collection[Path], outputs: Iterable[Path], advice: str = "") -> None:
    """Refuses an output that is one of the inputs, by whatever path."""
    for output, path in product(outputs, inputs):
        # Resolved first, because `new/..` names a folder only once `new` has been made.
        with suppress(OSError, RuntimeError):
            if path.samefile(output.resolve()):
                raise InputError(
                    f"{path}: it is an input, and the command would overwrite it{advice}"
                )


def make_folder(path: Path) -> None:
    with writing(path):
        path.mkdir(parents=True, exist_ok=True)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is whole and on the disk."""
    start = os.fsencode(path.name)[:_NAME_BYTES].decode(errors="ignore")
    partial = path.with_name(f".{start}.{os.getpid()}.partial")
    with writing(path):
        file = partial.open("wb")
        try:
            with file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as file:
        file.write(text.encode(errors="replace"))
