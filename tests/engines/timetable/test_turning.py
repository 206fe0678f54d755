"""Short turns, terminal turns and the yard, on cases worked out on paper."""

import pytest

from tests.engines.timetable.lines import one_train, there_and_back
from tests.engines.timetable.solving import ENGINES, assert_best
from tests.railways import blockage, delay, halt, railway, scenario, section, station, train

B_TO_C = blockage("B", "C", "07:55", "10:00")

# Two runs are lost. Train 2 reaches C at 08:15, so train 1 leaves there 8 minutes late: 200 + 16.
BOTH_SIDES = {
    "1": "A 08:00, B 08:05 >2; C 08:20, D 08:25",
    "2": "D 08:10, C 08:15 >1; B 08:22, A 08:27",
}
ONLY_AT_B = {"1": "A 08:00, B 08:05 >2", "2": "B 08:22, A 08:27"}
NOTHING_RUNS = {"1": "", "2": ""}


@pytest.mark.parametrize("engine", ENGINES)
def test_trains_turn_short_on_both_sides(engine):
    assert_best(there_and_back(), scenario(B_TO_C), 216, BOTH_SIDES, engine=engine)


def test_they_turn_earlier_where_the_last_station_cannot_turn_them():
    network = there_and_back(["A", "B", halt("C"), "D"])
    assert_best(network, scenario(blockage("C", "D", "07:55", "10:00")), 400, ONLY_AT_B)


def test_without_short_turning_both_are_cancelled():
    case = scenario(B_TO_C, measures={"short_turning": False})
    assert_best(there_and_back(), case, 600, NOTHING_RUNS)


@pytest.mark.parametrize(
    ("weight", "cost", "changes"),
    # The turn at B saves 200, and the one at C 184.
    [(10, 216 + 20, BOTH_SIDES), (190, 400 + 190, ONLY_AT_B), (201, 600, NOTHING_RUNS)],
)
def test_a_turn_is_made_only_if_it_saves_its_weight(weight, cost, changes):
    assert_best(there_and_back(), scenario(B_TO_C, weights={"new_turn": weight}), cost, changes)


@pytest.mark.parametrize(
    ("allowed", "cost", "changes"),
    [(["B", "C"], 216, BOTH_SIDES), (["B"], 400, ONLY_AT_B), ([], 600, NOTHING_RUNS)],
)
def test_a_category_turns_only_at_its_stations(allowed, cost, changes):
    assert_best(there_and_back(), scenario(B_TO_C, turn_stations={"SPR": allowed}), cost, changes)


@pytest.mark.parametrize(
    ("shared", "cost", "changes"),
    [("line", 600, NOTHING_RUNS), ("category", 216, BOTH_SIDES), ("any", 216, BOTH_SIDES)],
)
def test_two_lines_share_units_only_if_the_rule_allows(shared, cost, changes):
    network = there_and_back(line_back="M", turn_between=shared)
    assert_best(network, scenario(B_TO_C), cost, changes)


@pytest.mark.parametrize(
    ("yard", "cost", "made"), [(True, 100, "A 08:00, B 08:05"), (False, 200, "")]
)
def test_a_train_with_nothing_to_turn_to_needs_a_yard(yard, cost, made):
    assert_best(one_train(station("B", yard=yard)), scenario(B_TO_C), cost, {"1": made})


def test_a_train_whose_unit_never_comes_is_cancelled_too():
    network = railway(
        "AB", train("1", "A 08:00, B 08:05", next="2"), train("2", "B 09:00, A 09:05")
    )
    assert_best(network, scenario(blockage("A", "B", "07:55", "08:30")), 200, NOTHING_RUNS)


def test_a_planned_turn_keeps_a_gap_shorter_than_the_turn_time():
    network = railway(
        "AB", train("1", "A 08:00, B 08:05", next="2"), train("2", "B 08:07, A 08:12")
    )
    changes = {"1": "A 08:04, B 08:09", "2": "B 08:11, A 08:16"}
    assert_best(network, scenario(delay("1", "A", 4, "07:50")), 4 * 4, changes)


def two_units():
    return railway(
        [station("A", 4), station("B", 4)],
        train("1", "A 08:00, B 08:05", next="2"),
        train("2", "B 08:15, A 08:20"),
        train("3", "A 08:05, B 08:10", next="4"),
        train("4", "B 08:30, A 08:35"),
    )


def test_units_swap_their_next_trains_at_a_terminal():
    changes = {"1": "A 08:15, B 08:20 >4", "3": "A 08:05, B 08:10 >2"}
    assert_best(two_units(), scenario(delay("1", "A", 15, "07:50")), 2 * 15, changes)


def test_without_terminal_turns_the_delay_passes_to_the_next_train():
    case = scenario(delay("1", "A", 15, "07:50"), measures={"terminal_turns": False})
    changes = {"1": "A 08:15, B 08:20", "2": "B 08:25, A 08:30"}
    assert_best(two_units(), case, 2 * 15 + 2 * 10, changes)


def one_track_and_a_yard():
    """Train 3, of another line, needs B's only track while train 1's unit waits for train 2."""
    return railway(
        [station("A", 4), station("B", 1, yard=True), "C"],
        train("1", "A 08:00, B 08:05-08:06, C 08:11"),
        train("2", "C 08:30, B 08:35-08:36, A 08:41"),
        train("3", "A 08:15, B 08:20", line="M"),
    )


@pytest.mark.parametrize("engine", ["auto", "search", "milp"])
def test_a_unit_turns_by_the_yard_to_free_its_track(engine):
    changes = {"1": "A 08:00, B 08:05 >2 yard", "2": "B 08:36, A 08:41"}
    assert_best(one_track_and_a_yard(), scenario(B_TO_C), 200, changes, engine=engine)


def test_without_yard_turns_the_unit_holds_its_track():
    # The track is free at 08:39, and train 3 may take 5 minutes extra: 200 + 14 + 19.
    case = scenario(B_TO_C, measures={"yard_turns": False})
    changes = {"1": "A 08:00, B 08:05 >2", "2": "B 08:36, A 08:41", "3": "A 08:29, B 08:39"}
    assert_best(one_track_and_a_yard(), case, 233, changes)


def test_a_circular_train_restarts_at_the_station_where_it_began():
    # Both lose their run between A and C, and train 1 leaves A again 2 minutes late: 200 + 4.
    network = railway(
        "ABC",
        train("1", "A 08:00, B 08:05-08:06, C 08:11-08:12, A 08:17-08:18, B 08:23"),
        train("2", "B 08:10, A 08:15-08:16, C 08:21-08:22, B 08:27"),
        sections=[section("A", "B"), section("B", "C"), section("C", "A")],
    )
    changes = {
        "1": "A 08:00, B 08:05-08:06, C 08:11 >2; A 08:20, B 08:25",
        "2": "B 08:10, A 08:15 >1; C 08:22, B 08:27",
    }
    assert_best(network, scenario(blockage("A", "C", "07:55", "10:00")), 204, changes)
