import pytest

from solver.io import network_from_tables


def warnings(km="10", arrival="08:06", more=()):
    tables = {
        "stations": ["station,name,tracks,platforms,turn,yard", "A,,2,2,y,y", "B,,2,2,y,y", *more],
        "sections": ["from,to,km,tracks", f"A,B,{km},2"],
        "trains": ["train,line,category", "1,L,IC"],
        "timetable": ["train,station,arrival,departure,stop", "1,A,,08:00,y", f"1,B,{arrival},,y"],
    }
    split = {name: [row.split(",") for row in rows] for name, rows in tables.items()}
    return network_from_tables(split, "net").warnings


@pytest.mark.parametrize(("km", "arrival"), [("10", "08:06"), ("35", "08:06"), ("1", "08:00")])
def test_a_fast_train_and_a_rounded_time_are_believed(km, arrival):
    assert warnings(km, arrival) == ()


@pytest.mark.parametrize(
    ("km", "arrival", "speed"), [("100", "08:06", "at 1,000 km/h"), ("10", "08:00", "in no time")]
)
def test_an_absurd_speed_gets_a_warning(km, arrival, speed):
    [warning] = warnings(km, arrival)
    assert f"train 1: runs the {km} km of A–B {speed}" in warning


def test_a_row_of_totals_is_a_station_on_no_section():
    [warning] = warnings(more=["Sum,,4,4,,"])
    assert warning.startswith("stations, Sum: is on no section")
