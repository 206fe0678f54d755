"""Tables as people save them give the same network, or say what was assumed."""

import unicodedata

import pytest

from solver.model.network import Call, Section, Station
from tests.io.small_network import TABLES, content, edited, read

H = 3600


def test_clean_tables(tmp_path):
    network = read(tmp_path / "coast")
    assert (network.name, network.warnings) == ("coast", ())
    assert list(network.stations) == ["NA", "B", "007"]
    assert network.stations["NA"] == Station(
        id="NA", name="Nyköping", tracks=4, platforms=3, turn=True, yard=True, lat=58.75
    )
    assert network.sections[0] == Section(
        origin="NA", destination="B", km=7.5, tracks=2, headway=120
    )
    assert (network.trains["011"].next, network.trains["12"].next) == ("12", None)
    assert network.trains["12"].calls == (
        Call("007", None, 23 * H + 3000),
        Call("B", 23 * H + 3300, 23 * H + 3390),
        Call("NA", 24 * H + 300, None),
    )
    rules = network.rules
    assert (rules.supplement, rules.turn_time, rules.headway) == (0.05, 420, 180)


def header(text, change):
    top, rest = text.split("\n", 1)
    return f"{change(top)}\n{rest}"


SAVED_AS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "split accents": lambda text: unicodedata.normalize("NFD", text),
    "Windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "no last line end": lambda text: text.rstrip("\n"),
    "tabs": lambda text: text.replace(",", "\t"),
    "semicolons and decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "separator hint": lambda text: "sep=;\n" + text.replace(",", ";"),
    "spaces": lambda text: text.replace(",", "\xa0 , "),
    "capitals": lambda text: header(text, str.upper),
    "titles": lambda text: "Train data, 2026\n\n,,\n" + text,
    "empty rows": lambda text: text.replace("\n", "\n\n,,\n"),
    "repeated header": lambda text: text + text.split("\n")[0],
    "extra column": lambda text: text.replace("\n", ',"remark, if any"\n'),
    "trailing separators": lambda text: text.replace("\n", ",,\n"),
    "empty first column": lambda text: "," + text.replace("\n", "\n,"),
    "short hours": lambda text: text.replace("08:", "8:"),
    "points in times": lambda text: text.replace(":", "."),
    "twelve-hour clock": lambda text: text.replace("08:06", "8:06 AM").replace("23:50", "11:50pm"),
    "true and false": lambda text: text.replace("yes", "TRUE").replace("no", "False"),
    "ones and zeros": lambda text: text.replace("yes", "1").replace("no", "0"),
    "dashes for nothing": lambda text: text.replace(",,", ",-,").replace(",\n", ",–\n"),
    "percentage": lambda text: text.replace("0.05", "5%"),
    "spelt-out rule": lambda text: text.replace("turn_time", "Turn time"),
    "wrapped cells": lambda text: text.replace("turn_time", '"turn\ntime"'),
    "next as a float": lambda text: text.replace("IC,12", "IC,12.0"),
    "protected zeros": lambda text: text.replace("007", '="007"'),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_the_way_of_saving_makes_no_difference(tmp_path, clean, form):
    network = read(tmp_path, **{table: SAVED_AS[form](text) for table, text in TABLES.items()})
    assert (content(network), network.warnings) == (clean, ())


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"stations": TABLES["stations"].encode("cp1252")}, "stations.csv, row 2: is not UTF-8"),
        (
            {"timetable": TABLES["timetable"].replace("yes", "x").replace("no", "")},
            "timetable.csv, row 3, stop: is empty, and was read as no",
        ),
        (
            edited("timetable", ",yes", ","),
            "timetable.csv, row 2 and 4 more, stop: is empty, and was read as yes",
        ),
        (
            edited("timetable", "NA,,08:06", "NA,08:00,08:06"),
            "row 2, arrival: is ignored at a train's first call",
        ),
        ({"rule": "rule,value\n"}, None),
        (edited("timetable", "NA,,08:06", "NA,08:06,08:06"), None),
        (edited("timetable", "08:12,08:12", ",08:12"), None),
    ],
)
def test_assumptions_are_told(tmp_path, clean, changes, warning):
    network = read(tmp_path, **changes)
    assert content(network) == clean
    assert [warning in told for told in network.warnings] == ([True] if warning else [])


def test_a_misspelt_optional_column_or_table_is_pointed_out(tmp_path):
    changes = edited("sections", "headway", "Headway (min)")
    network = read(tmp_path, **changes, rules=None, rule=TABLES["rules"])
    assert network.sections[0].headway is None
    assert "'rule.csv' is ignored; name it rules" in network.warnings[0]
    assert "'Headway (min)' is ignored; name it headway" in network.warnings[1]


@pytest.mark.parametrize("lost", ["12,NA,24:05,,yes\n", "011,007,08:14,,yes\n"])
def test_a_train_that_lost_its_last_row_is_pointed_out(tmp_path, lost):
    changes = edited("timetable", lost, "") | edited("trains", "IC,12", "IC,")
    (warning,) = read(tmp_path, **changes).warnings
    assert "departure: is ignored at a train's last call; add any row that is missing" in warning


def test_switches_may_be_yes_no_or_unsaid(tmp_path):
    stations = (
        "station,name,tracks,platforms,turn,yard,switches\n"
        "NA,,4,3,x,x,yes\nB,,2,2,,,no\n007,,2,2,x,,\n"
    )
    found = read(tmp_path, stations=stations).stations.values()
    assert [(at.name, at.turn, at.switches) for at in found] == [
        ("NA", True, True),
        ("B", False, False),
        ("007", True, None),
    ]


@pytest.mark.parametrize("row", ["", "011,B,,,no\n"])
def test_a_pass_is_timed_by_distance(tmp_path, clean, row):
    # B lies at 7.5 of 10 km, so 6 minutes into a run of 8.
    assert content(read(tmp_path, **edited("timetable", "011,B,08:12,08:12,no\n", row))) == clean


def test_passes_follow_the_shortest_way(tmp_path):
    network = read(
        tmp_path,
        stations=TABLES["stations"] + "Y,Y,2,0,no,no,\nZ,Z,2,0,no,no,\n",
        sections=TABLES["sections"] + "NA,Y,1,2,\nY,Z,1,2,\nZ,007,2,2,\n",
        **edited("timetable", "011,B,08:12,08:12,no\n", ""),
    )
    assert network.trains["011"].calls[1:-1] == (
        Call("Y", 8 * H + 480, 8 * H + 480, stop=False),
        Call("Z", 8 * H + 600, 8 * H + 600, stop=False),
    )


def test_the_rows_of_trains_may_be_interleaved(tmp_path, clean):
    top, *rows = TABLES["timetable"].splitlines()
    mixed = [top, *(rows[index] for index in (3, 0, 4, 1, 5, 2))]
    assert content(read(tmp_path, timetable="\n".join(mixed))) == clean
