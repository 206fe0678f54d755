"""A seeded walk through the dashboard, set beside a plain account of what the user has done."""

import random
from contextlib import ExitStack
from typing import NamedTuple

import pytest
from playwright.sync_api import expect

from components.services.cases import Cases
from components.services.import_report import tables_report
from components.services.library import Library
from solver.store import CaseContent, CaseStore, Database, NetworkStore
from tests.dashboard.screen import Screen
from tests.dashboard.serving import running_server
from tests.railways import blockage, half_hourly, railway, scenario, train

pytestmark = pytest.mark.slow

SEEDS, QUIET = [1, 2], 500  # milliseconds without a request, after which the page is idle
NO_CONNECTION = "Failed to load resource: net::ERR_"
NETWORKS = {
    "Half-hourly": (half_hourly(), "B", "C"),
    "Shuttle": (
        railway("XY", train("7", "X 08:10, Y 08:20", next="8"), train("8", "Y 08:40, X 08:50")),
        *"XY",
    ),
}


class Inputs(NamedTuple):
    name: str
    cancel: int = 100
    starts: tuple[str, ...] = ("08:05", "08:15", "08:25", "08:35")


class Step(NamedTuple):
    inputs: Inputs
    solved_for: Inputs | None = None


def saved_links(folder):
    """By name: the key of a scenario with four blockages, on a network of its own."""
    database = Database(folder)
    library = Library(NetworkStore(database))
    cases, keys = Cases(library, CaseStore(database)), {}
    for name, (network, *ends) in NETWORKS.items():
        closed = (blockage(*ends, at, f"{at[:4]}9") for at in Inputs(name).starts)
        key = library.hold(network, tables_report(network, "Built for a test."))
        content = CaseContent(key, scenario(*closed, strategy="foresight"), None)
        keys[name] = cases.save(name, content).key
    return keys


class Walk:
    def __init__(self, rng, browser, folder, servers):
        self._rng, self._log, self._servers = rng, folder / "log", servers
        self._links = saved_links(folder / "data")
        self._address = servers.enter_context(running_server(self._log)).address
        self.screen = Screen(browser.new_page(), self._address)
        self._page, self._steps, self._undone = self.screen.page, [], []
        self.screen.send("set_value", path=["solver", "time_limit"], value=2)
        self.follow_a_link()

    def type_a_weight(self):
        before = self._steps[-1].inputs
        cancel = self._rng.choice([each for each in (100, 40, 250) if each != before.cancel])
        self.screen.field("Cancelled run").fill(str(cancel))
        self.screen.field("Cancelled run").blur()
        self._did(before._replace(cancel=cancel))

    def double_click_a_cross(self):
        before = self._steps[-1].inputs
        if len(before.starts) > 1:
            self._page.get_by_role("button", name="Remove disruption 1").dblclick(delay=80)
            self._did(before._replace(starts=before.starts[1:]))

    def solve(self, meanwhile=lambda: None):
        self.screen.start_solving(2)
        meanwhile()
        self.screen.wait_until_solved()
        self._steps[-1] = self._steps[-1]._replace(solved_for=self._steps[-1].inputs)

    def solve_through_a_cut(self):
        def cut():
            self._page.context.set_offline(True)
            self._page.wait_for_timeout(1000)
            self._page.context.set_offline(False)

        self.solve(cut)

    def undo(self):
        if len(self._steps) > 1:
            self.screen.click("Undo")
            self._undone.append(self._steps.pop())

    def undo_and_redo(self):
        self.undo()
        if self._undone:
            self._page.keyboard.press("Control+Shift+z")
            self._steps.append(self._undone.pop())

    def type_and_reload(self):
        self.type_a_weight()
        self._page.reload()

    def go_away_and_back(self):
        self.screen.go_to(self._rng.choice(["Compare", "Passengers", "Networks"]))
        self._page.go_back()

    def follow_a_link(self):
        name = self._rng.choice(list(NETWORKS))
        self._page.goto(f"{self._address}/?saved={self._links[name]}")
        self._steps, self._undone = [*self._steps, Step(Inputs(name))], []

    def type_without_a_connection(self):
        self._page.context.set_offline(True)
        self._type_unheard()
        self._page.context.set_offline(False)

    def type_during_a_restart(self):
        self._servers.close()
        self._type_unheard()
        assert "Traceback" not in self._log.read_text()
        self._servers.enter_context(running_server(self._log, int(self._address.split(":")[2])))

    def _type_unheard(self):
        self.type_a_weight()
        expect(self._page.locator("body.offline")).to_be_attached()
        if self._steps[-1].solved_for:
            expect(self.screen.out_of_date).to_be_visible()

    def _did(self, inputs):
        self._steps, self._undone = [*self._steps, self._steps[-1]._replace(inputs=inputs)], []

    def check(self):
        inputs, solved_for = self._steps[-1]
        expect(self._page.locator("#scenario-menu > button")).to_contain_text(inputs.name)
        expect(self.screen.field("Cancelled run")).to_have_value(str(inputs.cancel))
        expect(self.screen.cards.locator("time")).to_contain_text(list(inputs.starts))
        expect(self.screen.cards).to_have_count(len(inputs.starts))
        self._until_idle()
        assert self.screen.out_of_date.is_visible() == (solved_for not in (None, inputs))
        assert (self.screen.plan_name() is None) == (solved_for is None)
        expect(self.screen.alerts.filter(has_text=".")).to_have_count(0)

    def _until_idle(self):
        """Fails if the requests never end."""
        self._page.wait_for_function(
            """(quiet) => {
                performance.setResourceTimingBufferSize(1e6);
                const ends = performance.getEntriesByType("resource").map((at) => at.responseEnd);
                const isBusy = document.querySelector("[data-dash-is-loading], .offline, .busy");
                return !isBusy && performance.now() - Math.max(...ends) > quiet;
            }""",
            arg=QUIET,
        )


ACTIONS = [
    *[Walk.solve] * 2,
    Walk.solve_through_a_cut,
    *[Walk.type_a_weight, Walk.undo, Walk.follow_a_link, Walk.double_click_a_cross] * 2,
    Walk.undo_and_redo,
    Walk.type_and_reload,
    Walk.go_away_and_back,
    Walk.type_without_a_connection,
    Walk.type_during_a_restart,
]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_walk_loses_no_edit_shows_nothing_stale_and_ends_idle(seed, browser, tmp_path):
    rng = random.Random(seed)
    actions = rng.sample(ACTIONS, len(ACTIONS))
    with ExitStack() as servers:
        walk = Walk(rng, browser, tmp_path, servers)
        try:
            walk.check()
            for action in actions:
                print(action.__name__)
                action(walk)
                walk.check()
        finally:
            walk.screen.page.context.set_offline(False)
            walk.screen.page.close()
    assert [line for line in walk.screen.complaints if NO_CONNECTION not in line] == []
    assert "Traceback" not in (tmp_path / "log").read_text()
