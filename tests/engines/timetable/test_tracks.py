"""Station tracks, line tracks and single-track working, on cases worked out on paper."""

import pytest

from tests.engines.timetable.solving import ENGINES, assert_best
from tests.railways import blockage, delay, halt, railway, scenario, station, train

HELD_AT_B = scenario(delay("1", "B", 10, "08:06"))
LEAVES_LATE = "A 08:00, B 08:05-08:16, C 08:21"  # 10 + 10
STOPPING = "A 08:06, B 08:11-08:12, C 08:17"

# The track is free at 08:19, and a run may take 5 minutes extra: 20 + 3 + 8 + 7.5 + 7.5.
QUEUE = {"1": LEAVES_LATE, "2": "A 08:09, B 08:19-08:19:30, C 08:24:30"}


def followed_by(calls, middle):
    first = train("1", "A 08:00, B 08:05-08:06, C 08:11")
    return railway(["A", middle, "C"], first, train("2", calls))


def test_a_train_overtakes_at_the_other_platform():
    plan = assert_best(followed_by(STOPPING, station("B", 2)), HELD_AT_B, 20, {"1": LEAVES_LATE})
    assert {plan.trains[number][1].track for number in "12"} == {1, 2}


def test_a_passing_train_needs_no_platform():
    network = followed_by("A 08:06, (B) 08:10, C 08:14", station("B", 2, platforms=1))
    plan = assert_best(network, HELD_AT_B, 20, {"1": LEAVES_LATE})
    assert [plan.trains[number][1].track for number in "12"] == [1, 2]


@pytest.mark.parametrize(
    "middle", [station("B", 2, platforms=1), halt("B", 2)], ids=["one platform", "one each way"]
)
def test_a_stopping_train_waits_for_the_only_platform_it_can_use(middle):
    plan = assert_best(followed_by(STOPPING, middle), HELD_AT_B, 46, QUEUE)
    assert [plan.trains[number][1].track for number in "12"] == [1, 1]


def test_a_station_has_its_own_platform_headway():
    # The platform is free at 08:17, and the line at 08:19: 20 + 1 + 6 + 7 + 7.
    network = followed_by(STOPPING, station("B", 1, headway=60))
    changes = {"1": LEAVES_LATE, "2": "A 08:07, B 08:17-08:19, C 08:24"}
    assert_best(network, HELD_AT_B, 41, changes)


def opposed(tracks=2):
    return railway(
        "AB", train("1", "A 08:00, B 08:05"), train("2", "B 08:02, A 08:07"), tracks=tracks
    )


def track_1(one, other):
    return blockage(one, other, "07:55", "09:00", tracks=(1,))


def line_tracks(plan, number):
    return [call.line_track for call in plan.trains[number][:-1]]


def test_a_train_takes_its_directions_other_track():
    case = scenario(track_1("A", "B"), measures={"single_track_working": False})
    assert line_tracks(assert_best(opposed(tracks=4), case, 0), "1") == [3]


@pytest.mark.parametrize("engine", ENGINES)
def test_both_directions_share_the_open_track(engine):
    # Train 2 enters a minute after train 1 has left: 2 × 4. The other order costs 2 × 8.
    case = scenario(track_1("A", "B"))
    plan = assert_best(opposed(), case, 8, {"2": "B 08:06, A 08:11"}, engine=engine)
    assert line_tracks(plan, "1") == line_tracks(plan, "2") == [2]


def test_without_single_track_working_one_direction_is_cancelled():
    case = scenario(track_1("A", "B"), measures={"single_track_working": False})
    assert_best(opposed(), case, 100, {"1": ""})


def meeting_at(middle):
    return railway(
        ["A", middle, "C"],
        train("1", "A 08:00, B 08:05-08:06, C 08:11"),
        train("2", "C 08:02, B 08:07-08:08, A 08:13"),
    )


# Train 2 waits at C until train 1 has cleared both sections: 10 + 10 + 9.5 + 9.5.
ONE_AT_A_TIME = {"2": "C 08:12, B 08:17-08:17:30, A 08:22:30"}


def test_a_halt_that_ends_the_blockage_has_switches():
    plan = assert_best(meeting_at(halt("B")), scenario(track_1("A", "B")), 0)
    assert line_tracks(plan, "1") == [2, 1]


def test_a_halt_said_to_have_no_switches_extends_the_stretch():
    network = meeting_at(halt("B", switches=False))
    plan = assert_best(network, scenario(track_1("A", "B")), 39, ONE_AT_A_TIME)
    assert line_tracks(plan, "1") == [2, 2]
    assert plan.trains["1"][1].track == 2


def test_trains_do_not_cross_at_a_halt_inside_the_blockage():
    assert_best(meeting_at(halt("B")), scenario(track_1("A", "C")), 39, ONE_AT_A_TIME)


@pytest.mark.parametrize("middle", [station("B"), halt("B", switches=True)], ids=["turn", "said"])
def test_trains_cross_where_there_are_switches(middle):
    # Train 1 leaves B a minute after train 2 has arrived: 2 + 2.
    changes = {"1": "A 08:00, B 08:05-08:08, C 08:13"}
    assert_best(meeting_at(middle), scenario(track_1("A", "C")), 4, changes)
