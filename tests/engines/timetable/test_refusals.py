"""When there is no plan, the message says why."""

import math

import pytest

from solver import InputError, NoPlanError, reschedule
from tests.engines.timetable.lines import one_train
from tests.engines.timetable.solving import solve
from tests.railways import blockage, delay, railway, scenario, train

LONG = blockage("A", "B", "07:55", "10:00")


@pytest.mark.parametrize("engine", ["auto", "milp", "textbook"])
def test_a_train_that_can_neither_wait_nor_be_cancelled_is_named(engine):
    with pytest.raises(NoPlanError, match="No plan keeps the rules") as refusal:
        solve(one_train(), scenario(LONG, measures={"cancelling": False}), engine=engine)
    for words in ("train 1 at 08:00 from A", "longest delay of 25", "cancelling is switched off"):
        assert words in str(refusal.value)


def test_the_search_alone_names_the_train_but_claims_no_proof():
    with pytest.raises(NoPlanError, match=r"(?s)No plan was found.*train 1 at 08:00 from A"):
        solve(one_train(), scenario(LONG, measures={"cancelling": False}), engine="search")


def test_a_train_that_may_not_be_late_is_named_and_the_others_are_not():
    network = railway("ABC", train("41", "A 08:00, B 08:05"), train("42", "C 08:00, B 08:05"))
    case = scenario(
        blockage("A", "B", "07:55", "08:01"), measures={"cancelling": False, "retiming": False}
    )
    with pytest.raises(NoPlanError, match=r"train 41 .* its planned times") as refusal:
        solve(network, case)
    assert "train 42" not in str(refusal.value)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"time_limit": 0}, "time limit is 0"),
        ({"time_limit": -1}, "time limit is -1"),
        ({"time_limit": math.nan}, "time limit is nan"),
        ({"engine": "fast"}, "'fast' is unknown; use auto"),
        ({"work_limit": 0}, "work limit is 0"),
        ({"engine": "textbook", "work_limit": 1}, "no work limit"),
    ],
)
def test_a_bad_option_is_named(options, words):
    with pytest.raises(InputError, match=words):
        reschedule(one_train(), scenario(LONG), **options)


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (scenario(blockage("A", "Z", "08:00", "09:00")), "station 'Z'"),
        (scenario(delay("9", "A", 5, "07:00")), "train '9'"),
        (scenario(LONG, category_weights={"TGV": {"cancel": 1}}), "category 'TGV'"),
    ],
)
def test_a_scenario_that_does_not_fit_the_network_is_refused(case, words):
    with pytest.raises(InputError, match=words):
        solve(one_train(), case)
