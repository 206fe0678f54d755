"""A written network reads back unchanged."""

import csv
import datetime
import io
import zipfile
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from solver.checking import check_network
from solver.io import (
    network_bytes,
    network_from_tables,
    network_tables,
    parse_network,
    read_network,
    template_bytes,
    write_network,
)
from solver.io.networks.template import MEANINGS
from solver.io.tables import write_workbook
from solver.io.tables.columns import TABLES
from solver.model.network import Network, Station
from solver.model.network.connection import Connection
from solver.model.network.feed import Feed, FeedStop, FeedTrip
from solver.model.network.layout import Block, Layout, Route, TrackSection
from solver.model.network.rules import Rules
from tests.io.small_layout import EXTRAS
from tests.io.small_network import edited, everything, problems, read, write_folder
from tests.railways import railway, section, train

HOSTILE = [
    *("NA", "007", "-", "–", "=1+1", "+31", "-5", "@x", "'a", "'=a", "''-", "'", "1e5", "12.0"),
    *("#N/A", '="007"', "a,b", "a;b", 'say "x"', '"', "Łódź", "<b>&amp;", "a: b", "08:06", "TRUE"),
]
names = st.sampled_from(HOSTILE) | st.text("'=+-@#\",;.0aé<", min_size=1, max_size=4)
listable = names.filter(lambda name: not set(name) & set(" ,;"))


def named_network(words, ids, amount):
    """Two stations and two trains with every optional table, named from `words` and `ids`."""
    (a, b, one, two, other), (at_a, at_b, onto_a, onto_b) = words, ids
    stations = {
        a: Station(id=a, name=b, tracks=1, platforms=1, turn=True, lon=-amount / 10),
        b: Station(id=b, name=other, tracks=1, platforms=1, headway=0),
    }

    def run(number, text, ends, following=None):
        made = train(number, text, line=other, category=a, next=following)
        calls = zip(made.calls, ends, strict=True)
        return made._replace(calls=tuple(call._replace(station=end) for call, end in calls))

    trains = {
        one: run(one, "A 00:00, B 8:00", (a, b), two),
        two: run(two, "B 9:00, A 47:59:59", (b, a)),
    }
    layout = Layout(
        {at_a: TrackSection(at_a, amount, a, 1, (at_b,), 0), at_b: TrackSection(at_b, 9, b, 1)},
        {onto_a: Block(onto_a, (at_a,), amount), onto_b: Block(onto_b, (at_b,))},
        {
            one: Route(one, a, b, 1, 1, 1, (onto_b,), 0, a),
            two: Route(two, b, a, 1, 1, 1, (onto_a,)),
        },
        {},
        assumed=True,
        notes=(other,),
    )
    trips = {one: FeedTrip(other, b, {0: FeedStop(a, 0), 1: FeedStop(two, 4_000_000_000)}, 0)}
    return Network(
        stations,
        (section(a, b, km=amount),),
        trains,
        Rules(approach_time=0, supplement=amount / 1000),
        layout=layout,
        connections=(Connection(one, two, b, 0, a, 0, 0),),
        feed=Feed(datetime.date(2026, 3, 29), "Europe/Amsterdam", trips),
    )


def through(kind, network):
    if kind == "grid":
        return network_from_tables(network_tables(network), "n")
    return parse_network(network_bytes(network, kind), f"n.{kind}")


@pytest.mark.parametrize("kind", ["grid", "zip", "xlsx"])
@settings(max_examples=25, deadline=None, derandomize=True, database=None)
@given(
    words=st.lists(names, min_size=5, max_size=5, unique=True),
    ids=st.lists(listable, min_size=4, max_size=4, unique=True),
    amount=st.floats(0.001, 999),
)
@example(HOSTILE[0:5], HOSTILE[4:8], 12.345)
@example(HOSTILE[5:10], HOSTILE[0:4], 0.1 + 0.2)
@example(HOSTILE[10:15], HOSTILE[8:12], 1.0)
@example(HOSTILE[15:20], HOSTILE[12:16], 0.001)
@example(HOSTILE[20:25], HOSTILE[0:4], 123.456)
def test_a_network_with_hostile_names_reads_back_unchanged(kind, words, ids, amount):
    network = named_network(words, ids, amount)
    again = through(kind, network)
    assert (everything(again), again.warnings) == (everything(network), ())


@pytest.mark.parametrize("name", ["new/coast", "coast.zip", "coast.XLSX"])
def test_the_suffix_chooses_the_container(tmp_path, name):
    network = read(tmp_path / "source", **EXTRAS)
    write_network(network, tmp_path / name)
    again = read_network(tmp_path / name)
    assert (everything(again), again.name) == (everything(network), "coast")
    assert (tmp_path / name).is_dir() == ("." not in name)


def test_text_that_starts_like_a_formula_stays_text():
    network = named_network(["=1+1", "+31", "@x", "-5", "'s-Hertogenbosch"], "abcd", 5)
    with zipfile.ZipFile(io.BytesIO(network_bytes(network, "zip"))) as archive:
        _, first, second = csv.reader(archive.read("stations.csv").decode().splitlines())
    assert (first[:2], first[-1]) == (["'=1+1", "'+31"], "-0.5")
    assert second[1] == "'s-Hertogenbosch"
    book = openpyxl.load_workbook(io.BytesIO(network_bytes(network, "xlsx")))
    assert (book["stations"]["A2"].value, book["stations"]["J2"].value) == ("=1+1", -0.5)
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}


def test_passes_that_were_filled_in_are_listed(tmp_path):
    network = read(tmp_path, **edited("timetable", "011,B,08:12,08:12,no\n", ""))
    tables = network_tables(network)
    assert list(tables) == ["stations", "sections", "trains", "timetable", "rules"]
    assert tables["timetable"][2] == ["011", "B", "08:12:00", "08:12:00", "no"]
    assert "approach_time" not in dict(tables["rules"])


def test_a_mistake_in_a_grid_names_its_row(tmp_path):
    tables = network_tables(read(tmp_path))
    tables["stations"][1][2], tables["stations"][2][2], tables["sections"][1][2] = 4, None, "far"
    assert [problem.split(";")[0] for problem in problems(network_from_tables, tables, "n")] == [
        "stations, row 3, tracks: is empty",
        "sections, row 2, km: 'far' is not a number",
    ]


def with_feed(date="2026-06-15", last="s3,30"):
    return {
        "gtfs_feed": f"date,timezone\n{date},Europe/Warsaw\n",
        "trains": "train,line,category,trip_id,route_id\n011,800,IC,t1,r8\n",
        "timetable": "train,station,arrival,departure,stop,stop_id,stop_sequence\n"
        f"011,NA,,08:06,yes,s1,10\n011,007,08:14,,yes,{last}\n",
    }


def test_feed_ids_stay_with_their_calls_when_passes_are_filled_in(tmp_path):
    trip = FeedTrip("t1", "r8", {0: FeedStop("s1", 10), 2: FeedStop("s3", 30)})
    feed = Feed(datetime.date(2026, 6, 15), "Europe/Warsaw", {"011": trip})
    assert read(tmp_path, **with_feed()).feed == feed


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (with_feed(date="01/02/2026"), "gtfs_feed.csv, row 2, date: '01/02/2026' can be read"),
        (with_feed(last="s3,"), "timetable.csv, row 3, stop_sequence: is empty"),
        (with_feed(last="s3,-1"), "timetable.csv, row 3, stop_sequence: -1 is out of range"),
    ],
)
def test_a_mistake_in_the_feed_ids(tmp_path, tables, message):
    (problem,) = problems(read, tmp_path, **tables)
    assert problem.startswith(message)


PLAIN = railway("AB", train("1", "A 08:00, B 08:05"))


def files_in(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_an_earlier_network_goes_and_other_files_stay(tmp_path):
    write_folder(tmp_path, **EXTRAS).joinpath("trains.csv").rename(tmp_path / "Trains.txt")
    others = {"routes.txt": b"route_id,route_type\n", "notes.csv": b"station,name\n"}
    for name, content in others.items():
        (tmp_path / name).write_bytes(content)
    write_network(PLAIN, tmp_path)
    assert everything(read_network(tmp_path)) == everything(PLAIN)
    assert len(files_in(tmp_path)) == 7
    assert others.items() <= files_in(tmp_path).items()


def test_another_file_with_the_name_of_a_table_is_not_overwritten(tmp_path):
    network = read(tmp_path / "source", **EXTRAS)
    (tmp_path / "routes.csv").write_text("bus,colour\n")
    assert (
        "routes.csv: is not a table of a network" in problems(write_network, network, tmp_path)[0]
    )
    assert sorted(file.name for file in tmp_path.iterdir()) == ["routes.csv", "source"]


@pytest.mark.parametrize(("step", "failing"), [("write_bytes", 3), ("replace", 2), ("replace", 13)])
def test_a_failure_leaves_the_earlier_tables(tmp_path, monkeypatch, step, failing):
    before, real, calls = files_in(write_folder(tmp_path, **EXTRAS)), getattr(Path, step), []

    def fail_once(path, argument):
        calls.append(path)
        if len(calls) == failing:
            raise OSError(13, "In use")
        return real(path, argument)

    monkeypatch.setattr(Path, step, fail_once)
    assert "cannot be written (In use)" in problems(write_network, PLAIN, tmp_path)[0]
    assert files_in(tmp_path) == before


def test_places_and_kinds_that_hold_no_network(tmp_path, monkeypatch):
    (tmp_path / "file").write_text("mine")
    assert "is a file" in problems(write_network, PLAIN, tmp_path / "file")[0]
    assert "cannot hold a network" in problems(write_network, PLAIN, tmp_path / "n.csv")[0]
    assert "use zip or xlsx" in problems(network_bytes, PLAIN, "ods")[0]
    monkeypatch.setattr(write_workbook, "EXCEL_ROWS", 10)
    assert "rules: has more rows than an Excel" in problems(network_bytes, PLAIN, "xlsx")[0]


@pytest.mark.parametrize("kind", ["zip", "xlsx"])
def test_control_characters_become_spaces(kind):
    stations = {**PLAIN.stations, "A": Station(id="A", name="\t=a\x07b", tracks=1, platforms=1)}
    assert through(kind, replace(PLAIN, stations=stations)).stations["A"].name == "=a b"


@pytest.mark.parametrize("kind", ["zip", "xlsx"])
def test_the_template_is_a_sound_example(kind):
    network = parse_network(template_bytes(kind), f"template.{kind}")
    assert (network.warnings, list(check_network(network)), network.layout) == ((), [], None)
    assert all(at.name.startswith("Example") for at in network.stations.values())


def test_the_template_explains_each_of_its_columns():
    _, *sheets = openpyxl.load_workbook(io.BytesIO(template_bytes("xlsx")))
    assert {sheet.title: [cell.value for cell in sheet[1]] for sheet in sheets} == {
        table: list(columns) for table, columns in MEANINGS.items()
    }
    assert set(TABLES) - set(MEANINGS) == {
        "gtfs_days",
        "layout_notes",
        "ways",
        "provenance",
        "gtfs_feed",
        "gtfs_twins",
    }
