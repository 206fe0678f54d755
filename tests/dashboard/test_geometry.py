"""Corridors, and what a rectangle on one means."""

import pytest

from components.figures import corridors
from components.figures import frame as framing
from components.figures.drawn_disruptions import snapped
from solver.model.errors import InputError
from tests.railways import blockage, delay, railway, section, train

LINE = railway("ABCD", train("1", "A 08:00, B 08:05, C 08:10, D 08:15"))  # 5 km apart


@pytest.mark.parametrize(
    ("y0", "y1", "ends"),
    [(4, 11, "BC"), (14, 1, "AD"), (5.5, 6, "BC"), (4, 4.5, "AB"), (-2, -1, "AB"), (15, 17, "CD")],
)
def test_a_rectangle_snaps_to_stations_and_minutes(y0, y1, ends):
    rectangle = {"x0": 540.4, "x1": 485.7, "y0": y0, "y1": y1}
    assert snapped(LINE, "ABCD", rectangle) == [blockage(*ends, "08:06", "09:00")]


def test_a_rectangle_on_a_detour_blocks_the_detour():
    sections = [section(*pair) for pair in ("AB", "BC", "AC")]
    network = railway("ABC", train("1", "A 08:00, C 08:05"), sections=sections)
    drawn = snapped(network, "ABC", {"x0": 480, "x1": 540, "y0": 0, "y1": 10})
    assert [each.between for each in drawn] == [("A", "B"), ("B", "C")]


def test_a_corridor_may_go_by_way_of_a_station(limburg):
    corridor = corridors.through(limburg, "Ehv", "Rm", "Vl")
    assert "Wt" not in corridor
    assert corridors.through(limburg, "Ehv", "Rm", corridors.via_of(limburg, corridor)) == corridor


@pytest.mark.parametrize(("stations", "words"), [("AA", "different"), ("ABD", "doubles back")])
def test_an_impossible_corridor_is_explained(stations, words):
    with pytest.raises(InputError, match=words):
        corridors.through(LINE, *stations)


@pytest.mark.parametrize(
    "disruption",
    [
        blockage("Hm", "Dn", "17:03", "18:33"),
        blockage("Wt", "Sm", "17:03", "18:33"),  # no one line runs along this
        delay("821", "Wt", 7, "05:00"),
    ],
)
def test_the_frame_follows_a_disruption_out_of_sight(limburg, disruption):
    frame = framing.new_frame(limburg.shortest_path("Std", "Mt"), (0, 3600))
    frame = framing.following(limburg, frame, {}, disruption)
    start, end = framing.times_of(limburg, disruption)
    assert frame["window"][0] < start < end < frame["window"][1]
    assert set(framing.place_of(limburg, disruption)) <= set(frame["corridor"])
    assert framing.following(limburg, frame, {}, disruption) is None
