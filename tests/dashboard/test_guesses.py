"""Confirming and correcting the guesses that a plan leans on."""

import json
import re

import pytest
from playwright.sync_api import expect

from components.dashboard.networks.network_list import show_network
from components.dashboard.state.commands import redo, undo
from components.dashboard.state.tab import Tab
from components.dashboard.what_if.guesses import confirm_guess, correct_guess
from components.dashboard.what_if.solve_controls import solve
from solver import correct_network
from solver.io import network_bytes
from tests.analysis.shuttle import BLOCKED, NETWORK
from tests.analysis.test_guesses import all_guessed
from tests.dashboard.networks_screen import NetworksScreen
from tests.dashboard.tabs import UserTab
from tests.dashboard.test_network_commands import imported, set_tracks, work_of
from tests.dashboard.test_saving import answer
from tests.dashboard.tiny_feed import feed_zip

GUESSED = all_guessed(NETWORK)


@pytest.fixture
def tab(tab_on):
    return tab_on(GUESSED, BLOCKED).send(solve).solved()


def is_current(tab):
    return Tab(tab.workspace, tab.state, "look").current_result() is not None


def correct(tab, *guess):
    return tab.send(correct_guess, value=json.dumps(guess))


def test_confirming_keeps_the_plan_and_can_be_undone(tab):
    tab.send(confirm_guess, place="B", field="tracks", value=2)
    assert (tab.case.network.stations["B"].source("tracks"), is_current(tab)) == ("corrected", True)
    assert work_of(tab).draft(tab.workspace).edits == {"stations": {'["B"]': {"tracks": "2"}}}
    tab.send(undo)
    assert (tab.case.network is GUESSED, is_current(tab), work_of(tab).edits) == (True, True, {})


def test_a_correction_outdates_the_plan_and_is_saved_on_the_networks_page(tab):
    correct(correct(tab, "B", "tracks", 1), ["C", "B"], "tracks", 4)
    assert (tab.result is not None, is_current(tab)) == (True, False)
    answer(tab.send(undo).send(redo), "save", "Mine")
    [saved] = tab.workspace.library.store.latest()
    network = tab.workspace.library.store.network(saved.key)
    assert (network.stations["B"].platforms, network.section("B", "C").tracks) == (1, 4)
    assert saved.key == tab.case.key


def test_edits_that_were_never_opened_stay_out_of_the_plan_and_outlast_undo(tab):
    set_tracks(tab, "C", "5").send(confirm_guess, place="B", field="turn", value=True)
    assert tab.case.network.stations["C"].tracks == 2
    assert work_of(tab.send(undo)).draft(tab.workspace).edits == {
        "stations": {'["C"]': {"tracks": "5"}}
    }


def test_changing_a_guess_back_does_not_confirm_it(tab):
    assert not work_of(set_tracks(set_tracks(tab, "B", "3"), "B", "2")).edits


def test_a_newer_feed_takes_the_saved_corrections_of_the_network_on_display(tab_on, workspace):
    first = tab_on("toy")
    imported(first, "wood.zip", feed_zip())
    key = work_of(answer(set_tracks(first, "s1", "4"), "save")).shown
    later = UserTab(workspace, "toy")
    assert imported(later, "new.zip", feed_zip()).stations["s1"].tracks == 1
    station = imported(later.send(show_network, key=key), "new.zip", feed_zip()).stations["s1"]
    assert (station.tracks, station.source("tracks")) == (4, "corrected")


def test_what_is_corrected_in_an_uploaded_workbook_goes_before_earlier_corrections(tab_on):
    tab = set_tracks(set_tracks(tab_on(GUESSED), "B", "3"), "C", "3")
    workbook = network_bytes(correct_network(GUESSED, {"B": {"tracks": 4}}), "xlsx")
    stations = imported(tab, "edited.xlsx", workbook).stations
    assert (stations["B"].tracks, stations["C"].tracks) == (4, 3)


def test_a_guess_is_corrected_beside_the_plan_and_shows_in_the_grid(screen):
    page, row = screen.page, screen.page.locator("#guesses tr", has_text="B has two tracks")
    expect(page.get_by_role("tab", name="Guesses")).to_be_hidden()
    networks = NetworksScreen(screen)
    networks.upload({"shuttle.zip": network_bytes(GUESSED, "zip")})
    expect(networks.name).to_have_text("shuttle")
    screen.click("Open in what-if")
    screen.upload("scenario-file", "blocked.json", BLOCKED.to_dict())
    screen.start_solving(2)
    screen.wait_until_solved()
    page.get_by_role("tab", name="Guesses").click()
    screen.click("Confirm: C has two tracks")
    expect(page.locator("#guesses")).to_contain_text("Confirmed")
    expect(screen.out_of_date).to_be_hidden()
    row.locator("select").select_option(label="3 tracks")
    expect(row).to_contain_text("Corrected: 3 tracks")
    expect(screen.out_of_date).to_be_visible()
    screen.check_accessibility()
    screen.click("Undo")
    expect(row.locator("select")).to_have_value("")
    expect(screen.out_of_date).to_be_hidden()
    screen.go_to("Networks")
    page.get_by_role("tab", name="Stations", exact=True).click()
    expect(networks.cell("stations", 1, "tracks")).to_have_class(re.compile("guessed"))
    expect(networks.cell("stations", 2, "tracks")).to_have_class(re.compile("corrected"))
