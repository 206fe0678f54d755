import json

from playwright.sync_api import expect

from solver import fit_durations
from solver.io import network_bytes
from tests.workflows.duration.test_length_model import generated
from tests.workflows.duration.test_policies import shuttle

NAME = "<img src=x onerror=alert(1)>"
BLOCKAGE = {"kind": "blockage", "between": ["B", "C"], "start": "08:00", "end": "09:10"}


def test_an_estimate_is_planned_for_runs_out_and_is_compared_with_the_others(screen):
    page = screen.page
    screen.upload("network-file", "shuttle.zip", network_bytes(shuttle(), "zip"))
    expect(page.locator("#network-menu > button")).to_have_text("shuttle")
    screen.go_to("Duration")
    expect(page.locator("#duration-problem")).to_contain_text("draw or add one first")
    screen.upload("scenario-file", "case.json", {"disruptions": [BLOCKAGE]})
    screen.upload(
        "duration-model-file",
        "own.json",
        json.loads(fit_durations(generated(600), NAME).model_dump_json()),
    )
    expect(page.locator("#duration-source")).to_contain_text(NAME)
    before = page.locator("#duration-policy").inner_text()
    screen.pick("duration-cause", "points")
    expect(page.locator("#duration-policy")).not_to_have_text(before, use_inner_text=True)

    screen.click("Compare with the truth")
    expect(page.locator("#quantiles-status")).to_contain_text("Done: 7 of 7")
    expect(page.locator("#quantiles-results tbody tr").last).to_contain_text("+0.00%")
    screen.click("Recommend")
    expect(page.locator("#quantiles-results")).to_contain_text("least expected passenger cost")

    end = page.locator("#duration-policy .form-check:has(:checked) strong")
    first = end.inner_text()
    screen.click("Plan for this end")
    expect(screen.cards).to_contain_text(f"08:00 – {first}")
    screen.wait_until_solved()
    screen.click("Plan again")
    expect(page.locator("#duration-note")).to_contain_text(f"Still not over at {first}")
    expect(screen.cards).to_contain_text(f"08:00 – {end.inner_text()}")
    expect(screen.out_of_date).to_have_attribute("hidden", "")
    assert end.inner_text() > first
