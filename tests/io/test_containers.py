"""The same tables in a folder, a zip or a workbook."""

import csv
import io
import subprocess
import sys
import zipfile
from datetime import datetime, time, timedelta
from pathlib import Path

import openpyxl
import pytest

from solver.io import limits, parse_network, read_network
from tests.io.small_network import TABLES, content, problems, write_folder, zipped


def members(prefix=""):
    return {f"{prefix}{table}.csv": text for table, text in TABLES.items()}


def workbook():
    book = openpyxl.Workbook()
    book.active.title = "Read me"
    for table, text in TABLES.items():
        sheet = book.create_sheet(table.title())
        for row in csv.reader(text.splitlines()):
            sheet.append([cell or None for cell in row])
    return book


def saved(book):
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


@pytest.mark.parametrize("prefix", ["", "coast/", "a/b/", "coast\\", "../", "/"])
def test_a_zip_is_read_without_being_extracted(tmp_path, clean, prefix):
    extras = {"__MACOSX/._stations.csv": b"\0\5", "notes.txt": "hello"}
    (tmp_path / "coast.zip").write_bytes(zipped({**members(prefix), **extras}))
    network = read_network(tmp_path / "coast.zip")
    assert (network.name, content(network), network.warnings) == ("coast", clean, ())
    assert [file.name for file in tmp_path.iterdir()] == ["coast.zip"]


def test_file_names_may_differ_in_case_and_suffix(tmp_path, clean):
    write_folder(tmp_path, trains=None)
    (tmp_path / "Trains.TSV").write_text(TABLES["trains"].replace(",", "\t"), encoding="utf-8")
    assert content(read_network(tmp_path)) == clean


REFUSED = {
    "cut.zip": (zipped(members())[:-40], "is damaged or cut short"),
    "empty.xlsx": (b"", "is damaged or cut short"),
    "hollow.xlsx": (zipped({"xl/workbook.xml": "<"}), "is damaged or cut short"),
    "altered.zip": (
        zipped(members(), zipfile.ZIP_STORED).replace(b"Bridge", b"Fridge"),
        "is damaged or cut short",
    ),
    "two.zip": (zipped(members("a/") | members("b/")), "has a/stations.csv and b/stations.csv"),
    "photos.zip": (zipped({"a.jpg": "x"}), "holds no network"),
    "feed.zip": (
        zipped({"stop_times.txt": "x", "routes.txt": "x"}),
        "is a GTFS feed; make a network of it first, with turnback import",
    ),
    "nested.zip": (zipped({"n.zip": zipped(members())}), "holds another zip"),
    "stations.csv": (TABLES["stations"].encode(), "is one table; give the folder"),
    "old.xls": (b"\xd0\xcf\x11\xe0", "cannot be opened; save it as .xlsx"),
    "scenario.json": (b"{}", "is not a network"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_files_that_hold_no_network(name):
    data, message = REFUSED[name]
    assert problems(parse_network, data, name)[0].startswith(f"{name}: {message}")


def test_the_unpacked_size_is_limited(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1_000_000)
    data = zipped({**members(), "filler": b"0" * 1_000_000})
    assert "unpacks to more than 1 MB" in problems(parse_network, data, "big.zip")[0]


def test_the_number_of_files_is_limited(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ZIP_MEMBERS", 4)
    assert "holds over 4 files" in problems(parse_network, zipped(members()), "many.zip")[0]


def test_a_workbook_with_typed_cells(clean):
    book = workbook()
    stations, timetable = book["Stations"], book["Timetable"]
    stations["C2"], stations["E2"], stations["E3"], stations["G2"] = 4.0, True, False, 58.75
    stations["A4"] = 7
    stations["A4"].number_format = "000"
    timetable["A5"], timetable["D2"], timetable["D6"] = 12, time(8, 6), time(23, 56, 30)
    timetable["C7"] = timedelta(hours=24, minutes=5)
    timetable.insert_rows(1, 2)
    timetable["A1"] = "Winter timetable"
    network = parse_network(saved(book), "coast.xlsx")
    assert (content(network), network.warnings) == (clean, ())


def test_a_time_past_midnight_under_a_plain_clock_format(clean):
    book = workbook()
    book["Timetable"]["C7"] = 1 + 5 / 1440
    book["Timetable"]["C7"].number_format = "h:mm"
    assert content(parse_network(saved(book), "coast.xlsx")) == clean


@pytest.mark.parametrize("value", [8.06, 0.3375, datetime(2026, 3, 1, 8, 6)])
def test_a_number_or_a_date_is_not_taken_for_a_time(value):
    book = workbook()
    book["Timetable"]["D2"] = value
    (problem,) = problems(parse_network, saved(book), "coast.xlsx")
    assert problem.startswith("coast.xlsx, sheet Timetable, row 2, departure: ")


def test_a_formula_without_a_result_is_pointed_out():
    book = workbook()
    book["Trains"]["D2"] = "=A3"
    (warning,) = parse_network(saved(book), "coast.xlsx").warnings
    assert "never calculated" in warning


def test_an_unknown_name_lists_the_samples():
    assert "or limburg" in problems(read_network, "limberg")[0]


def test_a_folder_goes_before_a_sample_only_if_it_holds_tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "limburg").mkdir()
    assert len(read_network("limburg").stations) == 38
    write_folder(tmp_path / "limburg")
    assert len(read_network("limburg").stations) == 3


def test_reading_csv_imports_no_heavy_library():
    script = (
        "import sys, solver.io; solver.io.read_network('limburg');"
        "print({'openpyxl', 'pandas', 'dash', 'plotly'} & set(sys.modules))"
    )
    root = Path(__file__).parents[2]
    assert subprocess.check_output([sys.executable, "-c", script], cwd=root).strip() == b"set()"
