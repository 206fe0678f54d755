import base64

import pytest
from playwright.sync_api import expect

from components.dashboard.duration import facts, policies
from components.dashboard.duration.estimate import plan_for_estimate
from components.dashboard.shell.opening import open_example
from components.dashboard.state.commands import set_value, undo
from components.dashboard.what_if.incident_length import still_not_over
from solver import fit_durations, read_duration_model
from solver.io import network_bytes
from tests.railways import blockage, delay, scenario
from tests.workflows.duration.test_length_model import generated
from tests.workflows.duration.test_policies import shuttle

BLOCKAGE = blockage("B", "C", "08:00", "09:10")


@pytest.fixture
def tab(tab_on):
    return tab_on(shuttle(), scenario(BLOCKAGE))


def known(tab):
    return facts.read(tab.case, tab.get(*facts.KNOWN.path))


def is_current(tab):
    asked, after = tab.get("jobs", "quantiles"), tab.get(*policies.AFTER.path)
    job, given = tab.workspace.job(asked["id"]), tab.get(*facts.KNOWN.path)
    return policies.fingerprint(asked, job, given, after) == tab.case.fingerprint


def test_an_estimate_is_planned_for_and_runs_out(tab):
    [key] = tab.case.disruptions
    assert "Solve first" in tab.send(still_not_over, key=key).problem
    first = tab.send(plan_for_estimate).solved().result.scenario.disruptions[0].end
    assert first == known(tab).outlook.end("75%", BLOCKAGE.start)
    tab.send(still_not_over, key=key).solved()
    assert tab.case.clock == first < tab.result.scenario.disruptions[0].end
    assert tab.result.answers(tab.case.scenario)


def test_a_recommendation_is_out_of_date_with_another_clock_network_or_fact(tab):
    tab.send(plan_for_estimate).solved().send(policies.try_quantiles, against_truth=False)
    assert is_current(tab)
    [key] = tab.case.disruptions
    assert not is_current(tab.send(still_not_over, key=key)) and is_current(tab.send(undo))
    assert not is_current(tab.send(open_example, network="oss")) and is_current(tab.send(undo))
    assert is_current(tab.send(set_value, path=policies.AFTER.path, value="20"))
    assert not is_current(tab.send(set_value, path=facts.KNOWN / "weekend", value=True))


def test_a_cause_counts_only_under_a_model_that_has_it(tab):
    model = fit_durations(generated(600), "Own").model_dump_json().encode()
    contents = "data:," + base64.b64encode(model).decode()
    tab.send(facts.open_duration_model, contents=contents, name="own.json")
    tab.send(set_value, path=facts.KNOWN / "cause", value="points")
    assert known(tab).outlook.facts.cause == "points"
    assert known(tab.send(set_value, path=facts.MODEL.path, value=None)).outlook.facts.cause is None


def test_the_first_disruption_that_has_a_length_is_the_one_in_question(tab_on):
    network = shuttle()
    first = next(iter(network.trains.values()))
    held = delay(first.id, first.calls[0].station, 60, "07:00")
    assert known(tab_on(network, scenario(held, BLOCKAGE))).disruption == 1


def test_a_recommendation_and_its_cause_outlast_a_reload_and_go_out_of_date(screen):
    page, stale = screen.page, screen.page.locator("#quantiles-dated")
    results = page.locator("#quantiles-results")
    page.set_viewport_size({"width": 1024, "height": 768})
    screen.upload("network-file", "shuttle.zip", network_bytes(shuttle(), "zip"))
    screen.upload("scenario-file", "case.json", scenario(BLOCKAGE).to_dict())
    screen.go_to("Duration")
    cause = next(iter(read_duration_model().causes))
    screen.pick("duration-cause", cause)
    screen.click("Recommend")
    expect(results).to_contain_text("least expected passenger cost")
    expect(page.get_by_role("button", name="Recommend")).to_be_in_viewport(ratio=1)
    screen.check_accessibility()
    page.reload()
    expect(page.locator("#duration-cause")).to_contain_text(cause)
    expect(results).to_contain_text("least expected passenger cost")
    expect(stale).to_be_hidden()
    screen.send("set_value", path=["case", "settings", "weights", "cancel"], value=7)
    expect(stale).to_be_visible()
