import os
import socket
import subprocess
import sys
from pathlib import Path

import pytest

import app
import solver
from solver.io import samples


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("", ("127.0.0.1", None, True)),
        ("--port 9000", ("127.0.0.1", 9000, True)),
        ("serve --host localhost --no-browser", ("localhost", None, False)),
    ],
)
def test_the_dashboard_is_the_default_command(turnback, monkeypatch, command, expected):
    calls = []
    monkeypatch.setattr("components.dashboard.server.serve", lambda *given: calls.append(given))
    assert (turnback(command).code, calls) == (0, [expected])


def test_a_port_in_use_is_bad_input(turnback):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        code, _, err = turnback(f"serve --port {port} --no-browser")
    assert code == 2
    assert str(port) in err


def test_samples_lists_every_scenario(turnback):
    code, out, _ = turnback("samples")
    first_words = {line.split()[0] for line in out.splitlines() if line}
    assert code == 0
    for sample in samples().values():
        assert {f"{sample.name}:", *sample.scenarios} <= first_words


@pytest.mark.parametrize("command", ["--version", "--help", "solve --help", "check -h"])
def test_help_and_version(turnback, command):
    code, out, err = turnback(command)
    assert (code, err) == (0, "")
    assert out.startswith(("turnback ", "usage: turnback"))


@pytest.mark.parametrize("command", ["resolve", "solve line", "serve --port 70000"])
def test_a_mistyped_command_is_bad_input(turnback, command):
    code, out, err = turnback(command)
    assert (code, out) == (2, "")
    assert err.startswith("usage: turnback")


@pytest.mark.parametrize(
    ("command", "unneeded"),
    [("solve", {"dash", "pandas", "pyomo", "openpyxl"}), ("check", {"dash", "numba", "scipy"})],
)
def test_a_command_imports_only_what_it_needs(command, unneeded):
    program = f"import sys, app; app.main([{command!r}, '-h']); print(*sys.modules)"
    home = Path(app.__file__).parent
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=home, text=True).split()
    assert f"components.cli.commands.{command}" in printed and unneeded.isdisjoint(printed)


def test_every_public_name_can_be_loaded():
    assert all(getattr(solver, name) for name in solver.__all__)
    assert set(solver.__all__) <= set(dir(solver))


def test_a_console_without_unicode(folder):
    (folder / "line").rename(folder / "Łeba")
    done = subprocess.run(
        [sys.executable, app.__file__, "check", "Łeba"],
        env={**os.environ, "PYTHONIOENCODING": "cp1252"},
        capture_output=True,
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert done.stdout.startswith(rb"\u0141eba: 3 stations")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows reports a closed pipe differently")
def test_a_reader_that_has_left_is_no_error(folder):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as pipe:
        command = [sys.executable, app.__file__, "check", "line"]
        done = subprocess.run(command, stdout=pipe, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (0, b"")
