"""Zhou's tables 3.4 and 3.5, in seconds after 08:00, as far as the thesis gives its data."""

from dataclasses import replace
from pathlib import Path

import pytest

from solver.analysis import list_connections
from solver.engines.micro.layout.routed_timetable import blocking_of
from solver.io import read_network, read_scenario
from tests.engines.slots.slotted import signalled, widths, with_slots
from tests.engines.timetable.solving import solve
from tests.railways import edit_call

SCENARIOS = Path(__file__).parents[3] / "sample_networks" / "toy" / "scenarios"
ZERO = 8 * 3600
# The tables have 10 s. Yet C leaves 45 s ahead, no train is near, and table 3.5 shows it running
# in 32 s; the sample assumes the same of B. The model's equations give 13 s.
EARLY_AT_S3 = 13


@pytest.fixture(scope="module")
def toy():
    return read_network("toy")


def test_table_3_4(toy):
    case, plan = read_scenario(SCENARIOS / "example-1.json"), signalled(toy)
    expected = {
        "A S1": (0, 0, 10),
        "A S2": (8, 10, 0),
        "B S1": (0, 0, 10),
        "B S3": (EARLY_AT_S3, 10, 0),
        "C S2": (0, 0, 10),
        "C S3": (EARLY_AT_S3, 10, 0),
    }
    # At an even pace B takes block 2 at second 85, which leaves A 5 s. The thesis prints no time
    # there, and lets B enter as late as it can.
    assert widths(toy, with_slots(toy, case, plan)) == {**expected, "A S1": (0, 0, 5)}
    plan = edit_call(plan, "B", 0, signals=(ZERO + 90,))
    plan = replace(plan, blocking=blocking_of(toy, toy.rules, plan.calls).rows())
    assert widths(toy, with_slots(toy, case, plan)) == expected


def test_table_3_5(toy):
    plan = solve(toy, read_scenario(SCENARIOS / "example-2-in-turn.json"))
    times = {
        number: [time - ZERO for call in calls[1:3] for time in (call.arrival, call.departure)]
        for number, calls in plan.trains.items()
    }
    assert times == {
        "A": [155, 175, 207, 227],
        "B": [100, 130, 175, 205],
        "C": [100, 120, 152, 172],
    }
    assert widths(toy, plan) == {"B S3": (EARLY_AT_S3, 10, 0)}
    assert "no longer waited for: train C is 35 s late" in list_connections(toy, plan)[0].reason
