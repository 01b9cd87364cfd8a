"""Fetching over HTTP, with a server's rate limit respected and no cut file taken for whole."""

import hashlib
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from urllib.parse import urljoin, urlsplit

import requests

from bench.common.errors import InputError
from bench.common.files import MIB, replacing
from bench.common.notices import notify

_TRIES = 3
_TIMEOUT_S = 30
_LONGEST_WAIT_S = 60


class RateLimited(InputError):
    """The server takes no more requests for longer than is worth waiting."""


class _Cut(Exception):
    """A transfer that ended early."""


def is_url(text: str) -> bool:
    return text.lower().startswith(("http://", "https://"))


def shown(url: str) -> str:
    """The address without its password and query, which may be secret."""
    scheme, _, rest = url.partition("://")
    host, slash, path = rest.partition("?")[0].partition("/")
    return f"{scheme}://{host.rpartition('@')[2]}{slash}{path}"


def download(
    url: str,
    path: Path,
    limit: int,
    size: int | None = None,
    headers: Mapping[str, str] | None = None,
) -> tuple[str, str]:
    """Saves at most `limit` bytes at `path`, whole or not at all. `size` is the expected one.

    Returns the file's SHA-256, and the address of the next page or "".
    """
    for tries_left in reversed(range(_TRIES)):
        try:
            with _get(url, headers or {}) as response:
                digest = _save(response, path, limit, size)
                following = response.links.get("next", {}).get("url")
                return digest, urljoin(response.url, following) if following else ""
        except _Cut as cut:
            if tries_left:
                notify(f"The download was cut short {cut}. Trying again.")
        except InputError as error:
            raise type(error)(f"{shown(url)}: {error}") from None
        except (requests.RequestException, ValueError) as error:
            raise InputError(f"{shown(url)}: cannot be reached ({_cause(error)})") from None
    raise InputError(f"{shown(url)}: the download was cut short {_TRIES} times")


def _get(url: str, headers: Mapping[str, str]) -> requests.Response:
    tries_left = _TRIES
    while True:
        response = requests.get(
            url,
            headers={"Accept-Encoding": "identity", **headers},
            stream=True,
            timeout=_TIMEOUT_S,
            hooks={"response": _refuse_downgrade},
        )
        if response.status_code == requests.codes.ok:
            return response
        response.close()
        if (wait_s := _wait_s(response)) is None:
            raise InputError(f"the server answers {response.status_code} {response.reason:.80}")
        if wait_s > _LONGEST_WAIT_S or not (tries_left := tries_left - 1):
            minutes = max(1, -(-wait_s // 60))
            raise RateLimited(f"the server's rate limit is reached; try again in {minutes} min")
        notify(f"The server's rate limit is reached. Waiting {wait_s} s.")
        time.sleep(wait_s)


def _refuse_downgrade(response: requests.Response, **_: object) -> None:
    if response.is_redirect and urlsplit(response.url).scheme == "https":
        target = urljoin(response.url, response.headers["Location"])
        if urlsplit(target).scheme != "https":
            raise InputError(f"it leads to {shown(target)}, which is not encrypted")


def _wait_s(response: requests.Response) -> int | None:
    """The seconds that a rate limit asks for, or None if the refusal is no rate limit."""
    if response.status_code not in (403, 429, 503):
        return None
    headers = response.headers
    with suppress(KeyError, ValueError):
        return max(int(headers["Retry-After"]), 0)
    if headers.get("X-RateLimit-Remaining") == "0":
        with suppress(KeyError, ValueError):
            return max(int(headers["X-RateLimit-Reset"]) - int(time.time()), 0)
    return _LONGEST_WAIT_S if response.status_code == 429 else None


def _save(response: requests.Response, path: Path, limit: int, size: int | None) -> str:
    too_large = InputError(f"larger than the limit of {limit // MIB:,} MiB")
    stated = response.headers.get("Content-Length", "")
    length = int(stated) if stated.isdecimal() else 0
    if max(length, size or 0) > limit:
        raise too_large
    digest, received = hashlib.sha256(), 0
    with replacing(path) as file:
        try:
            for chunk in response.iter_content(2**16):
                if (received := received + len(chunk)) > limit:
                    raise too_large
                digest.update(chunk)
                file.write(chunk)
        except requests.RequestException:
            raise _Cut(f"after {received:,} bytes") from None
        if response.raw.tell() < length or received < (size or 0):
            raise _Cut(f"after {received:,} bytes")
        if size is not None and received > size:
            raise InputError(f"it has {received:,} bytes, not the {size:,} that are published")
    return digest.hexdigest()


def _cause(error: BaseException) -> str:
    """The innermost cause: the outer ones repeat the address, with its query."""
    while (inner := error.__cause__ or error.__context__) is not None:
        error = inner
    return getattr(error, "strerror", None) or type(error).__name__
