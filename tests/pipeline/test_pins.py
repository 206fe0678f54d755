"""Each kind of pin on a case worked out on paper. Runs take 5 minutes and stops 1."""

import pytest

from solver import InputError, Scenario, check_plan, key_figures, read_scenario, write_scenario
from solver.model.scenario.pins import pin_text
from tests.engines.timetable.lines import FOUR_MINUTES_LATE, one_train, there_and_back, two_in_a_row
from tests.engines.timetable.solving import ENGINES, assert_best, solve
from tests.pipeline.drawing import cancel, changed, hold, keep, order, track, turn
from tests.railways import (
    blockage,
    broken_rules,
    delay,
    make_plan,
    railway,
    scenario,
    station,
    train,
)

QUICK = ("auto", "search")  # the engines share the graph, which is all that most pins change
MIDDLE_SHUT = blockage("B", "C", "08:01", "10:00")
TURNED = {
    "1": "A 08:00, B 08:05 >2; C 08:20, D 08:25",
    "2": "D 08:10, C 08:15 >1; B 08:22, A 08:27",
}


@pytest.mark.parametrize("engine", QUICK)
def test_a_hold_needs_no_disruption(engine):
    case = scenario(pins=[hold("1", "A", "08:04")])
    assert_best(one_train(), case, 15, {"1": FOUR_MINUTES_LATE}, engine=engine)


def test_a_held_train_runs_however_late_and_however_cheap_cancelling_is():
    case = scenario(pins=[hold("1", "A", "11:00")], weights={"cancel": 1})
    late = {"1": "A 11:00, B 11:05-11:05:30, C 11:10:30"}
    assert_best(one_train(), case, 180 + 180 + 179.5 + 179.5, late)


@pytest.mark.parametrize("strategy", ["combined", "sequential", "foresight"])
def test_a_kept_train_sits_out_the_blockages(strategy):
    shut = blockage("A", "B", "07:50", "08:40"), blockage("A", "B", "07:55", "09:00")
    case = scenario(*shut, strategy=strategy)
    assert solve(one_train(), case).objective == 200
    plan = solve(one_train(), changed(case, pins=[keep("1")]))
    assert plan.objective == 60 + 60 + 59.5 + 59.5


@pytest.mark.parametrize("engine", QUICK)
def test_a_train_is_cancelled_whole_or_between_two_stations(engine):
    network = one_train(station("B", yard=True))
    assert_best(network, scenario(pins=[cancel("1")]), 200, {"1": ""}, engine=engine)
    case = scenario(pins=[cancel("1", "C", "B")])
    assert_best(network, case, 100, {"1": "A 08:00, B 08:05"}, engine=engine)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_pinned_turn_strands_the_other_unit_which_turns_too(engine):
    # Two runs go. Train 1 restarts from C five minutes after 2 is in, which is 8 minutes late.
    case = scenario(pins=[turn("1", "B", "2"), keep("1", "C", "D")])
    assert_best(there_and_back(), case, 216, TURNED, engine=engine)


@pytest.mark.parametrize("engine", ENGINES)
def test_the_later_train_goes_first(engine):
    # Train 1 follows a headway behind 08:05.
    case = scenario(pins=[order("2", "A", "1")])
    assert_best(two_in_a_row(), case, 16, {"1": "A 08:08, B 08:13"}, engine=engine)


@pytest.mark.parametrize("engine", ENGINES)
def test_an_order_holds_between_trains_that_share_no_track(engine):
    network = railway("ABC", train("1", "B 08:00, A 08:05"), train("2", "B 08:03, C 08:08"))
    case = scenario(pins=[order("2", "B", "1")])
    assert_best(network, case, 6.03, {"1": "B 08:03:01, A 08:08:01"}, engine=engine)


@pytest.mark.parametrize("engine", ENGINES)
def test_two_trains_pinned_to_one_track_take_it_in_turn(engine):
    # Train 1 is shunted away by 08:07, and the track is free 4 minutes later.
    network = two_in_a_row(platform_headway=240)
    case = scenario(pins=[track("1", "B", 3), track("2", "B", 3)])
    plan = assert_best(network, case, 1, {"2": "A 08:05, B 08:11"}, engine=engine)
    assert [plan.trains[number][1].track for number in "12"] == [3, 3]


@pytest.mark.parametrize("engine", ENGINES)
def test_a_pinned_call_is_made_by_arriving_or_by_leaving(engine):
    # Cancelling is all but free, yet 1 restarts at C, and 2 comes that far to give it a unit.
    case = scenario(MIDDLE_SHUT, weights={"cancel": 1}, pins=[track("1", "C", 2)])
    plan = assert_best(there_and_back(), case, 18, TURNED, engine=engine)
    assert plan.trains["1"][2].track == plan.trains["2"][1].track == 2


def test_a_pin_after_the_recovery_lengthens_it_only_if_it_changes_the_train():
    network = railway("AB", train("1", "A 08:00, B 08:05"), train("2", "A 15:00, B 15:05"))
    case = scenario(delay("1", "A", 2, "07:59"))
    assert solve(network, changed(case, pins=[keep("2")])).recovery == 3600
    plan = solve(network, changed(case, pins=[cancel("2")]))
    assert (plan.objective, plan.recovery) == (104, (8 * 60 + 4) * 60)
    assert "to take in the pinned trains" in plan.notes[0]


def test_a_pin_that_only_a_later_disruption_explains_waits_for_it():
    # Train 2 may be 40 minutes late only as it is under way when the second delay is known.
    network = railway(
        "ABC", train("1", "B 08:20, A 08:25"), train("2", "A 08:05, B 08:10-08:11, C 08:16")
    )
    delays = delay("1", "B", 31, "08:00"), delay("1", "B", 31, "08:06")
    plan = solve(network, scenario(*delays, pins=[order("1", "B", "2")]))
    assert plan.trains["2"][1].departure == plan.trains["1"][0].departure + 1


@pytest.mark.parametrize(
    ("pin", "changes", "rule"),
    [
        (keep("1", "B", "C"), TURNED, "pinned_keep"),
        (cancel("1", "A", "C"), TURNED, "pinned_cancel"),
        (turn("1", "B", "2"), {}, "pinned_turn"),
        (hold("1", "B", "08:07"), {}, "pinned_hold"),
        (hold("1", "B", "08:00"), TURNED, "pinned_hold"),
        (track("1", "B", 2), {}, "pinned_track"),
        (track("1", "B", 1), {"1": ""}, "pinned_track"),
        (order("2", "B", "1"), {}, "pinned_order"),
        (order("1", "B", "2"), TURNED, "pinned_order"),
        (order("1", "B", "2"), {"2": ""}, "pinned_order"),
    ],
)
def test_the_checker_names_the_kind_of_pin_that_is_broken(pin, changes, rule):
    assert broken_rules(there_and_back(), scenario(pins=[pin]), changes) == {rule}


def test_micro_level_keeps_pins_and_slots_keep_an_order():
    network = railway(
        [station(code, 4) for code in "ABC"],
        train("1", "B 08:00, A 08:05"),
        train("2", "A 07:55, B 08:00-08:01, C 08:06"),
    )
    pins = [order("2", "B", "1"), track("2", "B", 4), hold("2", "A", "07:56")]
    plan = solve(network, scenario(pins=pins, level="micro", flexibility={}))
    first, second = plan.trains["2"][1], plan.trains["1"][0]
    assert (first.track, plan.trains["2"][0].departure) == (4, 7 * 3600 + 56 * 60)
    assert first.departure <= (first.latest_departure or first.departure) < second.departure


@pytest.mark.parametrize("engine", QUICK)
def test_a_trains_weight_decides_who_waits_and_counts_in_every_cost(engine):
    case = scenario(delay("1", "A", 4, "07:50"))
    usual = {"1": "A 08:04, B 08:09", "2": "A 08:07, B 08:12"}
    assert_best(two_in_a_row(), case, 12, usual, engine=engine)
    case = changed(case, train_weights={"1": 0.5, "2": 3})
    plan = assert_best(two_in_a_row(), case, 8, {"1": "A 08:08, B 08:13"}, engine=engine)
    assert key_figures(two_in_a_row(), case, plan).delay_cost == 8
    dropped = make_plan(two_in_a_row(), case, {"1": ""})
    assert check_plan(two_in_a_row(), case, dropped).objective == 50


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"pins": [keep("11")]}, "pin 1 (keep): train '11' is not in tiny; did you mean '1'?"),
        ({"pins": [keep("1"), cancel("1", "A", "X")]}, "pin 2 (cancel): train 1 does not call at"),
        ({"pins": [keep("1", "A", "A")]}, "name two different stations"),
        ({"pins": [hold("1", "D", "09:00")]}, "does not leave from 'D'; use one of A, B, C"),
        ({"pins": [hold("1", "A", "40:00")]}, "for more than a day"),
        ({"pins": [turn("1", "A", "2")]}, "train 1 does not arrive at 'A'"),
        ({"pins": [order("1", "A", "2")]}, "train 2 does not leave from 'A'"),
        ({"pins": [order("1", "A", "1")]}, "pin 1 (order): a train cannot go before itself"),
        ({"pins": [track("1", "B", 3)]}, "there is no track 3 at B; use at most 2"),
        ({"pins": [{"train": "1"}]}, "pin 1 has no 'kind'"),
        ({"train_weights": {"7": 2}}, "train_weights: train '7' is not in tiny"),
    ],
)
def test_bad_input_is_named_with_its_fix(fields, message):
    with pytest.raises(InputError) as refusal:
        solve(there_and_back(), Scenario(**fields))
    assert message in str(refusal.value)


def test_pins_survive_a_file_and_read_as_instructions(tmp_path):
    pins = [keep("1"), cancel("1", "B", "C"), turn("1", "B", "2"), hold("1", "B", "08:09:30")]
    case = scenario(pins=[*pins, track("1", "B", 2), order("2", "B", "1")])
    write_scenario(case, tmp_path / "pinned.json")
    assert read_scenario(tmp_path / "pinned.json").pins == case.pins
    assert [pin_text(there_and_back(), pin) for pin in case.pins] == [
        "Keep 1",
        "Cancel 1 between B and C",
        "Turn 1 into 2 at B",
        "Hold 1 at B until 08:09:30",
        "Put 1 on track 2 at B",
        "Let 2 leave B before 1",
    ]
