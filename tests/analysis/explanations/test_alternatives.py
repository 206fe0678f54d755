"""The cost of deciding otherwise, worked out on paper, and the command that prints it."""

import threading
from dataclasses import replace

import pytest

from app import main
from solver import (
    advance,
    check_plan,
    price_alternatives,
    write_network,
    write_plan,
    write_scenario,
)
from tests.engines.timetable.solving import solve
from tests.railways import blockage, railway, scenario, train

NETWORK = railway(
    "ABC",
    train("1", "A 08:00, B 08:05-08:06, C 08:11", next="2"),
    train("2", "C 08:20, B 08:25-08:26, A 08:31"),
)
BLOCKED = blockage("B", "C", "08:02", "08:26")
# Turning at B cancels two runs, for 20. Waiting makes 1 twenty minutes late twice, and 2 leaves C
# at 08:36: it is 16 minutes late twice and 15.5 twice, for 103 in all.
CASE = scenario(BLOCKED, weights={"cancel": 10})
LIMITS = {"work_limit": 200, "time_limit": 240}


@pytest.fixture(scope="module")
def plan():
    return solve(NETWORK, CASE, work_limit=200)


def test_running_through_instead_of_turning_early(plan):
    (found,) = price_alternatives(NETWORK, CASE, plan, "2", **LIMITS)
    assert (plan.objective, found.proposal.text) == (20, "Run from C to B")
    assert (found.extra, found.least, found.most, found.verdict) == (83, 83, 83, "Costs 83 more")
    assert found.detail.startswith("2 fewer cancelled runs, 103 more delay minutes. Both plans")
    assert found.scenario.pins == (found.proposal.pin,)
    assert check_plan(NETWORK, found.scenario, found.plan).ok


@pytest.mark.parametrize(
    ("bound", "most", "words"), [(15, 88, "at least 83 and at most 88."), (None, None, "least 83.")]
)
def test_it_claims_no_more_than_the_bounds_prove(plan, bound, most, words):
    unproven = replace(plan, status="feasible", bound=bound)
    (found,) = price_alternatives(NETWORK, CASE, unproven, "2", **LIMITS)
    assert (found.least, found.most) == (83, most)
    assert found.detail.endswith(words)


def test_the_pin_that_asked_for_the_turn_gives_way():
    pin = {"kind": "turn", "train": "1", "station": "B", "into": "2"}
    case = scenario(BLOCKED, pins=[pin])
    (found,) = price_alternatives(NETWORK, case, solve(NETWORK, case), "2", **LIMITS)
    assert (found.verdict, [pin.kind for pin in found.scenario.pins]) == ("Costs 97 less", ["keep"])
    assert "It drops the pin “Turn 1 into 2 at B”." in found.detail


def test_an_impossible_alternative_says_why(plan):
    later = advance(NETWORK, CASE, plan, "08:28")
    (found,) = price_alternatives(NETWORK, later, solve(NETWORK, later), "1", **LIMITS)
    assert (found.verdict, found.plan, found.extra) == ("Not possible", None, None)
    assert "08:28 is past" in found.detail


def test_a_stop_ends_it(plan):
    (stop := threading.Event()).set()
    assert price_alternatives(NETWORK, CASE, plan, "2", stop=stop) == []


def test_the_command(plan, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_network(NETWORK, "line")
    write_scenario(CASE, "case.json")
    write_plan(plan, "plan.json")
    command = ["explain", "line", "case.json", "plan.json"]
    assert main([*command, "2", "--station", "A", "--alternatives", "--time-limit", "240"]) == 0
    assert capsys.readouterr().out.splitlines()[:6] == [
        "2 is not late at A.",
        "",
        "Cancelled as far as B:",
        "  1. 2 does not run from C to B, where disruption 1 closes the line.",
        "",
        "Run from C to B: costs 83 more.",
    ]
    write_plan(price_alternatives(NETWORK, CASE, plan, "2", **LIMITS)[0].plan, "plan.json")
    assert main([*command, "2"]) == 0
    assert capsys.readouterr().out.startswith("2 leaves C 16 min late:\n  1. 2 waits at C for its")
    assert main([*command, "9"]) == 2
    assert "train '9' is not in" in capsys.readouterr().err
