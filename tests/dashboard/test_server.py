import socket
import sys
from http.client import HTTPConnection

import pytest

from components.server import serve
from solver.model.errors import InputError
from tests.dashboard.serving import running_server


@pytest.mark.parametrize(
    ("host", "status"),
    [("localhost:8050", 200), ("[::1]", 200), ("rebound.example", 403), ("127.0.0.1.example", 403)],
)
def test_only_loopback_names_are_answered(server, host, status):
    connection = HTTPConnection(server.address.removeprefix("http://"), timeout=60)
    connection.request("GET", "/_dash-layout", headers={"Host": host})
    assert connection.getresponse().status == status
    connection.close()


def test_a_port_in_use_is_explained():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(InputError, match=f"cannot listen on 127.0.0.1, port {port}"):
            serve("127.0.0.1", port, open_browser=False)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM to catch")
def test_sigterm_ends_the_server_and_its_workers(tmp_path):
    with running_server(tmp_path / "log") as server:
        server.process.terminate()
        server.process.communicate(timeout=60)  # returns once no worker holds the output open
    assert server.process.returncode == 0
    assert "Traceback" not in server.log.read_text()
