"""Finds a browser to drive."""

import contextlib
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from playwright.sync_api import BrowserContext, Error, Playwright, ViewportSize

COMMANDS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
EDGE_COMMANDS = ("microsoft-edge", "msedge")
MAC_APPS = ("Google Chrome", "Chromium", "Microsoft Edge")
WINDOWS_PATHS = ("Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe")
WINDOWS_ROOTS = ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")


class NoBrowserError(RuntimeError):
    pass


def launch(playwright: Playwright) -> BrowserContext:
    """TURNBACK_BROWSER if it is set; else an installed browser; else Playwright's own.

    It has a temporary profile. Only with one does Chromium keep compiled scripts between pages.
    """
    size: ViewportSize = {"width": 1440, "height": 900}
    start = partial(playwright.chromium.launch_persistent_context, "", viewport=size)
    if chosen := os.environ.get("TURNBACK_BROWSER"):
        return start(executable_path=shutil.which(chosen) or chosen)
    for path in (*_installed(), None):
        with contextlib.suppress(Error):
            return start(executable_path=path)
    try:
        install = [sys.executable, "-m", "playwright", "install", "chromium"]
        subprocess.run(install, check=True, capture_output=True, timeout=180)
        return start()
    except (Error, subprocess.SubprocessError) as error:
        raise NoBrowserError(
            "no Chromium, Chrome or Edge starts, and `playwright install chromium` did not help; "
            "install one, or set TURNBACK_BROWSER to its path"
        ) from error


def _installed() -> Iterator[str]:
    yield from filter(None, map(shutil.which, (*COMMANDS, *EDGE_COMMANDS)))
    roots = filter(None, map(os.environ.get, WINDOWS_ROOTS))
    usual = [
        *(Path(f"/Applications/{app}.app/Contents/MacOS/{app}") for app in MAC_APPS),
        *(Path(root, path) for root in roots for path in WINDOWS_PATHS),
    ]
    yield from (str(path) for path in usual if path.is_file())
