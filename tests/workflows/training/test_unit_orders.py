"""One unit works 1 to 4, and a spare stands by at A. The line is shut until 08:45."""

import random
from contextlib import suppress
from dataclasses import replace

import pytest

from components.dashboard.training.choices import SPARE, OrderOptions
from solver import (
    Drill,
    InputError,
    Order,
    check_plan,
    debrief_drill,
    list_other_units,
    make_drill,
    optimiser_orders,
)
from solver.model.clock import parse_clock, short_clock
from solver.workflows.training.debrief import play
from solver.workflows.training.give_orders import forecast, give
from solver.workflows.training.orders import RefusedError, order_text
from tests.railways import (
    blockage,
    delay,
    halt,
    one_unit_line,
    railway,
    random_case,
    scenario,
    station,
    train,
    with_spares,
)
from tests.workflows.training.test_signalling_rules import before, random_order

LINE = one_unit_line(
    train("7", "A 09:10, B 09:20"), train("8", "A 09:40, B 09:50", line="M"), spares=1
)
SHUT = blockage("A", "B", "07:55", "08:45")
DRILL = Drill(name="Paper", start="07:50", scenario=scenario(SHUT))


def order(kind, number, station="A", at="07:55", **more):
    return Order(at=at, kind=kind, train=number, station=station, **more)


def day(*orders, network=LINE):
    log = ()
    for each in orders:
        log = give(network, DRILL, log, [each])
    return play(network, DRILL, log).plan


def starts(plan):
    return {
        each.train: (each.unit_of, short_clock(each.departure))
        for each in list_other_units(LINE, plan)
    }


def test_the_unit_of_a_cancelled_train_waits_for_an_order():
    assert day(order("cancel", "1")).objective == 400
    plan = day(order("cancel", "1"), order("unit", "3", unit_of="1"))
    assert (plan.objective, starts(plan)) == (200, {"3": ("1", "09:00")})


def test_a_train_waits_until_its_new_unit_is_due_and_its_old_one_takes_the_other_train():
    plan = day(order("unit", "3", unit_of="7"))
    assert starts(plan) == {"3": ("7", "09:10")}
    assert plan.trains["2"][-1].turns_to == "7"


def test_a_spare_takes_the_shunting_time_to_come_out():
    plan = day(order("cancel", "1"), order("unit", "3", at="08:59", spare=True))
    assert starts(plan) == {"3": (None, "09:01")}


def test_a_unit_that_waits_at_the_platform_goes_back_until_its_new_train_is_due():
    # The unit of 1 is on the only track from 08:58, for 3. It is then given to 8, after 7.
    trains = {**LINE.trains, "8": LINE.trains["8"]._replace(line="L")}
    network = replace(
        LINE, trains=trains, stations={**LINE.stations, "A": station("A", 1, yard=True)}
    )
    plan = day(
        order("unit", "3", unit_of="1"),
        order("unit", "8", at="08:59", unit_of="1"),
        network=network,
    )
    assert starts(plan) == {"8": ("1", "09:40")}
    assert short_clock(plan.trains["7"][0].departure) == "09:10"


def test_a_spare_restarts_a_train_mid_route():
    network = railway(["A", halt("B", spares=1), "C"], train("1", "A 08:00, B 08:10, C 08:20"))
    plan = day(order("unit", "1", "B", spare=True), network=network)
    assert (plan.objective, plan.trains["1"][1].spare) == (100, True)


def test_a_later_order_takes_the_unit_from_an_earlier_one_and_a_withdrawal_frees_it():
    first, second = order("unit", "3", unit_of="1"), order("unit", "7", unit_of="1")
    assert list(starts(day(first, second))) == ["7"]
    assert starts(day(first, first.withdrawn_at(parse_clock("08:00")))) == {}


@pytest.mark.parametrize(
    ("orders", "reason"),
    [
        ([order("unit", "3", unit_of="11")], "there is no train '11'"),
        ([order("unit", "7", unit_of="3")], "3 brings no unit into service"),
        ([order("unit", "2", "B", unit_of="1")], "the unit of 1 is at A"),
        ([order("unit", "3", unit_of="8")], "8 and 3 are not of the same line"),
        ([order("unit", "3", at="08:50", unit_of="1")], "the unit of 1 has left as 1"),
        ([order("unit", "2", "B", spare=True)], "no spare unit is free at B"),
        ([order("unit", at, spare=True) for at in "37"], "no spare unit is free at A"),
        ([order("unit", "3", "B", spare=True)], "3 ends at B"),
    ],
)
def test_an_impossible_order_is_refused_with_the_reason(orders, reason):
    with pytest.raises(RefusedError, match=reason):
        day(*orders)


@pytest.mark.parametrize(
    ("kind", "more"),
    [("unit", {}), ("unit", {"spare": True, "unit_of": "1"}), ("cancel", {"spare": True})],
)
def test_only_an_order_for_a_unit_names_one(kind, more):
    with pytest.raises(InputError, match="'unit_of'"):
        order(kind, "3", **more)


def test_the_form_offers_units_without_work_first():
    now = parse_clock("07:55")
    offers = OrderOptions(LINE, forecast(LINE, DRILL, [order("cancel", "1")], now), "3", now)
    offered = [option["value"] for option in offers.units("A").options]
    assert offered == ["unit of 1", SPARE, "unit of 7"]
    assert offers.units("B").options == []


@pytest.mark.parametrize(
    ("spares", "trouble", "text", "cost"),
    [
        (0, blockage("A", "B", "07:55", "08:55"), "Start 3 at A with the unused unit of 1", 200),
        (1, delay("2", "B", 40, "08:05"), "Start 3 at A with a spare unit", 80),
    ],
)
def test_following_the_optimiser_earns_its_score(spares, trouble, text, cost):
    network, drill = (
        one_unit_line(spares=spares),
        Drill(name="Paper", start="07:50", scenario=scenario(trouble)),
    )
    best, log = optimiser_orders(network, drill, time_limit=240), ()
    assert [order_text(network, each) for each in best] == [text]
    for each in best:
        log = give(network, drill, log, [Order(**each.to_dict())])
    debrief = debrief_drill(network, drill, log, best)
    assert (debrief.points, debrief.own.figures.cost) == (100, cost)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(25))
def test_whatever_units_are_ordered_the_day_keeps_the_rules_and_its_past(seed):
    network, case = random_case(seed)
    network, drill = with_spares(network, seed), make_drill(case, "Random", seed=seed)
    chance, log = random.Random(seed), ()
    for at in sorted(chance.randrange(drill.first_start, drill.end) for _ in range(30)):
        new = random_order(chance, network, at)
        if chance.random() < 0.6:
            source = chance.choice([{"spare": True}, *({"unit_of": key} for key in network.trains)])
            new = order("unit", new.train, new.station, short_clock(at), **source)
        with suppress(RefusedError):
            log = give(network, drill, log, [new])
    game = play(network, drill, log)
    assert check_plan(network, game.scenario, game.plan).violations == ()
    for now in drill.moments():
        assert before(forecast(network, drill, log, now).plan, now) == before(game.plan, now)
