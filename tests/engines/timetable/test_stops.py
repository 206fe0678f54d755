"""Extra and skipped stops, on cases worked out on paper."""

import pytest

from tests.engines.timetable.lines import FOUR_MINUTES_LATE, one_train
from tests.engines.timetable.solving import assert_best
from tests.railways import blockage, delay, railway, scenario, train

UNTIL_08_07 = blockage("B", "C", "07:55", "08:07")
FOUR_LATE = delay("1", "A", 4, "07:50")

WAITS = "A 08:00, B 08:04-08:07, C 08:11"  # 3 + 3
CREEPS = "A 08:00, B 08:07, C 08:11"  # 3 + 3 + 3


def express(**rules):
    return railway("ABC", train("1", "A 08:00, (B) 08:04, C 08:08"), **rules)


@pytest.mark.parametrize(("weight", "cost", "made"), [(0, 6, WAITS), (2, 8, WAITS), (4, 9, CREEPS)])
def test_a_passing_train_waits_unless_running_slowly_is_cheaper(weight, cost, made):
    case = scenario(UNTIL_08_07, weights={"extra_stop": weight})
    assert_best(express(), case, cost, {"1": made})


def test_without_extra_stops_it_runs_slowly():
    case = scenario(UNTIL_08_07, measures={"extra_stops": False})
    assert_best(express(), case, 9, {"1": CREEPS})


def test_what_it_cannot_lose_on_the_way_it_waits_at_the_start():
    case = scenario(UNTIL_08_07, measures={"extra_stops": False})
    assert_best(express(max_extra_run=60), case, 2 + 9, {"1": "A 08:02, B 08:07, C 08:11"})


@pytest.mark.parametrize("engine", ["auto", "search", "milp"])
def test_an_extra_stop_loses_time_on_both_runs(engine):
    # 0.25 + 3 + 3.5
    network, made = express(brake_loss=15, start_loss=30), "A 08:00, B 08:04:15-08:07, C 08:11:30"
    assert_best(network, scenario(UNTIL_08_07), 6.75, {"1": made}, engine=engine)


def test_a_run_under_way_at_the_first_start_has_no_braking_loss():
    # 0 + 3 + 3.5
    network, made = express(brake_loss=15, start_loss=30), "A 08:00, B 08:04-08:07, C 08:11:30"
    assert_best(network, scenario(blockage("B", "C", "08:01", "08:07")), 6.5, {"1": made})


def test_large_losses_make_running_slowly_cheaper():
    # Stopping would cost 2 + 3 + 5.
    assert_best(express(brake_loss=120, start_loss=120), scenario(UNTIL_08_07), 9, {"1": CREEPS})


@pytest.mark.parametrize(
    ("weight", "cost", "made"),
    # Skipping costs 4 + 4 + 3 + 3 and its weight.
    [(0.5, 14.5, "A 08:04, B 08:09 skip, C 08:14"), (1.5, 15, FOUR_MINUTES_LATE)],
)
def test_a_late_train_skips_a_stop_if_that_saves_its_weight(weight, cost, made):
    assert_best(one_train(), scenario(FOUR_LATE, weights={"skip_stop": weight}), cost, {"1": made})


def test_a_skipped_stop_saves_time_on_both_runs():
    # 4 + 3.75 + 2.75 + 2.25, and 1 for the skip.
    network = one_train(brake_loss=15, start_loss=30)
    case = scenario(FOUR_LATE, weights={"skip_stop": 1})
    assert_best(network, case, 13.75, {"1": "A 08:04, B 08:08:45 skip, C 08:13:15"})


@pytest.mark.parametrize(
    "fields",
    [{}, {"weights": {"skip_stop": 0}, "measures": {"skipped_stops": False}}],
    ids=["no weight", "switched off"],
)
def test_no_stop_is_skipped_unless_that_is_allowed(fields):
    network = one_train(brake_loss=15, start_loss=30)
    assert_best(network, scenario(FOUR_LATE, **fields), 15, {"1": FOUR_MINUTES_LATE})
