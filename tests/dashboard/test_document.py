"""The tab's document and its commands, without a browser."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from components.dashboard.app import create_app
from components.dashboard.shell.opening import open_example
from components.dashboard.state import document as documents
from components.dashboard.state.commands import WENT_WRONG, redo, set_value, undo
from components.dashboard.state.document import changed, redone, undone, with_value
from components.dashboard.what_if.solve_controls import solve
from tests.railways import blockage, half_hourly, scenario

CANCEL = ["case", "settings", "weights", "cancel"]
BLANK = {"case": {"network": "a", "disruptions": [], "pins": [], "settings": {}}, "frame": 0}
EDITS = st.tuples(
    st.sampled_from(
        [
            ("case", "network"),
            ("case", "pins"),
            ("case", "settings", "alpha"),
            ("case", "settings", "weights", "cancel"),
            ("title", "opened"),
        ]
    ),
    st.sampled_from([1, 2, 3]),
    st.sampled_from([None, "one visit", "another"]),
)


@pytest.fixture
def tab(tab_on):
    return tab_on(half_hourly(), scenario(blockage("B", "C", "08:05", "09:05")))


@settings(derandomize=True, deadline=None)
@given(st.lists(EDITS, max_size=12))
def test_undoing_everything_gives_the_first_document_and_redoing_it_the_last(edits):
    state = {"document": BLANK, "undo": [], "redo": []}
    for path, value, visit in edits:
        state = changed(state, with_value(state["document"], path, value), visit)
    last = state["document"]
    for _ in edits:
        state = undone(state)
    assert state["document"] == BLANK
    for _ in edits:
        state = redone(state)
    assert state["document"] == last


def test_all_that_is_typed_in_one_visit_to_a_field_is_one_step(tab):
    for visit, value in (("first", 2), ("first", 25), ("second", 250)):
        tab.send(set_value, visit=visit, path=CANCEL, value=value)
    assert [tab.send(undo).get(*CANCEL) for _ in range(2)] == [25, None]


def test_a_change_of_the_view_is_no_step_and_leaves_redo(tab):
    tab.send(set_value, path=CANCEL, value=7).send(undo)
    tab.send(set_value, path=["view", "chart"], value="map").send(redo)
    assert (tab.get(*CANCEL), tab.get("view", "chart"), len(tab.state["undo"])) == (7, "map", 1)


def test_the_history_keeps_the_latest_steps_that_fit(monkeypatch, tab):
    monkeypatch.setattr(documents, "MOST_HISTORY_LETTERS", 2500)
    for letter in "abcd":
        tab.send(set_value, path=["case", "settings", "description"], value=letter * 1000)
    assert [tab.send(undo).case.settings["description"][0] for _ in range(3)] == ["c", "b", "b"]


def test_opening_another_scenario_is_undone_with_the_plan_and_the_view(tab):
    tab.send(set_value, path=CANCEL, value=7).send(solve).solved()
    tab.send(set_value, path=["view", "chart"], value="map")
    before, plan = tab.document, tab.result.plan
    tab.send(open_example, network="four-passengers")
    assert (tab.case.key, tab.result, tab.get("view")) == ("four-passengers", None, None)
    assert tab.send(undo).document == before
    assert tab.result.plan is plan


def test_a_plan_is_current_exactly_while_the_case_means_the_same(tab):
    made_for = tab.send(solve).solved().get("jobs", "solve", "made_for")
    for value, is_current in ((7, False), ("seven", False), (100, True), (None, True)):
        tab.send(set_value, path=CANCEL, value=value)
        assert (tab.case.fingerprint == made_for) == is_current


def test_the_last_plan_stays_until_the_next_solve_has_its_own(tab):
    plan = tab.send(solve).solved().result.plan
    assert tab.send(solve).send(solve).result.plan is plan
    assert tab.solved().result.plan is not plan


def test_a_command_that_fails_changes_nothing_and_the_next_edit_clears_its_message(tab):
    before = tab.send(set_value, path=["solver", "time_limit"], value="soon").document
    assert "The time limit is soon" in tab.send(solve).problem
    assert tab.document == before
    assert tab.send(open_example, no_such_argument=1).problem == WENT_WRONG
    assert tab.send(set_value, path=CANCEL, value=7).effects == {"problem": ""}


def test_a_command_that_arrives_twice_is_carried_out_once(workspace, tab):
    client, jobs = create_app(workspace).server.test_client(), len(workspace.pool.jobs)
    asked = {"state": tab.state, "commands": [{"id": "once", "name": "solve"}]}
    first, second = (client.post("/commands", json=asked).json for _ in range(2))
    assert first == second
    assert len(workspace.pool.jobs) == jobs + 1
