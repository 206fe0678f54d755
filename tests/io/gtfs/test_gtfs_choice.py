from datetime import date

import pytest

from solver import InputError
from solver.io.gtfs import RouteInfo, import_gtfs, survey_gtfs
from tests.io.gtfs.feeds import DAYS, LOCAL, calls, feed, subjects

# 1 June 2026 is a Monday. Service `week` rests on the 2nd, and `extra` runs only on the 3rd.
CALENDARS = feed(
    {"1": LOCAL, "2": "A 7:00, D 7:20", "3": "A 8:00, D 8:20"},
    trips="trip_id,route_id,service_id\n1,R,week\n2,R,extra\n3,R,unheard\n",
    calendar=DAYS + "week,1,1,1,1,0,0,0,20260601,20260608\n",
    calendar_dates="service_id,date,exception_type\nweek,20260602,2\nextra,20260603,1\n",
)
MIXED = feed(
    {
        "1 local": LOCAL,
        "2 fast": "A 7:00, D 7:15",
        "3 metro": "A 8:00, B 8:10",
        "4 tram": "A 9:00, B 9:20",
        "5 coach": "A 10:00, D 11:00",
        "6 sev": "A 11:00, D 12:00",
    },
    agency="agency_id,agency_name,agency_timezone\nn,National,Europe/Berlin\nc,City,Europe/Berlin\n",
    routes="route_id,route_short_name,route_type,agency_id\nlocal,RB,106,n\nfast,ICE,101,n\n"
    "metro,U1,401,c\ntram,T,0,c\ncoach,X,200,n\nsev,SEV RB,2,n\n",
)


def trains(data, **choices):
    return list(import_gtfs(data, **choices).network.trains)


def test_both_calendars_give_the_days():
    survey = survey_gtfs(CALENDARS)
    assert survey.days == {date(2026, 6, day): 2 if day == 3 else 1 for day in (1, 3, 4, 8)}
    assert survey.busiest == date(2026, 6, 3)


def test_the_busiest_day_is_the_default():
    imported = import_gtfs(CALENDARS)
    assert list(imported.network.trains) == ["1", "2"]
    assert imported.network.feed[:2] == (date(2026, 6, 3), "Europe/Amsterdam")
    assert subjects(imported, "dropped", "neither calendar") == ("3",)
    assert trains(CALENDARS, date="2026-06-04") == trains(CALENDARS, date=date(2026, 6, 8)) == ["1"]


def test_calendar_dates_alone_will_do():
    dates = "service_id,date,exception_type\nall,20260704,1\n"
    assert survey_gtfs(feed({"1": LOCAL}, calendar=None, calendar_dates=dates)).days == {
        date(2026, 7, 4): 1
    }


def test_an_empty_weekday_is_reported():
    imported = import_gtfs(
        feed({"1": LOCAL}, calendar=DAYS + "all,,1,1,1,1,1,1,20260601,20260607\n")
    )
    assert imported.network.feed.date == date(2026, 6, 2)
    assert subjects(imported, "assumed", "cell is empty") == ("all",)


def test_a_calendar_without_end():
    forever = feed({"1": LOCAL}, calendar=DAYS + "all,1,1,1,1,1,1,1,20260601,99991231\n")
    assert trains(forever, date="2040-01-01") == ["1"]


def test_rail_and_metro_are_the_default():
    imported = import_gtfs(MIXED)
    categories = {key: train.category for key, train in imported.network.trains.items()}
    assert categories == {"1": "Regional", "2": "High speed", "3": "Metro"}
    assert subjects(imported, "dropped", "named as buses") == ("SEV RB",)
    assert subjects(imported, "dropped", "mode tram") == ("T",)


def test_the_survey_lists_all_routes():
    survey = survey_gtfs(MIXED)
    assert survey.agencies == {"n": "National", "c": "City"}
    assert survey.routes[2:4] == (
        RouteInfo("metro", "U1", "c", "metro", True, 1),
        RouteInfo("tram", "T", "c", "tram", False, 1),
    )


@pytest.mark.parametrize(
    ("choices", "expected"),
    [
        ({"routes": ["fast", "u1"]}, "23"),
        ({"routes": ["tram"]}, "4"),
        ({"agencies": ["City"]}, "3"),
        ({"agencies": ["c"], "modes": ["tram", "metro"]}, "34"),
        ({"start": "06:30", "end": "08:00"}, "12"),
        ({"start": "06:31"}, "23"),
    ],
)
def test_choices(choices, expected):
    assert trains(MIXED, **choices) == list(expected)


def test_routes_that_are_left_out_still_show_the_line():
    network = import_gtfs(MIXED, routes=["ICE"]).network
    assert calls(network, "2") == "A 07:00, (B) 07:05, (C) 07:10, D 07:15"


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"date": "2027-01-01"}, "no train runs on 2027-01-01.*2026-06-01 to 2026-06-07"),
        ({"date": "01/06/2026"}, "can be read in two ways"),
        ({"routes": ["ICF"]}, "route 'ICF' is unknown; did you mean 'ICE'"),
        ({"agencies": ["Rural"]}, "agency 'Rural' is unknown"),
        ({"modes": ["hovercraft"]}, "mode 'hovercraft' is unknown"),
        ({"routes": ["ICE"], "agencies": ["City"]}, "no trip fits"),
        ({"start": "9:00", "end": "8:00"}, "not after its start"),
        ({"start": "noon"}, "is not a time"),
        ({"start": "20:00"}, "no usable trip on 2026-06-01 in the time window"),
    ],
)
def test_a_choice_that_cannot_be_met_says_why(choices, message):
    with pytest.raises(InputError, match=message):
        import_gtfs(MIXED, **choices)


@pytest.mark.parametrize("read", [import_gtfs, survey_gtfs])
def test_a_feed_of_buses_says_that_it_has_no_rail(read):
    with pytest.raises(InputError, match=r"town\.zip: has no rail or metro trips, only bus"):
        read(feed({"1": LOCAL}, routes="route_id,route_type\nR,3\n"), name="town.zip")


def test_progress_rises_to_one():
    shares = []
    import_gtfs(MIXED, on_progress=lambda share, step: shares.append(share))
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)
