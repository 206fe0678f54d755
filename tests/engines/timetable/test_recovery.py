"""The return to the timetable, and what happens when it cannot be made in time."""

import pytest

from tests.engines.timetable.lines import FOUR_MINUTES_LATE, one_train
from tests.engines.timetable.solving import assert_best
from tests.railways import blockage, delay, railway, scenario, train

UNTIL_08_10 = scenario(blockage("A", "B", "07:55", "08:10"))


@pytest.mark.parametrize(
    ("recovery", "cost", "changes"),
    [
        (60, 2 * 14, {"1": "A 08:14, B 08:19"}),
        (61, 2 * 10 + 2 * 2, {"1": "A 08:10, B 08:15", "2": "A 08:13, B 08:18"}),
    ],
)
def test_a_train_due_at_the_end_of_recovery_keeps_its_times(recovery, cost, changes):
    network = railway(
        "AB", train("1", "A 08:00, B 08:05"), train("2", "A 08:11, B 08:16"), recovery=recovery
    )
    plan = assert_best(network, UNTIL_08_10, cost, changes)
    assert (plan.recovery, plan.notes) == (recovery, ())


@pytest.mark.parametrize("engine", ["auto", "search", "milp"])
def test_a_recovery_that_is_too_short_is_lengthened_and_the_plan_says_so(engine):
    # Train 2 is due 2 minutes after the end, and its unit is ready at 08:20: 2 × 10 + 2 × 8.
    network = railway(
        "AB", train("1", "A 08:00, B 08:05", next="2"), train("2", "B 08:12, A 08:17"), recovery=60
    )
    changes = {"1": "A 08:10, B 08:15", "2": "B 08:20, A 08:25"}
    plan = assert_best(network, UNTIL_08_10, 36, changes, engine=engine)
    assert plan.recovery > 120
    (note,) = plan.notes
    assert f"lengthened to {plan.recovery // 60} minutes" in note


def test_recovery_stretches_to_a_delay_that_is_known_long_before():
    # The delay counts as ending at 06:04, and the train is due at 08:00.
    plan = assert_best(
        one_train(), scenario(delay("1", "A", 4, "06:00")), 15, {"1": FOUR_MINUTES_LATE}
    )
    assert plan.recovery > 116 * 60
    assert "lengthened" in plan.notes[0]
