"""Downloading a release, from a server of the test's own on loopback. No test reaches another."""

import hashlib
import json
import platform
import shutil
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from bench.common.archives import unpack
from bench.common.errors import InputError
from bench.solvers.external.releases import API_VARIABLE, RELEASES, downloaded
from tests.command import bench, refusal

LIST = "/repos/coin-or/MibS/releases?per_page=100"
NAME = "MibS-releases.1.2.2-x86_64-ubuntu22-gcc1140-static.tar.gz"
OTHERS = [
    "MibS-releases.1.2.2-x86_64-macos13-clang-static.tar.gz",
    "MibS-releases.1.2.2-x86_64-ubuntu20-gcc940-static.tar.gz",
    "MibS-releases.1.2.2-x86_64-ubuntu22-gcc1140.tar.gz",
    "MibS-releases.1.2.2-aarch64-ubuntu24-gcc1320-static.tar.gz",
    "MibS-releases.1.2.2-w64-msvc17-md.zip",
]


class Handler(BaseHTTPRequestHandler):
    """Gives a path's replies in turn, and then the last one for ever."""

    def do_GET(self):
        self.server.seen.append((self.path, self.headers["Authorization"]))
        replies = self.server.replies.get(self.path, [reply(status=404)])
        status, headers, body = replies.pop(0) if len(replies) > 1 else replies[0]
        self.send_response(status)
        for key, value in headers.items():
            self.send_header(key.replace("_", "-"), str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


def reply(body=b"", status=200, **headers):
    return status, headers, body if isinstance(body, bytes) else json.dumps(body).encode()


def listing(server, names, **changes):
    digest = f"sha256:{hashlib.sha256(server.archive).hexdigest()}"
    asset = {"size": len(server.archive), "digest": digest, **changes}
    assets = [{"name": n, "browser_download_url": f"{server.url}/{n}", **asset} for n in names]
    return reply([{"tag_name": "releases/1.2.2", "assets": assets}])


@pytest.fixture(autouse=True)
def server(tmp_path, monkeypatch):
    (program := tmp_path / "dist/bin/mibs").parent.mkdir(parents=True)
    program.write_text("#!/bin/sh\necho Welcome to MibS; echo Version: 0.0\n")
    shutil.make_archive(tmp_path / "dist", "gztar", tmp_path / "dist")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url, server.seen = f"http://127.0.0.1:{server.server_port}", []
        server.archive = (tmp_path / "dist.tar.gz").read_bytes()
        newer = [{"tag_name": tag, "assets": []} for tag in ("releases/11.2.2", "v1.2.20")]
        server.replies = {
            LIST: [reply(newer, Link=f'<{server.url}/page2>; rel="next"')],
            "/page2": [listing(server, [*OTHERS[:3], NAME, *OTHERS[3:]])],
            f"/{NAME}": [reply(status=302, Location="/stored?key=secret")],
            "/stored?key=secret": [reply(server.archive)],
        }
        monkeypatch.setenv(API_VARIABLE, server.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("GITHUB_TOKEN", "made-up")
        monkeypatch.setattr(platform, "machine", lambda: "x86_64")
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def fetch(source=RELEASES["mibs"]):
    with downloaded(source) as path:
        return path.read_bytes()


def test_the_release_is_found_on_the_second_page_and_named(server, caplog):
    assert fetch() == server.archive
    assert [token for _, token in server.seen] == ["Bearer made-up"] * 2 + [None] * 2
    assert f"Downloading {server.url}/{NAME} (0.0 MiB)" in caplog.text
    assert hashlib.sha256(server.archive).hexdigest() in caplog.text


def test_a_short_rate_limit_is_waited_out_and_a_long_one_is_reported(server):
    server.replies[LIST].insert(0, reply(status=429, Retry_After=0))
    assert fetch() == server.archive
    reset = int(time.time()) + 1790
    server.replies[LIST] = [reply(status=403, X_RateLimit_Remaining=0, X_RateLimit_Reset=reset)]
    with pytest.raises(InputError, match=r"rate limit.*30 min, set GITHUB_TOKEN"):
        fetch()
    server.replies[LIST] = [reply(status=429, Retry_After=0)]
    with pytest.raises(InputError, match="rate limit"):
        fetch()


@pytest.mark.parametrize("states_length", [True, False])
def test_a_cut_download_is_tried_again_and_never_used(server, states_length):
    headers = {"Content_Length": len(server.archive)} if states_length else {}
    cut = reply(server.archive[:50], **headers)
    server.replies[f"/{NAME}"] = [cut, cut, reply(server.archive), cut]
    assert fetch() == server.archive
    with pytest.raises(InputError, match=f"{NAME}: the download was cut short 3 times"):
        fetch(f"{server.url}/{NAME}" if states_length else RELEASES["mibs"])


@pytest.mark.parametrize(
    ("page", "cause"),
    [
        (lambda s: listing(s, [OTHERS[0], OTHERS[3]]), "no archive for Linux on x86_64.*macos13"),
        (lambda s: listing(s, [NAME], digest="sha256:00"), "not the published one"),
        (lambda s: listing(s, [NAME], size=5), "not the 5 that are published"),
        (lambda s: listing(s, [NAME], size=2**40), "larger than the limit"),
        (lambda s: reply([]), "1.2.2 is not among the releases"),
        (lambda s: reply([], Link='</page2>; rel="next"'), "1.2.2 is not among the releases"),
        (lambda s: reply(b"<html>Sign in</html>"), "page2: the answer is not a list of releases"),
        (lambda s: reply(status=500), "page2: the server answers 500"),
    ],
)
def test_what_cannot_be_used_is_refused_with_its_cause(server, page, cause):
    server.replies["/page2"] = [page(server)]
    with pytest.raises(InputError, match=cause):
        fetch()


def test_an_address_is_named_in_errors_without_its_query(server, tmp_path):
    assert fetch(f"{server.url}/stored?key=secret") == server.archive
    server.replies["/page?key=secret"] = [reply(b"<html>")]
    with (
        pytest.raises(InputError, match=f"^{server.url}/page: not a folder, or a whole tar"),
        downloaded(f"{server.url}/page?key=secret") as path,
    ):
        unpack(path, tmp_path / "unpacked")


def test_nothing_is_downloaded_in_vain(server, tmp_path):
    without = {"DOCKER_HOST": f"unix://{tmp_path}/none.sock"}
    result = bench("images", "build", "mibs", cwd=tmp_path, env=without)
    assert "no Docker engine" in refusal(result, 3)
    assert "needs --from" in refusal(bench("images", "build", "hcpp", cwd=tmp_path, env=without))
    assert not server.seen


def test_one_command_packs_the_release(server, tmp_path, engine, base_image):
    server.replies["/page2"] = [listing(server, [NAME, OTHERS[3]])]
    server.replies[f"/{OTHERS[3]}"] = [reply(server.archive)]
    tag = f"bench-test/stand-in-{server.server_port}"
    # A new process, because only that is sure to have this test's environment.
    result = bench(
        *f"images build mibs --base {base_image} --tag {tag}".split(), cwd=tmp_path, cold=True
    )
    assert result.stdout.startswith(f"{tag} 0.0 sha256:"), result.stderr
    engine.images.remove(tag)
    assert f"Downloading {server.url}/MibS-releases.1.2.2" in result.stderr
