"""A station's tracks and crossovers, and the lines that no train is timetabled over."""

from dataclasses import replace

import pytest

from solver import check_network, check_plan, reschedule, with_layout
from tests.io.tracks.drawing import (
    BACK,
    DOUBLE,
    OUT,
    abc,
    line,
    loop,
    on,
    placed,
    straight,
    subjects,
)
from tests.railways import blockage, railway, scenario, section, train

GUESSED = dict.fromkeys(("tracks", "platforms", "turn", "headway"), "guessed")
CROSSOVER = line((5400, 0), (5480, 4))
YARD = [loop(4700, 5300, -20 - 4.5 * at) for at in range(9)]
BYPASS = line((1000, 0), (5000, 3000), (9000, 0), maxspeed="100")


def b_on(*lines, **values):
    b = placed("B", **{"turn": False, "sources": GUESSED} | values)
    return on(abc(b=b), *lines).network.stations["B"]


@pytest.mark.parametrize(
    ("lines", "tracks"),
    [
        ([], 2),
        ([loop(4700, 5300, -10)], 3),
        ([loop(4700, 5300, -5, service="siding"), loop(4700, 5300, 9, 4)], 4),
        ([loop(4700, 5300, -10, service="yard")], 2),
        ([line((4600, 0), (4680, -10), (4950, -10))], 3),  # a bay
        ([line((4200, 0), (4280, -10), (4650, -10))], 2),  # a siding that ends far from it
        ([straight(-20, 4800, 5200)], 2),  # no train can get there
        (YARD, 6),
        ([loop(4600, 5400, -90)], 2),
    ],
)
def test_a_station_has_the_tracks_that_trains_can_use(lines, tracks):
    found = b_on(*DOUBLE, *lines)
    assert (found.tracks, found.source("tracks")) == (tracks, "measured")


def test_room_for_islands_raises_a_guess_of_the_platforms_but_not_a_given_number():
    lines = *DOUBLE, loop(4700, 5300, -10), loop(4700, 5300, 14, 4)
    found = b_on(*lines)
    assert (found.platforms, found.source("platforms")) == (4, "guessed")
    assert b_on(*lines, sources={}).platforms == 2


def test_a_crossover_gives_switches_and_lets_units_turn():
    found = b_on(*DOUBLE, CROSSOVER)
    assert (found.switches, found.turn, found.source("switches")) == (True, True, "measured")
    assert not b_on(*DOUBLE, CROSSOVER, sources={}).turn


@pytest.mark.parametrize(
    "lines", [[], [line((8000, 0), (8080, 4))], [loop(4700, 5300, -5), loop(4700, 5300, 9, 4)]]
)
def test_without_a_crossover_nearby_units_no_longer_turn(lines):
    found = b_on(*DOUBLE, *lines, turn=True)
    assert (found.switches, found.turn) == (False, False)


def test_units_turn_where_the_timetable_has_them_turn():
    network = abc(OUT, train("2", "B 09:00, A 09:05"), b=placed("B", sources=GUESSED))
    network, findings = on(network, *DOUBLE)
    assert network.stations["B"].turn
    assert "B" in subjects(findings, "no crossover was found")


def test_trains_that_cross_at_a_halt_keep_a_second_track():
    crossing = train("2", "C 08:00, B 08:05-08:06, A 08:11")
    network, findings = on(abc(OUT, crossing), straight())
    assert subjects(findings, "disagree") == ["B (1 found, 2 kept)"]
    assert check_network(network) == ()


def test_a_guessed_headway_gives_way_before_the_tracks_do():
    follows = train("3", "A 08:02, B 08:07-08:08, C 08:13")
    before = abc(OUT, follows, b=placed("B", tracks=3, turn=False, sources=GUESSED))
    found = on(before, *DOUBLE).network.stations["B"]
    assert (found.tracks, found.headway) == (2, 60)


def test_a_network_keeps_the_tracks_of_its_own_layout_but_not_of_an_assumed_one():
    assumed = with_layout(abc())
    own = replace(assumed, layout=replace(assumed.layout, assumed=False))
    assert [at.tracks for at in on(own, straight()).network.sections] == [2, 2]
    network = on(assumed, straight()).network
    assert (network.layout, network.sections[0].tracks) == (None, 1)


def test_a_line_without_trains_becomes_a_section():
    network, findings = on(abc(), straight(), BYPASS)
    link = network.section("A", "C")
    assert (link.km, link.tracks, link.kmh, link.source("km")) == (12, 1, 100, "measured")
    assert subjects(findings, "no train is timetabled") == ["C – A (12 km)"]
    assert on(network, straight(), BYPASS).network.sections == network.sections
    case = scenario(blockage("A", "B", "07:55", "08:10"))
    assert check_plan(network, case, reschedule(network, case, time_limit=10)).violations == ()


@pytest.mark.parametrize(
    "other",
    [
        line((1000, 0), (5000, 3000), (9000, 0), service="spur"),
        line((4000, 0), (1000, 2000), (-900, 3000)),  # it leads to no station
        loop(3000, 7000, 30),  # a through track at B
    ],
)
def test_other_track_makes_no_link(other):
    assert len(on(abc(), straight(), other).network.sections) == 2


def test_a_short_cut_does_not_draw_a_blockage_away_from_the_trains():
    b = placed("B", (5000, 3000))
    round_by_b = line((1000, 0), (4200, 3000), (5800, 3000), (9000, 0))
    network, findings = on(abc(b=b), straight(), round_by_b)
    assert network.shortest_path("A", "C") == ("A", "B", "C")
    assert subjects(findings, "short cut") == ["C – A (10 km, counted as 12.39)"]
    assert on(network, straight(), round_by_b).network.sections == network.sections


def test_a_section_that_runs_past_a_station_can_be_blocked_by_itself():
    sections = [section("A", "B"), section("B", "C"), section("A", "C")]
    stations = [placed(code) for code in "ABC"]
    network = on(railway(stations, OUT, BACK, sections=sections), straight()).network
    assert network.shortest_path("A", "C") == ("A", "C")
    assert network.section("A", "C").km == 9.99
