"""Choice sets and logit shares on an undisturbed day, worked out on paper."""

from dataclasses import replace
from math import exp

import pytest
from pytest import approx

from solver.model.network.connection import Connection
from tests.engines.passengers.travel import impact_of, usual_loads, wanting
from tests.railways import railway, scenario, section, train

HUNDRED = "A C 07:50-08:00 100"


def test_a_slow_train_now_and_a_fast_one_later_share_by_logit():
    slow, fast = train("1", "A 08:00, B 08:10, C 08:30"), train("2", "A 08:10, (B) 08:15, C 08:25")
    loads = usual_loads(wanting(railway("ABC", slow, fast), HUNDRED))
    # Riding 30 minutes, against waiting 10 more at weight 2 and riding 15.
    first = 100 / (1 + exp(-0.2 * (35 - 30)))
    assert loads == {"1": approx([first] * 2), "2": approx([100 - first] * 2)}


def test_the_next_train_of_a_pattern_is_dominated_until_the_first_has_left():
    trains = train("1", "A 08:00, B 08:10"), train("2", "A 08:02, B 08:12")
    network = wanting(railway("AB", *trains), "A B 07:52-08:02 100")
    assert usual_loads(network) == {"1": [80], "2": [20]}


def test_a_change_to_a_faster_train_pays_its_time_and_its_penalty():
    trains = train("1", "A 08:00, B 08:10, C 08:40"), train("2", "B 08:15, C 08:30")
    loads = usual_loads(wanting(railway("ABC", *trains), HUNDRED))
    # 40 minutes, against 25 riding, 5 at weight 2 and a penalty of 5.
    assert loads == {"1": [100, 50], "2": [50]}


def test_nobody_rides_the_wrong_way_to_shorten_a_wait():
    trains = train("1", "B 08:00, A 08:10"), train("2", "A 08:15, B 08:25, C 08:35")
    network = wanting(railway("ABC", *trains), "B C 07:50-08:00 100")
    assert usual_loads(network, max_detour=9) == {"1": [0], "2": [0, 100]}


@pytest.mark.parametrize(
    ("settings", "carried"),
    [
        ({"min_transfer_time": 300, "max_transfer_time": 300}, 100),
        ({"min_transfer_time": 301}, 0),
        ({"max_transfer_time": 299}, 0),
        ({"max_transfers": 0}, 0),
        ({"max_wait": 240}, 40),
    ],
)
def test_limits_on_transfers_and_waiting(settings, carried):
    trains = train("1", "A 08:00, B 08:10"), train("2", "B 08:15, C 08:30")
    network = wanting(railway("ABC", *trains), HUNDRED)
    assert usual_loads(network, **settings)["2"] == approx([carried])
    assert impact_of(network, scenario(passengers=settings)).unserved == approx(100 - carried)


def test_a_planned_connection_may_be_shorter_than_the_minimum():
    trains = train("1", "A 08:00, B 08:10"), train("2", "B 08:11, C 08:30")
    network = wanting(railway("ABC", *trains), HUNDRED)
    assert usual_loads(network)["2"] == [0]
    joined = replace(network, connections=(Connection("1", "2", "B", 60, "B", 0, 0),))
    assert usual_loads(joined)["2"] == [100]


@pytest.mark.parametrize(("limit", "round_about"), [(2.5, False), (4, True)])
def test_a_long_way_round_is_a_detour_however_fast(limit, round_about):
    lines = [section("A", "C", km=10), section("A", "B", km=15), section("B", "C", km=15)]
    trains = [train("1", "A 08:00, B 08:05"), train("2", "B 08:08, C 08:13")]
    network = railway("ABC", *trains, train("3", "A 08:00, C 08:21"), sections=lines)
    loads = usual_loads(wanting(network, HUNDRED), max_detour=limit)
    assert loads["2"] == [50 if round_about else 0]  # both cost 21


def test_rows_that_overlap_add_up():
    network = railway("AB", train("1", "A 08:00, B 08:10"), train("2", "A 08:30, B 08:40"))
    network = wanting(network, "A B 07:30-08:30 60", "A B 07:50-08:10 20", "A B 08:00-08:10 0")
    assert usual_loads(network) == {"1": [40], "2": [40]}


def test_pairs_beyond_the_limit_are_left_out_openly():
    network = railway("ABC", train("1", "A 08:00, B 08:10, C 08:20"))
    network = wanting(network, "A B 07:50-08:00 30", HUNDRED)
    impact = impact_of(network, scenario(passengers={"max_pairs": 1}))
    assert (impact.demand, impact.arrived, impact.left_out) == approx((130, 100, 30))
    assert "leaves out 30 passengers" in impact.notes[0]
