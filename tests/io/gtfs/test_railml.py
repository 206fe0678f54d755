import re
from pathlib import Path

import pytest

from solver import InputError, check_network, import_railml
from solver.io.gtfs import is_feed, limits
from tests.io.gtfs.feeds import calls, sections, subjects, zipped
from tests.io.gtfs.railml import RAILML

ZURICH = Path(__file__).parents[4] / "shared" / "data" / "zurich-timetable.railml.xml"
WHOLE = "A 08:00, (B) 08:05:30, C 08:11-08:13, D 08:20"


def test_a_timetable_becomes_a_network():
    network, _ = imported = import_railml(RAILML.encode(), name="line.railml.xml")
    assert (network.name, str(network.feed.date)) == ("line", "2026-06-01")
    assert (calls(network, "11"), calls(network, "12")) == (WHOLE, "D 23:55, C 24:02")
    assert network.trains["11"][1:3] == ("R1", "RE")
    assert [network.stations[at].name for at in "ABC"] == ["Ährenfeld", "Bach", "Chur"]
    assert [sections(network)[at].km for at in ("AB", "BC", "CD")] == [9, 8, 7.58]
    assert subjects(imported, "assumed", "were not used") == ("track",)


@pytest.mark.parametrize(("day", "end"), [("2026-06-02", "C"), ("2026-06-04", "D")])
def test_each_part_runs_on_its_own_days(day, end):
    assert import_railml(RAILML.encode(), date=day).network.trains["11"].calls[-1].station == end


@pytest.mark.parametrize(
    "data",
    [
        RAILML.replace("UTF-8", "UTF-16").encode("utf-16"),
        RAILML.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
        re.sub(r"<(/?)(?=\w)(?!made)", r"<\1r:", RAILML).replace("xmlns", "xmlns:r").encode(),
        zipped({"export/line.xml": RAILML}),
    ],
    ids=["utf-16", "latin-1", "prefixed", "zipped"],
)
def test_it_is_known_by_its_content(data):
    assert is_feed(data)
    network = import_railml(data).network
    assert (calls(network, "11"), network.stations["A"].name) == (WHOLE, "Ährenfeld")


def test_a_file_without_dates_is_for_any_day():
    undated = re.sub(
        "<timetablePeriods>.*</operatingPeriods>|<operatingPeriodRef[^>]*>", "", RAILML, flags=re.S
    )
    network = import_railml(undated.encode(), date="2030-02-03").network
    assert (calls(network, "11"), network.feed) == (WHOLE, None)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("<!-- <made up> -->", '<!DOCTYPE railml [<!ENTITY a "b">]>', "has a DOCTYPE"),
        ("</timetable>", "", r"not well-formed XML \(mismatched tag: line \d+"),
        ('"2.4"', '"3.2"', "is railML 3.2; export it as railML 2"),
        ("UTF-8", "nonsense", "unknown encoding"),
        ("<trains>", "<a>" * 50, "over the limit of .* 40 deep"),
    ],
)
def test_a_bad_file_is_refused(old, new, message):
    with pytest.raises(InputError, match=f"^line.xml: .*{message}"):
        import_railml(RAILML.replace(old, new).encode(), name="line.xml")


@pytest.mark.parametrize("limit", ["MAX_RAILML_BYTES", "MAX_XML_ELEMENTS", "MAX_OPERATING_PERIODS"])
def test_the_limits(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match="over the limit"):
        import_railml(RAILML.encode())


def test_an_endless_attribute_is_refused_early():
    with pytest.raises(InputError, match="megabytes without an element"):
        import_railml(b'<railml a="' + b"x" * 5_000_000)


def test_a_bad_part_does_not_lose_the_rest():
    imported = import_railml(RAILML.replace("23:55:00", "late").encode())
    assert list(imported.network.trains) == ["11"]
    assert subjects(imported, "dropped", "cannot be read") == ("p3",)


@pytest.mark.skipif(not ZURICH.exists(), reason="../shared/data is absent")
def test_an_export_of_opentrack_keeps_every_train_and_call():
    network = import_railml(ZURICH).network
    assert (len(network.trains), len(network.calls)) == (50, 738)
    assert not check_network(network)
