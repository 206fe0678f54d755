import gzip

import pytest

from solver import read_network, write_network
from solver.io.gtfs import import_gtfs
from tests.io.gtfs.feeds import LOCAL, feed
from tests.io.gtfs.railml import RAILML
from tests.io.tracks.drawing import DOUBLE, abc, geojson

TRIPS = {"1": LOCAL, "2 X": "D 7:00, A 7:20", "<b>": "A 9:00"}


@pytest.fixture(autouse=True)
def source(folder):
    (folder / "feed.zip").write_bytes(feed(TRIPS))
    return folder / "feed.zip"


def test_a_feed_becomes_tables_that_pass_the_check(turnback, source):
    code, out, err = turnback("import feed.zip -o out")
    assert (code, err) == (0, "")
    assert out.startswith("feed on 2026-06-01: 2 trains, 4 stations, 3 sections, 8 calls.\ndropped")
    written, direct = read_network("out"), import_gtfs(source).network
    for part in ("stations", "sections", "trains", "rules", "feed"):
        assert getattr(written, part) == getattr(direct, part)
    assert turnback("check out").code == 0


def test_the_whole_report_is_saved_with_names_as_text(turnback, folder):
    turnback("import feed.zip -o out")
    report = (folder / "out" / "import-report.md").read_text(encoding="utf-8")
    assert (
        "## Dropped\n\n- Trips that call at fewer than two known stations. (1)\n  - \\<b>" in report
    )


@pytest.mark.parametrize(
    ("options", "trains"),
    [("--route X", ["2"]), ("--to 07:00 --date 2026-06-03 --agency op --mode rail", ["1"])],
)
def test_choices(turnback, options, trains):
    assert turnback(f"import feed.zip -o out {options}").code == 0
    assert list(read_network("out").trains) == trains


def test_a_second_import_leaves_nothing_of_the_first_and_keeps_other_files(turnback, folder):
    turnback("import feed.zip -o out")
    (folder / "out" / "notes.txt").write_text("Mine")
    assert turnback("import line -o out").code == 0
    again = read_network("out")
    assert (again.feed, again.rules, again.trains) == (None, *_rules_and_trains("line"))
    assert (folder / "out" / "notes.txt").read_text() == "Mine"
    assert "Dropped" not in (folder / "out" / "import-report.md").read_text(encoding="utf-8")


def _rules_and_trains(source):
    network = read_network(source)
    return network.rules, network.trains


def test_a_sample_can_be_written_as_a_zip(turnback, folder):
    assert turnback("import limburg -o copy.zip").code == 0
    assert read_network("copy.zip").trains == read_network("limburg").trains
    assert (folder / "copy-import-report.md").is_file()


def test_conflicts_in_a_network_are_a_warning(turnback, edit):
    edit("line/sections.csv", "B,C,10,2", "B,C,10,1")
    edit("line/trains.csv", "IC,2", "IC,")
    edit("line/timetable.csv", "2,C,,08:30", "2,C,,08:15")
    code, _, err = turnback("import line -o out")
    assert (code, err) == (0, "warning: the planned timetable has 1 conflict\n")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("line -o line/../line", "is the source itself"),
        ("feed.zip -o feed.zip", "is the source itself"),
        ("feed.zip -o known.json", "cannot hold a network"),
        ("feed.zip -o out --date 2030-01-01", "no train runs on 2030-01-01"),
        ("nowhere.zip -o out", "no such file"),
    ],
)
def test_a_refusal_changes_no_file(turnback, folder, arguments, message):
    def files():
        return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}

    before = files()
    code, _, err = turnback(f"import {arguments}")
    assert (code, files()) == (2, before)
    assert message in err


def test_real_track_is_taken_from_a_file(turnback, folder):
    write_network(abc(tracks=1), folder / "tables")
    (folder / "t.geojson.gz").write_bytes(gzip.compress(geojson(*DOUBLE)))
    code, out, _ = turnback("import tables --tracks t.geojson.gz -o out")
    assert code == 0
    assert "measured: 2 of 2 sections and 3 of 3 stations were found on the track in t.geo" in out
    assert [(at.tracks, len(at.way)) for at in read_network("out").sections] == [(2, 2)] * 2
    assert "A – B (1 to 2)" in (folder / "out" / "import-report.md").read_text(encoding="utf-8")
    code, _, err = turnback("import tables --tracks lost.json -o out")
    assert (code, "lost.json: there is no such file" in err) == (2, True)


def test_importing_again_keeps_what_was_corrected_in_the_tables(turnback, edit):
    turnback("import feed.zip -o out")
    edit("out/stations.csv", "B,Btown,1,1,no", "B,Btown,3,1,yes")
    for day in ("2026-06-02", "2026-06-03"):
        out = turnback(f"import feed.zip -o out --date {day}").out
        assert "are kept. (Btown: tracks 3, Btown: turn yes)" in out
    assert read_network("out").stations["B"].tracks == 3
    turnback("import feed.zip -o out --fresh")
    assert read_network("out").stations["B"].tracks == 1


def test_tables_with_a_typo_are_not_overwritten_unasked(turnback, edit, folder):
    turnback("import feed.zip -o out")
    edit("out/stations.csv", "B,Btown,1,", "B,Btown,three,")
    code, _, err = turnback("import feed.zip -o out")
    assert (code, "--fresh" in err, "row 3, tracks" in err) == (2, True, True)
    assert "three" in (folder / "out" / "stations.csv").read_text(encoding="utf-8")


def test_solve_lists_the_guesses_until_they_are_confirmed(turnback, edit, folder):
    trips = {"1": "A 8:00, B 8:10-8:11, C 8:20", "2": "C 8:30, B 8:40-8:41, A 8:50"}
    (folder / "feed.zip").write_bytes(feed(trips))
    turnback("import feed.zip -o out")
    edit("out/stations.csv", "B,Btown,1,1,no", "B,Btown,1,1,yes")
    solve = "solve out line/scenarios/blocked.json -o plan.json --work-limit 1"
    assert "these guesses:\n  Btown has one track: 1 turn uses it\n" in turnback(solve).out
    edit("out/provenance.csv", "B,,tracks,guessed", "B,,tracks,confirmed")
    assert "guess" not in turnback(solve).out


def test_a_railml_timetable_is_imported_like_a_feed(turnback, folder):
    (folder / "line.xml").write_text(RAILML, encoding="utf-8")
    code, out, _ = turnback("import line.xml -o out --date 2026-06-02")
    assert (code, turnback("check out").code) == (0, 0)
    assert out.startswith("line on 2026-06-02: 2 trains, 4 stations, 3 sections")
    assert "turnback import" in turnback("check line.xml").err
