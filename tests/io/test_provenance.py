"""Where each value came from, in tables and after edits by hand."""

import openpyxl
import pytest

from solver import InputError, read_network
from solver.io import network_from_tables, network_tables, write_network
from solver.jobs.runs import network_digest
from solver.model.network import Station
from tests.io.gtfs.feeds import LOCAL, network_of
from tests.railways import one_unit_line


@pytest.fixture
def imported():
    return network_of({"1": LOCAL})


def edit(file, old, new):
    text = file.read_text(encoding="utf-8")
    assert old in text
    file.write_text(text.replace(old, new), encoding="utf-8")


def test_an_import_guesses_the_track_and_is_given_the_names(imported):
    station, section = imported.stations["B"], imported.sections[0]
    assert [station.source(name) for name in ("tracks", "name")] == ["guessed", "given"]
    assert section.source("tracks") == "guessed"


def test_a_network_whose_values_are_all_given_has_no_provenance_table():
    assert "provenance" not in network_tables(one_unit_line())


def test_new_values_take_their_source_and_are_validated(imported):
    station = imported.stations["B"].with_values("measured", tracks=3)
    assert (station.tracks, station.source("tracks")) == (3, "measured")
    assert station.source("platforms") == "guessed"
    assert station.model_copy(update={"tracks": 4}).source("tracks") == "corrected"
    assert station.model_copy(update={"tracks": 3}) == station
    with pytest.raises(InputError, match="platforms"):
        station.with_values("corrected", platforms=4)
    with pytest.raises(InputError, match="'trakcs'"):
        Station(id="A", name="A", tracks=1, platforms=1, sources={"trakcs": "guessed"})


@pytest.mark.parametrize("name", ["tables", "network.zip", "network.xlsx"])
def test_sources_are_written_and_read_back(tmp_path, imported, name):
    imported.stations["B"] = imported.stations["B"].with_values("measured", tracks=3)
    imported.stations["C"] = imported.stations["C"].with_values("corrected", name="=C-town")
    write_network(imported, tmp_path / name)
    read = read_network(tmp_path / name)
    assert (read.stations, read.sections) == (imported.stations, imported.sections)
    assert not read.corrected_rules


def test_what_is_edited_in_a_csv_table_is_corrected(tmp_path, imported):
    write_network(imported, tmp_path)
    edit(tmp_path / "stations.csv", "B,Btown,1,1,no", "B,Bridge,2,1,FALSE")
    edit(tmp_path / "sections.csv", "A,B,10,1", 'B,A,"10,0",2')
    edit(tmp_path / "rules.csv", "turn_time,300", "turn_time,420")
    read = read_network(tmp_path)
    corrected = [
        [name for name, source in place.sources if source == "corrected"]
        for place in (*read.stations.values(), *read.sections)
    ]
    assert corrected == [[], ["name", "tracks"], [], [], ["tracks"], [], []]
    assert read.corrected_rules == {"turn_time"}


def test_what_is_edited_in_a_workbook_is_corrected(tmp_path, imported):
    write_network(imported, file := tmp_path / "network.xlsx")
    book = openpyxl.load_workbook(file)
    book["sections"]["D2"] = 2
    book.save(file)
    sources = [section.source("tracks") for section in read_network(file).sections]
    assert sources == ["corrected", "guessed", "guessed"]


def test_a_guess_is_confirmed_in_the_table_and_the_network_stays_the_same(tmp_path, imported):
    write_network(imported, tmp_path)
    edit(tmp_path / "provenance.csv", "B,,tracks,guessed", "B,,tracks,Confirmed")
    read = read_network(tmp_path)
    assert read.stations["B"].source("tracks") == "corrected"
    assert network_digest(read) == network_digest(imported)


def test_an_unknown_source_is_refused_with_its_row(imported):
    tables = network_tables(imported)
    tables["provenance"][2][4] = "gessed"
    with pytest.raises(InputError, match="provenance, row 3, source: 'gessed' is not a source"):
        network_from_tables(tables, "tiny")
