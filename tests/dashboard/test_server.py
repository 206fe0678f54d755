import socket
import sqlite3
import sys
from contextlib import closing
from http.client import HTTPConnection

import pytest

from app import main
from components.dashboard.server import serve
from solver.model.errors import InputError
from tests.dashboard.serving import running_server


@pytest.mark.parametrize(
    ("host", "status"),
    [("localhost:8050", 200), ("[::1]", 200), ("rebound.example", 403), ("127.0.0.1.example", 403)],
)
@pytest.mark.slow
def test_only_loopback_names_are_answered(server, host, status):
    connection = HTTPConnection(server.address.removeprefix("http://"), timeout=60)
    connection.request("GET", "/_dash-layout", headers={"Host": host})
    assert connection.getresponse().status == status
    connection.close()


def test_a_port_in_use_is_explained(monkeypatch, tmp_path):
    monkeypatch.setenv("TURNBACK_DATA_DIR", str(tmp_path))
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(InputError, match=f"cannot listen on 127.0.0.1, port {port}"):
            serve("127.0.0.1", port, open_browser=False)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM to catch")
@pytest.mark.slow
def test_sigterm_ends_the_server_and_its_workers(tmp_path):
    with running_server(tmp_path / "log") as server:
        server.process.terminate()
        server.process.communicate(timeout=60)  # returns once no worker holds the output open
    assert server.process.returncode == 0
    assert "Traceback" not in server.log.read_text()


@pytest.mark.parametrize(
    ("route", "headers", "status"),
    [
        ("/uploads", {"Content-Type": "multipart/form-data"}, 403),
        ("/commands", {"Content-Type": "text/plain"}, 415),
        ("/commands", {"Content-Type": "application/json", "Origin": "http://other.example"}, 403),
        ("/commands", {"Content-Type": "application/json", "Host": "other.example"}, 403),
    ],
)
def test_another_site_cannot_upload_or_send_commands(server, route, headers, status):
    with closing(HTTPConnection(server.address.removeprefix("http://"), timeout=60)) as connection:
        connection.request("POST", route, b"", headers)
        assert connection.getresponse().status == status


def test_a_newer_store_in_the_chosen_folder_is_refused(monkeypatch, tmp_path, capsys):
    monkeypatch.setenv("TURNBACK_DATA_DIR", str(tmp_path / "overridden"))
    with closing(sqlite3.connect(tmp_path / "turnback.sqlite3")) as connection:
        connection.execute("PRAGMA user_version = 999")
    assert main(["serve", "--no-browser", "--port", "0", "--data-dir", str(tmp_path)]) == 2
    assert "was written by a newer Turnback" in capsys.readouterr().err
