"""What the train card offers, and what a drag does to a disruption."""

import pytest

from components.dashboard.what_if.pin_choices import PinChoices
from components.figures import drawn_disruptions
from solver import InputError, advance
from tests.railways import (
    blockage,
    delay,
    halt,
    make_plan,
    railway,
    scenario,
    station,
    station_closure,
    train,
)

NETWORK = railway(
    ["A", station("B", 3, 2), halt("C"), "D"],
    train("1", "A 08:00, B 08:05-08:06, C 08:11-08:12, D 08:17"),
    train("2", "D 08:05, C 08:10-08:11, B 08:16-08:17, A 08:22"),
    train("3", "A 08:10, B 08:15-08:16, C 08:21-08:22, D 08:27"),
    train("4", "D 08:20, C 08:25-08:26, B 08:31-08:32, A 08:37", line="M"),
)
ELSEWHEN = blockage("C", "D", "07:00", "07:30")


def offered(case, number, place):
    chooser, rows = PinChoices(NETWORK, case, None), range(4 * number - 4, 4 * number)
    groups = {**chooser.at_call(rows[place], rows), "Train": chooser.for_train(rows)}
    return {title: [choice.label for choice in group] for title, group in groups.items() if group}


def test_at_a_turning_station():
    assert offered(scenario(ELSEWHEN), 3, 1) == {
        "Turn into": ["2 · 08:17"],  # 4 is of another line
        "Hold until": ["08:18", "08:21", "08:26"],
        "Use track": ["1", "2"],  # 3 has no platform
        "Go before": ["1 · 08:06"],
        "Cancel": ["up to here", "from here on"],
        "Train": ["Keep", "Cancel"],
    }


def test_a_halt_has_no_turn_and_one_track_each_way():
    assert offered(scenario(ELSEWHEN), 1, 2).keys() == {"Hold until", "Train"}


def test_measures_that_are_off_are_not_offered():
    off = dict.fromkeys(("short_turning", "reordering", "cancelling", "retiming"), False)
    assert offered(scenario(ELSEWHEN, measures=off), 3, 1).keys() == {"Use track", "Train"}


def test_the_past_cannot_be_pinned():
    case = scenario(ELSEWHEN)
    later = advance(NETWORK, case, make_plan(NETWORK, case), "08:08")
    assert offered(later, 1, 1) == {"Train": ["Keep"]}
    assert "Go before" not in offered(later, 3, 1)


@pytest.mark.parametrize(
    ("disruption", "corridor", "clock", "grips"),
    [
        (ELSEWHEN, "ABCD", None, "start end top bottom"),
        (blockage("A", "D", "07:00", "07:30"), "BCD", None, "start end"),
        (station_closure("B", "07:00", "07:30"), "ABCD", None, "start end"),
        (delay("1", "B", 5, "08:00"), "ABCD", None, "end"),
        (ELSEWHEN, "ABCD", 7 * 3600 + 600, "end"),
        (ELSEWHEN, "ABCD", 8 * 3600, ""),
    ],
)
def test_the_edges_that_can_be_dragged(disruption, corridor, clock, grips):
    assert drawn_disruptions.grips(NETWORK, corridor, disruption, clock) == grips.split()


def test_a_drag_changes_only_what_it_names():
    entry = {"kind": "blockage", "between": ["D", "C"], "start": "07:00:30", "end": "07:30"}
    entry["tracks"] = [1]
    assert drawn_disruptions.dragged(NETWORK, "ABCD", entry, {"end": 465}) == [
        entry | {"end": "07:45"}
    ]
    higher = drawn_disruptions.dragged(NETWORK, "ABCD", entry, {"top": 0, "bottom": 10})
    assert higher == [entry | {"between": ["A", "C"]}]
    held = {"kind": "delay", "minutes": 5}
    assert drawn_disruptions.dragged(NETWORK, "ABCD", held, {"length": 8.0}) == [
        held | {"minutes": 8}
    ]


def test_nothing_is_drawn_in_the_past():
    rectangle = {"x0": 470, "x1": 500, "y0": 0, "y1": 5}
    assert drawn_disruptions.snapped(NETWORK, "ABCD", rectangle, 480 * 60)[0].start == 480 * 60
    with pytest.raises(InputError, match="in the past"):
        drawn_disruptions.snapped(NETWORK, "ABCD", rectangle, 510 * 60)
