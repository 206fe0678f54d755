"""Units and drivers for trains that start with an unused or a spare unit."""

from dataclasses import replace

import pytest

from solver import check_plan
from solver.analysis.stock import unit_days
from solver.model.assumed.stock import stock_of
from solver.model.network.stock import Shunting, UnitType
from tests.engines.stock.shuttles import TYPES, formed, with_stock
from tests.engines.timetable.solving import solve
from tests.railways import blockage, delay, one_unit_line, railway, scenario, station, train

SHUT, HELD = blockage("A", "B", "07:55", "08:45"), delay("2", "B", 40, "08:05")
WITH_EXPRESS = {**TYPES, "X": UnitType("X", "express", 4, "express")}


def units_of(plan, number):
    return "+".join(plan.compositions[number][0].units)


def trains_by_unit(network, plan):
    return {day.id: [leg.train for leg in day.legs] for day in unit_days(network, plan)}


def test_an_unused_unit_brings_the_composition_of_its_first_train():
    network = with_stock(one_unit_line(), dict.fromkeys("1234", "S+S"), {"A": "S S"})
    plan = solve(network, scenario(SHUT, resources=["stock"]))
    assert (plan.objective, plan.trains["3"][0].unit_of) == (200, "1")
    assert trains_by_unit(network, plan) == {"S-01": ["3", "4"], "S-02": ["3", "4"]}


def test_an_unused_unit_may_be_of_another_fleet():
    network = one_unit_line(train("7", "A 08:50, B 09:00"))
    network = with_stock(
        network, {**dict.fromkeys("1234", "L"), "7": "X"}, {"A": "L X"}, WITH_EXPRESS
    )
    pins = [{"kind": "cancel", "train": "7"}]
    plan = solve(network, scenario(HELD, pins=pins, resources=["stock"]))
    assert (plan.objective, plan.trains["3"][0].unit_of, units_of(plan, "3")) == (180, "7", "X")


@pytest.mark.parametrize(("inventory", "spare"), [("L", "L"), ("L S", "S"), ("L X", "X")])
def test_a_spare_is_one_that_the_inventory_has_over_or_else_of_the_usual_type(inventory, spare):
    compositions = dict.fromkeys("1234", "L")
    network = with_stock(one_unit_line(spares=1), compositions, {"A": inventory}, WITH_EXPRESS)
    plan = solve(network, scenario(HELD, resources=["stock"]))
    assert (plan.objective, plan.trains["3"][0].spare, units_of(plan, "3")) == (80, True, spare)
    assert sorted(trains_by_unit(network, plan).values()) == [["1", "2"], ["3", "4"]]


def test_spares_are_added_to_the_inventories_only_once():
    stock = stock_of(network := one_unit_line(spares=3))
    assert stock.inventories["A", "SPR"].start == 1 + 3
    assert stock_of(replace(network, stock=stock)) == stock


@pytest.mark.parametrize("resources", [["stock", "crew"], ["crew", "stock"]])
def test_the_train_with_the_unused_unit_gets_a_driver(resources):
    plan = solve(one_unit_line(), scenario(SHUT, resources=resources))
    driven = [leg.train for legs in plan.duties.values() for leg in legs if leg.role == "driver"]
    assert (plan.objective, sorted(driven)) == (200, ["3", "4"])


def lending():
    """Train 3 is planned with an L and may have one, but takes the S+S of the cancelled 7."""
    network = one_unit_line(train("7", "A 08:50, B 09:00"))
    compositions = {**dict.fromkeys("1234", "L"), "7": "S+S"}
    network = with_stock(network, compositions, {"A": "L L S S"})
    return network, scenario(HELD, pins=[{"kind": "cancel", "train": "7"}], resources=["stock"])


def test_a_train_leaves_with_the_very_units_that_it_is_lent():
    network, case = lending()
    plan = solve(network, case)
    assert (plan.trains["3"][0].unit_of, units_of(plan, "3")) == ("7", "S+S")
    other = replace(plan, compositions=plan.compositions | formed(network, {"3": "L", "4": "L"}))
    assert [one.rule for one in check_plan(network, case, other).violations] == ["lent_units"]


def test_of_lent_units_that_are_too_long_some_go():
    network = railway(
        [station("A", yard=True), station("B"), station("C")],
        train("1", "A 08:00, B 08:10", next="2"),
        train("2", "B 08:20, A 08:30", next="3"),
        train("3", "A 09:00, B 09:10-09:11, C 09:20"),
        train("7", "A 08:50, B 09:00"),
    )
    compositions = {**dict.fromkeys("123", "L"), "7": "S+S"}
    network = with_stock(network, compositions, {"A": "L L S S"}, C=Shunting(max_carriages=4))
    plan = solve(network, lending()[1])
    assert (plan.trains["3"][0].unit_of, units_of(plan, "3")) == ("7", "S")
