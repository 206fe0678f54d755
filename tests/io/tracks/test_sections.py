"""A section's way, length, tracks and speed."""

import math
import random
from itertools import pairwise

import pytest

from solver import check_network, import_tracks
from solver.io.gtfs import Finding
from tests.io.tracks.drawing import (
    DOUBLE,
    OUT,
    abc,
    degrees,
    geojson,
    line,
    loop,
    on,
    placed,
    straight,
    subjects,
)
from tests.railways import railway, section, station, train


def test_the_length_and_the_way_follow_the_track():
    bend = line((-200, 0), (1000, 0), (2500, 2000), (4000, 0), (10_200, 0))
    first, second = on(abc(), bend).network.sections
    assert (first.km, second.km) == (7.0, 5.0)  # 1 + 2.5 + 2.5 + 1
    assert first.way[2] == pytest.approx(degrees((2500, 2000))[::-1], abs=1e-5)
    assert (len(first.way), len(second.way)) == (5, 2)
    assert {first.source("km"), first.source("tracks")} == {"measured"}


@pytest.mark.parametrize(
    ("lines", "tracks"),
    [
        ([straight()], [1, 1]),
        ([straight(), straight()], [1, 1]),  # drawn twice
        ([straight(north) for north in (0, 4, 12, 16)], [4, 4]),
        ([straight(), loop(-150, 5400, 4)], [2, 1]),
        ([straight(), loop(2000, 2900, 4)], [1, 1]),  # a passing loop
        ([straight(), line((100, 0), (180, 4), (4400, 4))], [1, 1]),  # a dead end
        ([straight(), straight(20, 600, 9400)], [1, 1]),  # another railway
        ([straight(), loop(-150, 5400, 4, service="siding")], [1, 1]),
        ([straight(), straight(4, railway="tram"), straight(8, railway="disused")], [1, 1]),
        ([straight(), straight(4, highway="primary")], [1, 1]),
        ([straight(tracks="2")], [2, 2]),
        ([straight(0, tracks="2"), straight(4, tracks="2")], [2, 2]),
        ([straight(), straight(4, end=3000), straight(4, start=3012)], [2, 2]),  # a gap
    ],
)
def test_only_running_tracks_between_both_stations_count(lines, tracks):
    assert [at.tracks for at in on(abc(), *lines).network.sections] == tracks


def test_a_single_bridge_on_a_double_line_is_reported():
    network, findings = on(abc(), straight(), loop(-150, 2000, 4), loop(2500, 10_150, 4))
    assert network.sections[0].tracks == 2
    assert subjects(findings, "single over a short part") == ["A – B"]


def test_the_speed_takes_as_long_as_the_limits_do():
    lines = [
        straight(end=2500, maxspeed="60"),
        straight(start=2500, end=5000, maxspeed="120;160"),
        straight(start=5000, maxspeed="50 mph"),
    ]
    assert [at.kmh for at in on(abc(), *lines).network.sections] == [80, 80]
    assert on(abc(), straight(maxspeed="signals")).network.sections[0].kmh is None


def test_trains_that_are_faster_than_the_line_keep_their_times():
    network, findings = on(abc(), straight(end=5000, maxspeed="30"), straight(start=5000))
    assert network.trains["1"] == OUT
    assert subjects(findings, "faster than") == ["A – B"]


def test_a_way_does_not_turn_where_lines_only_cross():
    stations = [placed("A"), placed("X", (2500, 2500)), placed("B")]
    sections = [section("A", "B"), section("A", "X", km=9)]
    network = railway(stations, train("1", "A 08:00, B 08:05"), sections=sections)
    network, findings = on(network, straight(), line((2500, -500), (2500, 3000)))
    assert network.section("A", "X") == sections[1]
    assert subjects(findings, "no direct track") == ["A – X"]


def test_trains_that_meet_keep_their_second_track():
    meets = train("2", "C 07:56, B 08:01-08:02, A 08:07")
    network, findings = on(abc(OUT, meets), straight(), loop(4700, 5300, 5))
    kept = [(at.tracks, at.source("tracks")) for at in network.sections]
    assert kept == [(2, "given"), (1, "measured")]
    assert subjects(findings, "meet or overtake") == ["A – B (1 found, 2 kept)"]
    assert check_network(network) == ()


def test_corrected_values_stay():
    sections = [section("A", "B", 4, km=6, sources={"tracks": "corrected"}), section("B", "C", 4)]
    b = placed("B", tracks=5, sources={"tracks": "corrected"})
    network = on(abc(b=b, sections=sections), *DOUBLE).network
    assert [(at.tracks, at.km) for at in network.sections] == [(4, 5), (2, 5)]
    assert (network.stations["B"].tracks, network.stations["B"].source("tracks")) == (
        5,
        "corrected",
    )


@pytest.mark.parametrize("lost", [station("B"), placed("B", (5000, 900))])
def test_a_station_off_the_track_stays_as_it_was_and_is_not_bypassed(lost):
    stations = [placed("A"), lost, placed("C", (8000, 0)), placed("D", (10_000, 0))]
    before = railway(stations, OUT)
    network, findings = on(before, straight())
    assert network.sections[:2] == before.sections[:2]
    assert [(at.km, at.tracks) for at in network.sections[2:]] == [(2, 1)]
    assert subjects(findings, "no position") == ["B"]


def test_what_was_assumed_of_a_measured_section_is_no_longer_reported():
    earlier = [Finding("assumed", "Single.", ("B – A", "X – Y")), Finding("dropped", "A bus.")]
    findings = import_tracks(abc(), geojson(*DOUBLE), earlier=earlier).findings
    assert findings[:2] == (earlier[1], Finding("assumed", "Single.", ("X – Y",)))


def test_a_file_of_routes_gives_lengths_but_no_counts():
    stations = [placed(f"S{at}", (450 * at, 0)) for at in range(22)]
    network = on(railway(stations, train("1", "S0 08:00, S1 08:01")), straight()).network
    assert {(at.km, at.tracks) for at in network.sections} == {(0.45, 2)}


@pytest.mark.parametrize("seed", range(12))
def test_any_curve_gives_its_length_and_tracks_however_it_is_cut_up(seed):
    rng = random.Random(seed)
    radius, tracks, turned = rng.uniform(2500, 9000), rng.randint(1, 4), rng.uniform(0, 6)

    def spot(metres, aside=0):
        angle = turned + metres / radius
        return (radius + aside) * math.cos(angle), (radius + aside) * math.sin(angle)

    lines = []
    for track in range(tracks):
        points = [spot(metres, 4.5 * track) for metres in range(-300, 10_300, 40)]
        cuts = [0, *sorted(rng.sample(range(1, len(points) - 1), 9)), len(points)]
        parts = (points[start : end + 1] for start, end in pairwise(cuts))
        lines += [line(*part[:: rng.choice((1, -1))]) for part in parts]
    rng.shuffle(lines)
    stations = [
        placed(code, spot(5000 * at, rng.uniform(-60, 60))) for at, code in enumerate("ABC")
    ]
    before = railway(stations, OUT, train("2", "C 08:04, B 08:10, A 08:15"))
    network = on(before, *lines).network
    assert [at.km for at in network.sections] == pytest.approx([5, 5], rel=0.01)
    assert [at.tracks for at in network.sections] == [tracks, max(tracks, 2)]  # they meet there
    assert check_network(network) == ()


def test_a_way_round_by_other_stations_does_not_stand_in_for_a_missing_line():
    stations = [placed("A"), placed("B"), placed("X", (2500, 6000))]
    sections = [section("A", "B"), section("A", "X"), section("X", "B")]
    network = railway(stations, train("1", "A 08:00, B 08:05"), sections=sections)
    network, findings = on(network, line((0, -200), (0, 6000), (5000, 6000), (5000, -200)))
    assert [at.km for at in network.sections] == [5, 8.5, 8.5]
    assert subjects(findings, "no direct track") == ["A – B"]
