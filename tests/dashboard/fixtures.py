"""One browser and one server for all tests of a process: starting either takes seconds."""

import os

import pytest
from playwright.sync_api import sync_playwright

from tests.dashboard.chromium import NoBrowserError, launch
from tests.dashboard.screen import Screen
from tests.dashboard.serving import running_server


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        try:
            browser = launch(playwright)
        except NoBrowserError as error:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(str(error))
        yield browser
        browser.close()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with running_server(tmp_path_factory.mktemp("server") / "log") as server:
        yield server


@pytest.fixture
def new_tab(browser, server):
    """Opens tabs. Afterwards none may have logged an error or called on another host."""
    screens, logged = [], len(server.log.read_text())

    def open_tab(link=""):
        screens.append(Screen(browser.new_page(), server.address, link))
        return screens[-1]

    yield open_tab
    complaints = [complaint for screen in screens for complaint in screen.complaints]
    for screen in screens:
        screen.page.close()
    assert complaints == []
    assert "Traceback" not in server.log.read_text()[logged:]


@pytest.fixture
def screen(new_tab):
    return new_tab()


@pytest.fixture
def workspace(tmp_path):
    from components.services.workspace import Workspace
    from solver.store import Database
    from tests.dashboard.tabs import IdlePool

    return Workspace(IdlePool(), Database(tmp_path))


@pytest.fixture
def tab_on(workspace):
    """Opens a tab without a browser, on a network that a test has built or on a sample."""
    from components.services.import_report import tables_report
    from tests.dashboard.tabs import UserTab

    def open_tab(network, scenario=None):
        if not isinstance(network, str):
            network = workspace.library.hold(network, tables_report(network, "Built for a test."))
        return UserTab(workspace, network, scenario)

    return open_tab
