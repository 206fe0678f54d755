"""Following a recording, or the server's feed."""

import base64
import time

import pytest
from playwright.sync_api import expect

from components.dashboard.state.commands import set_value, undo
from components.dashboard.what_if.disruption_form import FORM, offer_disruption
from components.dashboard.what_if.live import following
from components.dashboard.what_if.steering.pin_buttons import pin_call
from components.services.feeds import Feeds
from solver.io import network_bytes
from solver.io.realtime.fetching import FeedAddress, Poller
from solver.model.clock import parse_clock
from tests.realtime_feeds import LINE, MORNING, feed_server, message, update

UPLOAD = "data:," + base64.b64encode(MORNING).decode()


def shown(tab):
    """Once the plan for the message that has been read is ready."""
    tab.workspace.pool.finish(tab.get("live", "next")[0])
    return tab.send(following.follow_feed)


@pytest.fixture
def tab(tab_on):
    return shown(tab_on(LINE).send(following.open_recording, contents=UPLOAD, name="morning.zip"))


def test_a_message_is_shown_with_its_plan_and_not_before(tab):
    assert tab.case.clock == parse_clock("08:02") and tab.result.answers(tab.case.scenario)
    tab.send(following.next_message).send(following.follow_feed)
    assert tab.case.clock == parse_clock("08:02")
    request = tab.workspace.job(tab.get("live", "next")[0]).request
    assert request.steady and request.start_from is tab.result.plan
    assert shown(tab).case.clock == parse_clock("08:14") and tab.result.answers(tab.case.scenario)


def test_pins_edits_the_view_and_undo_survive_a_message(tab):
    tab.send(pin_call, pin={"kind": "cancel", "train": "9"}, place=0)
    frame, steps = tab.get("frame"), len(tab.state["undo"])
    tab.send(following.next_message)
    tab.send(set_value, path=["case", "settings", "weights", "cancel"], value=7)
    shown(tab)
    assert (len(tab.case.pins), tab.case.scenario.weights.cancel) == (1, 7)
    assert (tab.get("frame"), len(tab.state["undo"])) == (frame, steps + 1)
    assert tab.send(undo).case.scenario.weights.cancel == 100
    assert tab.case.clock == parse_clock("08:14")


def test_changes_are_listed_and_an_alert_only_fills_in_the_form(tab):
    shown(shown(tab.send(following.next_message)).send(following.next_message))
    assert tab.get("live", "changes") == ["08:26 · 2, A – D: cancelled. Was: runs."]
    [(text, entry)] = tab.get("live", "told", "alerts")
    tab.send(offer_disruption, entry=entry)
    assert (text, tab.get(*FORM / "origin"), tab.case.disruptions) == (
        "No trains from C to D",
        "C",
        {},
    )
    assert tab.send(following.next_message).get("live", "problems") == ["The recording ends here."]


def test_a_recording_goes_to_a_time_and_plays_on_a_clock(tab):
    assert (
        "runs from 08:02 to 08:26"
        in tab.send(set_value, path=following.GO_TO, value="10:00")
        .send(following.go_to_time)
        .problem
    )
    shown(tab.send(set_value, path=following.GO_TO, value="08:23").send(following.go_to_time))
    assert tab.case.clock == parse_clock("08:14")
    tab.send(following.play_feed, is_playing=True)
    tab.send(set_value, path=["live", "seen"], value=time.time() - 4).send(following.follow_feed)
    assert shown(tab).case.clock == parse_clock("08:26")


def test_after_a_restart_the_recording_is_asked_for_again(tab):
    tab.workspace.feeds = Feeds([])
    tab.send(following.play_feed, is_playing=True).send(following.follow_feed)
    assert "open it again" in tab.get("live", "problems")[0] and not tab.get("live", "is_playing")
    assert "--live" in tab.send(following.follow_server).problem


def until(tab, is_so):
    while not is_so(tab.send(following.follow_feed).get("live")):
        time.sleep(0.01)


def test_the_servers_own_feed_is_followed_and_said_to_be_stale_or_down(tab_on, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    tab, answer = tab_on(LINE), [200, {}, message("08:15", update("t1", delay=300))]
    with feed_server(lambda _: answer) as address:
        tab.workspace.feeds.pollers = [Poller(FeedAddress(f"{address}/?key=hush"), pause=0.01)]
        until(tab.send(following.follow_server), lambda live: "next" in live)
        assert shown(tab).get("live", "told", "state") == "At 08:15: 1 trip, 1 late by up to 5 min."
        assert "The feed is stale" in tab.get("live", "problems")[0]
        answer[0] = 503
        until(tab, lambda live: "The feed is down" in live["problems"][0])
    assert tab.result.answers(tab.case.scenario) and "hush" not in str(tab.state)


def test_a_recording_replays_in_the_browser_and_its_alert_becomes_an_incident(screen):
    page, news = screen.page, screen.page.locator("#live-news")
    screen.upload("network-file", "imported.zip", network_bytes(LINE, "zip"))
    expect(page.locator("#network-menu > button")).to_contain_text("imported")
    screen.click("Follow a live feed…")
    screen.upload("live-file", "morning.zip", MORNING)
    expect(news).to_contain_text("At 08:02")
    screen.click("Next message")
    expect(page.locator("#plan-notes")).to_contain_text("1 stranded train")
    screen.wait_for_traces("clock")
    screen.field("Go to a time").fill("08:25")
    screen.field("Go to a time").press("Enter")
    screen.click("Play the recording")
    expect(news).to_contain_text("2, A – D: cancelled")
    expect(news).to_contain_text("The recording ends here")
    expect(screen.cards).to_have_count(0)

    screen.click("Make it an incident…")
    expect(screen.field("Cause")).to_have_value("accident")
    screen.click("Add a phase")
    expect(page.locator("#form-phases .chip")).to_have_text(["Closed", "One track"])
    screen.check_accessibility()
    page.locator("#form-save").click()
    expect(screen.cards.locator(".phase")).to_have_count(2)
    screen.start_solving(2)
    screen.wait_until_solved()

    page.locator("#plan-notes .stranded button").first.click()
    screen.field("Minutes late").fill("50")
    screen.field("Minutes late").press("Enter")
    expect(page.locator("#card-calls")).to_contain_text("09:10")
    expect(screen.out_of_date).to_be_hidden()
