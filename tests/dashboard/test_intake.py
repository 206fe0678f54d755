"""Imports, corrections and the library's keys, without a browser."""

import io
import time

import pytest

from components.dashboard.networks.feed import read_choice
from components.services import library as library_module
from components.services.imports.corrections import Corrections
from components.services.imports.processes import Imports
from components.services.imports.read_upload import FeedFilter, Upload, read
from components.services.library import Library
from solver.model.errors import InputError
from solver.store import Database, NetworkStore
from tests.dashboard.tiny_feed import WEEKDAY_TRAINS, feed_tables, feed_zip
from tests.railways import railway, train

LINE = railway("ABC", train("1", "A 08:00, B 08:05, C 08:10"))
REPORT = {"source": "Made up.", "notes": []}
WIDER = {"stations": {'["B"]': {"tracks": "4"}}}


@pytest.fixture
def library(tmp_path):
    return Library(NetworkStore(Database(tmp_path)))


def read_files(folder, files, choice=None):
    for index, content in enumerate(files.values()):
        (folder / str(index)).write_bytes(content)
    return read(Upload(folder, tuple(files)), choice or FeedFilter(), None, lambda *_: None)


def test_a_feed_may_come_as_loose_files_and_be_cut_to_a_window(tmp_path):
    files = {f"{table}.txt": "\n".join(lines).encode() for table, lines in feed_tables().items()}
    network, report = read_files(
        tmp_path, files, read_choice("2026-01-06", [], [], "8:25", "09.25")
    )
    assert len(network.trains) == 4  # those of 08:30 and 09:00, each way
    assert "Tue 6 Jan 2026, rail and metro, from 08:25, until 09:25" in report["source"]


def test_two_whole_networks_are_not_read_as_one(tmp_path):
    with pytest.raises(InputError, match="choose one zip"):
        read_files(tmp_path, {"a.zip": feed_zip(), "b.zip": feed_zip()})


@pytest.mark.parametrize(
    ("times", "words"), [(("soon", ""), "From: "), (("9:00", "8:00"), "after")]
)
def test_an_impossible_window_is_explained(times, words):
    with pytest.raises(InputError, match=words):
        read_choice(None, None, None, *times)


def test_a_cancelled_import_gives_nothing_and_its_file_can_be_imported_again(library):
    imports = Imports(library)
    first = imports.receive([("../../wood.zip", io.BytesIO(feed_zip()))])
    imports.cancel(first)
    job = imports.get(imports.again(first, FeedFilter()))
    while job.is_active:
        time.sleep(0.05)
    assert (library.title(job.key), len(library.network(job.key).trains)) == (
        "wood",
        WEEKDAY_TRAINS,
    )
    assert (imports.get(first).key, imports.get(first).problems) == (None, ())


def test_only_a_real_change_gives_a_new_key(library):
    base, corrections = library.hold(LINE, REPORT), Corrections(library)
    idle = {"stations": {'["B"]': {"tracks": "2"}, '["gone"]': {"tracks": "9"}}}
    assert corrections.draft(base, idle).key == base
    draft = corrections.draft(base, WIDER)
    assert draft.key != base
    assert (draft.network.stations["B"].tracks, library.network(base).stations["B"].tracks) == (
        4,
        2,
    )


def test_all_bad_edits_are_placed_by_table_row_and_column(library):
    edits = {
        "stations": {'["C"]': {"platforms": "3"}},
        "sections": {'["A","B"]': {"km": "far"}},
        "rules": {'["approach_time"]': {"value": "x"}},
    }
    base, corrections = library.hold(LINE, REPORT), Corrections(library)
    station, section, rule = corrections.draft(base, edits).problems
    assert station.message.startswith("Stations, row 4 (C): 3 platforms need more than 2 tracks")
    assert section[1:] == ("sections", '["A","B"]', "km")
    assert rule[1:] == ("rules", '["approach_time"]', "value")
    with pytest.raises(InputError, match="Correct this first"):
        corrections.sound_draft(base, edits)


def test_saving_keeps_the_key_that_a_tab_has_open(library, tmp_path):
    key = library.hold(LINE, REPORT)
    assert library.save("Line", key, key, LINE, REPORT) == key
    assert Library(NetworkStore(Database(tmp_path))).network(key).trains == LINE.trains


def test_a_saved_network_stays_the_same_object_while_a_plan_holds_it(tmp_path, monkeypatch):
    monkeypatch.setattr(library_module, "SAVED_IN_MEMORY", 1)
    library = Library(NetworkStore(Database(tmp_path)))
    one, other = (library.store.add(name, LINE, REPORT) for name in "AB")
    held = library.network(one)
    library.network(other)
    assert library.network(one) is held
