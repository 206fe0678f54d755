"""The map, and how the diagram is framed where a network is too large to show whole."""

import random

import plotly.graph_objects as go
import pytest

from components.figures import corridors
from components.figures import frame as framing
from components.figures.legend import legend, network_palette, palette
from components.figures.map_places import places
from components.figures.network_map import MapView, network_map
from components.figures.view import Canvas, View, kilometres
from solver.model.clock import short_clock
from tests.figures.reading import traces
from tests.railways import blockage, halt, railway, section, station, train

LONG = [f"S{number}" for number in range(100)]


def run(number, route, start, **more):
    calls = (f"{code} {short_clock(start + 120 * place)}" for place, code in enumerate(route))
    return train(str(number), ", ".join(calls), **more)


def test_a_long_line_opens_on_its_busiest_stretch_and_hours():
    peak = [run(k, LONG[60:70], 17 * 3600 + 600 * k, line="local") for k in range(18)]
    network = railway(LONG, run("through", LONG, 7 * 3600), *peak)
    frame = framing.opening_frame(network, ())
    assert set(LONG[60:70]) <= set(frame["corridor"])
    assert len(frame["corridor"]) == corridors.CUT_TO
    assert frame["window"][0] <= 17.5 * 3600 < 19.5 * 3600 <= frame["window"][1]


def test_a_metro_opens_on_fewer_stations_and_hours():
    network = railway(LONG[:14], *(run(k, LONG[:14], 6 * 3600 + 60 * k) for k in range(180)))
    frame = framing.opening_frame(network, ())
    assert (len(frame["corridor"]), frame["window"]) == (9, [7 * 3600, 8 * 3600])


@pytest.mark.parametrize(("lines", "entries"), [(3, 3), (21, 10)])
def test_the_legend_has_each_colour_once_and_every_line(lines, entries):
    network = railway("AB", *(run(k, "AB", 150 * k, line=f"L{k}") for k in range(lines)))
    listed = legend(palette(Canvas(network, View(("A", "B"), (0, 3600)))), ())
    assert len(listed["lines"]) == len({colour for _, colour in listed["lines"]}) == entries
    assert sum(map(len, listed["members"])) == lines


def test_a_line_keeps_its_colour_and_differs_from_those_it_meets():
    """Thirty lines, of which each shares a section with the next two."""
    network = railway(
        LONG[:34], *(run(k, LONG[k : k + 4], 600 * k, line=f"L{k}") for k in range(30))
    )
    views = [View(tuple(LONG[k : k + 5]), (0, 20_000), lines=frozenset({f"L{k}"})) for k in (0, 20)]
    one, other = (palette(Canvas(network, view)) for view in views)
    assert one == other == network_palette(network)
    assert (one.listed, len(other.listed)) == (["L0", "L1", "L2", "L3"], 6)
    assert all(len({one[f"L{k + step}"] for step in range(3)}) == 3 for k in range(28))


def test_a_long_line_opens_on_the_blockage_and_on_where_its_trains_turn():
    """The express passes S47, where a unit could turn, so it turns at S44."""
    stations = [station(code) if code in ("S44", "S47", "S52") else halt(code) for code in LONG]
    express = ", ".join(
        f"{'(S47)' if code == 'S47' else code} {short_clock(3600 + 120 * at)}"
        for at, code in enumerate(LONG[35:66])
    )
    network = railway(stations, train("1", express), run(2, LONG[65:34:-1], 3600))
    frame = framing.opening_frame(network, [blockage("S49", "S50", "01:00", "02:00")])
    assert frame["corridor"] == LONG[40:57]
    km = kilometres(network, tuple(frame["corridor"]))
    assert frame["stretch"] == [km["S43"], km["S53"]]


@pytest.mark.parametrize("place", [LONG[:2], LONG[49:51], LONG[-2:], LONG[20:70]])
def test_a_long_corridor_is_cut_around_the_disruption(place):
    corridor = corridors.best_for(railway(LONG, run(1, LONG, 0)), [place])
    assert set(place) <= set(corridor)
    assert len(corridor) == max(corridors.CUT_TO, len(place) + 2 * corridors.CONTEXT)


def test_the_map_shows_track_counts_and_where_trains_can_turn():
    stations = [station("A", 4, lat=60, lon=0), halt("B", lat=60, lon=2), halt("C", lat=61, lon=2)]
    sections = [section("A", "B", tracks=4), section("B", "C", tracks=1)]
    figure = network_map(railway(stations, run(1, "AB", 0), sections=sections), MapView())
    assert len(go.Figure(figure).data) == len(figure["data"])
    assert traces(figure, "turning")[0]["customdata"] == [("A",)]
    assert traces(figure, "1-track")[0]["y"] == [60, 61, None]
    assert traces(figure, "3-track")[0]["x"][:2] == pytest.approx([0, 1], abs=0.02)  # cos 60° = ½
    assert any(
        text.startswith("A ") and ">4<" in text for text in traces(figure, "names")[0]["text"]
    )


def test_a_station_without_coordinates_goes_between_its_neighbours():
    stations = [station("A", lat=50, lon=5), station("B"), station("C", lat=51, lon=5)]
    where = places(railway(stations, run(1, "AB", 0)))
    assert (where.of["B"][1], where.guessed) == (50.5, 1)


@pytest.mark.parametrize("seed", range(10))
def test_a_line_diagram_gives_each_station_a_place_of_its_own(seed):
    chance = random.Random(seed)
    joined = [k for k in range(2, 60) if chance.random() < 0.95]  # the rest start a new part
    sections = [
        section(LONG[max(0, k - chance.choice((1, 1, 2, 9)))], LONG[k]) for k in [1, *joined]
    ]
    where = places(railway(LONG[:60], run(1, LONG[:2], 0), sections=sections))
    assert not where.to_scale
    assert len(set(where.of.values())) == 60


def test_names_in_a_crowd_are_few_and_zooming_in_brings_more():
    stations = [station(f"P{k}", lat=50 + k // 20 / 10, lon=5 + k % 20 / 10) for k in range(400)]
    network = railway(stations, run(1, ["P0", "P1"], 0))
    [names] = traces(network_map(network, MapView(selected=("P210",))), "names")
    assert 10 < len(names["text"]) < 30
    assert names["text"][0].startswith("P210 ")
    x, y = places(network).of["P210"]
    near = MapView(zoom=(x - 0.1, x + 0.1, y - 0.15, y + 0.15))
    assert len(traces(network_map(network, near), "names")[0]["text"]) == 9
