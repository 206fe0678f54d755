"""What a scenario's disruptions mean on a network."""

import pytest

from solver.model.errors import InputError
from solver.model.scenario import closures
from solver.model.scenario.validation import validate_scenario
from tests.railways import (
    blockage,
    delay,
    halt,
    railway,
    scenario,
    speed_limit,
    station_closure,
    train,
)

WINDOW = "08:00", "09:00"
SECONDS = 28800, 32400
TRAIN = train("1", "A 08:00, B 08:05-08:06, C 08:11")


def line(switches=None):
    return railway(["A", halt("B"), halt("C", switches=switches), halt("D"), "E", "F"], TRAIN)


def test_a_blockage_closes_every_section_on_its_path():
    found = closures.closures(line(), [blockage("C", "A", *WINDOW, tracks=[2])])
    assert found == [(1, {2}, *SECONDS), (0, {2}, *SECONDS)]


def test_a_station_closure_closes_all_tracks_on_both_sides():
    found = closures.closures(line(), [station_closure("B", *WINDOW)])
    assert found == [(0, {1, 2}, *SECONDS), (1, {1, 2}, *SECONDS)]


@pytest.mark.parametrize(("kmh", "seconds"), [(60, 300), (70, 258)])
def test_a_speed_limit_is_rounded_up_to_whole_seconds(kmh, seconds):
    found = closures.slowdowns(line(), [speed_limit("A", "B", kmh, *WINDOW)])
    assert found == [(0, seconds, *SECONDS)]


def test_the_longer_of_two_delays_holds():
    delays = [delay("1", "B", 7, "08:00"), delay("1", "B", 3, "08:02")]
    assert closures.held_departures(line(), delays) == {1: 420}


@pytest.mark.parametrize(
    ("switches", "plain", "sections"), [(None, {"D"}, {1}), (False, {"C", "D"}, {1, 2, 3})]
)
def test_single_track_working_reaches_the_nearest_switches(switches, plain, sections):
    network, partial = line(switches), [blockage("B", "C", *WINDOW, tracks=[1])]
    assert closures.stations_without_switches(network, partial) == plain
    assert closures.single_track_stretches(network, partial) == [(sections, *SECONDS)]


def test_naming_every_track_is_a_full_blockage():
    full = [blockage("B", "C", *WINDOW, tracks=[1, 2])]
    assert closures.single_track_stretches(line(), full) == []
    assert closures.stations_without_switches(line(), full) == {"B", "C", "D"}


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (scenario(blockage("Bk", "Lutt", *WINDOW)), "did you mean 'Lut'?"),
        (scenario(station_closure("Weert", *WINDOW)), "use its code, 'Wt'"),
        (scenario(blockage("Bk", "Lut", *WINDOW, tracks=[3])), "there is no track 3"),
        (scenario(delay("nine", "Wt", 5, "08:00")), "train 'nine' is not in"),
        (scenario(delay("811", "Vl", 5, "05:00")), "does not leave from Vl"),
        (scenario(delay("811", "Ehv", 5, "08:00")), "set the start to 05:55:42 or earlier"),
        (scenario(category_weights={"TGV": {}}), "no train has category 'TGV'"),
        (scenario(turn_stations={"IC": ["Paris"]}), "turn_stations.IC: station 'Paris'"),
    ],
)
def test_a_scenario_names_only_what_the_network_has(limburg, case, message):
    with pytest.raises(InputError) as caught:
        validate_scenario(limburg, case)
    (problem,) = caught.value.problems
    assert message in problem
