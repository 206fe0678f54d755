"""A plan that uses a measure passes, and is caught once that measure alone is switched off."""

import pytest

from solver.model.scenario import Measures
from tests.railways import blockage, broken_rules, delay, railway, scenario, station, train

ONE_TRACK = blockage("A", "B", "07:50", "07:55", tracks=[1])
NETWORK = railway(
    [station("A", 4), station("B", 4), station("C", 4, yard=True)],
    train("1", "A 08:00, B 08:05-08:06, C 08:11"),
    train("2", "C 08:20, B 08:25-08:26, A 08:31", category="IC"),
    train("3", "A 08:10, (B) 08:14, C 08:18"),
)
SHORT_TURN = {"1": "A 08:00, B 08:05 >2", "2": "B 08:26, A 08:31"}

# The plan that uses each measure, and the other measures on which it leans.
USES = {
    "retiming": ({"1": "A 08:00, B 08:05-08:06, C 08:11:01"}, set()),
    "reordering": ({"1": "A 08:00, B 08:05-08:17, C 08:22"}, {"retiming"}),
    "cancelling": ({"3": ""}, set()),
    "short_turning": (SHORT_TURN, {"cancelling"}),
    "terminal_turns": ({"1": "A 08:00, B 08:05-08:06, C 08:11 >2"}, set()),
    "yard_turns": ({"1": "A 08:00, B 08:05-08:06, C 08:11 >2 yard"}, {"terminal_turns"}),
    "extra_stops": ({"3": "A 08:10, B 08:14-08:14:01, C 08:18:01"}, {"retiming"}),
    "skipped_stops": ({"1": "A 08:00, B 08:06 skip, C 08:11"}, {"retiming"}),
    "single_track_working": ({"1": "A 08:00 l2, B 08:05-08:06, C 08:11"}, set()),
}


def without(*measures, **fields):
    off = dict.fromkeys(measures, False)
    return scenario(ONE_TRACK, measures=off, **{"weights": {"skip_stop": 1}, **fields})


@pytest.mark.parametrize("measure", USES)
def test_each_switch_forbids_its_own_measure_and_no_other(measure):
    changes, leans_on = USES[measure]
    unused = set(Measures.model_fields) - {measure} - leans_on
    assert broken_rules(NETWORK, without(*unused), changes) == set()
    assert broken_rules(NETWORK, without(measure), changes) == {measure}


def test_without_retiming_a_train_that_was_given_a_delay_is_still_late():
    case = scenario(delay("2", "B", 5, "07:50"), measures={"retiming": False})
    assert broken_rules(NETWORK, case, {"2": "C 08:20, B 08:25-08:31, A 08:36"}) == set()


@pytest.mark.parametrize(("tracks", "broken"), [(1, {"reordering"}), (2, set())])
def test_opposing_trains_keep_their_order_only_on_single_track(tracks, broken):
    network = railway(
        "AB", train("1", "A 08:00, B 08:05"), train("2", "B 08:10, A 08:15"), tracks=tracks
    )
    assert broken_rules(network, without("reordering"), {"1": "A 08:16 l1, B 08:21"}) == broken


def test_a_planned_turn_may_use_the_yard_and_any_station():
    network = railway(
        ["A", station("B", yard=True)],
        train("1", "A 08:00, B 08:05", next="2"),
        train("2", "B 08:20, A 08:25"),
    )
    case = without("yard_turns", "terminal_turns", turn_stations={"SPR": []})
    assert broken_rules(network, case, {"1": "A 08:00, B 08:05 yard"}) == set()


@pytest.mark.parametrize(("category", "broken"), [("SPR", set()), ("IC", {"skipped_stops"})])
def test_only_a_category_with_a_price_may_skip(category, broken):
    case = without(weights={}, category_weights={category: {"skip_stop": 0}})
    assert broken_rules(NETWORK, case, USES["skipped_stops"][0]) == broken


@pytest.mark.parametrize(
    ("listed", "broken"),
    [
        ({"SPR": ["B"], "IC": ["B", "C"]}, set()),
        ({"SPR": ["C"]}, {"turn_stations"}),
        ({"SPR": ["B"], "IC": ["C"]}, {"turn_stations"}),
        ({"IC": []}, {"turn_stations"}),
    ],
)
def test_a_turn_is_at_a_station_listed_for_both_categories(listed, broken):
    assert broken_rules(NETWORK, without(turn_stations=listed), SHORT_TURN) == broken
