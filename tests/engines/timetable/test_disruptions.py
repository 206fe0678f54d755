"""Each kind of disruption, and its edges in time, on cases worked out on paper."""

import pytest

from tests.engines.timetable.lines import FOUR_MINUTES_LATE, one_train, there_and_back
from tests.engines.timetable.solving import ENGINES, assert_best
from tests.railways import blockage, delay, railway, scenario, speed_limit, station_closure, train


@pytest.mark.parametrize("engine", ENGINES)
def test_without_disruptions_the_timetable_stands(engine):
    assert_best(there_and_back(), scenario(), 0, engine=engine)


@pytest.mark.parametrize(
    "disruption",
    [
        pytest.param(blockage("A", "B", "02:00", "03:00"), id="before the day"),
        pytest.param(blockage("A", "B", "26:00", "27:00"), id="after the day"),
        pytest.param(blockage("A", "B", "07:00", "08:00"), id="ends as the train enters"),
        pytest.param(blockage("A", "B", "08:00:01", "09:00"), id="starts behind the train"),
        pytest.param(blockage("A", "C", "07:00", "09:00", tracks=(2,)), id="the other track"),
        pytest.param(station_closure("A", "08:01", "09:00"), id="closure behind the train"),
        pytest.param(speed_limit("A", "C", 60, "07:00", "09:00"), id="the planned speed"),
        pytest.param(delay("1", "B", 0, "08:00"), id="no minutes"),
    ],
)
def test_a_disruption_that_hits_nothing_changes_nothing(disruption):
    assert_best(one_train(), scenario(disruption), 0)


@pytest.mark.parametrize("engine", ["search", "milp", "textbook"])
@pytest.mark.slow
def test_every_engine_answers_when_nothing_is_left_to_decide(engine):
    assert_best(one_train(), scenario(blockage("A", "B", "26:00", "27:00")), 0, engine=engine)


@pytest.mark.parametrize(
    "disruptions",
    [
        pytest.param([blockage("A", "B", "08:00", "08:04")], id="starts as the train enters"),
        pytest.param([blockage("C", "A", "07:55", "08:04")], id="two sections, named backwards"),
        pytest.param([blockage("A", "B", "07:55", "08:04", tracks=(1, 2))], id="all tracks named"),
        pytest.param([station_closure("A", "07:55", "08:04")], id="closure"),
        pytest.param([delay("1", "A", 4, "07:50")], id="delay"),
        pytest.param([delay("1", "A", 4, "08:00")], id="delay known at the last moment"),
        pytest.param([delay("1", "A", 4, "07:50")] * 2, id="the same delay twice"),
        pytest.param(
            [blockage("A", "B", "07:50", "08:02"), blockage("A", "B", "07:58", "08:04")],
            id="overlapping",
        ),
    ],
)
def test_what_holds_a_train_for_four_minutes(disruptions):
    assert_best(one_train(), scenario(*disruptions), 15, {"1": FOUR_MINUTES_LATE})


def test_a_closure_shuts_both_sides_of_its_station():
    network = railway("ABC", train("1", "A 08:00, B 08:05"), train("2", "B 08:01, C 08:06"))
    changes = {"1": "A 08:04, B 08:09", "2": "B 08:04, C 08:09"}
    assert_best(network, scenario(station_closure("B", "07:55", "08:04")), 8 + 6, changes)


def test_a_delay_may_exceed_max_delay():
    # 40 + 40 + 39.5 + 39.5
    case = scenario(delay("1", "A", 40, "07:50"))
    assert_best(one_train(), case, 159, {"1": "A 08:40, B 08:45-08:45:30, C 08:50:30"})


def test_a_speed_limit_lengthens_a_run():
    # 5 km at 20 km/h take 15 minutes, which is more than max_extra_run adds: 10 + 9.5 + 9.5.
    case = scenario(speed_limit("A", "B", 20, "07:55", "09:00"))
    changes = {"1": "A 08:00, B 08:15-08:15:30, C 08:20:30"}
    assert_best(one_train(), case, 29, changes)


def test_a_train_waits_for_a_speed_limit_to_end_if_that_is_quicker():
    case = scenario(speed_limit("A", "B", 20, "07:55", "08:04"))
    assert_best(one_train(), case, 15, {"1": FOUR_MINUTES_LATE})


def test_the_day_goes_on_past_midnight():
    network = railway("ABC", train("1", "A 23:58, B 24:03-24:04, C 24:09"))
    case = scenario(blockage("B", "C", "24:00", "24:14"))
    assert_best(network, case, 10 + 10, {"1": "A 23:58, B 24:03-24:14, C 24:19"})


def test_a_blockage_may_last_all_day():
    case = scenario(blockage("A", "D", "00:00", "30:00"))
    assert_best(there_and_back(), case, 600, {"1": "", "2": ""})
