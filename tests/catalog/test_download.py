import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from ctt.catalog import download
from ctt.catalog.families import Entry, entries, sha256
from ctt.catalog.locate import path_of
from ctt_validator import InputError
from tests.support import CAMPUS, PUBLIC, needs_public_instances

CONTENT = CAMPUS.read_bytes()
ENTRY = Entry("somewhere", "campus", "bench/campus.ectt", sha256(CONTENT))


class Mirror(BaseHTTPRequestHandler):
    def do_GET(self):
        kind, path = self.path[1:].split("/", 1)
        self.server.requests.append(kind)
        if kind == "missing" or path != ENTRY.upstream_path:
            self.send_error(404)
            return
        self.send_response(200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        self.wfile.write({"good": CONTENT, "corrupt": CONTENT.upper(), "cut": CONTENT[:99]}[kind])

    def log_message(self, *_):
        pass


@pytest.fixture
def mirrors(tmp_path, monkeypatch):
    """Name the mirrors by how they behave; returns the list of requests served."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), Mirror)
    server.requests = []
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setenv("CTT_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(download, "_TIMEOUT", 1.0)
    with socket.socket() as down, socket.create_server(("127.0.0.1", 0)) as silent:
        down.bind(("127.0.0.1", 0))
        ports = {"down": down.getsockname()[1], "silent": silent.getsockname()[1]}

        def use(*kinds):
            urls = [
                f"http://127.0.0.1:{ports.get(kind, server.server_port)}/{kind}/" for kind in kinds
            ]
            monkeypatch.setenv("CTT_MIRRORS", " ".join(urls))
            return server.requests

        yield use
    server.shutdown()
    server.server_close()


def test_downloads_once_and_again_if_the_cache_is_damaged(mirrors):
    requests = mirrors("good", "corrupt")
    assert path_of(ENTRY).read_bytes() == path_of(ENTRY).read_bytes() == CONTENT
    assert requests == ["good"]
    path_of(ENTRY).write_text("damaged")
    assert path_of(ENTRY).read_bytes() == CONTENT


@pytest.mark.parametrize("first", ["corrupt", "cut", "missing", "down", "silent"])
def test_the_second_mirror_steps_in(first, mirrors):
    mirrors(first, "good")
    assert path_of(ENTRY).read_bytes() == CONTENT


@pytest.mark.parametrize("kind", ["corrupt", "cut", "down"])
def test_with_no_good_mirror_nothing_is_kept_and_the_error_says_what_to_do(kind, mirrors):
    mirrors(kind, kind)
    with pytest.raises(InputError, match=r"(?s)cannot download campus.*ctt fetch --from DIR"):
        path_of(ENTRY)
    assert not download.cached_path(ENTRY).exists()


def test_import_goes_by_content(mirrors, tmp_path):
    requests = mirrors("good")
    (tmp_path / "campus.ectt").write_text("something else")
    assert download.import_from(tmp_path, [ENTRY]) == []
    (tmp_path / "renamed.ectt").write_bytes(CONTENT)
    assert download.import_from(tmp_path, [ENTRY]) == [ENTRY]
    assert (path_of(ENTRY).read_bytes(), requests) == (CONTENT, [])


@needs_public_instances
def test_fetch_imports_every_public_instance(mirrors, ctt_command, monkeypatch):
    monkeypatch.delenv("CTT_INSTANCES")
    assert ctt_command("fetch", "--from", PUBLIC).status == 0
    assert sum(download.cached_path(entry).exists() for entry in entries()) == 61
