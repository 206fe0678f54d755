"""One railway for all of a feed's days, with the tracks that it likely has."""

import random

import pytest

from solver import check_network
from solver.io.gtfs import import_gtfs, typical_days
from solver.model.clock import short_clock
from tests.io.gtfs.feeds import DAYS, feed, network_of, sections, subjects
from tests.io.gtfs.test_gtfs_capacity import random_trips, tracks

MONDAY, SATURDAY = "2026-06-01", "2026-06-06"
WEEK = DAYS + "week,1,1,1,1,1,0,0,20260601,20260607\nend,0,0,0,0,0,1,1,20260601,20260607\n"
BRANCHED = {key: (4 * at, 0) for at, key in enumerate("ABCDE")} | {"F": (11, 3), "G": (14, 6)}
LONG = {key: (5 * at, 0) for at, key in enumerate("ABCDEFG")}


def weekly(weekday, weekend, *stations):
    trips = {
        f"{day}{key}": own
        for day, some in zip("we", (weekday, weekend), strict=True)
        for key, own in some.items()
    }
    rows = (
        f"{'week' if key[0] == 'w' else 'end'},{','.join([*key.split(), 'R'][:2])}\n"
        for key in trips
    )
    return feed(
        trips, *stations, calendar=WEEK, trips="service_id,trip_id,route_id\n" + "".join(rows)
    )


def service(stations, first, every, name, minutes=5, hours=18):
    """Trains that reach a station each `minutes`, and do not dwell."""
    return {
        f"{name}{start} {name}": ", ".join(
            f"{key} {short_clock(60 * (start + minutes * at))}" for at, key in enumerate(stations)
        )
        for start in range(300 + first, 300 + 60 * hours, every)
    }


def railway(network):
    return network.stations, network.sections


QUIET = {"1": "A 6:00, B 6:10, C 6:20", "3": "A 9:00, B 9:10, C 9:20", "5": "A 11:00, B 11:10"}
MEETING = {"1": "A 6:00, B 6:10, C 6:20", "2": "C 6:05, B 6:15, A 6:25"}


def test_a_meeting_on_one_day_makes_a_second_track_for_all():
    monday, saturday = (
        import_gtfs(weekly(QUIET, MEETING), date=at).network for at in (MONDAY, SATURDAY)
    )
    assert (tracks(monday), len(monday.trains), len(saturday.trains)) == ([1, 2], 3, 2)
    assert saturday.stations["B"].turn
    assert railway(monday) == railway(saturday)


def test_a_day_beyond_the_limit_still_runs_and_the_report_says_where(monkeypatch):
    monkeypatch.setattr(typical_days, "MOST_STOPS_OF_OTHERS", 0)
    assert tracks(import_gtfs(weekly(QUIET, MEETING), date=MONDAY).network) == [1, 1]
    imported = import_gtfs(weekly(QUIET, MEETING), date=SATURDAY)
    assert "Btown – Ctown" in subjects(imported, "assumed", "typical days")
    assert (tracks(imported.network), check_network(imported.network)) == ([1, 2], ())


@pytest.mark.parametrize("seed", range(8))
def test_any_two_days_have_one_railway_on_which_both_run(seed, monkeypatch):
    chance = random.Random(seed)
    source = weekly(random_trips(chance), random_trips(chance), BRANCHED)
    monday, saturday = (import_gtfs(source, date=at).network for at in (MONDAY, SATURDAY))
    assert railway(monday) == railway(saturday)
    assert not check_network(monday) + check_network(saturday)
    monkeypatch.setattr(typical_days, "MOST_STOPS_OF_OTHERS", 0)
    for day in (MONDAY, SATURDAY):
        assert not check_network(import_gtfs(source, date=day).network)
    assert not check_network(import_gtfs(source, start="07:00", end="08:00").network)


@pytest.mark.parametrize(("every", "count"), [(60, 1), (30, 1), (10, 2)])
def test_trains_that_always_meet_at_stations_make_a_single_line_unless_it_is_busy(every, count):
    trips = service("ABCDEFG", 0, every, "n") | service("GFEDCBA", 0, every, "s")
    assert tracks(network_of(trips, LONG)) == [count] * 6


def test_a_line_on_which_trains_meet_here_and_there_is_double_but_not_its_quiet_branch():
    # Opposing trains meet every 7.5 minutes, and so on only some of the sections.
    trips = service("ABCDEFG", 0, 15, "n", 4) | service("GFEDCBA", 4, 15, "s", 4)
    trips |= service("DH", 0, 60, "b") | service("HD", 30, 60, "c")
    found = {
        key: at.tracks for key, at in sections(network_of(trips, LONG | {"H": (15, 5)})).items()
    }
    assert found == dict.fromkeys(["AB", "BC", "CD", "DE", "EF", "FG"], 2) | {"DH": 1}


@pytest.mark.parametrize(("behind", "count"), [(1, 4), (3, 2)])
def test_trains_that_often_run_abreast_have_four_tracks(behind, count):
    trips = {}
    for stations, name in (("AB", "n"), ("BA", "s")):
        trips |= service(stations, 0, 30, name) | service(stations, behind, 30, name.upper(), 6)
    assert tracks(network_of(trips, LONG)) == [count]
