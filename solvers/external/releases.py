"""Getting a solver's prebuilt archive: from an address, or from its authors' GitHub releases."""

import os
import platform
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import msgspec

from bench.common.archives import MAX_BYTES, is_archive
from bench.common.downloads import RateLimited, download, is_url, shown
from bench.common.errors import InputError, SolverError
from bench.common.files import MIB, convert, read_json
from bench.common.notices import notify
from bench.solvers.runtime.ownership import temporary_folder

API_VARIABLE = "BENCH_GITHUB_API"
_API = "https://api.github.com"
_MOST_PAGES = 20
_PAGE_LIMIT = 32 * MIB
_PROCESSORS = {
    "x86_64": "x86.64|amd64",
    "aarch64": "aarch64|arm64",
    "ppc64le": "ppc64",
    "i686": "i[36]86",
}


@dataclass(frozen=True)
class Release:
    repository: str
    version: str


RELEASES = {"mibs": Release("coin-or/MibS", "1.2.2")}


class _Asset(msgspec.Struct):
    name: str
    browser_download_url: str
    size: int | None = None
    digest: str | None = None


class _Listed(msgspec.Struct):
    tag_name: str
    draft: bool = False
    assets: list[_Asset] = []


@contextmanager
def downloaded(source: str | Release) -> Iterator[Path]:
    """The archive at an address or of a release. Errors in the block name it by its address."""
    with temporary_folder() as folder:
        asset = _Asset("", source) if isinstance(source, str) else _find(source, folder / "page")
        url, path = asset.browser_download_url, folder / "archive"
        size = "" if asset.size is None else f" ({asset.size / MIB:,.1f} MiB)"
        notify(f"Downloading {shown(url)}{size}.")
        digest, _ = download(url, path, MAX_BYTES, asset.size)
        kind, _, published = (asset.digest or "").partition(":")
        if kind == "sha256" and published.lower() != digest:
            raise InputError(f"{shown(url)}: its SHA-256 is {digest}, not the published one")
        notify(f"Its SHA-256 is {digest}.")
        try:
            yield path
        except (InputError, SolverError) as error:
            raise type(error)(str(error).replace(str(path), shown(url))) from None


def _find(release: Release, page: Path) -> _Asset:
    """Tags read like `releases/1.2.2`, so the list is searched for the version."""
    what, advice = f"{release.repository} {release.version}", "give an archive with --from"
    tag = re.compile(rf"(.*[^0-9.])?{re.escape(release.version)}")
    for listed in _releases(release.repository, page):
        if tag.fullmatch(listed.tag_name) and not listed.draft:
            if fitting := [asset for asset in listed.assets if _runs_here(asset)]:
                return max(fitting, key=_preference)
            names = ", ".join(asset.name for asset in listed.assets)[:500] or "no files"
            cause = f"has no archive for Linux on {platform.machine()} (it has {names})"
            raise InputError(f"{what} {cause}; {advice}")
    raise InputError(f"{what} is not among the releases; {advice}")


def _releases(repository: str, page: Path) -> Iterator[_Listed]:
    api = (os.environ.get(API_VARIABLE) or _API).rstrip("/")
    url = f"{api}/repos/{repository}/releases?per_page=100"
    headers = {"Accept": "application/vnd.github+json"}
    if token := os.environ.get("GITHUB_TOKEN", "").strip():
        headers["Authorization"] = f"Bearer {token}"
    notify(f"Looking for the release at {shown(url)}.")
    for _ in range(_MOST_PAGES):
        try:
            _, following = download(url, page, _PAGE_LIMIT, headers=headers)
        except RateLimited as error:
            raise InputError(f"{error}, set GITHUB_TOKEN, or give an archive with --from") from None
        except InputError as error:
            raise InputError(f"{error}; give an archive with --from") from None
        try:
            listed = convert(read_json(page, _PAGE_LIMIT), list[_Listed], page)
        except InputError:
            raise InputError(f"{shown(url)}: the answer is not a list of releases") from None
        yield from listed
        # The token goes to no other server.
        if not following or urlsplit(following)[:2] != urlsplit(api)[:2]:
            return
        url = following


def _runs_here(asset: _Asset) -> bool:
    name = asset.name.lower()
    named = [processor for processor, words in _PROCESSORS.items() if re.search(words, name)]
    is_linux = "linux" in name or "ubuntu" in name
    is_usable = is_archive(Path(name)) and is_url(asset.browser_download_url)
    return is_linux and is_usable and platform.machine() in (named or ["x86_64"])


def _preference(asset: _Asset) -> tuple[bool, int, str]:
    """A static build needs the fewest libraries, and the newest Ubuntu's are the easiest to get."""
    name = asset.name.lower()
    ubuntu = re.search(r"ubuntu[-_.]?([0-9]{2})", name)
    return "static" in name, int(ubuntu[1]) if ubuntu else 0, name
