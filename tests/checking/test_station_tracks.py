"""Each rule inside a station, at its limit and just beyond it."""

import pytest

from tests.railways import blockage, broken_rules, halt, railway, scenario, section, station, train

FREE = scenario(blockage("A", "B", "07:50", "07:55"))
STOPPER = train("1", "A 08:00, B 08:05-08:06, C 08:11")
EXPRESS = train("1", "A 08:00, (B) 08:05, C 08:10")


@pytest.mark.parametrize(
    ("track", "broken"), [(2, set()), (3, {"platform"}), (4, {"station_track"})]
)
def test_a_stop_needs_a_track_that_exists_and_has_a_platform(track, broken):
    network = railway(["A", station("B", 3, 2), "C"], STOPPER)
    changes = {"1": f"A 08:00, B 08:05-08:06 t{track}, C 08:11"}
    assert broken_rules(network, FREE, changes) == broken


@pytest.mark.parametrize(
    ("planned", "calls", "broken"),
    [
        (EXPRESS, "A 08:00, B 08:05-08:07 t3, C 08:12", set()),
        (STOPPER, "A 08:01, B 08:06 t3 skip, C 08:11", set()),
        (EXPRESS, "A 08:00, B 08:05 t2", set()),
        (EXPRESS, "A 08:00, B 08:05 t3", {"platform"}),
        (train("1", "A 08:00, (B) 08:05"), "A 08:00, B 08:05 t3", set()),
        (train("1", "A 08:00, B 08:05"), "A 08:00, B 08:05 t3", {"platform"}),
        (train("1", "(B) 08:00, C 08:05"), "B 08:00 t3, C 08:05", set()),
        (train("1", "B 08:00, C 08:05"), "B 08:00 t3, C 08:05", {"platform"}),
    ],
)
def test_only_trains_with_passengers_to_serve_need_a_platform(planned, calls, broken):
    network = railway(["A", station("B", 3, 2, yard=True), "C"], planned)
    case = scenario(*FREE.disruptions, weights={"skip_stop": 1})
    assert broken_rules(network, case, {"1": calls}) == broken


@pytest.mark.parametrize(
    ("arrival", "departure", "broken"),
    [
        ("t2", "t2", set()),
        ("t3", "t3", {"platform"}),
        ("t2 yard", "t3", set()),
        ("t3 yard", "t2", {"platform"}),
    ],
)
def test_a_turn_needs_a_platform_even_between_passes(arrival, departure, broken):
    network = railway(
        ["A", station("B", 3, 2, yard=True)],
        train("1", "A 08:00, (B) 08:05", next="2"),
        train("2", "(B) 08:20, A 08:25"),
    )
    changes = {"1": f"A 08:00, B 08:05 {arrival}", "2": f"B 08:20 {departure}, A 08:25"}
    assert broken_rules(network, FREE, changes) == broken


@pytest.mark.parametrize(("order", "own", "other"), [(1, 3, 2), (-1, 2, 3)])
@pytest.mark.parametrize("calls", ["A 08:00, B 08:05-08:06 {}, C 08:11", "B 08:06 {}, C 08:11"])
def test_odd_tracks_serve_trains_from_the_neighbour_named_first(calls, order, own, other):
    sections = [section("A", "B"), section("B", "C")][::order]
    network = railway(["A", halt("B", 4), "C"], train("1", calls.format("")), sections=sections)
    assert broken_rules(network, FREE, {"1": calls.format(f"t{own}")}) == set()
    assert broken_rules(network, FREE, {"1": calls.format(f"t{other}")}) == {"station_side"}


@pytest.mark.parametrize(("track", "broken"), [(1, set()), (2, {"station_side"})])
def test_a_planned_turn_at_a_directional_station_follows_the_arriving_train(track, broken):
    network = railway(
        ["A", halt("B"), "C"],
        train("1", "A 08:00, B 08:05", next="2"),
        train("2", "B 08:20, A 08:25"),
    )
    assert broken_rules(network, FREE, {"1": f"A 08:00, B 08:05 t{track}"}) == broken


@pytest.mark.parametrize(
    ("headway", "leaves", "broken"),
    [
        (None, "08:12", set()),
        (None, "08:12:01", {"platform_headway"}),
        (60, "08:14", set()),
        (60, "08:14:01", {"platform_headway"}),
    ],
)
def test_the_next_train_arrives_a_platform_headway_later(headway, leaves, broken):
    opposing = train("2", "C 08:10, B 08:15-08:16, A 08:21")
    network = railway(["A", station("B", 1, headway=headway), "C"], STOPPER, opposing)
    assert broken_rules(network, FREE, {"1": f"A 08:00, B 08:05-{leaves}, C 08:20"}) == broken


@pytest.mark.parametrize(
    ("arrives", "broken"), [("08:08", set()), ("08:08:01", {"platform_headway"})]
)
def test_units_that_are_stabled_and_that_appear_each_hold_their_track(arrives, broken):
    # 08:08, two minutes to leave, three of headway, two to come in: 08:15.
    network = railway(
        ["A", station("B", 1)], train("1", "A 08:00, B 08:05"), train("2", "B 08:15, A 08:20")
    )
    assert broken_rules(network, FREE, {"1": f"A 08:00, B {arrives}"}) == broken


@pytest.mark.parametrize(("how", "broken"), [("yard", set()), ("", {"platform_headway"})])
def test_a_turning_unit_holds_its_track_unless_it_goes_by_the_yard(how, broken):
    network = railway(
        ["A", station("B", 1, yard=True), "C"],
        train("1", "A 08:00, B 08:05", next="2"),
        train("2", "B 08:15, A 08:20"),
        train("3", "C 08:05, (B) 08:10, A 08:15"),
    )
    assert broken_rules(network, FREE, {"1": f"A 08:00, B 08:05 {how}"}) == broken
