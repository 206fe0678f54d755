"""A mistake in a table gives one message, with its place and its fix."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.io import limits, parse_network
from solver.model.errors import InputError
from tests.io.small_network import TABLES, edited, problems, read, zipped

MISTAKES = [
    ("stations", "58.9\n", "58.9\nB,B,2,2,no,no,\n", "row 5, station: 'B' is already in row 3"),
    ("stations", "Bridge,2,2", "Bridge,two,2", "row 3, tracks: 'two' is not a whole number"),
    ("stations", "Bridge,2,2", "Bridge,2,3", "row 3: 3 platforms need more than 2 tracks"),
    ("stations", "Bridge,2,2", "Bridge,,2", "row 3, tracks: is empty"),
    ("stations", "Bridge", "#REF!", "row 3, name: holds the spreadsheet error #REF!"),
    ("stations", "Bridge", '"Bridge', 'row 3: a quote (") is not closed'),
    ("stations", "Bridge", "\x1b[32mB", r"row 3, name: '\x1b[32mB' holds a control character"),
    ("stations", "4,3,yes", "4,3,maybe", "row 2, turn: 'maybe' is neither yes nor no"),
    ("stations", "58.75", "95", "row 2: lat is 95.0; use 90 or less"),
    ("stations", "platforms", "platform", "row 1: has no column named platforms; rename"),
    ("stations", ",lat", ",Tracks", "row 1: has the column tracks twice"),
    ("sections", "7.5", "NaN", "row 2, km: 'NaN' is not a number"),
    ("sections", "7.5", "0", "row 2: km is 0.0; use more than 0"),
    ("sections", "2.5", "2,5", "row 3: needs 5 cells, not 6; put quotes"),
    ("sections", "120", "1.200", "row 2, headway: '1.200' can be read in two ways"),
    ("sections", "NA,B", "NA,b", "row 2, to: 'b' is not in the stations table; did you mean 'B'?"),
    ("sections", "NA,B", "NA,NA", "row 2, to: is the same station as from"),
    ("sections", "1,\n", "1,\nB,NA,7.5,2,\n", "row 4, to: row 2 joins these stations both ways"),
    ("trains", "IC,12", "IC,13", "row 2, next: '13' is not in the trains table"),
    ("trains", "IC,\n", "IC,011\n", "row 3 (12): its next, 011, leaves before it arrives"),
    ("trains", "IC,\n", "IC,\n14,800,IC,\n", "row 4, train: 14 has no calls in the timetable"),
    ("trains", "011,800,IC", "011,IC", "row 2: needs 4 cells, not 3; complete the row"),
    ("trains", "12,800", "12,", "row 3, line: is empty"),
    ("timetable", "08:06", "8:6", "row 2, departure: '8:6' is not a time"),
    ("timetable", "08:06", "806", "row 2, departure: '806' is not a time"),
    ("timetable", "08:06", "0.25", "row 2, departure: 0.25 could be a time or a share of a day"),
    ("timetable", ",08:06", ",", "row 2, departure: is empty at the first call of 011"),
    ("timetable", "24:05", "00:05", "row 7, arrival: train 12 goes back in time"),
    ("timetable", "23:55,23:56:30", ",", "row 6, departure: is empty, and so is the arrival"),
    ("timetable", "23:56:30,yes", "23:56:30,", "row 6, stop: is empty"),
    ("timetable", "011,B", "011,NA", "row 3, station: NA follows itself"),
    ("timetable", "011,007", "011,7", "row 4, station: '7' is not in the stations table"),
    ("timetable", "24:05,,yes\n", "24:0", "row 7: needs 5 cells, not 3"),
    ("rules", "turn_time", "turntime", "row 3, rule: 'turntime' is not a rule; did you mean"),
    ("rules", "420", "-1", "row 3: turn_time is -1; use 0 or more"),
    ("rules", "420\n", "420\nTurn time,60\n", "row 4, rule: 'turn_time' is already in row 3"),
]


@pytest.mark.parametrize(("table", "old", "new", "message"), MISTAKES)
def test_one_mistake_gives_one_message(tmp_path, table, old, new, message):
    (problem,) = problems(read, tmp_path, **edited(table, old, new))
    assert problem.startswith(f"{table}.csv, {message}")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (None, "has no table named stations; add it"),
        (b"", "stations.csv: is empty"),
        (b"NA,A,4,3,yes,yes\n", "stations.csv: has no header row; start it with station, name"),
        (TABLES["stations"].split("\n")[0], "stations.csv: has no rows below its header"),
        (TABLES["stations"].encode("utf-16")[:-1], "is cut short, damaged or in an unknown"),
        (TABLES["stations"].encode() + b"C,Caf\xe9", "line 5: is cut short, damaged or in an"),
        (b"\x89PNG\r\n\x1a\n\0\0", "stations.csv: is not a text file"),
        (zipped({"a": "b"}), "stations.csv: is a workbook or zip under another name"),
    ],
    ids=["absent", "empty", "headless", "header only", "cut", "mixed", "picture", "zip"],
)
def test_an_unreadable_table_causes_no_further_messages(tmp_path, data, message):
    (problem,) = problems(read, tmp_path, stations=data)
    assert message in problem


def test_a_folder_in_place_of_a_table(tmp_path):
    (tmp_path / "trains.csv").mkdir()
    (problem,) = problems(read, tmp_path, trains=None)
    assert "trains.csv: is a folder" in problem


def test_mistakes_in_all_tables_come_together(tmp_path):
    found = problems(
        read,
        tmp_path,
        **edited("stations", "4,3,yes", "four,3,maybe"),
        **edited("sections", "7.5", "far"),
        **edited("trains", "IC,12", "IC,13"),
        **edited("timetable", "08:06", "soon"),
        **edited("rules", "420", "7 min"),
    )
    assert sorted(problem.split(":")[0] for problem in found) == [
        "rules.csv, row 3, value",
        "sections.csv, row 2, km",
        "stations.csv, row 2, tracks",
        "stations.csv, row 2, turn",
        "timetable.csv, row 2, departure",
        "trains.csv, row 2, next",
    ]


def test_rows_are_numbered_as_an_editor_shows_them(tmp_path):
    sections = "Our sections\n\n" + TABLES["sections"].replace("2.5", "far")
    assert problems(read, tmp_path, sections=sections)[0].startswith("sections.csv, row 5, km")


def test_a_long_list_is_cut_short_and_counted(tmp_path):
    rows = "".join(f"S{number},,many,1,no,no,\n" for number in range(50))
    found = problems(read, tmp_path, stations=TABLES["stations"] + rows)
    assert len(found) == 21
    assert found[-1].startswith("stations.csv: 30 more")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (edited("stations", "Bridge,2,2", "Bridge,2,0"), "timetable.csv, row 6, stop: B has no"),
        (edited("sections", "B,007,2.5,1,\n", ""), "row 4, station: no line leads from B to 007"),
        (
            {
                "stations": "station,name,tracks,platforms,turn,yard,switches\n"
                "NA,,4,3,x,x,no\nB,,2,2,,,\n007,,2,2,x,,\n"
            },
            "stations.csv, row 2 (NA): switches is 'no', which needs two neighbours",
        ),
    ],
)
def test_tables_that_contradict_each_other(tmp_path, changes, message):
    assert message in problems(read, tmp_path, **changes)[0]


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [
        ("MAX_ROWS", 6, "timetable.csv: has over 6 rows"),
        ("MAX_COLUMNS", 6, "stations.csv, row 1: has over 6 cells"),
        ("MAX_FILE_BYTES", 150, "timetable.csv: is larger than"),
    ],
)
def test_limits(tmp_path, monkeypatch, limit, value, message):
    monkeypatch.setattr(limits, limit, value)
    (problem,) = problems(read, tmp_path)
    assert message in problem


@settings(max_examples=300, deadline=None, derandomize=True, database=None)
@given(
    table=st.sampled_from(list(TABLES)),
    start=st.integers(0, 170),
    length=st.integers(0, 12),
    typed=st.text('01279:.,;-"\n\tBNAe%é\0', max_size=6),
)
def test_any_slip_of_the_hand_gives_a_network_or_a_message(table, start, length, typed):
    text = TABLES[table]
    tables = {**TABLES, table: text[:start] + typed + text[start + length :]}
    try:
        network = parse_network(zipped({f"{name}.csv": tables[name] for name in tables}), "n.zip")
    except InputError as error:
        assert error.problems
        assert all(".csv" in problem for problem in error.problems)
    else:
        assert len(network.calls) >= 2 * len(network.trains)
