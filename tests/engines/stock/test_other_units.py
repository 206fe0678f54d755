"""Units and drivers for trains that start with an unused or a spare unit."""

from dataclasses import replace

import pytest

from solver.analysis.stock import unit_days
from solver.model.assumed.stock import stock_of
from solver.model.network.stock import UnitType
from tests.engines.stock.shuttles import TYPES, with_stock
from tests.engines.timetable.solving import solve
from tests.railways import blockage, delay, one_unit_line, scenario, train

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
