"""Disruptions that meet no train, or miss those after midnight."""

import pytest

from solver import reschedule
from solver.model.scenario.missed_trains import reach_of
from tests.railways import blockage, delay, railway, scenario, speed_limit, station_closure, train

LINE = railway("ABC", train("1", "A 06:00, B 06:10-06:11, C 06:20"), train("2", "A 24:30, B 24:40"))


@pytest.mark.parametrize(
    ("disruption", "meets", "misses"),
    [
        (blockage("A", "B", "06:05", "06:06"), True, False),  # the train is under way
        (blockage("A", "B", "06:10", "07:00"), False, False),
        (blockage("A", "B", "00:30", "01:30"), False, True),
        (blockage("A", "B", "00:00", "00:30"), False, False),
        (blockage("A", "B", "00:30", "07:00"), True, True),
        (blockage("A", "B", "24:30", "25:30"), True, False),
        (blockage("B", "C", "00:30", "01:30"), False, False),
        (station_closure("B", "00:35", "01:00"), False, True),
        (speed_limit("A", "C", 40, "12:00", "13:00"), False, False),
        (delay("1", "A", 5, "03:00"), True, False),
    ],
)
def test_which_trains_a_disruption_reaches(disruption, meets, misses):
    assert reach_of(LINE, disruption) == (meets, misses)


@pytest.mark.parametrize("level", ["macro", "micro"])
def test_the_plan_says_so_and_suggests_the_times_after_midnight(level):
    plan = reschedule(
        LINE, scenario(blockage("A", "B", "00:30", "01:30"), level=level), work_limit=1
    )
    assert (
        "Disruption 1 touches no train: none is planned there from 00:30 to 01:30. It misses the "
        "trains after midnight; to meet them, write 24:30 to 25:30."
    ) in plan.notes
