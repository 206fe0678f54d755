import pytest

from solver import Delay, Scenario, check_network, reschedule
from solver.io.gtfs import import_gtfs
from tests.io.gtfs.feeds import LINE, feed, network_of, subjects

HEAD = "transfer_type,from_stop_id,to_stop_id,from_trip_id,to_trip_id,min_transfer_time\n"
THROUGH = {
    "in R x": "A 6:00, B 6:10",
    "back R x": "B 6:30, A 6:40",
    "on S": "B 6:14, C 6:24",
    "other S": "C 5:50, B 6:00",
}
RING = {"A": (0, 0), "B": (8, 0), "C": (8, 8), "D": (0, 8)}


def nexts(network):
    return {key: train.next for key, train in network.trains.items() if train.next}


@pytest.mark.parametrize("kind", "45")
def test_one_vehicle_overrides_the_block(kind):
    assert nexts(network_of(THROUGH, transfers=f"{HEAD}{kind},,,in,on\n")) == {"in": "on"}


def test_no_other_unit_takes_a_through_train_away_without_its_passengers():
    network = network_of(THROUGH, transfers=f"{HEAD}4,B,B,in,on\n")
    scenario = Scenario(disruptions=[Delay(train="in", station="A", minutes=15, start="5:40")])
    plan = reschedule(network, scenario, engine="search", work_limit=1)
    assert plan.trains["on"][0].departure >= plan.trains["in"][-1].arrival + 120


def test_a_train_that_goes_on_as_two_splits():
    trips = THROUGH | {"branch S": "B 6:16, F 6:26"}
    network = network_of(
        trips, LINE | {"F": (17, 7)}, transfers=f"{HEAD}4,,,in,on\n4,,,in,branch\n"
    )
    assert nexts(network) == {"in": "on"}
    assert [at[:3] for at in network.connections if at.coupled] == [
        ("in", "on", "B"),
        ("in", "branch", "B"),
    ]


def test_a_vehicle_goes_on_into_the_next_day():
    trips = {"in R": "A 24:00, B 24:10", "on S": "B 0:14, C 0:24"}
    network = import_gtfs(feed(trips, transfers=f"{HEAD}4,,,in,on\n"), date="2026-06-02").network
    assert nexts(network) == {"in/1": "on"}


@pytest.mark.parametrize(
    ("row", "seconds"), [("1,B,B,in,on", 120), ("1,B,B,,,180", 180), ("1,,,in,on,600", 240)]
)
def test_a_timed_transfer_is_a_connection(row, seconds):
    [link] = network_of(THROUGH, transfers=f"{HEAD}{row}\n").connections
    assert (*link[:4], link.coupled) == ("in", "on", "B", seconds, False)


@pytest.mark.parametrize(
    ("text", "kind", "words", "subject"),
    [
        (f"{HEAD}4,,,in,other\n", "dropped", "do not meet", "in → other"),
        (f"{HEAD}1,B,C,in,\n", "dropped", "two different stations", "B → C"),
        (f"{HEAD}2,B,B,,,300\n", "assumed", "were not used", "transfers.txt"),
        ("from_stop_id\nB\n", "dropped", "cannot be read", "transfers.txt: has no column"),
    ],
)
def test_what_cannot_be_used_is_reported(text, kind, words, subject):
    trips = THROUGH | {"other S": "C 6:15, D 6:25"}
    assert subjects(import_gtfs(feed(trips, transfers=text)), kind, words)[0].startswith(subject)


def test_every_unused_file_is_named():
    imported = import_gtfs(feed(THROUGH, shapes="shape_id\n", pathways="pathway_id\n"))
    assert subjects(imported, "assumed", "were not used") == ("pathways.txt", "shapes.txt")


@pytest.mark.parametrize("routes", ["RS", "RR"])
def test_a_unit_goes_on_the_same_way_round_a_ring(routes):
    trips = {
        f"{way[1]}{hour} {route}": ", ".join(f"{at} {hour}:{14 * k:02}" for k, at in enumerate(way))
        for way, route in zip(("ABCDA", "ADCBA"), routes, strict=True)
        for hour in (6, 7)
    }
    network = network_of(trips, RING)
    assert nexts(network) == {"B6": "B7", "D6": "D7"}
    assert not check_network(network)


def test_so_it_does_where_the_ring_is_listed_in_halves():
    trips = {
        "1 R": "A 6:00, B 6:10, C 6:20",
        "2 R": "C 6:21, D 6:31, A 6:41",
        "3 S": "C 6:30, B 6:40",
    }
    assert nexts(network_of(trips, RING)) == {"1": "2"}
