"""The composition model on cases that were worked out on paper."""

import random
import threading
from dataclasses import replace
from itertools import product

import pytest

from solver import check_plan
from solver.analysis.stock import inventory_levels, unit_days
from solver.checking.stock import stock_cost, stock_violations
from solver.engines.stock.model import CompositionModel
from solver.engines.stock.reschedule import reschedule_stock
from solver.model.assumed.stock import units_needed
from solver.model.clock import parse_clock
from solver.model.network.stock import Formation, Inventory, Shunting, UnitType
from solver.model.plan.resources import Trip
from tests.engines.stock.shuttles import (
    ANY_END,
    LATE_2,
    TYPES,
    formed,
    one_unit,
    shuttle,
    with_stock,
)
from tests.railways import blockage, delay, make_plan, railway, scenario, station, train


def held(start="07:50", **fields):
    return scenario(delay("2", "C", 10, start), resources=["stock"], **fields)


def covered(network, case, changes=None, **options):
    """The stage's answer. If that covers everything, the checker agrees with it and its cost."""
    plan = make_plan(network, case, changes)
    cover = reschedule_stock(network, case, plan, time_limit=60, **options)
    if not cover.uncovered:
        plan = replace(plan, compositions=cover.schedule)
        assert check_plan(network, case, plan).violations == ()
        assert stock_cost(network, case, plan) == cover.cost
    return cover


def test_without_a_disruption_the_circulation_is_as_planned():
    network = one_unit()
    cover = covered(network, scenario(resources=["stock"]))
    assert (cover.schedule, cover.cost) == (network.stock.compositions, 0)


def test_a_spare_stands_in_for_a_late_unit():
    network = one_unit({"A": "L S"})
    cover = covered(network, held("08:20"), LATE_2)
    assert cover.schedule == formed(network, {"1": "L", "2": "L", "3": "S", "4": "S"})
    assert cover.cost == 2 * 10_000  # a carriage short on two trips


def test_trips_without_a_unit_are_uncovered():
    cover = covered(one_unit(), held("08:20"), LATE_2)
    assert set(cover.uncovered) == {Trip("3", "A", "C"), Trip("4", "C", "A")}
    assert cover.cost == 2 * (100_000 + 24 * 1_000)


def test_the_penalties_are_the_scenarios():
    case = held("08:20", stock_penalties={"missing_carriage": 7})
    assert covered(one_unit({"A": "L S"}), case, LATE_2).cost == 14


@pytest.mark.parametrize(("reuse_time", "uncovered"), [(60, 0), (61, 2)])
def test_a_unit_is_ready_its_reuse_time_after_it_arrives(reuse_time, uncovered):
    network = one_unit(A=Shunting(reuse_time=reuse_time))
    case = scenario(delay("2", "C", 5, "08:20"), resources=["stock"])
    cover = covered(network, case, {"2": "C 08:35, B 08:45-08:49, A 08:59"})
    assert len(cover.uncovered) == uncovered


@pytest.mark.parametrize(("start", "uncovered"), [("07:50", 0), ("08:20", 2)])
def test_a_pair_is_split_unless_it_has_left(start, uncovered):
    network = with_stock(shuttle(), {"1": "S+S", "2": "S+S", "3": "S", "4": "S"}, {"A": "S S"})
    cover = covered(network, held(start), LATE_2)
    assert len(cover.uncovered) == uncovered
    assert uncovered or cover.cost == 2 * 3 * 10_000


def needing_l_at_c(rule):
    """1 has left as S+L. Train 9 needs an L at C, and 8, which brings it, is cancelled."""
    network = railway(
        [station("A", yard=True), station("C", 3, yard=True)],
        train("1", "A 08:00, C 08:20", next="2"),
        train("2", "C 08:30, A 08:50"),
        train("8", "A 08:10, C 08:30"),
        train("9", "C 09:00, A 09:20"),
    )
    planned = {"1": "S+L", "2": "L+S", "8": "L", "9": "L"}
    network = with_stock(network, planned, {"A": "S L L"}, C=rule)
    case = scenario(blockage("A", "C", "08:05", "08:15"), resources=["stock"])
    return covered(network, case, {"8": ""})


@pytest.mark.parametrize(
    ("end", "left", "cost"),
    [("rear", ("L",), 41_000), ("both", ("L",), 41_000), ("front", ("S",), 41_000)],
)
def test_units_come_off_only_at_the_allowed_end(end, left, cost):
    # Either way the two trains share 7 carriages where 11 were planned.
    cover = needing_l_at_c(Shunting(uncouple=end))
    assert (cover.schedule["9"][0].units, cover.cost) == (left, cost)


@pytest.mark.parametrize("rule", [Shunting(couple="both"), Shunting("both", "both", 601)])
def test_no_uncoupling_without_leave_or_time(rule):
    assert len(needing_l_at_c(rule).uncovered) == 1


@pytest.mark.parametrize(("most", "units"), [(None, ("S", "S")), (5, ("S",))])
def test_a_short_platform_limits_the_train(most, units):
    network = one_unit({"A": "L S S"}, B=Shunting(max_carriages=most))
    assert covered(network, held("08:20"), LATE_2).schedule["3"][0].units == units


def test_a_type_limits_its_train():
    types = {**TYPES, "S": TYPES["S"]._replace(max_carriages=5)}
    network = with_stock(shuttle(), dict.fromkeys("1234", "L"), {"A": "L S S"}, types)
    assert covered(network, held("08:20"), LATE_2).schedule["3"][0].units == ("S",)


def test_another_fleets_spare_is_of_no_use():
    types = {**TYPES, "X": UnitType("X", "express", 4, "express")}
    network = with_stock(shuttle(), dict.fromkeys("1234", "L"), {"A": "L X"}, types)
    assert len(covered(network, held("08:20"), LATE_2).uncovered) == 2


def test_a_turn_between_fleets_joins_their_problems():
    network = railway(
        [station("A", yard=True), station("B"), station("C", yard=True)],
        train("1", "A 08:00, B 08:10-08:11, C 08:20"),
        train("2", "C 08:10, B 08:20-08:21, A 08:30", line="M", category="IC"),
        turn_between="any",
    )
    types = {**TYPES, "X": UnitType("X", "express", 4, "express")}
    network = with_stock(network, {"1": "L", "2": "X"}, {"A": "L", "C": "X"}, types)
    case = scenario(blockage("B", "C", "08:05", "09:00"), resources=["stock"])
    cover = covered(network, case, {"1": "A 08:00, B 08:10 >2", "2": "B 08:21, A 08:30"})
    assert cover.schedule["2"] == (Formation("B", "A", ("L",)),)
    assert cover.cost == 4 * 100  # each unit is missed at one station, and is extra at another


def test_an_uncoupling_that_has_begun_stands():
    planned = {"1": "S+S", "2": "S", "3": "S", "4": "S"}
    network = with_stock(shuttle(), planned, {"A": "S S S"}, C=ANY_END)
    network = replace(
        network,
        stock=replace(
            network.stock, inventories={("A", "S"): Inventory(3, 3), ("C", "S"): Inventory(0, 0)}
        ),
    )
    penalties = {"end_of_day": 50_000}  # worth taking the second unit home
    before = covered(network, held("08:20", stock_penalties=penalties), LATE_2)
    after = covered(network, held("08:25", stock_penalties=penalties), LATE_2)
    assert (before.cost, before.schedule["2"][0].units) == (3_000 + 100, ("S", "S"))
    assert (after.cost, after.schedule["4"][0].units) == (3_000 + 1_000, ("S", "S"))


def test_a_train_that_reverses_and_calls_twice_is_followed():
    network = railway(
        [station("A", yard=True), station("B"), station("C")],
        train("1", "A 08:00, B 08:10-08:11, C 08:20-08:30, B 08:40-08:45, A 08:55"),
    )
    planned = {"1": "A S+L C L+S B L A"}
    network = with_stock(network, planned, {"A": "S L"}, B=Shunting(uncouple="rear"))
    cover = covered(network, scenario(resources=["stock"]))
    assert [formation.units[0] for formation in cover.schedule["1"]] == ["S", "S", "L", "L"]
    assert [day.legs[-1].destination for day in unit_days(network)] == ["B", "A"]


def test_a_stop_still_gives_a_sound_circulation():
    (stop := threading.Event()).set()
    cover = covered(one_unit({"A": "L S"}), held("08:20"), LATE_2, stop=stop)
    assert cover.cost == 20_000
    assert "More time may find" in cover.notes[-1]


def test_each_unit_has_a_day_and_each_yard_a_level():
    network, case = one_unit({"A": "L S"}), held("08:20")
    plan = replace(
        make_plan(network, case, LATE_2), compositions=covered(network, case, LATE_2).schedule
    )

    def worked(days):
        return {day.id: "".join(leg.train for leg in day.legs) for day in days}

    assert worked(unit_days(network)) == {"S-01": "", "L-01": "1234"}
    assert worked(unit_days(network, plan)) == {"S-01": "34", "L-01": "12"}
    levels = [(0, 1), (parse_clock("08:00"), 0), (parse_clock("09:09"), 1)]
    assert inventory_levels(network, plan)["A", "L"] == levels


def random_shuttle(seed):
    """A valid circulation with random shunting rules, spares and wishes for the night."""
    chance, ends = random.Random(seed), ("front", "rear", "both", "no")
    first, second = (chance.choice(["S", "L", "S+L", "L+S", "S+S"]) for _ in range(2))
    planned = {"1": first, "2": first[::-1], "3": second, "4": second[::-1]}
    rules = {"C": Shunting(chance.choice(ends), chance.choice(ends))}
    network = with_stock(shuttle(), planned, {}, **rules)
    needed = units_needed(network, network.stock)
    inventories = {
        key: Inventory(needed.get(key, 0) + chance.randint(0, 1), chance.randint(0, 2))
        for key in product("AC", "SL")
    }
    network = replace(network, stock=replace(network.stock, inventories=inventories))
    return network, held(chance.choice(["07:50", "08:20"]), stock_penalties={"end_of_day": 9_000})


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_model_finds_the_cheapest_that_the_checker_accepts(seed):
    network, case = random_shuttle(seed)
    timetable, options = make_plan(network, case, LATE_2), ["S", "L", "S+S", "S+L", "L+S", "L+L"]
    plans = (
        replace(timetable, compositions=formed(network, dict(zip("1234", units, strict=True))))
        for units in product(options, repeat=4)
    )
    costs = [stock_cost(network, case, p) for p in plans if not stock_violations(network, case, p)]
    cover = covered(network, case, LATE_2)
    if cover.uncovered:
        assert cover.cost <= min(costs, default=cover.cost)
    else:
        assert cover.cost == min(costs)
    assert covered(network, case, LATE_2, window=2).cost >= cover.cost


def test_of_a_large_fleet_only_the_workings_near_a_fault_are_free(monkeypatch):
    """Train 9 lacks its unit at C, which 1 can bring. The trains between A and B cannot help."""
    others = [train(str(hour), f"A {hour}:00, B {hour}:10") for hour in range(10, 16)]
    network = railway(
        [station("B", yard=True), station("A", yard=True), station("C", 3, yard=True)],
        train("1", "A 08:00, C 08:20", next="2"),
        train("2", "C 08:30, A 08:50"),
        train("8", "A 08:10, C 08:30"),
        train("9", "C 09:00, A 09:20"),
        *others,
    )
    planned = dict.fromkeys(network.trains, "L")
    network = with_stock(network, planned, {"A": "L " * 8}, C=Shunting(uncouple="both"))
    case, free = scenario(blockage("A", "C", "07:55", "07:56"), resources=["stock"]), set()

    def watched(fleet, options):
        free.update(trip.train for trip, own in options.items() if len(own) > 1)
        return CompositionModel(fleet, options)

    monkeypatch.setattr("solver.engines.stock.neighbourhoods.CompositionModel", watched)
    cover = covered(network, case, {"8": ""}, window=4)
    assert (cover.schedule["1"][0].units, cover.uncovered) == (("L", "L"), ())
    assert (cover.cost, free) == (4 * 1000 + 1000, {"1", "2", "9"})
