from itertools import pairwise

import plotly.graph_objects as go
import pytest

from components.figures.platforms import Timetables, platform_chart
from components.figures.station_canvas import StationCanvas
from components.figures.station_schematic import station_schematic
from components.figures.view import View
from solver.analysis.occupation import holds_at
from solver.engines.micro.layout.routed_timetable import blocking_of, planned_blocking
from solver.io import read_network, samples
from solver.model.clock import parse_clock, short_clock
from tests.figures.reading import badges, hover_texts, strokes, traces
from tests.railways import blockage, make_plan, railway, scenario, station, train

LINE = railway(
    ["A", station("B", tracks=3, platforms=2), "C"],
    train("1", "A 08:00, B 08:05-08:06, C 08:11"),
    train("2", "C 08:20, B 08:25-08:26, A 08:31"),
    train("3", "A 08:40, (B) 08:44, C 08:48"),
)
PLANNED = make_plan(LINE, scenario()).calls
TURNED = make_plan(
    LINE, scenario(), {"1": "A 08:00, B 08:05 t2 >2", "2": "B 08:26, A 08:31", "3": ""}
).calls
VIEW = View(("A", "B", "C"), (parse_clock("07:50"), parse_clock("09:00")))


def holds(plan, code):
    return [
        (hold.kind, hold.trains, hold.track, short_clock(hold.start), short_clock(hold.end))
        for hold in holds_at(plan, code, shunt_time=120)
    ]


def test_holds_of_every_kind():
    assert holds(PLANNED, "B")[::2] == [
        ("stop", ("1",), 1, "08:05", "08:06"),
        ("pass", ("3",), 3, "08:44", "08:44"),
    ]
    assert holds(TURNED, "B") == [("turn", ("1", "2"), 2, "08:05", "08:26")]
    assert holds(TURNED, "A") == [
        ("start", ("1",), 1, "07:58", "08:00"),
        ("end", ("2",), 1, "08:31", "08:33"),
    ]


def test_a_turn_is_one_bar_with_both_numbers_and_a_changed_platform_is_marked():
    view = View(VIEW.corridor, VIEW.window, (blockage("B", "C", "08:03", "08:35"),))
    figure = platform_chart(LINE, Timetables(PLANNED, TURNED, 120), "B", view)
    [bar] = strokes(figure, "hold")
    assert {time for time, _ in bar} == {"08:05", "08:26"}
    assert traces(figure, "labels")[0]["text"] == ["1 › 2"]
    assert "1 was planned on 1" in traces(figure, "moved")[0]["hovertext"][0]
    assert (len(strokes(figure, "planned-hold")), len(strokes(figure, "dropped-hold"))) == (2, 1)
    assert badges(figure) == ["<b>1</b>"]
    assert "no platform" in figure["layout"]["yaxis"]["ticktext"][2]
    go.Figure(figure)


def test_without_a_plan_nothing_has_changed():
    figure = platform_chart(LINE, Timetables(PLANNED, None, 120), "B", VIEW)
    assert len(strokes(figure, "hold")) == 3
    assert not traces(figure, "moved") + traces(figure, "planned-hold")


def test_the_schematic_shows_a_turning_unit_in_and_out():
    figure = station_schematic(blocking_of(LINE, LINE.rules, TURNED), "B", ["1"], VIEW)
    assert badges(figure)[:4] == ["A", "C", "1 in 08:05", "2 out 08:26"]
    way_in, way_out = strokes(figure, "route")
    assert way_in[-1] == way_out[-1]  # the far end of track 2
    assert way_in[0][0] == way_out[0][0]  # both at A's end
    assert way_in[0][1] > way_out[0][1]  # on two line tracks, keeping to the right
    assert len(strokes(figure, "platform")) == 2
    go.Figure(figure)


@pytest.mark.parametrize("name", samples())
def test_every_station_is_drawn_in_parallels_and_diagonals_of_one_slope(name):
    network = read_network(name)
    layout = network.layout or planned_blocking(network, network.rules).paces.layout
    for code in network.stations:
        board, slopes = StationCanvas(network, layout, code, VIEW), []
        for way in set(board.plan.ways.values()):
            points = board.points(way)
            assert all(0 < x < board.width and 0 < y < board.height for x, y in points)
            steps = [(b[0] - a[0], b[1] - a[1]) for a, b in pairwise(points)]
            assert len({across > 0 for across, _ in steps if across}) == 1, (code, way)
            slopes += [abs(down / across) for across, down in steps if down]
        assert slopes == pytest.approx(slopes[:1] * len(slopes), rel=0.1)
        assert len(set(board.plan.tracks.values())) == network.stations[code].tracks


def test_names_stay_text():
    network = railway(["A", "<i>"], train("<u>", "A 08:00, <i> 08:05"))
    times, view = planned_blocking(network, network.rules), View(("A", "<i>"), VIEW.window)
    for figure in (
        station_schematic(times, "A", ["<u>"], view),
        platform_chart(network, Timetables(times.plan, times.plan, 120), "A", view),
    ):
        written = [text for trace in figure["data"] for text in trace.get("text", ())]
        texts = " ".join([*hover_texts(figure), *badges(figure), *written])
        assert "&lt;u&gt;" in texts
        assert "<u>" not in texts
        assert "<i>" not in texts
