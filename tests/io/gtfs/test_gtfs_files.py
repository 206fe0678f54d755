import subprocess
import sys

import pytest

from solver import InputError
from solver.io.gtfs import import_gtfs, is_gtfs, limits, survey_gtfs
from tests.io.gtfs.feeds import LOCAL, calls, feed, subjects, tables, zipped

FILES = tables({"1": LOCAL})
CLEAN = "A 06:00, B 06:10, C 06:20, D 06:30"


def unpacked(folder, files=FILES):
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


@pytest.mark.parametrize(
    "data",
    [
        zipped(FILES),
        zipped(FILES, "export/gtfs/"),
        zipped(FILES, "export\\"),
        zipped({"inner.zip": zipped(FILES, "gtfs/"), "README": "Hello"}),
        zipped({name.upper(): text for name, text in FILES.items()}),
        zipped(FILES | {f"__MACOSX/._{name}": "\0" for name in FILES}),
    ],
    ids=["plain", "nested", "backslash", "zip in zip", "capitals", "macOS"],
)
def test_a_zip_is_read_however_it_is_packed(data):
    assert is_gtfs(data)
    assert calls(import_gtfs(data).network, "1") == CLEAN


def test_a_nested_folder_is_read_and_names_the_network(tmp_path):
    unpacked(tmp_path / "metro" / "gtfs")
    network = import_gtfs(tmp_path / "metro").network
    assert (network.name, calls(network, "1")) == ("metro", CLEAN)


def test_paths_in_a_zip_are_never_written(tmp_path):
    (tmp_path / "inside").mkdir()
    (tmp_path / "inside" / "feed.zip").write_bytes(zipped(FILES, "../"))
    assert import_gtfs(tmp_path / "inside" / "feed.zip").network.name == "feed"
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["feed.zip", "inside"]


def test_other_things_are_not_feeds(tmp_path):
    unpacked(tmp_path / "source")
    unpacked(tmp_path, {"timetable.csv": "train"})
    others = [tmp_path, tmp_path / "missing", b"", b"PK cut short", zipped({"routes.csv": ""})]
    assert not any(map(is_gtfs, others))


SAVED_AS = {
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-le"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF and empty rows": lambda text: text.replace("\n", "\r\n\r\n,,\r\n"),
    "padded": lambda text: text.replace(",", " , "),
    "semicolons and decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "title": lambda text: f"Exported today\n\n{text}",
    "capitals": lambda text: text.split("\n")[0].upper() + text[text.index("\n") :],
    "trailing commas": lambda text: text.replace("\n", ",\n").replace(",\n", "\n", 1),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_tables_are_read_as_people_save_them(form):
    files = {name: text.replace("Btown", "Bréhat") for name, text in FILES.items()}
    saved = import_gtfs(zipped({name: SAVED_AS[form](text) for name, text in files.items()}))
    clean = import_gtfs(zipped(files)).network
    assert (saved.network.stations, saved.network.trains) == (clean.stations, clean.trains)
    if form == "Windows-1252":
        assert subjects(saved, "assumed", form) == ("stops.txt",)


def test_ids_stay_as_typed():
    network = import_gtfs(feed({"007": "NA 6:00, 01 6:10"}, {"NA": (0, 0), "01": (9, 0)})).network
    assert calls(network, "007") == "NA 06:00, 01 06:10"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"Hello", "is not a GTFS feed"),
        (zipped(FILES)[:-40], "damaged or cut short"),
        (feed({"1": LOCAL}, stops=None), "has no stops.txt"),
        (feed({"1": LOCAL}, calendar=None), "calendar.txt or calendar_dates.txt"),
        (feed({"1": LOCAL}, routes="route_id\nR\n"), "routes.txt: has no column route_type"),
        (feed({"1": LOCAL}, stops='stop_id,stop_name\nA,"Open\nB,Bee\n'), "stops.txt: a quote"),
        (feed({"1": "A 6:00"}), "no usable trip on 2026-06-01\ndropped: .* fewer than two"),
        (zipped({"a.zip": zipped(FILES), "b.zip": zipped(FILES)}), "several feeds"),
        (zipped({"a.zip": zipped({"b.zip": zipped(FILES)})}), "zips nested over 2 deep"),
        (zipped(FILES, "deep/" * 9), "nested over 8 folders"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unusable_feed_is_refused_with_its_cause(data, message):
    with pytest.raises(InputError, match=message):
        import_gtfs(data)


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [
        ("MAX_ZIP_BYTES", 100, "is larger than the limit"),
        ("MAX_UNPACKED_BYTES", 100, "unpacks to more than the limit"),
        ("MAX_ENTRIES", 3, "over 3 files"),
        ("MAX_ROWS", 3, "limit of 3 rows"),
        ("MAX_KEPT_ROWS", 3, "limit of 3 rows"),
        ("MAX_TRAINS", 0, "the limit is 0"),
        ("MAX_CALLS", 3, "limit of 3 calls"),
    ],
)
def test_limits(monkeypatch, limit, value, message):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match=message):
        import_gtfs(zipped(FILES))


def test_a_table_that_packs_too_well_is_refused_unread():
    padded = feed({"1": LOCAL}, stop_times=FILES["stop_times.txt"] + "\n" * 21_000_000)
    assert is_gtfs(padded)
    with pytest.raises(InputError, match=r"stop_times\.txt unpacks to more than 100 times"):
        survey_gtfs(padded)


def test_pandas_is_not_loaded_with_the_package():
    code = "import sys, solver.io.gtfs; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
