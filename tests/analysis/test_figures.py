"""Key figures, worked out on paper."""

import pytest

from solver.analysis import KeyFigures, key_figures
from solver.pipeline.check import check_plan
from tests.railways import blockage, halt, make_plan, railway, scenario, train

OUT = train("1", "A 08:00, B 08:05-08:06, C 08:11-08:12, D 08:17-08:18, E 08:23-08:24, F 08:29")


def test_every_figure_of_a_short_turn():
    network = railway(
        "ABCD",
        train("1", "A 08:00, B 08:05-08:06, C 08:11-08:12, D 08:17"),
        train("2", "D 08:08, C 08:13-08:14, (B) 08:19, A 08:24"),
        train("3", "A 08:30, B 08:35"),
        train("4", "A 08:40, B 08:45"),
    )
    weights = {"new_turn": 10, "extra_stop": 3, "skip_stop": 4, "cancel_minute": 2}
    case = scenario(blockage("C", "D", "07:50", "09:00"), weights=weights)
    changes = {"1": "A 08:01, B 08:06 skip, C 08:11 >2", "2": "C 08:16, B 08:21-08:22, A 08:27"}
    plan = make_plan(network, case, {**changes, "3": ""})
    assert check_plan(network, case, plan).ok
    assert key_figures(network, case, plan) == KeyFigures(
        cancelled_runs=3,
        unavoidable_runs=2,
        chosen_runs=1,
        short_turns=1,
        delay_minutes=(1 + 1) + (2 + 2 + 3 + 3),
        delayed_trains=2,
        punctuality=2 / 3,  # 1 at C and 4 at B are on time; 2 at A is exactly 3 minutes late
        extra_stops=1,
        skipped_stops=1,
        cost=359,
        cancel_cost=3 * (100 + 2 * 5),
        delay_cost=12,
        other_cost=10 + 3 + 4,
        trains_cancelled=1,
        trains_part_cancelled=2,
        km_lost=3 * 5,
        destination_delay=3,  # 1 ends at C on time
        stop_punctuality=2 / 7,  # of B, C and D by 1, C and A by 2, and B by 3 and 4
        back_at=8 * 3600 + 35 * 60,
    )


def test_an_undisturbed_day_costs_nothing():
    network = railway("ABCDEF", OUT)
    figures = key_figures(network, scenario(), make_plan(network, scenario()))
    assert (figures.cost, figures.cancelled_runs, figures.punctuality) == (0, 0, 1)


@pytest.mark.parametrize(
    ("start", "recovery", "punctuality"),
    [("08:05", 3600, 3 / 5), ("08:05:01", 3600, 2 / 4), ("08:05", 1380, 3 / 4)],
)
def test_punctuality_counts_from_the_start_to_the_end_of_recovery(start, recovery, punctuality):
    network = railway("ABCDEF", OUT)
    case = scenario(blockage("E", "F", start, "08:06"), rules={"recovery": recovery})
    calls = "A 08:00, B 08:05-08:06, C 08:11-08:12, D 08:19:59-08:21, E 08:26-08:27, F 08:32"
    plan = make_plan(network, case, {"1": calls})
    assert key_figures(network, case, plan).punctuality == punctuality


def closed(start, end, tracks=None):
    return blockage("C", "D", start, end, tracks)


def unavoidable(stations, case):
    """Of the five runs of a train that is cancelled outright. It would enter C–D at 08:12."""
    network = railway(stations, OUT)
    figures = key_figures(network, case, make_plan(network, case, {"1": ""}))
    assert figures.unavoidable_runs + figures.chosen_runs == 5
    return figures.unavoidable_runs


@pytest.mark.parametrize(
    ("disruptions", "off", "expected"),
    [
        ([closed("07:50", "08:37")], None, 0),
        ([closed("07:50", "08:37:01")], None, 1),
        ([closed("08:12:01", "10:00")], None, 0),
        (
            [closed("08:20", "09:00").model_copy(update={"known": 0}), closed("07:50", "08:20")],
            None,
            1,
        ),
        ([closed("08:20", "09:00"), closed("07:50", "08:20")], None, 0),  # it has left, and waits
        ([closed("08:21", "09:00"), closed("07:50", "08:20")], None, 0),
        ([closed("07:50", "08:13")], "retiming", 1),
        ([closed("07:50", "10:00", [1])], None, 0),
        ([closed("07:50", "10:00", [1]), closed("07:50", "10:00", [2])], None, 1),
        ([closed("07:50", "10:00", [1])], "single_track_working", 1),
        ([closed("07:50", "10:00", [2])], "single_track_working", 0),
        ([closed("07:50", "10:00")], "short_turning", 5),
    ],
)
def test_a_run_is_unavoidable_if_no_track_opens_within_max_delay(disruptions, off, expected):
    case = scenario(*disruptions, measures={off: False} if off else {})
    assert unavoidable("ABCDEF", case) == expected


@pytest.mark.parametrize(
    ("stations", "listed", "expected"),
    [
        (["A", "B", halt("C"), "D", "E", "F"], {}, 2),
        (["A", "B", halt("C"), halt("D"), halt("E"), "F"], {}, 4),
        (["A", "B", halt("C", yard=True), "D", "E", "F"], {}, 1),  # a yard takes a unit in
        (["A", "B", "C", halt("D", yard=True), "E", "F"], {}, 2),  # but gives none out
        (["A", "B", "C", "D", "E", "F"], {"SPR": ["B", "E"]}, 3),
    ],
)
def test_the_runs_up_to_the_nearest_turning_stations_fall_with_it(stations, listed, expected):
    case = scenario(closed("07:50", "10:00"), turn_stations=listed)
    assert unavoidable(stations, case) == expected
