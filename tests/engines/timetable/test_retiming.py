"""Delaying, reordering and cancelling, on cases worked out on paper."""

import pytest

from tests.engines.timetable.lines import FOUR_MINUTES_LATE, one_train, two_in_a_row
from tests.engines.timetable.solving import assert_best
from tests.railways import blockage, delay, railway, scenario, train

UNTIL_08_04 = blockage("A", "B", "07:55", "08:04")
TEN_LATE = delay("1", "A", 10, "07:50")


def test_a_train_waits_out_a_short_blockage():
    assert_best(one_train(), scenario(UNTIL_08_04), 15, {"1": FOUR_MINUTES_LATE})


def test_a_late_train_uses_its_supplement():
    # Each run saves 30 s, and so does the stop: 4 + 3.5 + 3 + 2.5.
    late = "A 08:04, B 08:08:30-08:09, C 08:13:30"
    assert_best(one_train(supplement=0.1), scenario(UNTIL_08_04), 13, {"1": late})


def test_a_scenarios_rules_override_the_networks():
    # The stop cannot be cut: 4 × 4.
    case = scenario(UNTIL_08_04, rules={"min_dwell": 60})
    assert_best(one_train(), case, 16, {"1": "A 08:04, B 08:09-08:10, C 08:15"})


def test_arrivals_and_departures_have_their_own_weights():
    # 3 × (4 + 3.5) + 2 × (4 + 3.5)
    case = scenario(UNTIL_08_04, weights={"arrival": 3, "departure": 2})
    assert_best(one_train(), case, 37.5, {"1": FOUR_MINUTES_LATE})


def test_a_train_may_be_exactly_max_delay_late():
    # 25 + 25 + 24.5 + 24.5
    case = scenario(blockage("A", "B", "07:55", "08:25"))
    assert_best(one_train(), case, 99, {"1": "A 08:25, B 08:30-08:30:30, C 08:35:30"})


def test_a_second_more_than_max_delay_cancels_it():
    assert_best(one_train(), scenario(blockage("A", "B", "07:55", "08:25:01")), 200, {"1": ""})


def test_a_caught_train_waits_beyond_max_delay():
    # It can neither turn nor be stabled at B: 60 + 60.
    case = scenario(blockage("B", "C", "08:02", "09:06"))
    assert_best(one_train(), case, 120, {"1": "A 08:00, B 08:05-09:06, C 09:11"})


def test_without_retiming_a_train_is_cancelled():
    assert_best(one_train(), scenario(UNTIL_08_04, measures={"retiming": False}), 200, {"1": ""})


def test_without_retiming_a_caught_train_still_waits():
    case = scenario(blockage("B", "C", "08:02", "08:16"), measures={"retiming": False})
    assert_best(one_train(), case, 10 + 10, {"1": "A 08:00, B 08:05-08:16, C 08:21"})


@pytest.mark.parametrize(
    ("weights", "cost", "made"),
    [
        ({"cancel": 7}, 2 * 7, ""),
        ({"cancel": 8}, 15, FOUR_MINUTES_LATE),
        ({"cancel": 2, "cancel_minute": 1}, 2 * (2 + 5), ""),
        ({"cancel": 3, "cancel_minute": 1}, 15, FOUR_MINUTES_LATE),
    ],
)
def test_a_train_is_cancelled_when_that_costs_less_than_waiting(weights, cost, made):
    assert_best(one_train(), scenario(UNTIL_08_04, weights=weights), cost, {"1": made})


def test_without_cancelling_it_waits_at_any_price():
    case = scenario(UNTIL_08_04, weights={"cancel": 0}, measures={"cancelling": False})
    assert_best(one_train(), case, 15, {"1": FOUR_MINUTES_LATE})


def test_a_late_train_lets_the_next_go_first():
    assert_best(two_in_a_row(), scenario(TEN_LATE), 20, {"1": "A 08:10, B 08:15"})


def test_without_reordering_the_next_follows_a_headway_behind():
    # 2 × 10 + 2 × 8
    case = scenario(TEN_LATE, measures={"reordering": False})
    assert_best(two_in_a_row(), case, 36, {"1": "A 08:10, B 08:15", "2": "A 08:13, B 08:18"})


@pytest.mark.parametrize(
    ("reordering", "cost", "changes"),
    [
        (True, 2 * 12, {"1": "A 08:12, B 08:17"}),
        (False, 2 * 10 + 2 * 10, {"1": "A 08:10, B 08:15", "2": "B 08:16, A 08:21"}),
    ],
)
def test_opposing_trains_change_their_order_on_a_single_track(reordering, cost, changes):
    network = railway(
        "AB", train("1", "A 08:00, B 08:05"), train("2", "B 08:06, A 08:11"), tracks=1
    )
    assert_best(network, scenario(TEN_LATE, measures={"reordering": reordering}), cost, changes)


@pytest.mark.parametrize(
    ("category", "cost", "changes"),
    [
        ("SPR", 4 * 10 + 2 * 8, {"1": "A 08:10, B 08:15", "2": "A 08:13, B 08:18"}),
        ("IC", 2 * 13 + 4 * 5, {"1": "A 08:13, B 08:18", "2": "A 08:10, B 08:15"}),
    ],
)
def test_the_heavier_category_goes_first(category, cost, changes):
    case = scenario(
        blockage("A", "B", "07:55", "08:10"), category_weights={category: {"arrival": 3}}
    )
    assert_best(two_in_a_row(), case, cost, changes)


def test_a_category_has_its_own_cancellation_weight():
    # The intercity is dropped for 1, and the sprinter is 10 minutes late twice.
    case = scenario(blockage("A", "B", "07:55", "08:10"), category_weights={"IC": {"cancel": 1}})
    assert_best(two_in_a_row(), case, 21, {"1": "A 08:10, B 08:15", "2": ""})


def test_a_planned_gap_below_the_headway_is_enough():
    # They stay 2 minutes apart: 4 × 4. The other order would need 3.
    network = railway("AB", train("1", "A 08:00, B 08:05"), train("2", "A 08:02, B 08:07"))
    changes = {"1": "A 08:04, B 08:09", "2": "A 08:06, B 08:11"}
    assert_best(network, scenario(UNTIL_08_04), 16, changes)
