"""Correcting an imported network, and keeping that through the next import."""

from dataclasses import replace

import pytest

from solver import InputError, correct_network, keep_corrections
from tests.io.gtfs.feeds import LINE, LOCAL, network_of, point


@pytest.fixture
def imported():
    return network_of({"1": LOCAL})


def test_tracks_and_platforms_give_way_to_each_other(imported):
    wide = correct_network(imported, {"B": {"platforms": 3}})
    assert (wide.stations["B"].tracks, wide.stations["B"].source("tracks")) == (3, "guessed")
    assert correct_network(wide, {"B": {"tracks": 2}}).stations["B"].platforms == 2
    assert imported.stations["B"].platforms == 1


@pytest.mark.parametrize(
    ("corrections", "words"),
    [
        ({"Z": {"tracks": 2}}, "'Z' is not in the network"),
        ({("A", "C"): {"tracks": 2}}, "adjacent"),
        ({("B", "A"): {"tracks": 0}}, "Btown – Atown: tracks"),
        ({"B": {"trakcs": 2}}, "Btown: .*trakcs"),
        ({"B": {"id": "Z"}}, "id cannot be corrected"),
    ],
)
def test_a_bad_correction_is_explained(imported, corrections, words):
    with pytest.raises(InputError, match=words):
        correct_network(imported, corrections)


def test_corrections_pass_to_a_new_import_and_those_without_a_place_are_named(imported):
    wrong = {"B": {"name": "Bridge", "tracks": 1}, ("C", "B"): {"tracks": 2}, "D": {"yard": False}}
    earlier = replace(
        correct_network(imported, wrong),
        rules=imported.rules.model_copy(update={"turn_time": 420, "crossing": 30}),
        corrected_rules=frozenset({"turn_time"}),
    )
    crossing = {"1": "A 6:00, B 6:10-6:11, C 6:20", "2": "C 6:00, B 6:10-6:11, A 6:20"}
    network, kept, lost = keep_corrections(network_of(crossing), earlier)
    station = network.stations["B"]
    assert (station.name, station.tracks, station.platforms) == ("Bridge", 1, 1)
    assert (network.section("A", "B").tracks, network.section("B", "C").tracks) == (1, 2)
    assert (network.rules.turn_time, network.rules.crossing) == (420, 60)
    assert (len(kept), lost) == (4, ("Dtown: yard no",))
    assert keep_corrections(network_of(crossing), network).kept == kept


def test_another_railway_with_the_same_ids_gets_none(imported):
    stops = "".join(f"{key},{key}ville,{point(east, 500)}\n" for key, (east, _) in LINE.items())
    other = network_of({"1": LOCAL}, stops="stop_id,stop_name,stop_lat,stop_lon\n" + stops)
    network, kept, lost = keep_corrections(other, correct_network(imported, {"B": {"tracks": 4}}))
    assert (network.stations["B"].tracks, kept, lost) == (1, (), ("Btown: tracks 4",))
