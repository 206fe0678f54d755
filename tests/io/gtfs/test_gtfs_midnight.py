import pytest

from solver import Blockage, Scenario, check_network, reschedule
from solver.io import network_from_tables, network_tables
from solver.io.gtfs import import_gtfs
from tests.io.gtfs.feeds import DAYS, calls, feed, realtime, subjects

SLEEPER = "A 23:35, B 23:55, C 24:15-24:16, D 24:36"


def second_day(trips, **changed):
    return import_gtfs(feed(trips, **changed), date="2026-06-02")


@pytest.mark.parametrize(
    ("trip", "morning"),
    [
        (SLEEPER, "C 00:16, D 00:36"),
        ("A 24:10, B 24:20", "A 00:10, B 00:20"),
        ("A 23:45, D 24:15", "(C) 00:05, D 00:15"),
        ("A 23:50, B 24:40, C 24:50", "A 00:00, B 00:40, C 00:50"),
        ("A 23:50, B 0:00-0:01, C 0:10", "B 00:01, C 00:10"),
    ],
)
def test_yesterdays_train_runs_this_morning_from_where_it_is_at_midnight(trip, morning):
    network = second_day({"N": trip, "L": "A 6:00, B 6:10, C 6:20, D 6:30"}).network
    assert calls(network, "N/1") == morning
    assert network.trains["N"].calls[-1].arrival == network.trains["N/1"].calls[-1].arrival + 86400
    assert network_from_tables(network_tables(network), "again").feed == network.feed
    assert not check_network(network)


def test_where_a_train_is_at_midnight_is_no_terminal():
    at = second_day({"N": SLEEPER}).network.stations["C"]
    assert (at.turn, at.yard) == (False, False)


def test_only_trains_that_ran_yesterday_count():
    tuesdays = DAYS + "all,0,1,0,0,0,0,0,20260601,20260607\n"
    imported = second_day({"N": SLEEPER}, calendar=tuesdays)
    assert list(imported.network.trains) == ["N"]
    assert subjects(imported, "assumed", "no trains on the day before") == ()


def test_a_train_of_two_nights_runs_three_times():
    network = import_gtfs(feed({"N": "A 23:00, B 48:10, C 48:20"}), date="2026-06-03").network
    assert set(network.trains) == {"N", "N/2", "N/1"}


def test_the_night_is_an_hour_shorter_when_the_clocks_go_forward():
    spring = DAYS + "all,1,1,1,1,1,1,1,20260328,20260329\n"
    network = import_gtfs(feed({"N": "A 29:00, B 29:10"}, calendar=spring), date="2026-03-29")[0]
    assert calls(network, "N/28") == "A 06:00, B 06:10"


def test_a_blockage_meets_it_and_the_export_gives_it_its_own_day():
    network = second_day({"N": "A 23:00, B 25:00-25:01, C 25:10"}).network
    scenario = Scenario(disruptions=[Blockage(between=("B", "C"), start="00:50", end="01:11")])
    plan = reschedule(network, scenario, engine="search", work_limit=1)
    assert plan.notes == ()
    [update] = realtime(network, scenario, plan).values()
    assert (update.trip.trip_id, update.trip.start_date) == ("N", "20260601")
    assert [(at.stop_id, at.departure.delay) for at in update.stop_time_update][:1] == [("B", 600)]
