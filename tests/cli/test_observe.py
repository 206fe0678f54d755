import json

import pytest

from solver import write_network
from tests.realtime_feeds import LINE, MORNING, feed_server, message


@pytest.fixture(autouse=True)
def feed(folder):
    write_network(LINE, folder / "imported")
    (folder / "morning.zip").write_bytes(MORNING)


def test_a_recording_is_observed_solved_and_followed(turnback, folder):
    first = turnback("observe imported morning.zip --at 08:20 -o first.json")
    assert (first.code, first.err) == (0, "")
    assert first.out.startswith("At 08:14: 1 trip, 1 late by up to 25 min.")
    solved = turnback("solve imported first.json -o plan.json --work-limit 2")
    assert "warning: train 1 stands for 22 min on the line, B – C" in solved.err
    assert turnback("check imported first.json plan.json").code == 0

    offered = turnback("observe imported morning.zip --scenario first.json -o next.json")
    assert "Alert 1: “No trains from C to D”" in offered.out and "--alert 1 adds it" in offered.out
    assert json.loads((folder / "next.json").read_text())["disruptions"] == []
    steady = turnback("solve imported next.json -o new.json --start-from plan.json --steady")
    assert "2, A – D: cancelled. Was: runs." in steady.out

    assert turnback("observe imported morning.zip --alert 1 -o next.json").code == 0
    [incident] = json.loads((folder / "next.json").read_text())["disruptions"]
    assert (incident["between"], incident["cause"]) == (["C", "D"], "accident")


def test_the_key_comes_from_the_environment_and_is_not_kept(turnback, folder, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setenv("TURNBACK_FEED_KEY", "open-sesame")

    def answer(asked):
        return 200 if asked.headers["X-Key"] == "open-sesame" else 401, {}, message("08:00")

    with feed_server(answer) as address:
        outcome = turnback(f"observe imported {address} --key-header X-Key -o now.json")
    assert outcome.code == 0 and "stale" in outcome.err
    assert "sesame" not in outcome.out + outcome.err + (folder / "now.json").read_text()


@pytest.mark.parametrize(
    ("command", "problem"),
    [
        ("observe imported known.json -o s.json", "known.json: is JSON"),
        ("observe imported morning.zip -o morning.zip", "is an input of this command"),
        ("observe imported morning.zip --alert 2 -o s.json", "--alert 2: is no alert"),
        ("observe imported morning.zip --key-header X -o s.json", "TURNBACK_FEED_KEY"),
        ("solve line blocked -o p.json --steady", "name it with --start-from"),
        ("serve --no-browser --live feed.pb", "the feed's address is malformed"),
    ],
)
def test_bad_input_is_explained(turnback, command, problem):
    outcome = turnback(command)
    assert outcome.code == 2 and problem in outcome.err
