"""Saving, opening and downloading, without a browser."""

import base64
import io

import openpyxl
import pytest

from components.dashboard.networks.dialog import NAME, agree_about_network, ask_about_network
from components.dashboard.networks.grids import correct_cell
from components.dashboard.networks.overview import open_in_what_if
from components.dashboard.shell import saving
from components.dashboard.shell.downloads import OUT_OF_DATE, download_plan
from components.dashboard.shell.header import scenario_items
from components.dashboard.shell.opening import open_example, open_saved, open_scenario_file
from components.dashboard.state.commands import set_value, undo
from components.dashboard.what_if.solve_controls import solve
from solver.store import CaseContent
from tests.analysis.shuttle import ALL_TURN, BLOCKED, NETWORK

CANCEL = ["case", "settings", "weights", "cancel"]


@pytest.fixture
def tab(tab_on, workspace):
    tab = tab_on(NETWORK, BLOCKED).send(solve)
    workspace.pool.update(tab.get("jobs", "solve", "id"), state="done", plan=ALL_TURN)
    return tab


def save(tab, name):
    """Gives the dialog's next step."""
    tab.send(saving.open_saving).send(set_value, path=saving.NAME, value=name)
    return tab.send(saving.save_scenario).get(*saving.STEP.path)


def answer(tab, action, name=None):
    tab.send(ask_about_network, action=action)
    if name:
        tab.send(set_value, path=NAME.path, value=name)
    return tab.send(agree_about_network)


def downloaded(tab, kind):
    file = tab.send(download_plan, kind=kind).effects["download"]
    return file["filename"], base64.b64decode(file["content"])


def test_whatever_is_opened_undo_brings_back_the_work_and_its_plan(tab):
    key = save(tab, "First")["key"]
    tab.send(saving.close_saving).send(set_value, path=CANCEL, value=7)
    file = "data:," + base64.b64encode(b'{"disruptions": []}').decode()
    for command, arguments in [
        (open_example, {"network": "oss"}),
        (open_example, {"network": tab.case.key, "example": ""}),
        (open_saved, {"key": key}),
        (open_scenario_file, {"contents": file, "name": "empty.json"}),
    ]:
        before = tab.document
        assert tab.send(command, **arguments).document["case"] != before["case"]
        assert tab.send(undo).document == before
        assert tab.result.plan is ALL_TURN


def test_a_saved_plan_is_replaced_only_when_the_user_agrees(tab, workspace):
    key = save(tab, "Mine")["key"]
    tab.send(set_value, path=CANCEL, value=7)
    assert save(tab, " mine ") == {"kind": "replace", "key": key, "revision": 1}
    assert workspace.cases.open(key).plan is not None
    tab.send(saving.save_scenario, over=[key, 1])
    assert (workspace.cases.open(key).plan, len(workspace.cases.listed())) == (None, 1)
    assert save(tab, "Mine")["kind"] == "saved"  # it is this tab's own, and no plan is lost


def test_what_another_tab_has_saved_meanwhile_is_asked_about_again(tab, tab_on, workspace):
    key = save(tab, "Ours")["key"]
    other = tab_on("toy").send(open_saved, key=key)
    save(other, "Ours")
    other.send(saving.save_scenario, over=[key, 1])
    tab.send(saving.save_scenario, over=[key, 1])
    assert tab.get(*saving.STEP.path) == {"kind": "replace", "key": key, "revision": 2}


def test_a_scenario_is_renamed_and_deleted_where_it_is_saved(tab, workspace):
    assert "a name" in save(tab, " ")["problem"]
    save(tab, "Taken")
    key = save(tab, "Old")["key"]
    tab.send(saving.ask_about_saved, kind="rename", key=key)
    for name, title in (("taken", "Old"), ("New", "New")):
        tab.send(set_value, path=saving.NEW_NAME, value=name).send(saving.rename_saved, key=key)
        assert tab.get("title", "name") == workspace.cases.find(key).name == title
    assert (
        "has been deleted"
        in tab.send(saving.delete_saved, key=key).send(open_saved, key=key).problem
    )


def test_a_view_that_the_released_version_saved_opens_on_an_imported_network(
    tab, tab_on, workspace
):
    frame = {"corridor": ["C", "B"], "window": [30000, 33000], "selected": [], "revision": "old"}
    view = {"chart": "platforms", "timetable": None, "tab": "changes", "station": "B"}
    content = CaseContent(tab.case.key, BLOCKED, None, view | {"page": "#compare", "frame": frame})
    other = tab_on("limburg").send(open_saved, key=workspace.cases.save("Old", content).key)
    assert other.get("frame") | {"revision": "old"} == frame
    assert other.get("view") == {"chart": "platforms", "tab": "changes", "station": "B"}
    assert other.effects == {"page": "#compare", "problem": ""}


def test_a_scenario_stays_listed_once_when_its_network_is_corrected(tab, workspace):
    def listed():
        return str(scenario_items(workspace, tab.case.key))

    key = save(tab, "Morning")["key"]
    assert "version" not in listed()
    tab.send(
        correct_cell, key=tab.case.key, table="stations", row='["B"]', column="tracks", text="3"
    )
    tab.send(open_in_what_if)
    assert "made on an earlier version" in listed()
    answer(tab, "save").send(open_in_what_if)
    assert "made on an earlier version" in listed()
    assert save(tab, "Morning")["kind"] == "replace"
    tab.send(saving.save_scenario, over=[key, 1])
    assert (listed().count("Morning"), "version" in listed()) == (1, False)


def test_exports_have_the_names_on_screen_and_say_when_they_are_out_of_date(tab):
    def summary():
        rows = openpyxl.load_workbook(io.BytesIO(downloaded(tab, "xlsx")[1]))["summary"].values
        return dict(rows)

    save(tab, "Monday")
    answer(tab, "rename", "Woodland")
    assert (summary()["Network"], summary()["Scenario"]) == ("Woodland", "Monday")
    assert OUT_OF_DATE.encode() not in downloaded(tab, "html")[1]
    tab.send(set_value, path=CANCEL, value=7)
    name, report = downloaded(tab, "html")
    assert name == "Monday.out-of-date.plan.html"
    assert b"<h1>Monday (out of date)</h1>" in report and b"Woodland" in report
    assert summary()["Note"] == OUT_OF_DATE
