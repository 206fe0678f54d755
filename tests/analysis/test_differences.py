from dataclasses import replace

import pytest

from components.figures.overlay import overlay
from components.figures.side_by_side import side_by_side
from components.figures.view import View
from components.text.comparison import figure_rows, pricing_text
from solver import InputError, reschedule
from solver.analysis.comparison import compare_plans
from solver.analysis.differences import list_differences
from solver.analysis.phases import phases
from solver.model.clock import parse_clock
from solver.model.plan import PlanTable
from solver.model.scenario.scenario import varied
from tests.analysis.shuttle import ALL_TURN, BLOCKED, LAST_WAITS, NETWORK
from tests.railways import edit_call, make_plan, railway, scenario, train
from tests.solvable_cases import solvable_case

VIEW = View(tuple("ABCD"), (parse_clock("07:30"), parse_clock("10:00")))


def listed(network, one, other):
    return [
        (d.kind, d.trains, d.stations, d.one, d.other)
        for d in list_differences(network, one, other)
    ]


def test_turning_against_waiting():
    found = [row for row in listed(NETWORK, ALL_TURN, LAST_WAITS) if row[0] != "track"]
    assert [row for row in found if row[1][0] == "e3"] == [
        ("cancellation", ("e3",), ("B", "C"), "Cancelled", "Runs"),
        ("turn", ("e3", "w3"), ("B",), "Becomes w3 at B", "Runs on"),
        ("delay", ("e3",), ("C",), "Leaves on time", "Leaves 4 min late"),
    ]
    assert {row[1][0] for row in found} == {"e3", "w3"}


def test_the_order_of_trains_in_a_file_is_no_difference():
    backwards = PlanTable.from_trains(dict(reversed(list(ALL_TURN.trains.items()))))
    assert listed(NETWORK, ALL_TURN, replace(ALL_TURN, calls=backwards)) == []


def test_tracks_at_stations_and_on_the_line():
    moved = edit_call(ALL_TURN, "e4", 0, track=4, line_track=2)
    assert listed(NETWORK, ALL_TURN, moved) == [
        ("track", ("e4",), ("A",), "Track 1", "Track 4"),
        ("track", ("e4",), ("A", "B"), "Line track 1", "Line track 2, wrong way"),
    ]


def test_an_overtaking_is_listed_once_and_a_meeting_on_double_track_is_not():
    network = railway(
        "ABC",
        train("1", "A 08:00, (B) 08:05, C 08:10"),
        train("2", "A 08:04, (B) 08:09, C 08:14"),
        train("3", "C 08:06, (B) 08:11, A 08:16"),
    )
    held = make_plan(network, scenario(), {"1": "A 08:08, B 08:13-08:14, C 08:19"})
    found = listed(network, make_plan(network, scenario()), held)
    assert [row for row in found if row[0] in ("order", "stop")] == [
        ("order", ("1", "2"), ("A", "B"), "Goes before 2", "Goes after 2"),
        ("stop", ("1",), ("B",), "Passes", "Extra stop"),
    ]


def test_both_plans_are_priced_with_one_set_of_weights():
    cheap = varied(BLOCKED, weights={"cancel": 1})
    comparison = compare_plans(NETWORK, BLOCKED, ALL_TURN, LAST_WAITS, cheap)
    assert (comparison.one.cost, comparison.other.cost) == (600, 400 + 2 * 4 * 4)
    rows = {row.name: row[1:] for row in figure_rows(comparison)}
    assert rows["Cost"] == ("600", "432", "-168", "good")
    assert rows["Punctuality, %"][3] == "bad"
    assert "100 a cancelled run" in pricing_text(BLOCKED, cheap)
    assert "B was solved with other weights" in pricing_text(BLOCKED, cheap)
    assert "B was" not in pricing_text(BLOCKED, varied(BLOCKED, weights={"cancel": 100}))


def test_a_plan_for_another_timetable_is_refused():
    other = railway("AB", train("1", "A 08:00, B 08:05"))
    with pytest.raises(InputError, match="not in the timetable"):
        compare_plans(NETWORK, BLOCKED, ALL_TURN, make_plan(other, scenario()))


def test_the_overlay_colours_only_what_differs():
    def times(figure, role):
        return [x for trace in figure["data"] if trace["meta"] == role for x in trace["x"] if x]

    figure = overlay(NETWORK, ALL_TURN, LAST_WAITS, VIEW)
    assert (min(times(figure, "one")), max(times(figure, "one"))) == (9 * 60 + 12, 9 * 60 + 17)
    assert (min(times(figure, "other")), max(times(figure, "other"))) == (9 * 60 + 5, 9 * 60 + 21)
    same = overlay(NETWORK, ALL_TURN, ALL_TURN, VIEW)
    assert times(same, "both")
    assert times(same, "one") == times(same, "other") == []


def test_side_by_side_links_the_axes_and_escapes_the_titles():
    sides = [("<i>one</i>", BLOCKED, ALL_TURN), ("two", BLOCKED, LAST_WAITS)]
    layout = side_by_side(NETWORK, sides, VIEW)["layout"]
    assert layout["xaxis2"]["matches"] == "x"
    assert "<b>&lt;i&gt;one&lt;/i&gt;</b>" in [note["text"] for note in layout["annotations"]]


@pytest.mark.parametrize("seed", range(8))
def test_on_generated_railways_the_list_is_complete_and_symmetric(seed):
    network, case = solvable_case(seed)
    one = reschedule(network, case, work_limit=1)
    other = reschedule(network, scenario(rules=case.rules))
    found, mirrored = list_differences(network, one, other), list_differences(network, other, one)
    changed = {name for name in network.trains if one.trains[name] != other.trains[name]}
    assert changed <= {name for difference in found for name in difference.trains}
    assert sorted(each.kind for each in found) == sorted(each.kind for each in mirrored)
    assert all(difference.one != difference.other for difference in found)
    assert all(min(own.lengths) >= 0 for own in phases(network, case, one))
