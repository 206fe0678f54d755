"""What is known when, and which earlier decisions stand."""

import pytest

from solver import NoPlanError, check_plan, read_scenario, samples
from tests.engines.timetable.lines import one_train, two_in_a_row
from tests.engines.timetable.solving import assert_best, solve
from tests.railways import blockage, delay, railway, random_case, scenario, station, train

ONE_AFTER_ANOTHER = blockage("A", "B", "07:55", "08:04"), blockage("B", "C", "08:06", "10:00")


@pytest.mark.parametrize(
    ("strategy", "engine"),
    [("combined", "auto"), ("sequential", "auto"), ("sequential", "textbook")],
)
@pytest.mark.slow
def test_what_has_happened_stands_at_a_later_disruption(strategy, engine):
    # The train has left when the second is known, and is stuck at B: 4 + 4 + 114 + 114.
    case = scenario(*ONE_AFTER_ANOTHER, strategy=strategy)
    changes = {"1": "A 08:04, B 08:09-10:00, C 10:05"}
    assert_best(one_train(), case, 236, changes, engine=engine)


def test_with_foresight_the_train_never_leaves():
    assert_best(one_train(), scenario(*ONE_AFTER_ANOTHER, strategy="foresight"), 200, {"1": ""})


def test_the_order_in_which_disruptions_are_listed_does_not_matter():
    case = scenario(*reversed(ONE_AFTER_ANOTHER))
    assert_best(one_train(), case, 236, {"1": "A 08:04, B 08:09-10:00, C 10:05"})


@pytest.mark.parametrize(
    ("strategy", "cost", "second"),
    [("combined", 20, {}), ("sequential", 22, {"2": "A 08:06, B 08:11"})],
)
def test_only_sequential_keeps_a_delay_that_is_no_longer_needed(strategy, cost, second):
    # At first train 2 is to follow train 1, a minute late. Then train 1 falls behind it.
    case = scenario(delay("1", "A", 3, "07:50"), delay("1", "A", 10, "07:55"), strategy=strategy)
    assert_best(two_in_a_row(), case, cost, {"1": "A 08:10, B 08:15", **second})


@pytest.mark.parametrize(
    ("strategy", "cost", "second"), [("combined", 44, {}), ("sequential", 44 + 15, {"2": ""})]
)
def test_only_sequential_keeps_a_cancellation_that_is_no_longer_needed(strategy, cost, second):
    # At first train 2 is dropped for 15, as waiting would cost it 20, or train 1 another 24.
    network = railway(
        "AB",
        train("1", "A 08:00, B 08:10", category="IC"),
        train("2", "B 08:11, A 08:21"),
        tracks=1,
    )
    case = scenario(
        delay("1", "A", 10, "07:50"),
        delay("1", "A", 22, "07:55"),
        category_weights={"SPR": {"cancel": 15}},
        strategy=strategy,
    )
    assert_best(network, case, cost, {"1": "A 08:22, B 08:32", **second})


@pytest.mark.parametrize(
    ("strategy", "cost", "first", "third", "second"),
    [
        ("combined", 440 + 2 * 8, "4", "2", "B 08:20, A 08:25"),
        ("sequential", 440 + 2 * 18, "2", "4", "B 08:30, A 08:35"),
    ],
)
def test_only_sequential_keeps_the_turns_of_trains_not_hit(strategy, cost, first, third, second):
    # At first 1 is to turn to 2, and 3 to 4, for 400. Then train 1 is 20 minutes late, for 40.
    network = railway(
        [station("A", 4), station("B", 4), "C"],
        train("1", "A 08:00, B 08:05-08:06, C 08:11"),
        train("2", "C 08:06, B 08:11-08:12, A 08:17"),
        train("3", "A 08:10, B 08:15-08:16, C 08:21"),
        train("4", "C 08:34, B 08:39-08:40, A 08:45"),
    )
    case = scenario(
        blockage("B", "C", "07:50", "10:00"), delay("1", "A", 20, "07:55"), strategy=strategy
    )
    changes = {
        "1": f"A 08:20, B 08:25 >{first}",
        "2": second,
        "3": f"A 08:10, B 08:15 >{third}",
        "4": "B 08:40, A 08:45",
    }
    assert_best(network, case, cost, changes)


def with_strategy(case, strategy):
    return case.model_copy(update={"strategy": strategy})


@pytest.fixture(scope="module")
def generated_plans():
    """By seed and strategy, for generated cases with disruptions at different times."""
    plans = {}
    for seed in range(50):
        network, case = random_case(seed)
        if len({disruption.start for disruption in case.disruptions}) > 1:
            try:
                plans[seed] = {
                    strategy: solve(network, with_strategy(case, strategy), work_limit=3)
                    for strategy in ("sequential", "combined", "foresight")
                }
            except NoPlanError:
                continue
    return plans


@pytest.mark.slow
def test_combined_is_never_worse_than_sequential(generated_plans):
    assert len(generated_plans) >= 12
    for seed, plans in generated_plans.items():
        assert plans["combined"].objective <= plans["sequential"].objective, f"seed {seed}"


@pytest.mark.slow
def test_foresight_is_no_worse_than_a_combined_plan_that_it_could_have_made(generated_plans):
    # Not every one is: a train caught by a later disruption is free of max_delay.
    compared = 0
    for seed, plans in generated_plans.items():
        network, case = random_case(seed)
        combined, foresight = plans["combined"], plans["foresight"]
        allowed = check_plan(network, with_strategy(case, "foresight"), combined).ok
        if allowed and foresight.status == "optimal" and combined.recovery <= foresight.recovery:
            compared += 1
            assert foresight.objective <= combined.objective, f"seed {seed}"
    assert compared >= 7


def test_combined_is_no_worse_than_sequential_on_limburg(limburg):
    files = samples()["limburg"].scenarios
    combined, sequential = (
        solve(limburg, read_scenario(files[name]), work_limit=1)
        for name in ("two-combined", "two-sequential")
    )
    assert combined.objective <= sequential.objective
