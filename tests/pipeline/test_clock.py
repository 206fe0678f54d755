"""Advancing the clock, on cases worked out on paper."""

import json
from dataclasses import replace

import pytest

from app import main
from solver import (
    InputError,
    PinClashError,
    Scenario,
    advance,
    check_plan,
    read_scenario,
    write_network,
    write_plan,
    write_scenario,
)
from solver.pipeline.clock import with_end
from tests.engines.timetable.lines import one_train, there_and_back
from tests.engines.timetable.solving import ENGINES, assert_best, solve
from tests.pipeline.drawing import cancel, changed, keep
from tests.railways import (
    blockage,
    broken_rules,
    delay,
    edit_call,
    make_plan,
    railway,
    scenario,
    station,
    train,
)

SHUT = scenario(blockage("B", "C", "08:02", "08:20"))
WAITING = {"1": "A 08:00 t1, B 08:05-08:20 t1, C 08:25"}


def waiting_at(clock):
    return advance(one_train(), SHUT, make_plan(one_train(), SHUT, WAITING), clock)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_train_under_way_waits_as_long_as_the_blockage_now_lasts(engine):
    case = with_end(waiting_at("08:10"), 0, "11:00")
    assert_best(one_train(), case, 2 * 174, {"1": "A 08:00, B 08:05-11:00, C 11:05"}, engine=engine)


def test_an_early_end_lets_it_go_at_the_clock_and_no_sooner():
    case = with_end(waiting_at("08:10"), 0, "08:10")
    assert_best(one_train(), case, 8, {"1": "A 08:00, B 08:05-08:10, C 08:15"})


def test_the_clock_advances_again_and_again_and_the_cost_is_the_whole_days():
    network, case = one_train(), SHUT
    for clock, end in (("08:20", "08:40"), ("08:30", "09:30"), ("08:50", "08:56")):
        case = with_end(advance(network, case, solve(network, case), clock), 0, end)
    assert case.to_dict()["past"]["decided"] == ["08:02", "08:20", "08:30"]
    late = {"1": "A 08:00, B 08:05-08:56, C 09:01"}
    plan = assert_best(network, case, 100, late)
    assert_best(network, advance(network, case, plan, 23 * 3600), 100, late)


def test_a_cancelled_train_comes_back_once_its_unit_is_fetched():
    case = scenario(blockage("A", "B", "07:50", "12:00"))
    case = with_end(advance(one_train(), case, solve(one_train(), case), "08:02"), 0, "08:02")
    assert_best(one_train(), case, 15, {"1": "A 08:04, B 08:09-08:09:30, C 08:14:30"})
    too_soon = {"1": "A 08:03, B 08:08-08:09, C 08:14"}
    assert broken_rules(one_train(), case, too_soon) == {"past_shunting"}


def test_trains_changed_for_a_long_blockage_are_restored_when_it_ends_early():
    network = railway("AB", train("1", "A 08:00, B 08:05"), train("2", "A 13:00, B 13:05"))
    case = scenario(blockage("A", "B", "07:50", "15:00"))
    case = with_end(advance(network, case, solve(network, case), "09:00"), 0, "09:00")
    assert_best(network, case, 100, {"1": ""})
    # A pin can still call for the train that was given up.
    assert_best(network, changed(case, pins=[keep("1")]), 124, {"1": "A 09:02, B 09:07"})


def test_a_second_train_stays_on_the_line_while_the_first_fills_the_station():
    network = railway(
        ["A", station("B", 1, turn=False), "C"],
        train("1", "A 08:00, B 08:05-08:06, C 08:11"),
        train("2", "A 08:05, B 08:10-08:11, C 08:16"),
    )
    case = scenario(blockage("B", "C", "08:01", "08:07"))
    case = with_end(advance(network, case, solve(network, case), "08:06"), 0, "10:00")
    assert solve(network, case).trains["2"][1].arrival == 10 * 3600 + 180


def test_disruptions_and_pins_are_added_after_the_clock():
    case = waiting_at("08:10")
    more = changed(case, disruptions=[*case.disruptions, blockage("B", "C", "08:15", "08:30")])
    assert_best(one_train(), more, 48, {"1": "A 08:00, B 08:05-08:30, C 08:35"})
    with pytest.raises(PinClashError, match="train 1 left A at 08:00"):
        solve(one_train(), changed(case, pins=[cancel("1")]))


@pytest.mark.parametrize(
    ("calls", "rule"),
    [
        ("A 08:00 t1, B 08:06-08:20 t1, C 08:25", "past_times"),
        ("A 08:00 t1, B 08:05-08:20 t2, C 08:25", "past_tracks"),
        ("A 08:00 t2, B 08:05-08:20 t1, C 08:25", "past_tracks"),
    ],
)
def test_the_checker_keeps_the_past(calls, rule):
    assert broken_rules(one_train(), waiting_at("08:10"), {"1": calls}) == {rule}
    assert broken_rules(one_train(), waiting_at("08:05"), {"1": calls}) <= {"past_tracks"}


def test_the_checker_keeps_turns_that_were_made_and_units_that_were_stabled():
    network = railway("AB", train("1", "A 08:00, B 08:05"), train("2", "B 08:20, A 08:25"))
    case = scenario(delay("1", "A", 0, "07:00"))
    apart = {"1": "A 08:00, B 08:05 t1", "2": "B 08:20 t1, A 08:25"}
    turning = {**apart, "1": "A 08:00, B 08:05 t1 >2"}

    def broken(clock):
        then = advance(network, case, make_plan(network, case, apart), clock)
        return broken_rules(network, then, turning)

    assert broken("08:06") == set()
    assert broken("08:10") == {"past_shunting"}
    assert broken("08:21") == {"past_shunting", "past_turns"}


@pytest.mark.parametrize(
    ("clock", "disruptions", "message"),
    [
        ("08:10", [blockage("B", "C", "08:02", "08:09")], "end it at 08:10 or later"),
        ("08:21", [blockage("B", "C", "08:02", "09:00")], "it ended at 08:20, before the clock"),
        ("08:10", [], "cannot be moved or removed; put it back; it may end at 08:10"),
        ("08:10", [*SHUT.disruptions, delay("1", "B", 5, "08:03")], "start it at 08:10 or later"),
    ],
)
def test_the_past_cannot_be_rewritten(clock, disruptions, message):
    with pytest.raises(InputError, match=message):
        solve(one_train(), changed(waiting_at(clock), disruptions=disruptions))


def test_rules_that_the_past_would_break_are_refused_and_weights_are_not():
    case = waiting_at("08:30")
    assert solve(one_train(), changed(case, weights={"arrival": 2})).objective == 14 + 28
    with pytest.raises(InputError, match="has no routes"):
        solve(one_train(), changed(case, level="micro"))
    network, shut = there_and_back(), scenario(blockage("B", "C", "08:01", "10:00"))
    case = advance(network, shut, solve(network, shut), "08:30")
    with pytest.raises(InputError, match="set them back"):
        solve(network, changed(case, rules={"turn_time": 900}))


def test_advance_refuses_what_it_cannot_stand_on():
    network, plan = one_train(), make_plan(one_train(), SHUT, WAITING)
    with pytest.raises(InputError, match="closed_track"):
        advance(network, SHUT, make_plan(network, SHUT), "08:10")
    with pytest.raises(InputError, match="cannot go back"):
        advance(network, waiting_at("08:10"), plan, "08:09")
    for time in ("soon", -1, 8.5):
        with pytest.raises(InputError):
            advance(network, SHUT, plan, time)
    assert advance(network, SHUT, replace(plan, objective=0), 29400) == waiting_at("08:10")


def test_a_past_fits_its_timetable_in_any_order_and_no_other():
    network, shut = there_and_back(), scenario(blockage("B", "C", "08:01", "10:00"))
    plan = solve(network, shut)
    case = advance(network, shut, plan, "08:21")
    reordered = replace(network, trains=dict(reversed(network.trains.items())))
    assert check_plan(reordered, case, plan).ok
    with pytest.raises(InputError, match="another timetable"):
        solve(one_train(), case)
    for field, value in (("plan", case.past.plan[:-8]), ("plan", "?"), ("format", 3)):
        with pytest.raises(InputError, match=r"damaged|upgrade"):
            solve(network, changed(case, past={**case.to_dict()["past"], field: value}))


def test_a_past_of_format_1_is_still_read():
    stored = {
        "format": 1,
        "until": "08:10",
        "decided": ["08:02"],
        "recovered": "08:00:01",
        "disruptions": [
            {"start": "08:02", "end": "08:20", "between": ["B", "C"], "kind": "blockage"}
        ],
        "timetable": "6bf545abd8166aaa",
        "plan": (
            "eNqrVkosKsosS8xRsorWNdQx0LEwMYjVUUpJLUgsKiktSgUKg8V0dA2BwiVFicnZQCFDHSAE8nMy81Lj"
            "kQUhqkqL8orjS/IhRupCRSsTi1LApgEhkFucnVlQkIoQqQUA9rAn0A=="
        ),
    }
    case = Scenario(disruptions=[blockage("B", "C", "08:02", "08:30")], past=stored)
    assert_best(one_train(), case, 48, {"1": "A 08:00, B 08:05-08:30, C 08:35"})


def test_at_micro_level_the_signals_passed_stand():
    network, case = one_train(), changed(SHUT, level="micro")
    case = with_end(advance(network, case, solve(network, case), "08:04"), 0, "08:40")
    plan = solve(network, case)
    assert plan.objective == 68
    first, *later = plan.trains["1"][0].signals
    slower = edit_call(plan, "1", 0, signals=(first + 1, *later))
    assert "past_signals" in {found.rule for found in check_plan(network, case, slower).violations}


def test_a_whole_days_past_is_small(limburg):
    case = scenario(blockage("Bk", "Lut", "08:06", "10:06"))
    advanced = advance(limburg, case, solve(limburg, case, work_limit=1), "23:00")
    assert len(json.dumps(advanced.to_dict())) < 10_000


def test_the_command_advances_and_changes_an_end(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_network(one_train(), "line")
    write_scenario(SHUT, "shut.json")
    write_plan(make_plan(one_train(), SHUT, WAITING), "plan.json")
    command = "advance line shut.json plan.json --to 08:10 -o later.json --end"
    for change, problem in (("2=09:00", "1 to 1"), ("1=08:05", "08:10 or later"), ("9", "1=10:30")):
        assert main([*command.split(), change]) == 2
        assert problem in capsys.readouterr().err
    assert not (tmp_path / "later.json").exists()
    assert main([*command.split(), "1=09:00"]) == 0
    assert "Disruption 1 ends at 09:00, not 08:20." in capsys.readouterr().out
    assert read_scenario("later.json") == with_end(waiting_at("08:10"), 0, "09:00")
