"""The real server: whom it answers, what it takes in, and how it ends."""

import json
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil
import pytest
from click.testing import CliRunner

import shelfspace
from shelfspace.cli import app

SLEEPER = """
import time, shelfspace

@shelfspace.register
class Sleeper(shelfspace.Solver):
    name = "sleeper"
    def solve(self, problem, run):
        time.sleep(500)
"""
REQUESTS = [
    ("GET", "/"),
    ("POST", "/action"),
    ("PUT", "/file"),
    ("GET", "/download/plan.csv"),
    ("GET", "/report"),
    ("GET", "/progress"),
    ("POST", "/cancel"),
]


@pytest.fixture(scope="module")
def server(serve, examples, tmp_path_factory):
    (plugin := tmp_path_factory.mktemp("plugin") / "sleeper.py").write_text(SLEEPER)
    server = serve(examples / "cereals.csv", "--shelf-width", 200, "--plugin", plugin)
    server.act("look")
    return server


def files_of(server):
    return sorted(path.name for path in server.scratch.glob("shelfspace-*/files/*"))


def test_it_listens_on_loopback_only(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    assert [tuple(it.laddr) for it in sockets if it.status == "LISTEN"] == [("127.0.0.1", server.port)]


@pytest.mark.parametrize(("method", "path"), REQUESTS)
def test_every_request_needs_the_token_and_our_own_host_and_origin(server, method, path):
    own = f"127.0.0.1:{server.port}"
    strangers = [
        *({"token": token} for token in (None, "", server.token[:-1], "ü")),
        *(
            {"headers": {"Host": host}}
            for host in ("shop.example", f"shop.example:{server.port}", "127.0.0.1")
        ),
        *(
            {"headers": {"Origin": site}}
            for site in ("http://shop.example", "null", "http://127.0.0.1", f"https://{own}")
        ),
    ]
    for stranger in strangers:
        response = server.request(method, path, **stranger)
        assert (response.status, b"C01" in response.body) == (403, False), stranger
    assert server.request(method, path, headers={"Origin": f"http://{own}"}).status != 403


def test_without_the_token_there_are_only_the_pages_own_scripts(server):
    assert server.request("GET", "/static/main.js", token=None).status == 200
    for path in ("/static/../example/aisle.csv", "/static/%2e%2e/desk.py", "/docs", "/openapi.json"):
        assert server.request("GET", path, token=None).status in (403, 404)
    assert "default-src 'none'" in server.request("GET", "/").headers["Content-Security-Policy"]


def test_uploads_are_only_tables_of_a_limited_size(server):
    for name in ("mine.py", "matplotlibrc", "study.toml"):
        assert b"is no table" in server.request("PUT", "/file", b"print(1)", name=name).body
    too_large = server.request("PUT", "/file", headers={"Content-Length": "200000001"}, name="large.csv")
    assert (too_large.status, b"over the limit of 200 MB" in too_large.body) == (413, True)
    assert server.request("POST", "/action", iter([b" " * 10**6, b" "])).status == 413
    assert files_of(server) == ["cereals.csv"]


@pytest.mark.parametrize(
    "body", ["{", "[]", '{"do": "run"}', '{"do": "give", "product": "x"}', '{"do": "look", "plugins": []}']
)
def test_a_malformed_action_is_refused(server, body):
    assert server.request("POST", "/action", body).status == 400


def test_solvers_go_by_their_listed_names_alone(server):
    notice = server.act("compare", solvers=["milp:engine=cbc"], seconds=1, seeds=1)["notice"]
    assert notice == {"text": "Choose at least one solver from the list.", "is_fault": True}


def descendants(server):
    """The back room, and its workers."""
    [room] = [
        it for it in psutil.Process(server.process.pid).children() if "back_room" in "".join(_command(it))
    ]
    return [room, *room.children(recursive=True)]


def _command(process):
    with suppress(psutil.Error):
        return process.cmdline()
    return []


def until(is_so):
    deadline = time.monotonic() + 120
    while not is_so():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_long_work_shows_progress_and_can_be_cancelled_and_a_crash_loses_no_edit(server):
    edited = server.act("give", product=0)["products"]
    with ThreadPoolExecutor() as threads:
        work = threads.submit(server.act, "compare", solvers=["sleeper"], seconds=400, seeds=2)
        until(lambda: (json.loads(server.request("GET", "/progress").body) or {}).get("total"))
        until(lambda: len(descendants(server)) > 1)
        busy = descendants(server)
        server.request("POST", "/cancel")
        assert work.result()["notice"]["text"] == "Cancelled. Nothing has changed."
    until(lambda: not any(it.is_running() and it.status() != "zombie" for it in busy))
    [back_room] = descendants(server)
    back_room.kill()
    until(lambda: back_room.status() == "zombie")
    assert server.act("undo")["products"] != edited
    assert server.act("redo")["products"] == edited


def test_it_ends_in_the_middle_of_work_and_leaves_nothing(server):
    with ThreadPoolExecutor() as threads:
        threads.submit(server.act, "compare", solvers=["sleeper"], seconds=400, seeds=1)
        until(lambda: len(descendants(server)) > 1)
        busy = psutil.Process(server.process.pid).children(recursive=True)
        assert server.stop() == 0
    until(lambda: not any(it.is_running() and it.status() != "zombie" for it in busy))
    assert list(server.scratch.iterdir()) == []


def test_without_the_extra_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "fastapi", None)
    with pytest.raises(shelfspace.InputError, match=r"pip install 'shelfspace\[web\]'"):
        CliRunner().invoke(app, ["serve"], catch_exceptions=False)


def test_a_port_in_use_or_a_missing_file_is_an_error(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "choose another" in cli("serve", "--port", taken.getsockname()[1], code=2).stderr
    assert "nowhere.csv: no such file" in cli("serve", "nowhere.csv", code=2).stderr
