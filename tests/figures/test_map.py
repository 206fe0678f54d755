import json
from dataclasses import replace

import plotly.graph_objects as go
import pytest

from components.dashboard.what_if.train_map import clicked_blockage
from components.figures.map_journeys import journeys
from components.figures.map_playback import playback
from components.figures.network_map import MapView
from components.figures.situation_map import Moment, Stretch, marks_of, places_for, situation_map
from solver.model.clock import parse_clock, short_clock
from solver.model.errors import InputError
from solver.model.plan import PlanTable
from tests.figures.reading import badges, hover_texts, traces
from tests.railways import (
    blockage,
    delay,
    make_plan,
    railway,
    random_case,
    scenario,
    section,
    speed_limit,
    station_closure,
    train,
)

DAY, WIDE = (0, 48 * 3600), MapView(size=(900, 400))
LINE = railway(
    "ABCD",
    train("1", "A 08:00, B 08:10-08:12, (C) 08:20, D 08:30", next="2"),
    train("2", "D 08:40, C 08:50-08:51, B 09:00-09:01, A 09:10"),
)
CUT = scenario(blockage("B", "C", "08:05", "09:00"))
TURNED = make_plan(LINE, CUT, {"1": "A 08:00, B 08:20 >2", "2": "B 09:01, A 09:10"})


def whereabouts(plan, clock):
    time = parse_clock(clock)
    found = {each.train: each.at(time) for each in journeys(LINE, plan, (time, time))}
    return {
        number: ("ABCD"[now.origin] + "ABCD"[now.destination], now.share, now.delay)
        for number, now in found.items()
        if now
    }


@pytest.mark.parametrize(
    ("clock", "expected"),
    [
        ("07:59", {}),
        ("08:05", {"1": ("AB", 0.5, 0)}),
        ("08:11", {"1": ("BB", 0.5, 0)}),
        ("08:20", {"1": ("CD", 0, 0)}),
        ("08:35", {"1": ("DD", 0, 0)}),
        ("08:40", {"2": ("DC", 0, 0)}),
        ("09:10", {}),
    ],
)
def test_trains_are_where_the_timetable_has_them(clock, expected):
    assert whereabouts(None, clock) == expected


def test_a_late_unit_turns_short_and_the_cancelled_runs_stay_empty():
    assert whereabouts(TURNED, "08:10") == {"1": ("AB", 0.5, 300)}
    assert whereabouts(TURNED, "08:45") == {"1": ("BB", 0, 0)}
    assert whereabouts(TURNED, "09:01") == {"2": ("BA", 0, 0)}


def test_a_plan_may_list_its_trains_in_any_order():
    turned_round = PlanTable.from_trains(dict(reversed(TURNED.trains.items())))
    assert journeys(LINE, replace(TURNED, calls=turned_round), DAY) == journeys(LINE, TURNED, DAY)


def test_a_train_cut_in_two_is_two_journeys():
    plan = make_plan(LINE, CUT, {"1": "A 08:00, B 08:10; C 08:20, D 08:30"})
    assert [each.stations for each in journeys(LINE, plan, DAY)[:2]] == [[0, 1], [2, 3]]


def test_a_unit_in_the_yard_is_off_the_map():
    plan = make_plan(LINE, CUT, {"1": "A 08:00, B 08:10 >2 yard", "2": "B 09:01, A 09:10"})
    assert whereabouts(plan, "08:30") == {}


@pytest.mark.parametrize("seed", range(8))
def test_every_run_is_played_on_its_own_section(seed):
    network, case = random_case(seed)
    calls, played = network.calls, {each.train: each for each in journeys(network, None, DAY)}
    for row in (calls.departure >= 0).nonzero()[0]:
        middle = (calls.departure[row] + calls.arrival[row + 1]) / 2
        now = played[calls.train_ids[calls.train[row]]].at(middle)
        assert now == (calls.station[row], calls.station[row + 1], 0.5, 0)
    assert json.dumps(playback(network, None, case.disruptions, DAY, {}))


def test_each_kind_of_disruption_has_its_mark():
    disruptions = [
        blockage("A", "C", "08:00", "09:00", tracks=[1]),
        station_closure("D", "08:00", "09:00"),
        speed_limit("A", "B", 40, "08:00", "09:00"),
        delay("1", "B", 5, "07:00"),
    ]
    marks = list(marks_of(LINE, disruptions))
    assert [(mark.role, mark.pieces) for mark in marks] == [
        ("partly-blocked", [("A", "B"), ("B", "C")]),
        ("blocked", [("C", "D")]),
        ("speed-limit", [("A", "B")]),
        ("held", [("B", "B")]),
    ]
    assert (short_clock(marks[3].start), short_clock(marks[3].end)) == ("08:12", "08:17")
    go.Figure(situation_map(LINE, WIDE, disruptions))


def test_a_still_map_shows_the_trains_and_disruptions_of_its_moment():
    def at(clock):
        return situation_map(LINE, WIDE, CUT.disruptions, Moment(parse_clock(clock), TURNED))

    [trains], where = traces(at("08:10"), "trains"), places_for(LINE, WIDE).of
    assert trains["text"] == ["1 +5"]
    assert trains["x"] == [(where["A"][0] + where["B"][0]) / 2]
    assert (badges(at("08:10")), badges(at("09:00"))) == (["<b>1</b>"], [])
    go.Figure(at("08:10"))


def test_stretches_take_their_colours_and_their_words_stay_text():
    stretches = [Stretch("ABC", "#c62f3e", "<i>worst\n2 h"), Stretch("CD", "#b97509")]
    figure = situation_map(LINE, WIDE, stretches=stretches)
    drawn = [(trace["line"]["color"], len(trace["x"])) for trace in traces(figure, "stretch")]
    assert drawn == [("#c62f3e", 4), ("#b97509", 3)]
    assert "&lt;i&gt;worst<br>2 h" in hover_texts(figure)
    go.Figure(figure)


def test_a_line_without_coordinates_lies_along_the_longer_side():
    assert len({y for _, y in places_for(LINE, WIDE).of.values()}) == 1
    assert len({x for x, _ in places_for(LINE, MapView(size=(400, 900))).of.values()}) == 1


def test_a_click_blocks_from_the_minute_on_the_clock():
    click = ["B", "C"], parse_clock("23:30:45")
    assert clicked_blockage(LINE, *click, 60) == blockage("B", "C", "23:30", "24:30")


def test_a_click_never_blocks_another_way_than_the_one_clicked():
    sections = [section("A", "B"), section("B", "C"), section("A", "C", km=30)]
    triangle = railway("ABC", train("1", "A 08:00, C 08:20"), sections=sections)
    with pytest.raises(InputError, match="A – C cannot be blocked on its own"):
        clicked_blockage(triangle, ["A", "C"], 0, 60)
