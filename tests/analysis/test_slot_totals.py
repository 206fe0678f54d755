"""Totals of slots, and the fate of connections."""

import pytest

from components.text.summary import figure_lines
from solver.analysis import list_connections, slot_totals
from tests.engines.slots.slotted import junction, one_platform, slotted
from tests.railways import delay, make_plan, railway, scenario, train


def test_totals_add_up_by_stop_and_by_train():
    network = one_platform()
    totals = slot_totals(network, slotted(network, scenario()))
    assert (totals.early_arrival, totals.late_arrival, totals.departure) == (180, 720, 600)
    assert (totals.total, totals.stops, totals.per_stop) == (1500, 6, 250)
    assert totals.by_train == (("1", 120, 360, 240, 3), ("2", 60, 360, 360, 3))
    assert totals.by_stop[0] == ("1", "A", 0, None, 8 * 3600, 0, 0, 180)
    assert totals.by_stop[1] == ("1", "B", 1, 29400, 29700, 60, 180, 60)


def test_a_plan_without_slots_has_no_totals():
    assert slot_totals(one_platform(), make_plan(one_platform(), scenario())) is None


def test_the_rest_of_the_day_does_not_thin_out_the_figure_per_stop():
    trains = [train(f"{hour}", f"A {hour}:00, B {hour}:10") for hour in (10, 12, 14)]
    network = railway("AB", *trains)
    totals = slot_totals(network, slotted(network, scenario(delay("12", "A", 0, "11:30"))))
    assert (totals.by_train, totals.per_stop) == ((("12", 0, 180, 180, 2),), 180)


@pytest.mark.parametrize(
    ("feeder", "waiting", "kept", "reason"),
    [
        ("A 08:00, B 08:10", "B 08:14, C 08:20", True, "120 s to spare"),
        ("A 08:03, B 08:13", "B 08:15, C 08:21", True, "train 2 waits 60 s"),
        ("A 08:03, B 08:13", "B 08:14, C 08:20", False, "missed by 60 s: trains wait for their"),
        ("A 08:04, B 08:14", "B 08:14, C 08:20", False, "wait of 120 s by train 2, and the limit"),
        ("A 08:06, B 08:16", "B 08:14, C 08:20", False, "train 1 is 360 s late at A, and the"),
        ("A 08:06, B 08:16", "B 08:20, C 08:26", True, "120 s to spare, though it is no longer"),
        ("", "B 08:14, C 08:20", False, "train 1 does not call at B"),
        ("A 08:00, B 08:10", "", False, "train 2 does not call at B"),
    ],
)
def test_a_connection_says_why_it_is_kept_or_not(feeder, waiting, kept, reason):
    network = junction()
    (outcome,) = list_connections(
        network, make_plan(network, scenario(), {"1": feeder, "2": waiting})
    )
    assert (outcome.connection, outcome.kept) == (network.connections[0], kept)
    assert reason in outcome.reason


def test_the_summary_shows_slots_and_connections_only_where_there_are_any():
    network, case = junction(), scenario(delay("1", "A", 4, "07:50"))
    lines = figure_lines(network, case, slotted(network, case, {"1": "A 08:04, B 08:14"}))
    text = " ".join(" ".join(lines).split())
    assert "Flexibility 360 s over 4 stops, 90.0 s a stop" in text
    assert "0 s early arrival, 180 s late arrival, 180 s departure" in text
    assert "Connections 0 of 1 kept 1 to 2 at B: missed by 120 s" in text
    plain = figure_lines(one_platform(), scenario(), make_plan(one_platform(), scenario()))
    assert plain[-1].startswith("Cost")
