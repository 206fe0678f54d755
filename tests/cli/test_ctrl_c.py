"""Ctrl+C prints no traceback, wherever it lands. Each test runs a process of its own."""

import os
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import pytest

ROOT = Path(__file__).parents[2]
PRESS_DURING_IMPORT = """
import signal, sys, time
import app

def press():
    signal.raise_signal(signal.SIGINT)

def press_and_convert():  # as a compiled library does
    try:
        press()
    except KeyboardInterrupt as error:
        sys.excepthook(type(error), error, error.__traceback__)
        raise ImportError("initialization failed") from error

def press_in_finaliser():
    type("Garbage", (), {"__del__": lambda self: press()})()
    for _ in range(2000):
        time.sleep(0.01)

class Finder:
    def find_spec(self, name, *_):
        if name == module:
            globals()[how]()

_, module, how = sys.argv
sys.meta_path.insert(0, Finder())
sys.argv[1:] = ["samples"]
sys.exit(app.main())
"""


def run(folder, script, *arguments):
    (folder / "script.py").write_text(dedent(script))
    ended = subprocess.run(
        [sys.executable, "script.py", *arguments],
        cwd=folder,
        env={**os.environ, "PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
        timeout=120,
    )
    return ended.returncode, ended.stdout, ended.stderr


@pytest.mark.parametrize(
    ("module", "how"),
    [
        ("components.cli.ctrl_c", "press"),
        ("components.cli.main", "press"),
        ("numpy", "press"),
        ("numpy", "press_and_convert"),
        ("numpy", "press_in_finaliser"),
    ],
)
def test_ctrl_c_during_the_imports(tmp_path, module, how):
    assert run(tmp_path, PRESS_DURING_IMPORT, module, how) == (1, "", "Interrupted.\n")


def test_ctrl_c_while_python_shuts_down(tmp_path):
    script = """
        import atexit, signal, app
        atexit.register(signal.raise_signal, signal.SIGINT)
        app.main()
    """
    _, out, err = run(tmp_path, script, "--version")
    assert (out.split()[0], err) == ("turnback", "")


def test_a_fault_without_ctrl_c_still_has_its_traceback(tmp_path):
    script = """
        import app, components.cli.main
        components.cli.main.run = lambda argv: 1 / 0
        app.main()
    """
    assert "ZeroDivisionError" in run(tmp_path, script)[2]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no signal masks")
def test_a_child_ignores_ctrl_c_from_its_first_moment(tmp_path):
    script = """
        import os, signal

        if __name__ == "__main__":
            from solver.jobs.child_process import start_child

            child = start_child("child", print, "ran")
            child.join()
        else:  # the child, which is still importing
            os.kill(os.getpid(), signal.SIGINT)
    """
    assert run(tmp_path, script) == (0, "ran\n", "")
